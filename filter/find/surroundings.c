#include "find/surroundings.h"

#include <math.h>
#include <stdlib.h>

/* Two rows through the same bars agree in at least this share of their dots. Paper or text agrees in about half. */
static const double same_bars = 0.82;

/* A row that is a dot out of step agrees less than one in step, by a share of a tenth even at five dots a module. */
static const double better_in_step = 0.04;

enum {
    ROW_STEP = 3,      /* More than RAGGED_ROWS, and too few for bars to drift by two dots unseen. */
    SEPARATOR_ROWS = 6 /* The separator of an EAN or UPC symbol is three rows of two modules. */
};

static bool is_dark(struct surface surface, const struct found_symbol *symbol, int x, int y)
{
    return surface_grey(surface, x, y) < tones_threshold(symbol->tones);
}

/* The share of the symbol's width in which row `y`, moved left by `shift`, is like `row`. */
static double agreement(struct surface surface, const struct found_symbol *symbol, int row, int y, int shift)
{
    const int x0 = dots_round(symbol->rect.x0), x1 = dots_round(symbol->rect.x1);
    int alike = 0;
    for (int x = x0; x < x1; x++)
        alike += is_dark(surface, symbol, x, row) == is_dark(surface, symbol, x + shift, y);
    return (double)alike / int_max(x1 - x0, 1);
}

/* The last row in which the bars were seen, and how far they had drifted there. */
struct drift {
    int y, shift;
    bool plain; /* They agree with `row` better at that shift than where they were. */
};

static struct drift follow_bars(struct surface surface, const struct found_symbol *symbol, int row, int from,
                                int direction)
{
    struct drift drift = {from, 0, false};
    const struct box all = surface_box(surface, canvas_box(surface.canvas));
    for (int y = from + direction * ROW_STEP; y >= 0 && y < all.y1; y += direction * ROW_STEP) {
        if (surface_is_blank(surface, (struct box){dots_round(symbol->rect.x0), y, dots_round(symbol->rect.x1), y + 1}))
            break;
        const int reach = drift.y == from ? 1 + dots_round(symbol->module.x) : 1;
        double best = 0;
        int best_shift = 0;
        for (int shift = drift.shift - reach; shift <= drift.shift + reach; shift++) {
            const double share = agreement(surface, symbol, row, y, shift);
            best_shift = share > best ? shift : best_shift;
            best = fmax(best, share);
        }
        if (best < same_bars)
            break;
        drift =
            (struct drift){y, best_shift, drift.plain || best > agreement(surface, symbol, row, y, 0) + better_in_step};
    }
    return drift;
}

bool symbol_follow_slant(struct surface surface, struct found_symbol *symbol, int row)
{
    /* A slight slant shows between the first and the last of the rows; a steeper one has ended them early. */
    const int first = (int)symbol->rect.y0, last = (int)symbol->rect.y1 - 1;
    const bool straight = agreement(surface, symbol, first + 1, last - 1, 0) > 1 - better_in_step;
    const struct drift top = follow_bars(surface, symbol, row, straight ? first : row, -1);
    const struct drift bottom = follow_bars(surface, symbol, row, straight ? last : row, 1);
    if ((!top.plain && !bottom.plain) || top.shift == bottom.shift)
        return false;
    /* The ends of the bars lie on a line that is as steep as the bars are slanted. */
    const struct rect rect = symbol->rect;
    const double rise = (rect.x1 - rect.x0) * abs(bottom.shift - top.shift) / (bottom.y - top.y) + ROW_STEP;
    symbol->rect = (struct rect){rect.x0 + int_min(top.shift, bottom.shift), top.y - rise,
                                 rect.x1 + int_max(top.shift, bottom.shift), bottom.y + 1 + rise};
    return true;
}

/* In the middle one of its three rows, an EAN or UPC separator has one dark module just outside each outer guard. */
static bool has_retail_separator(struct surface surface, const struct found_symbol *symbol, double y, int direction)
{
    const double module = symbol->module.x;
    const int middle = pixel_of(y + direction * module * SEPARATOR_ROWS / 2);
    const int beyond = pixel_of(y + direction * module * (SEPARATOR_ROWS + 1));
    const double ends[] = {symbol->rect.x0 - module / 2, symbol->rect.x1 + module / 2};
    int runs_in_middle = 0, runs_beyond = 0;
    for (int x = pixel_of(ends[0] + 2 * module); x < ends[1] - 2 * module; x++) {
        runs_in_middle += is_dark(surface, symbol, x, middle) && !is_dark(surface, symbol, x - 1, middle);
        runs_beyond += is_dark(surface, symbol, x, beyond) && !is_dark(surface, symbol, x - 1, beyond);
    }
    /* An add-on may hide one end. The narrowest two-dimensional part has 14 bars in a row. */
    return runs_beyond >= 10 && runs_in_middle < runs_beyond / 2 &&
           (is_dark(surface, symbol, pixel_of(ends[0]), middle) || is_dark(surface, symbol, pixel_of(ends[1]), middle));
}

bool symbol_has_separator(struct surface surface, const struct found_symbol *symbol, int row)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        const double end = direction < 0 ? symbol->rect.y0 : symbol->rect.y1;
        if (symbol->retail && has_retail_separator(surface, symbol, end, direction))
            return true;
        /* GS1-128 has one row that is the negative of its bars. */
        for (int rows = 0; !symbol->retail && rows <= RAGGED_ROWS; rows++)
            if (agreement(surface, symbol, row, pixel_of(end + direction * (rows + 0.5)), 0) < 1 - same_bars)
                return true;
    }
    return false;
}
