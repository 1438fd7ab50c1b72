/* Choosing the scan lines of a view, and offering each to every symbology. */
#include "find/scanner.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Between the rows that are searched for bars, in dots: a millimetre on the coarsest head. */
static const double BAR_STEP = 8;

static bool rows_are_equal(const struct view *view, int a, int b)
{
    if (a < 0 || labs(view->step_x) != 1)
        return false;
    const uint8_t *start = view->pixels - (view->step_x < 0 ? view->width - 1 : 0);
    return memcmp(start + a * view->step_y, start + b * view->step_y, (size_t)view->width) == 0;
}

static struct row read_row(struct scanner *scanner, const struct view *view, int y)
{
    scanner->work += view->width;
    return (struct row){view, y, 1, scanner->row.items, view_edges(view, y, 0, view->width, scanner->row.items)};
}

static void search_grids(struct scanner *scanner, const struct view *view, int step)
{
    for (int y = step / 2; y < view->height && scanner_may_go_on(scanner); y += step) {
        if (rows_are_equal(view, y - step, y))
            continue;
        const struct row row = read_row(scanner, view, y);
        find_qr(scanner, &row);
        find_aztec(scanner, &row);
        find_datamatrix(scanner, &row);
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

static void search_bars(struct scanner *scanner, const struct view *view)
{
    const int step = int_max(1, (int)fmin(BAR_STEP / view->pixel.y, view->height));
    /* An uneven step cannot fall on the border between two of PDF417's rows every time. */
    for (int y = step / 2, n = 0; y < view->height && scanner_may_go_on(scanner); y += step - (step > 2 && n++ % 2)) {
        struct row row = read_row(scanner, view, y);
        for (int side = 0; side < 2; side++) {
            find_pdf417(scanner, &row);
            find_linear(scanner, &row);
            reverse(&row, scanner->row.items);
        }
    }
}

void scanner_search(struct scanner *scanner, const struct view *view, enum sought sought, int step)
{
    const size_t most_edges = (size_t)int_max(view->width, view->height) + 2;
    scanner->found.view++;
    if (!scanner_reserve(scanner, &scanner->row, most_edges) || !scanner_reserve(scanner, &scanner->probe, most_edges))
        return;
    const struct view transposed = view_transposed(view);
    /* Along whichever axis the pixels follow each other in memory. */
    if (sought & SEEK_GRIDS)
        search_grids(scanner, labs(view->step_x) == 1 ? view : &transposed, step);
    if (sought & SEEK_ALONG_X)
        search_bars(scanner, view);
    if (sought & SEEK_ALONG_Y)
        search_bars(scanner, &transposed);
}
