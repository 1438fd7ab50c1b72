#include "find/scanner.h"

#include "base/buffer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In modules. An element may be this far from its nominal width; the reference decoders allow half a module. */
static const double element_slack = 0.5, coarse_element_slack = 0.7;

/* In pixels. A module cannot be smaller than a pixel, but measures a little less at times. */
static const double least_module = 0.9;

bool scanner_reserve(struct scanner *scanner, struct numbers *numbers, size_t count)
{
    double *items = array_reserve(numbers->items, &numbers->capacity, count, sizeof *items);
    if (items)
        numbers->items = items;
    else
        scanner->out_of_memory = true;
    return items != NULL;
}

struct row scanner_probe(struct scanner *scanner, const struct view *view, double y, double x0, double x1)
{
    double *edges = scanner->probe.items;
    scanner->work += fmin(x1 - x0, view->width);
    return (struct row){view, pixel_of(y), 1, edges,
                        view_edges(view, pixel_of(y), pixel_of(x0), pixel_of(x1) + 1, edges)};
}

bool row_matches(const struct row *row, size_t first, const char *widths, double *module)
{
    const size_t count = strlen(widths);
    if (first + count >= row->count)
        return false;
    int modules = 0;
    for (size_t i = 0; i < count; i++)
        modules += widths[i] - '0';
    *module = (row->edges[first + count] - row->edges[first]) / modules;
    /* A picture's edges may be rounded to its pixels, which counts for much when they are few. */
    const double slack = *module * (*module < COARSE_MODULE ? coarse_element_slack : element_slack);
    for (size_t i = 0; i < count; i++)
        if (fabs(row_width(row, first + i) - (widths[i] - '0') * *module) > slack + (widths[i] - '1') * *module / 10)
            return false;
    return *module > least_module;
}

bool row_is_taken(const struct scanner *scanner, const struct row *row, double edge)
{
    const struct found_symbol *known =
        found_symbols_at(&scanner->found, row->view, row->direction * edge, row->y + 0.5);
    return known && !known->doubt;
}

void scanner_free(struct scanner *scanner)
{
    found_symbols_clear(&scanner->found);
    free(scanner->row.items);
    free(scanner->probe.items);
    free(scanner->pool.items);
}
