/*
 * Labels whose coloured backgrounds or outlines touch each other leave no gutter in the sketch. The page's marks still
 * show them: equal rectangles, which hold everything else on the page between them.
 */
#include "sheet/division.h"

#include <math.h>

/* Four boxes of one size may well be a form, or the sections of one label. */
enum { LEAST_FILLS = 4, LEAST_OUTLINES = 6, LEAST_MARKS = 8 };

static bool is_tile(const struct mark *mark, enum mark_kind kind)
{
    return mark->kind == kind && mark->grey < 255 && rect_long_side(mark->box) >= MM(20) &&
           rect_short_side(mark->box) >= MM(10) && rect_width(mark->box) <= LONGEST_LABEL_LINE;
}

static bool have_one_size(struct rect a, struct rect b)
{
    return fabs(rect_width(a) - rect_width(b)) < 1 && fabs(rect_height(a) - rect_height(b)) < 1;
}

static const struct piece *tile_around(const struct division *division, struct rect box)
{
    for (const struct piece *tile = division->pieces; tile < END_OF(division->pieces, division->count); tile++)
        if (rect_holds(rect_grown(tile->box, 1, 1), box))
            return tile;
    return NULL;
}

/* A cell of a table holds a word or a number on one line. Returns false for such a tile, and empties a blank one. */
static bool check_tile(const struct page *page, struct piece *tile)
{
    struct rect print = {0};
    double tallest = 0;
    size_t count = 0;
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++)
        if (rect_holds(tile->box, mark->box) && !have_one_size(mark->box, tile->box)) {
            print = rect_union(print, mark->box);
            tallest = mark->kind == MARK_GLYPH ? fmax(tallest, rect_long_side(mark->box)) : tallest;
            count++;
        }
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (rect_has_point(tile->box, placeholder_point(&page->placeholders[i])))
            return true;
    if (count == 0)
        tile->box = (struct rect){0};
    return count == 0 || (count >= LEAST_MARKS && rect_short_side(print) > 1.6 * tallest);
}

static bool divide_into(struct division *division, enum mark_kind kind, size_t least)
{
    const struct page *page = division->ink->page;
    const struct mark *const end = END_OF(page->marks, page->mark_count);
    for (const struct mark *mark = page->marks; mark < end && division->count < (size_t)MOST_CUTS * 10; mark++)
        if (is_tile(mark, kind) && !tile_around(division, mark->box) &&
            (!division->count || have_one_size(mark->box, division->pieces[0].box)))
            division_add(division, mark->box, PIECE_LABEL);
    bool tiled = division->count >= least;
    for (const struct mark *mark = page->marks; tiled && mark < end; mark++)
        tiled = (mark->grey == 255 && mark->kind != MARK_GLYPH) || tile_around(division, mark->box);
    size_t kept = 0;
    for (size_t i = 0; tiled && i < division->count; i++) {
        tiled = check_tile(page, &division->pieces[i]);
        if (!rect_is_empty(division->pieces[i].box))
            division->pieces[kept++] = division->pieces[i];
    }
    division->count = tiled ? kept : 0;
    return division->count > 0;
}

bool divide_tiles(struct division *division)
{
    return divide_into(division, MARK_FILL, LEAST_FILLS) || divide_into(division, MARK_STROKE, LEAST_OUTLINES);
}
