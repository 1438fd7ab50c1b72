/*
 * The order of the rules, from the plainest sign to the least plain: cutting crosses, cut lines, a repeating grid,
 * touching tiles, and frames or gaps. Each side of a cut line is then divided again by itself.
 */
#include "sheet/division.h"

#include <math.h>

enum { DEEPEST = 24 };

#define HEADER_BAND MM(12) /* A browser's or a shop's header and footer lie within this of the page's edges. */

static void restore_guides(struct ink *ink)
{
    for (struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        blob->kind = blob->kind == BLOB_GUIDE ? BLOB_INK : blob->kind;
}

/* Returns whether it found a cut line. Without one it adds nothing. */
static bool divide_at_lines(struct division *division, struct rect region, int depth)
{
    struct rect sides[2];
    if (depth == DEEPEST || !find_cut_line(division, region, sides))
        return false;
    for (int i = 0; i < 2; i++)
        if (!divide_at_lines(division, sides[i], depth + 1) && !divide_grid(division, sides[i]) &&
            !divide_clusters(division, sides[i]))
            division_add(division, region_summary(division->ink, sides[i]).box, PIECE_UNDECIDED);
    return true;
}

/* A strip as wide as the page is the head of a document or a row of a list, even with a barcode in it. */
static bool could_be_label(const struct summary *summary)
{
    const struct rect box = summary->box;
    return summary->barcode_count && is_label_size(box) &&
           (rect_long_side(box) <= LONGEST_LABEL_LINE || rect_long_side(box) < 2.8 * rect_short_side(box));
}

/* A receipt often has a barcode too, but it has far more text than its label, or it lacks the label's bars. */
static bool is_receipt(const struct division *division, const struct summary *summary)
{
    for (const struct piece *other = division->pieces; other < END_OF(division->pieces, division->count); other++) {
        const struct summary label = region_summary(division->ink, other->box);
        if (could_be_label(&label) &&
            (label.has_bars == summary->has_bars ? summary->letters > 2 * label.letters + 100 : label.has_bars))
            return true;
    }
    return false;
}

/* Decides which sides of the cut lines are labels. Returns whether the result is plain enough to act on. */
static bool decide_pieces(struct division *division)
{
    size_t labels = 0, strays = 0;
    for (struct piece *piece = division->pieces; piece < END_OF(division->pieces, division->count); piece++) {
        const struct summary summary = region_summary(division->ink, piece->box);
        if (piece->kind == PIECE_UNDECIDED)
            piece->kind = could_be_label(&summary) && !is_receipt(division, &summary) ? PIECE_LABEL : PIECE_REST;
        labels += piece->kind == PIECE_LABEL;
        strays += piece->kind == PIECE_REST && summary.barcode_count && !could_be_label(&summary);
    }
    /* Without any barcode, a frame of the stock's size is the label. */
    for (size_t i = 0, before = labels + strays; before == 0 && i < division->count; i++) {
        struct piece *piece = &division->pieces[i];
        if (division_is_stock_size(division, piece->box) && ink_is_framed(division->ink, piece->box)) {
            piece->kind = PIECE_LABEL;
            labels++;
        }
    }
    return labels > 0 && strays <= labels;
}

/* The last page of a run of sheets may have too few labels to show a grid, so it takes that of the page before. */
static bool divide_as_before(struct division *division, struct rect page)
{
    if (division->grid[AXIS_X].count == 0 || division->grid[AXIS_Y].count == 0)
        return false;
    for (enum axis axis = AXIS_X; axis <= AXIS_Y; axis++)
        for (size_t i = 0; i < division->grid[axis].count; i++)
            if (division_cuts_ink(division, page, axis, division->grid[axis].at[i]))
                return false;
    division_add_cells(division, page, division->grid);
    return division->count > 0;
}

static bool divide_between_margin_lines(struct division *division, struct rect page)
{
    const struct rect edges[] = {{0, 0, page.x1, HEADER_BAND}, {0, page.y1 - HEADER_BAND, page.x1, page.y1}};
    const struct summary head = region_summary(division->ink, edges[0]), foot = region_summary(division->ink, edges[1]);
    const struct rect body = {0, head.box.y1, page.x1, rect_is_empty(foot.box) ? page.y1 : foot.box.y0};
    if (rect_is_empty(rect_union(head.box, foot.box)) || head.barcode_count || foot.barcode_count ||
        fmax(rect_height(head.box), rect_height(foot.box)) > MM(5) ||
        division_cuts_ink(division, page, AXIS_Y, body.y0) || division_cuts_ink(division, page, AXIS_Y, body.y1))
        return false;
    /* The first line of the first label stands closer to the next one. */
    const struct rect print = region_summary(division->ink, body).box;
    if ((!rect_is_empty(head.box) && print.y0 - body.y0 < MM(3)) ||
        (!rect_is_empty(foot.box) && body.y1 - print.y1 < MM(3)) || !divide_grid(division, body))
        return false;
    division_add(division, head.box, PIECE_REST);
    division_add(division, foot.box, PIECE_REST);
    return true;
}

static bool start_again(struct division *division)
{
    restore_guides(division->ink);
    division->count = 0;
    return false;
}

bool divide_page(struct division *division)
{
    const struct rect page = page_whole(division->ink->page).area;
    division->count = 0;
    if (divide_at_crosses(division, page) || start_again(division))
        return true;
    if ((divide_at_lines(division, page, 0) && decide_pieces(division)) || start_again(division))
        return true;
    if (divide_grid(division, page) || (find_page_ruling(division) && divide_grid(division, page)) ||
        start_again(division))
        return true;
    if ((find_crop_marks(division) && divide_grid(division, page)) || start_again(division))
        return true;
    return divide_tiles(division) || divide_between_margin_lines(division, page) || divide_clusters(division, page) ||
           divide_as_before(division, page);
}
