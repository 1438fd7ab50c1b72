#include "sheet/division.h"

#include <math.h>

/* Carriers draw a label's frame a little inside the label or around it, so it may differ by this share. */
static const double size_tolerance = 0.09;

void division_add(struct division *division, struct rect box, enum piece_kind kind)
{
    if (rect_is_empty(box))
        return;
    struct piece *pieces = array_reserve(division->pieces, &division->capacity, division->count + 1, sizeof *pieces);
    division->ink->out_of_memory |= !pieces;
    if (pieces) {
        division->pieces = pieces;
        pieces[division->count++] = (struct piece){box, kind};
    }
}

double division_scale(const struct division *division, struct rect box)
{
    const struct point stock = division->stock;
    return fmin(1, fmin(fmin(stock.x, stock.y) / rect_short_side(box), fmax(stock.x, stock.y) / rect_long_side(box)));
}

static bool has_size(struct rect box, double one_side, double other_side)
{
    return fabs(rect_short_side(box) / fmin(one_side, other_side) - 1) < size_tolerance &&
           fabs(rect_long_side(box) / fmax(one_side, other_side) - 1) < size_tolerance;
}

bool division_is_stock_size(const struct division *division, struct rect box)
{
    return has_size(box, division->stock.x, division->stock.y) || has_size(box, MM(101), MM(151));
}

static struct span cell_span(const struct cuts *cuts, struct span all, size_t index)
{
    return (struct span){index ? cuts->at[index - 1] : all.from, index < cuts->count ? cuts->at[index] : all.to};
}

void division_add_cells(struct division *division, struct rect region, const struct cuts cuts[2])
{
    for (size_t row = 0; row <= cuts[AXIS_Y].count; row++)
        for (size_t column = 0; column <= cuts[AXIS_X].count; column++) {
            const struct span x = cell_span(&cuts[AXIS_X], rect_span(region, AXIS_X), column);
            const struct span y = cell_span(&cuts[AXIS_Y], rect_span(region, AXIS_Y), row);
            const struct rect cell = {x.from, y.from, x.to, y.to};
            struct rect print = {0};
            for (const struct blob *blob = division->ink->blobs;
                 blob < END_OF(division->ink->blobs, division->ink->count); blob++)
                if (rects_overlap(blob->box, cell) && blob->kind != BLOB_GUIDE)
                    print = rect_union(print, rect_intersect(blob->box, cell));
            division_add(division, print, PIECE_LABEL);
        }
}

bool division_cuts_ink(const struct division *division, struct rect region, enum axis axis, double place)
{
    for (const struct blob *blob = division->ink->blobs; blob < END_OF(division->ink->blobs, division->ink->count);
         blob++) {
        const struct span span = rect_span(blob->box, axis);
        if (blob->kind != BLOB_GUIDE && rects_overlap(blob->box, region) && span.from < place && span.to > place)
            return true;
    }
    return false;
}
