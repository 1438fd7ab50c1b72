#include "sheet/by_hand.h"

#include <math.h>
#include <stdlib.h>

/* A cut may graze a frame by this much without a word; a length typed in whole millimetres is no more exact. */
#define GRAZE MM(0.6)

/*
 * The print lacks the last gutter, and its last column may be ragged, so even cuts can fall inside a label. Each moves
 * to the widest gap within a third of a cell.
 */
static void cut_evenly(struct ink *ink, struct rect region, enum axis axis, int cells, bool exact, struct cuts *cuts)
{
    struct bands bands = region_bands(ink, region, axis);
    const struct span all = rect_span(region, axis);
    const double pitch = (all.to - all.from) / cells, reach = pitch / 3;
    for (cuts->count = 0; (int)cuts->count + 1 < cells; cuts->count++) {
        const double even = all.from + pitch * (double)(cuts->count + 1);
        double best = 0;
        cuts->at[cuts->count] = even;
        for (size_t i = 1; i < bands.count; i++) {
            const double from = bands.items[i - 1].to, to = bands.items[i].from,
                         distance = fmax(from - even, even - to);
            const double worth = distance < 0 && exact ? INFINITY : (to - from) * (1 - fmax(distance, 0) / reach);
            if (worth > best) {
                best = worth;
                cuts->at[cuts->count] = distance < 0 ? even : (from + to) / 2;
            }
        }
    }
    free(bands.items);
}

static enum cut_damage find_damage(const struct division *division)
{
    enum cut_damage damage = CUTS_NOTHING;
    const struct ink *ink = division->ink;
    for (const struct piece *piece = division->pieces; piece < END_OF(division->pieces, division->count); piece++)
        for (const struct blob *blob = ink->blobs; piece->kind == PIECE_LABEL && blob < END_OF(ink->blobs, ink->count);
             blob++) {
            if (!rects_overlap(rect_grown(piece->box, -GRAZE, -GRAZE), blob->box) ||
                rect_holds(rect_grown(piece->box, GRAZE, GRAZE), blob->box))
                continue;
            if (blob_is_barcode(blob))
                return CUTS_BARCODE;
            damage = CUTS_PRINT;
        }
    return damage;
}

static void add_surroundings(struct division *division, struct rect page, struct rect box)
{
    const struct rect around[] = {{0, 0, page.x1, box.y0},
                                  {0, box.y0, box.x0, box.y1},
                                  {box.x1, box.y0, page.x1, box.y1},
                                  {0, box.y1, page.x1, page.y1}};
    for (size_t i = 0; i < COUNT(around); i++)
        division_add(division, rect_intersect(region_summary(division->ink, around[i]).box, around[i]), PIECE_REST);
}

bool divide_by_hand(struct division *division, const struct sheet_settings *settings, enum cut_damage *damage,
                    struct fault *fault)
{
    const struct rect page = page_whole(division->ink->page).area;
    const bool has_box = !rect_is_empty(settings->box);
    const struct rect region = has_box ? rect_intersect(settings->box, page) : region_summary(division->ink, page).box;
    division->count = 0;
    if (has_box && rect_is_empty(region))
        return FAIL(fault,
                    "CropBox lies outside the page, which is %.0f x %.0f mm; give X,Y,W,H from its top left corner",
                    page.x1 / POINTS_PER_MM, page.y1 / POINTS_PER_MM);
    struct cuts cuts[2] = {{.count = 0}, {.count = 0}};
    if (settings->columns) {
        cut_evenly(division->ink, region, AXIS_X, settings->columns, has_box, &cuts[AXIS_X]);
        cut_evenly(division->ink, region, AXIS_Y, settings->rows, has_box, &cuts[AXIS_Y]);
    }
    /* A box that fits keeps its margins, so that every page of the job lands in the same place. */
    if (!settings->columns && division_scale(division, region) > 0.99)
        division_add(division, region, PIECE_LABEL);
    else
        division_add_cells(division, region, cuts);
    if (!settings->columns && division->count == 0)
        division_add(division, region, PIECE_LABEL);
    if (has_box)
        add_surroundings(division, page, region);
    *damage = find_damage(division);
    return true;
}
