#include "find/search.h"

#include "base/buffer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Between the rows that are searched for bars, in dots: a millimetre on the coarsest head. */
static const double BAR_STEP = 8;

bool search_reserve(struct search *search, struct numbers *numbers, size_t count)
{
    double *items = array_reserve(numbers->items, &numbers->capacity, count, sizeof *items);
    if (items)
        numbers->items = items;
    else
        search->out_of_memory = true;
    return items != NULL;
}

struct row search_probe(struct search *search, const struct view *view, double y, double x0, double x1)
{
    double *edges = search->probe.items;
    search->work += fmin(x1 - x0, view->width);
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
    const double slack = *module * (*module < 2.5 ? 0.7 : 0.5);
    for (size_t i = 0; i < count; i++)
        if (fabs(row_width(row, first + i) - (widths[i] - '0') * *module) > slack + (widths[i] - '1') * *module / 10)
            return false;
    return *module > 0.9;
}

bool row_is_taken(const struct search *search, const struct row *row, double edge)
{
    const struct sighting *known = sightings_at(&search->found, row->view, row->direction * edge, row->y + 0.5);
    return known && !known->doubt;
}

static bool rows_are_equal(const struct view *view, int a, int b)
{
    if (a < 0 || labs(view->step_x) != 1)
        return false;
    const uint8_t *start = view->pixels - (view->step_x < 0 ? view->width - 1 : 0);
    return memcmp(start + a * view->step_y, start + b * view->step_y, (size_t)view->width) == 0;
}

static struct row read_row(struct search *search, const struct view *view, int y)
{
    search->work += view->width;
    return (struct row){view, y, 1, search->row.items, view_edges(view, y, 0, view->width, search->row.items)};
}

static void search_grids(struct search *search, const struct view *view, int step)
{
    for (int y = step / 2; y < view->height && search_may_go_on(search); y += step) {
        if (rows_are_equal(view, y - step, y))
            continue;
        const struct row row = read_row(search, view, y);
        find_qr(search, &row);
        find_aztec(search, &row);
        find_datamatrix(search, &row);
    }
}

static void reverse(struct row *row, double *edges)
{
    for (size_t i = 0, j = row->count; i < j--; i++) {
        const double edge = edges[i];
        edges[i] = -edges[j];
        edges[j] = -edge;
    }
    row->direction = -row->direction;
}

static void search_bars(struct search *search, const struct view *view)
{
    const int step = int_max(1, (int)fmin(BAR_STEP / view->pixel.y, view->height));
    /* An uneven step cannot fall on the border between two of PDF417's rows every time. */
    for (int y = step / 2, n = 0; y < view->height && search_may_go_on(search); y += step - (step > 2 && n++ % 2)) {
        struct row row = read_row(search, view, y);
        for (int side = 0; side < 2; side++) {
            find_pdf417(search, &row);
            find_linear(search, &row);
            reverse(&row, search->row.items);
        }
    }
}

void search_view(struct search *search, const struct view *view, enum sought sought, int step)
{
    const size_t most_edges = (size_t)int_max(view->width, view->height) + 2;
    search->found.view++;
    if (!search_reserve(search, &search->row, most_edges) || !search_reserve(search, &search->probe, most_edges))
        return;
    const struct view transposed = view_transposed(view);
    /* Along whichever axis the pixels follow each other in memory. */
    if (sought & SEEK_GRIDS)
        search_grids(search, labs(view->step_x) == 1 ? view : &transposed, step);
    if (sought & SEEK_ALONG_X)
        search_bars(search, view);
    if (sought & SEEK_ALONG_Y)
        search_bars(search, &transposed);
}

void search_free(struct search *search)
{
    sightings_clear(&search->found);
    free(search->row.items);
    free(search->probe.items);
    free(search->pool.items);
}
