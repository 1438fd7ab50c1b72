/* Data Matrix (ISO/IEC 16022, 4.3.1): two solid sides give the outline, and the two that alternate give the size. */
#include "find/grid.h"

#include <math.h>

/* In modules. Ink spread and rounding can nearly close or double one module of the alternating side. */
static const double timing_slack = 0.75;

enum { LEAST_SIDE = 8, MOST_SIDE = 144, MOST_ASPECT = 2 * MOST_SIDE / LEAST_SIDE };

/* The last row of the ink that runs from (x, y) in `direction`, in column x or the one beside it. */
static int follow_side(const struct view *view, int x, int beside, int y, int direction, int most)
{
    for (; most > 0 && (view_is_dark(view, x, y + direction) || view_is_dark(view, beside, y + direction)); most--)
        y += direction;
    return y;
}

/* Counts the modules along a side that alternates, in row `y` or a little further in; 0 if it does not alternate. */
static int count_modules(struct scanner *scanner, const struct view *view, double from, double to, int y, int inward)
{
    static const int insets[] = {1, 0, 3};
    for (size_t k = 0; k < sizeof insets / sizeof *insets; k++) {
        const struct row row = scanner_probe(scanner, view, y + inward * insets[k], from, to - 0.5);
        if (row.count < LEAST_SIDE || row.count > MOST_SIDE)
            continue;
        const double module = (to - from) / (double)row.count;
        bool even = row.edges[row.count - 1] - row.edges[0] > to - from - 2 * module;
        for (size_t i = 0; even && i + 1 < row.count; i++)
            even = fabs(row_width(&row, i) / module - 1) < timing_slack;
        if (even)
            return (int)row.count;
    }
    return 0;
}

static bool has_border(const struct found_symbol *symbol, int solid_column, int solid_row)
{
    const int far_column = symbol->columns - 1 - solid_column, far_row = symbol->rows - 1 - solid_row;
    for (int x = 0; x < symbol->columns; x++)
        if (!cell_is_dark(symbol, x, solid_row) || cell_is_dark(symbol, x, far_row) != ((x + solid_column) % 2 == 0))
            return false;
    for (int y = 0; y < symbol->rows; y++)
        if (!cell_is_dark(symbol, solid_column, y) || cell_is_dark(symbol, far_column, y) != ((y + solid_row) % 2 == 0))
            return false;
    return true;
}

/* Tables 7 of ISO/IEC 16022 and 1 of ISO/IEC 21471 have no larger short side than 26, but in their squares. */
static bool is_size(int columns, int rows)
{
    if (columns != rows)
        return int_min(columns, rows) <= 26 && int_max(columns, rows) >= 18;
    return columns >= 10 && (columns <= 26 || (columns >= 32 && columns % (columns <= 52    ? 4
                                                                           : columns <= 104 ? 8
                                                                                            : 12) ==
                                                                    0));
}

static bool confirm(const struct found_symbol *symbol)
{
    const int right = symbol->columns - 1, bottom = symbol->rows - 1;
    return has_border(symbol, 0, 0) || has_border(symbol, right, 0) || has_border(symbol, 0, bottom) ||
           has_border(symbol, right, bottom);
}

/* Takes the dark run from `from` to `to` for one solid side, with the other at the end from which `inward` leads. */
static void try_corner(struct scanner *scanner, const struct row *row, double from, double to, int inward)
{
    static const struct grid_type type = {FOUND_DATAMATRIX, 1, confirm};
    const struct view *view = row->view;
    const int first = pixel_of(from + 0.5), last = pixel_of(to - 0.5), length = last - first + 1;
    const int x = inward > 0 ? first : last, most = (int)fmin(MOST_ASPECT * (double)length, view->height);
    /* The outer column alone may be too pale to follow. */
    const int top = follow_side(view, x, x + inward, row->y, -1, most);
    const int bottom = follow_side(view, x, x + inward, row->y, 1, most);
    const int height = bottom - top + 1;
    scanner->work += height;
    const bool is_top = row->y - top < bottom - row->y;
    if (height < LEAST_SIDE || (is_top ? row->y - top : bottom - row->y) > height / LEAST_SIDE ||
        row_is_taken(scanner, row, (from + to) / 2))
        return;
    const struct view transposed = view_transposed(view);
    const int columns = count_modules(scanner, view, from, to, is_top ? bottom : top, is_top ? -1 : 1);
    const int rows =
        columns ? count_modules(scanner, &transposed, top, bottom + 1, inward > 0 ? last : first, -inward) : 0;
    if (rows && is_size(columns, rows))
        grid_read(scanner, view,
                  (struct grid){grid_axis_between(from, to, columns), grid_axis_between(top, bottom + 1, rows)}, &type);
}

/* Whether there is paper along a run, `distance` rows away. It spares following most strokes of text and bars. */
static bool lies_on_paper(const struct row *row, double from, double to, int distance)
{
    for (int i = 0; i < 8; i++)
        if (view_is_dark(row->view, pixel_of(from + (to - from) * (i + 0.5) / 8), row->y + distance))
            return false;
    return true;
}

void find_datamatrix(struct scanner *scanner, const struct row *row)
{
    for (size_t i = 0; i < row->count; i += 2) {
        const double from = row->edges[i], to = row->edges[i + 1];
        if (to - from < LEAST_SIDE - 0.5)
            continue;
        bool outer = false;
        for (int distance = 1; !outer && distance <= 1 + (to - from) / 4; distance *= 2)
            outer = lies_on_paper(row, from, to, -distance) || lies_on_paper(row, from, to, distance);
        for (int inward = -1; outer && inward <= 1; inward += 2)
            try_corner(scanner, row, from, to, inward);
    }
}
