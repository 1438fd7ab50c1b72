/* QR Code (ISO/IEC 18004, 6.3): from the corner's finder pattern, the two timing patterns lead to the other finders. */
#include "find/grid.h"

#include <math.h>
#include <stdlib.h>

/* In modules. An element of the timing pattern is one wide, and the finder at its end is seven, give or take blur. */
static const double least_timing = 0.25, most_timing = 1.9, finder_slack = 1.5;

/* A finder of seven modules gives the pitch only roughly, so the timing pattern is followed this much further. */
static const double pitch_error = 1.2;

/* The core of a finder is three times as wide as its ring. This quick test lets even a blurred one through. */
static const double least_finder_core = 1.4;

enum { FINDER = 7, LEAST_SIDE = 21, MOST_SIDE = 177 };

/* Follows the timing pattern in row `y`, from the finder on `axis` in `direction`, and widens the axis to the symbol.
 */
static bool follow_timing(struct scanner *scanner, const struct view *view, double y, int direction,
                          struct grid_axis *axis)
{
    const double reach = pitch_error * MOST_SIDE * axis->pitch,
                 start = grid_axis_at(axis, FINDER / 2.0 - 4 * direction);
    const struct row row =
        scanner_probe(scanner, view, y, direction > 0 ? start : start - reach, direction > 0 ? start + reach : start);
    for (size_t i = 1; i + 1 < row.count; i++) {
        const size_t element = direction > 0 ? i : row.count - 2 - i;
        const double modules = row_width(&row, element) / axis->pitch;
        if (modules > least_timing && modules < most_timing)
            continue;
        const int side = 2 * FINDER + (int)i - 1;
        if (fabs(modules - FINDER) > finder_slack || side < LEAST_SIDE || side > MOST_SIDE || side % 4 != 1)
            return false;
        *axis = direction > 0 ? grid_axis_between(axis->origin, row.edges[element + 1], side)
                              : grid_axis_between(row.edges[element], grid_axis_at(axis, FINDER), side);
        return true;
    }
    return false;
}

/* With the light line around it. */
static bool has_finder(const struct found_symbol *symbol, int left, int top)
{
    for (int y = int_max(top - 1, 0); y <= int_min(top + FINDER, symbol->rows - 1); y++)
        for (int x = int_max(left - 1, 0); x <= int_min(left + FINDER, symbol->columns - 1); x++) {
            const int ring = int_max(abs(x - left - 3), abs(y - top - 3));
            if (cell_is_dark(symbol, x, y) != (ring != 2 && ring != 4))
                return false;
        }
    return true;
}

static bool has_timing(const struct found_symbol *symbol, int column, int row)
{
    for (int i = FINDER; i < symbol->columns - FINDER; i++)
        if (cell_is_dark(symbol, i, row) != (i % 2 == 0) || cell_is_dark(symbol, column, i) != (i % 2 == 0))
            return false;
    return true;
}

static bool confirm(const struct found_symbol *symbol)
{
    const int far = symbol->columns - FINDER;
    for (int top = 0; top <= far; top += far)
        for (int left = 0; left <= far; left += far)
            if (has_finder(symbol, left, top) && has_finder(symbol, far - left, top) &&
                has_finder(symbol, left, far - top) &&
                has_timing(symbol, left ? far : FINDER - 1, top ? far : FINDER - 1))
                return true;
    return false;
}

void find_qr(struct scanner *scanner, const struct row *row)
{
    static const struct grid_type type = {FOUND_QR, 4, confirm};
    const struct view transposed = view_transposed(row->view);
    for (size_t i = 0; i + 5 < row->count; i += 2) {
        struct grid finder;
        if (row_width(row, i + 2) < least_finder_core * row_width(row, i) ||
            !grid_cross(scanner, row, i, "11311", &finder))
            continue;
        for (int corner = 0; corner < 4; corner++) {
            const int right = corner & 1 ? -1 : 1, down = corner & 2 ? -1 : 1;
            struct grid grid = finder;
            if (follow_timing(scanner, row->view, grid_axis_at(&finder.y, FINDER / 2.0 + 3 * down), right, &grid.x) &&
                follow_timing(scanner, &transposed, grid_axis_at(&finder.x, FINDER / 2.0 + 3 * right), down, &grid.y) &&
                grid.x.modules == grid.y.modules)
                grid_read(scanner, row->view, grid, &type);
        }
    }
}
