/* QR Code (ISO/IEC 18004, 6.3): from the corner's finder pattern, the two timing patterns lead to the other finders. */
#include "find/grid.h"

#include <math.h>
#include <stdlib.h>

enum { FINDER = 7, LEAST_SIDE = 21, MOST_SIDE = 177 };

/* Follows the timing pattern in row `y`, from the finder on `comb` in `direction`, and widens the comb to the symbol.
 */
static bool follow_timing(struct search *search, const struct view *view, double y, int direction, struct comb *comb)
{
    const double reach = 1.2 * MOST_SIDE * comb->pitch, start = comb_at(comb, FINDER / 2.0 - 4 * direction);
    const struct row row =
        search_probe(search, view, y, direction > 0 ? start : start - reach, direction > 0 ? start + reach : start);
    for (size_t i = 1; i + 1 < row.count; i++) {
        const size_t element = direction > 0 ? i : row.count - 2 - i;
        const double modules = row_width(&row, element) / comb->pitch;
        if (modules > 0.25 && modules < 1.9)
            continue;
        const int side = 2 * FINDER + (int)i - 1;
        if (fabs(modules - FINDER) > 1.5 || side < LEAST_SIDE || side > MOST_SIDE || side % 4 != 1)
            return false;
        *comb = direction > 0 ? comb_between(comb->origin, row.edges[element + 1], side)
                              : comb_between(row.edges[element], comb_at(comb, FINDER), side);
        return true;
    }
    return false;
}

/* With the light line around it. */
static bool has_finder(const struct sighting *symbol, int left, int top)
{
    for (int y = int_max(top - 1, 0); y <= int_min(top + FINDER, symbol->rows - 1); y++)
        for (int x = int_max(left - 1, 0); x <= int_min(left + FINDER, symbol->columns - 1); x++) {
            const int ring = int_max(abs(x - left - 3), abs(y - top - 3));
            if (cell_is_dark(symbol, x, y) != (ring != 2 && ring != 4))
                return false;
        }
    return true;
}

static bool has_timing(const struct sighting *symbol, int column, int row)
{
    for (int i = FINDER; i < symbol->columns - FINDER; i++)
        if (cell_is_dark(symbol, i, row) != (i % 2 == 0) || cell_is_dark(symbol, column, i) != (i % 2 == 0))
            return false;
    return true;
}

static bool confirm(const struct sighting *symbol)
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

void find_qr(struct search *search, const struct row *row)
{
    static const struct grid_type type = {SIGHTING_QR, 4, confirm};
    const struct view transposed = view_transposed(row->view);
    for (size_t i = 0; i + 5 < row->count; i += 2) {
        struct grid finder;
        if (row_width(row, i + 2) < 1.4 * row_width(row, i) || !grid_cross(search, row, i, "11311", &finder))
            continue;
        for (int corner = 0; corner < 4; corner++) {
            const int right = corner & 1 ? -1 : 1, down = corner & 2 ? -1 : 1;
            struct grid grid = finder;
            if (follow_timing(search, row->view, comb_at(&finder.y, FINDER / 2.0 + 3 * down), right, &grid.x) &&
                follow_timing(search, &transposed, comb_at(&finder.x, FINDER / 2.0 + 3 * right), down, &grid.y) &&
                grid.x.modules == grid.y.modules)
                grid_read(search, row->view, grid, &type);
        }
    }
}
