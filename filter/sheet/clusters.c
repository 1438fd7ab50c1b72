/*
 * Labels that only blank paper sets apart from each other and from the rest of the page. The region is split at its
 * gaps into blocks, never through a frame. The blocks are then joined again into clusters, generously: a label's
 * sections may lie far apart, and a block that is wrongly left out loses an address. Only a frame that is plainly a
 * whole label keeps its neighbours off.
 */
#include "sheet/division.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_GAP MM(2)    /* Boxes that are nearer than this belong to one form. */
#define NEAR MM(8)         /* What is nearer than this to a label belongs to it, whatever it is. */
#define WIDE_GAP MM(40)    /* The loosest labels that were measured have gaps of 25 mm between their sections. */
#define MARGIN_LINE MM(20) /* Page numbers and browsers' headers lie within this of the top or the bottom edge. */

enum { MOST_BLOCKS = 400, LEAST_LETTERS = 15 };

struct block {
    struct summary summary;
    bool framed, whole; /* A whole block is a complete label. */
    bool has_text;
    enum turn turn;
};

struct blocks {
    struct division *division;
    struct block items[MOST_BLOCKS];
    size_t count;
    bool overflow;
};

/* A picture of a label is as good as a frame around it. */
static bool is_label_picture(const struct division *division, struct rect box)
{
    const struct page *page = division->ink->page;
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++)
        if (mark->kind == MARK_PICTURE && rect_holds(rect_grown(mark->box, 1, 1), box) && is_label_size(mark->box) &&
            rect_short_side(box) > 0.85 * rect_short_side(mark->box) &&
            rect_long_side(box) > 0.7 * rect_long_side(mark->box))
            return true;
    return false;
}

static void add_block(struct blocks *blocks, const struct summary *summary, bool framed)
{
    blocks->overflow |= blocks->count == MOST_BLOCKS;
    if (blocks->overflow)
        return;
    struct block *block = &blocks->items[blocks->count++];
    size_t glyphs;
    *block = (struct block){.summary = *summary, .framed = framed};
    block->has_text = region_text_turn(blocks->division->ink->page, summary->box, &block->turn, &glyphs);
}

static double widest_gap(const struct bands *bands)
{
    double widest = 0;
    for (size_t i = 1; i < bands->count; i++)
        widest = fmax(widest, bands_gap(bands, i));
    return widest;
}

/* The widest gaps go first, so that a frame comes out whole before a gap between its dashes could be taken. */
static void split(struct blocks *blocks, struct rect region)
{
    struct ink *ink = blocks->division->ink;
    const struct summary summary = region_summary(ink, region);
    if (rect_is_empty(summary.box) || blocks->overflow)
        return;
    struct bands bands[] = {region_bands(ink, region, AXIS_X), region_bands(ink, region, AXIS_Y)};
    const enum axis axis = widest_gap(&bands[AXIS_X]) > widest_gap(&bands[AXIS_Y]) ? AXIS_X : AXIS_Y;
    const double widest = widest_gap(&bands[axis]);
    const bool framed =
        (widest < 2 * LEAST_GAP && ink_is_framed(ink, summary.box)) || is_label_picture(blocks->division, summary.box);
    if (framed || widest < (summary.barcode_count ? LEAST_GAP : NEAR)) {
        add_block(blocks, &summary, framed);
    } else {
        for (size_t first = 0, i = 1; i <= bands[axis].count; i++)
            if (i == bands[axis].count || bands_gap(&bands[axis], i) >= 0.8 * widest) {
                split(blocks,
                      rect_with_span(summary.box, axis,
                                     (struct span){bands[axis].items[first].from, bands[axis].items[i - 1].to}));
                first = i;
            }
    }
    free(bands[AXIS_X].items);
    free(bands[AXIS_Y].items);
}

static bool could_be_whole(const struct block *block)
{
    const struct summary *summary = &block->summary;
    return block->framed && summary->barcode_count && summary->letters >= LEAST_LETTERS &&
           is_label_size(summary->box) && rect_long_side(summary->box) < 2.5 * rect_short_side(summary->box);
}

/* A frame with a barcode and text is a whole label if it has a label's size, or if the page is made of such frames. */
static void find_whole_labels(struct blocks *blocks, struct rect print)
{
    size_t frames = 0, near_others = 0;
    for (size_t i = 0; i < blocks->count; i++) {
        frames += could_be_whole(&blocks->items[i]);
        for (size_t k = 0; could_be_whole(&blocks->items[i]) && k < blocks->count; k++)
            near_others += !could_be_whole(&blocks->items[k]) &&
                           rect_distance(blocks->items[i].summary.box, blocks->items[k].summary.box) < WIDE_GAP / 2;
    }
    const bool sheet = frames >= 2 && near_others == 0 && division_scale(blocks->division, print) < 0.9;
    for (struct block *block = blocks->items; block < blocks->items + blocks->count; block++)
        block->whole =
            could_be_whole(block) && (sheet || (division_is_stock_size(blocks->division, block->summary.box) &&
                                                (!is_label_size(print) || frames == blocks->count)));
}

static bool is_margin_line(const struct page *page, const struct block *block)
{
    const struct rect box = block->summary.box;
    return !block->summary.barcode_count && rect_height(box) < MM(5) &&
           (box.y1 < MARGIN_LINE || box.y0 > page->height - MARGIN_LINE);
}

/* A page number is a short margin line that does not lie above or below the label. */
static bool is_page_number(const struct page *page, const struct block *block, const struct block *label)
{
    const struct rect box = block->summary.box, other = label->summary.box;
    return label->summary.barcode_count && is_margin_line(page, block) && rect_width(box) < MM(25) &&
           fmax(box.x0 - other.x1, other.x0 - box.x1) > NEAR;
}

static bool belong_together(const struct page *page, const struct block *a, const struct block *b)
{
    if (is_page_number(page, a, b) || is_page_number(page, b, a))
        return false;
    const double distance = rect_distance(a->summary.box, b->summary.box);
    if (a->whole && b->whole)
        return distance <= 0;
    const bool other_way = a->has_text && b->has_text && a->turn != b->turn;
    /* Labels have short lines that run the other way, so it takes more than a line to count as another text. */
    const bool both_texts = fmin(a->summary.letters, b->summary.letters) > 3 * LEAST_LETTERS;
    return distance < (a->whole || b->whole || (other_way && both_texts) ? NEAR : WIDE_GAP);
}

static void join(struct block *block, const struct block *other)
{
    struct summary *sum = &block->summary;
    if (other->has_text && (!block->has_text || other->summary.letters > sum->letters))
        block->turn = other->turn;
    block->has_text |= other->has_text;
    block->whole |= other->whole;
    sum->box = rect_union(sum->box, other->summary.box);
    sum->barcode_count += other->summary.barcode_count;
    sum->letters += other->summary.letters;
}

/* Joins the nearest pair that belongs together, taking blocks whose text runs one way first. Returns whether it did. */
static bool join_nearest(struct blocks *blocks)
{
    struct block *first = NULL, *second = NULL;
    double least = INFINITY;
    for (struct block *a = blocks->items; a < blocks->items + blocks->count; a++)
        for (struct block *b = a + 1; b < blocks->items + blocks->count; b++) {
            const double distance = rect_distance(a->summary.box, b->summary.box);
            const double rank =
                distance + (a->has_text && b->has_text && a->turn != b->turn && distance >= NEAR ? WIDE_GAP : 0);
            if (rank < least && belong_together(blocks->division->ink->page, a, b)) {
                least = rank;
                first = a;
                second = b;
            }
        }
    if (first) {
        join(first, second);
        *second = blocks->items[--blocks->count];
    }
    return first;
}

/* An unframed cluster must have the size and the look of a shipping label, unless only margin lines would be left out.
 */
static bool is_label(const struct blocks *blocks, const struct block *block)
{
    const struct summary *summary = &block->summary;
    if (!summary->barcode_count || !is_label_size(summary->box))
        return false;
    if (block->whole)
        return true;
    struct ink *ink = blocks->division->ink;
    bool alone = true;
    for (const struct block *other = blocks->items; other < blocks->items + blocks->count; other++)
        alone &= other == block || is_margin_line(ink->page, other);
    return line_length(summary->box, region_is_sideways(ink, summary->box)) <= LONGEST_LABEL_LINE &&
           !is_wordy(summary) && summary->letters >= LEAST_LETTERS &&
           (alone || (rect_short_side(summary->box) >= MM(65) && rect_long_side(summary->box) >= MM(100)));
}

/* A few words that run the same way as an unframed label may be its far column, or a document's head or foot. */
static bool is_plainly_apart(const struct blocks *blocks, const struct block *rest)
{
    if (rest->summary.barcode_count || rest->framed || is_wordy(&rest->summary) ||
        is_margin_line(blocks->division->ink->page, rest))
        return true;
    for (const struct block *label = blocks->items; label < blocks->items + blocks->count; label++)
        if (label->summary.barcode_count && !label->whole &&
            !(label->has_text && rest->has_text && label->turn != rest->turn))
            return false;
    return true;
}

bool divide_clusters(struct division *division, struct rect region)
{
    const struct summary all = region_summary(division->ink, region);
    struct blocks *blocks = all.barcode_count ? calloc(1, sizeof *blocks) : NULL;
    division->ink->out_of_memory |= all.barcode_count && !blocks;
    if (!blocks)
        return false;
    blocks->division = division;
    split(blocks, region);
    find_whole_labels(blocks, all.box);
    while (!blocks->overflow && join_nearest(blocks))
        continue;
    size_t labels = 0, whole = 0, apart = 0;
    for (size_t i = 0; i < blocks->count; i++) {
        labels += is_label(blocks, &blocks->items[i]);
        whole += blocks->items[i].whole;
        apart += is_plainly_apart(blocks, &blocks->items[i]);
    }
    /* What could be one label is never cut at a mere gap. */
    const bool divides = !blocks->overflow && blocks->count > 1 && labels > 0 && labels >= whole &&
                         apart == blocks->count && (whole > 0 || !is_label_size(all.box));
    for (size_t i = 0; divides && i < blocks->count; i++)
        division_add(division, blocks->items[i].summary.box,
                     is_label(blocks, &blocks->items[i]) ? PIECE_LABEL : PIECE_REST);
    free(blocks);
    return divides;
}
