#include "label/crop.h"

#include "base/buffer.h"
#include "label/crop_sketch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_CANDIDATES = 128,
    MOST_PARTS = 32,
    LEAST_ISOLATION = 8, /* the points of paper around a label that has no frame */
    AMPLE_ISOLATION = 36,
    BAND = 17,        /* of paper that may part the label from the rest */
    SHRUNK_MARGIN = 6 /* for the quiet zones of a label that has no frame */
};

static const double MOST_MISSHAPE = 1.45; /* between the label's aspect ratio and the stock's */
static const double MOST_SCALE = 1.45;    /* at which the label would fill the stock */

/* A part of the sketch that may be the label. */
struct candidate {
    struct box box;
    bool framed;   /* or a picture, whose edges are as plain */
    int isolation; /* no other ink is as near as this */
    struct barcode_tiles barcodes;
};

struct sheet {
    const struct page *page;
    double scale;                   /* from the page to the sketch */
    double stock_short, stock_long; /* in points */
    struct sketch sketch;
    struct box ink;
    struct candidate candidates[MOST_CANDIDATES];
    size_t count;
};

/* 1 for a Letter or A4 page, less for a larger picture of one that states no size, and 0 for any other page. */
static double sheet_scale(const struct page *page)
{
    static const struct point papers[] = {{612, 792}, {595.3, 841.9}};
    const double width = fmin(page->width, page->height), height = fmax(page->width, page->height);
    for (size_t i = 0; i < COUNT(papers); i++) {
        const double scale = page->size_guessed ? fmin(1, papers[i].x / width) : 1;
        const double tolerance = page->size_guessed ? 0.005 : 0.025;
        if (fabs(width * scale / papers[i].x - 1) < tolerance && fabs(height * scale / papers[i].y - 1) < tolerance)
            return scale;
    }
    return 0;
}

static double short_side(struct box box)
{
    return int_min(box_width(box), box_height(box));
}

static double long_side(struct box box)
{
    return int_max(box_width(box), box_height(box));
}

/* A pixel may be lost to rounding on either side. */
static double fitting_scale(const struct sheet *sheet, struct box box)
{
    return fmin((sheet->stock_short + 2) / short_side(box), (sheet->stock_long + 2) / long_side(box));
}

static double misshape(const struct sheet *sheet, struct box box)
{
    return fabs(log(long_side(box) / short_side(box) * sheet->stock_short / sheet->stock_long));
}

static bool has_stock_shape(const struct sheet *sheet, struct box box)
{
    const struct canvas *canvas = &sheet->sketch.canvas;
    return short_side(box) > SKETCH_TILE && misshape(sheet, box) <= log(MOST_MISSHAPE) &&
           fitting_scale(sheet, box) <= MOST_SCALE &&
           2 * box_width(box) * box_height(box) <= canvas->width * canvas->height;
}

static void add_candidate(struct sheet *sheet, struct box box, bool is_picture, int isolation)
{
    if (!has_stock_shape(sheet, box))
        return;
    struct candidate *candidate = sheet->candidates;
    while (candidate < sheet->candidates + sheet->count && memcmp(&candidate->box, &box, sizeof box) != 0)
        candidate++;
    if (candidate == sheet->candidates + MOST_CANDIDATES)
        return;
    if (candidate == sheet->candidates + sheet->count)
        sheet->candidates[sheet->count++] =
            (struct candidate){box, sketch_is_framed(&sheet->sketch, box), 0, sketch_barcodes(&sheet->sketch, box)};
    candidate->framed |= is_picture;
    candidate->isolation = int_max(candidate->isolation, isolation);
}

static struct rect mark_in_sketch(const struct sheet *sheet, const struct mark *mark)
{
    return transform_rect(transform_scale(sheet->scale, sheet->scale), mark->box);
}

/* The box around the blocks that lie in `area`. */
static struct box blocks_in(const struct sketch *sketch, struct box area)
{
    struct rect all = {0};
    for (size_t i = 0; i < sketch->block_count; i++)
        if (box_contains(area, sketch->blocks[i]))
            all = rect_union(all, box_rect(sketch->blocks[i]));
    return box_round(all);
}

/* Cuts `area` in two along each blank band across it. A sparse label has wider gaps inside than around it. */
static size_t split_at_bands(const struct sketch *sketch, struct box area, bool along_y, struct box parts[MOST_PARTS])
{
    size_t count = 0;
    for (size_t i = 0; i < sketch->block_count && count < MOST_PARTS; i++) {
        const struct box block = sketch->blocks[i];
        struct box before = area, after = area, band = area;
        if (along_y)
            before.x1 = after.x0 = band.x0 = block.x1, band.x1 = block.x1 + BAND;
        else
            before.y1 = after.y0 = band.y0 = block.y1, band.y1 = block.y1 + BAND;
        bool blank = box_contains(area, block) && !box_is_empty(after);
        for (size_t j = 0; blank && j < sketch->block_count; j++)
            blank = !box_overlaps(band, sketch->blocks[j]);
        if (blank) {
            parts[count++] = blocks_in(sketch, before);
            parts[count++] = blocks_in(sketch, after);
        }
    }
    return count;
}

/* Halves of the sheet, and halves of those. */
static void add_parts(struct sheet *sheet)
{
    struct box halves[MOST_PARTS], quarters[MOST_PARTS];
    for (int along_y = 0; along_y < 2; along_y++)
        for (size_t i = split_at_bands(&sheet->sketch, sheet->ink, along_y, halves); i-- > 0;) {
            add_candidate(sheet, halves[i], false, BAND);
            for (size_t j = split_at_bands(&sheet->sketch, halves[i], !along_y, quarters); j-- > 0;)
                add_candidate(sheet, quarters[j], false, BAND);
        }
}

/* The blocks at ever wider gaps; and the page's own rectangles and pictures, which may touch their neighbours. */
static void find_candidates(struct sheet *sheet)
{
    static const int gaps[] = {3, 5, LEAST_ISOLATION, 12, BAND, 24, AMPLE_ISOLATION, 50, 72};
    struct sketch *sketch = &sheet->sketch;
    for (size_t level = 0; level < COUNT(gaps); level++) {
        sketch_join_blocks(sketch, gaps[level]);
        for (size_t i = 0; i < sketch->block_count; i++)
            add_candidate(sheet, sketch->blocks[i], false, gaps[level]);
        if (gaps[level] == BAND)
            add_parts(sheet);
    }
    add_candidate(sheet, sheet->ink, false, AMPLE_ISOLATION);
    for (size_t i = 0, tried = 0; i < sheet->page->mark_count && tried < MOST_CANDIDATES; i++) {
        const struct mark *mark = &sheet->page->marks[i];
        if (mark->kind == MARK_GLYPH || (mark->kind == MARK_FILL && !mark->upright))
            continue;
        const struct rect rect = mark_in_sketch(sheet, mark);
        const struct box box = box_round((struct rect){rect.x0 - 0.4, rect.y0 - 0.4, rect.x1 + 0.4, rect.y1 + 0.4});
        if (short_side(box) * MOST_SCALE * MOST_MISSHAPE < sheet->stock_short)
            continue;
        tried++;
        add_candidate(sheet, sketch_ink(sketch, box), mark->kind == MARK_PICTURE && has_stock_shape(sheet, box), 0);
    }
}

static bool holds_middle(struct box box, struct rect rect)
{
    const double x = (rect.x0 + rect.x1) / 2, y = (rect.y0 + rect.y1) / 2;
    return x >= box.x0 && x <= box.x1 && y >= box.y0 && y <= box.y1;
}

/* Counts, for each turn, the glyphs in `box` that it would bring to follow each other from left to right. */
static void count_turns(const struct sheet *sheet, struct box box, size_t votes[4])
{
    struct rect last = {0};
    for (size_t i = 0; i < sheet->page->mark_count; i++) {
        const struct rect glyph = mark_in_sketch(sheet, &sheet->page->marks[i]);
        if (sheet->page->marks[i].kind != MARK_GLYPH || !holds_middle(box, glyph))
            continue;
        const bool level = glyph.y0 < last.y1 && last.y0 < glyph.y1, plumb = glyph.x0 < last.x1 && last.x0 < glyph.x1;
        if (level != plumb)
            votes[level ? (glyph.x0 > last.x0 ? TURN_0 : TURN_180) : (glyph.y0 > last.y0 ? TURN_270 : TURN_90)]++;
        last = glyph;
    }
}

/* To print a part of an ordinary document would lose the rest, so a shape alone is not enough. */
static bool is_label(const struct sheet *sheet, const struct candidate *candidate)
{
    const struct box box = candidate->box;
    const double scale = fitting_scale(sheet, box);
    const bool alone = box_contains(box, sheet->ink);
    if (!candidate->barcodes.count) {
        const bool stock_size = fabs(scale - 1) < 0.1 && misshape(sheet, box) < 0.1;
        return candidate->framed ? (stock_size || alone) && !sketch_barcodes(&sheet->sketch, sheet->ink).count
                                 : alone && scale > 0.9;
    }
    if (candidate->framed || (alone && scale > 0.9))
        return true;
    if (candidate->isolation < LEAST_ISOLATION)
        return false;
    /* As wide as a page of text, it must show by lying sideways that it is not a part of one. */
    size_t votes[4] = {0};
    count_turns(sheet, box, votes);
    return box_width(box) < 0.6 * sheet->sketch.canvas.width || votes[TURN_90] + votes[TURN_270] > votes[TURN_0] ||
           (!votes[TURN_0] && scale > 0.9);
}

/* The lower the better. Too small weighs more than too large: it may be a part of the label. */
static double cost_of(const struct sheet *sheet, const struct candidate *candidate)
{
    const double size = log(fitting_scale(sheet, candidate->box));
    const double share = candidate->barcodes.count / (1.0 + sketch_barcodes(&sheet->sketch, sheet->ink).count);
    return (size > 0 ? 1.5 * size : -size) + misshape(sheet, candidate->box) / 2 - 0.4 * share -
           (candidate->framed ? 0.35 : 0.2 * fmin(1, (double)candidate->isolation / AMPLE_ISOLATION));
}

/* Another label of the same kind, which cropping would lose. */
static bool is_twin(const struct candidate *a, const struct candidate *b)
{
    return !box_overlaps(a->box, b->box) && fabs(short_side(a->box) - short_side(b->box)) < SKETCH_TILE &&
           fabs(long_side(a->box) - long_side(b->box)) < SKETCH_TILE &&
           3 * abs(a->barcodes.count - b->barcodes.count) <= a->barcodes.count;
}

static const struct candidate *choose(const struct sheet *sheet)
{
    const struct candidate *const end = sheet->candidates + sheet->count, *best = NULL;
    for (const struct candidate *other = sheet->candidates; other < end; other++)
        if ((!best || cost_of(sheet, other) < cost_of(sheet, best)) && is_label(sheet, other))
            best = other;
    for (const struct candidate *other = sheet->candidates; best && other < end; other++) {
        if (is_twin(best, other))
            return NULL;
        /* What stands around a frame and fits on the stock with it is part of the label. */
        if (box_contains(other->box, best->box) && fitting_scale(sheet, other->box) >= 1)
            best = other;
    }
    return best;
}

/* The sketch is right to a point, which can decide whether the label fits; the marks are exact. */
static struct rect exact_area(const struct sheet *sheet, const struct candidate *label)
{
    const struct rect rough = box_rect(label->box);
    struct rect marks = {0};
    for (size_t i = 0; i < sheet->page->mark_count; i++) {
        const struct rect mark = mark_in_sketch(sheet, &sheet->page->marks[i]);
        if (sheet->page->marks[i].grey < 255 && mark.x0 > rough.x0 - 1 && mark.y0 > rough.y0 - 1 &&
            mark.x1 < rough.x1 + 1 && mark.y1 < rough.y1 + 1)
            marks = rect_union(marks, mark);
    }
    const bool same = marks.x0 < rough.x0 + 1.5 && marks.y0 < rough.y0 + 1.5 && marks.x1 > rough.x1 - 1.5 &&
                      marks.y1 > rough.y1 - 1.5;
    const bool shrunk = fitting_scale(sheet, label->box) < 1 && !sketch_is_framed(&sheet->sketch, label->box);
    const double margin = shrunk ? int_min(SHRUNK_MARGIN, label->isolation) : 0;
    const struct rect area = same ? marks : rough;
    return transform_rect(transform_scale(1 / sheet->scale, 1 / sheet->scale),
                          (struct rect){area.x0 - margin, area.y0 - margin, area.x1 + margin, area.y1 + margin});
}

/* The shape leaves two turns, and the text decides. A picture has none, but most labels end with their barcodes. */
static enum turn choose_turn(const struct sheet *sheet, const struct candidate *label, const struct media *media)
{
    const struct box box = label->box;
    size_t votes[4] = {0};
    count_turns(sheet, box, votes);
    const size_t upright = votes[TURN_0] + votes[TURN_180], sideways = votes[TURN_90] + votes[TURN_270];
    const bool either_fits = long_side(box) <= sheet->stock_short || sheet->stock_long - sheet->stock_short < 1;
    if (either_fits ? upright >= sideways : (box_width(box) > box_height(box)) == (media->width > media->height))
        return votes[TURN_180] > votes[TURN_0] + sideways ? TURN_180 : TURN_0;
    if (sideways > upright)
        return votes[TURN_90] > votes[TURN_270] ? TURN_90 : TURN_270;
    return !upright && 2 * label->barcodes.centre.x > box.x0 + box.x1 ? TURN_90 : TURN_270;
}

static void summarise(const struct sheet *sheet, const struct candidate *label, struct crop *crop)
{
    static const char *const sides[] = {"above", "below", "to the left", "to the right"};
    const struct box box = label->box, all = canvas_box(&sheet->sketch.canvas);
    const struct box around[] = {{0, 0, all.x1, box.y0 - 1},
                                 {0, box.y1 + 1, all.x1, all.y1},
                                 {0, box.y0, box.x0 - 1, box.y1},
                                 {box.x1 + 1, box.y0, all.x1, box.y1}};
    const double mm = 1 / POINTS_PER_MM;
    char rest[160] = "";
    size_t length = 0;
    for (size_t i = 0; i < COUNT(around); i++) {
        const struct box ink = sketch_ink(&sheet->sketch, around[i]);
        if (!box_is_empty(ink))
            length += (size_t)snprintf(rest + length, sizeof rest - length, "%s%.0f x %.0f mm %s", length ? ", " : "",
                                       ceil(box_width(ink) * mm), ceil(box_height(ink) * mm), sides[i]);
    }
    const bool loses_barcode = sketch_barcodes(&sheet->sketch, all).count > label->barcodes.count;
    (void)snprintf(crop->summary, sizeof crop->summary, "cropped to the label of %.0f x %.0f mm%s; left out %s%s%s",
                   box_width(box) * mm, box_height(box) * mm, crop->turn ? " and turned it" : "",
                   length ? "print of " : "only blank paper", rest, loses_barcode ? ", with a barcode" : "");
}

bool crop_find(const struct page *page, const struct media *media, struct crop *crop, struct fault *fault)
{
    *crop = (struct crop){0};
    const double scale = sheet_scale(page);
    const double stock_short = fmin(media->width, media->height), stock_long = fmax(media->width, media->height);
    if (scale == 0 || stock_short > 0.9 * scale * fmin(page->width, page->height))
        return true;
    struct sheet *sheet = calloc(1, sizeof *sheet);
    if (!sheet)
        return FAIL_MEMORY(fault);
    sheet->page = page;
    sheet->scale = scale;
    sheet->stock_short = stock_short;
    sheet->stock_long = stock_long;
    const bool drawn = sketch_draw(&sheet->sketch, page, scale, fault);
    if (drawn) {
        sheet->ink = sketch_ink(&sheet->sketch, canvas_box(&sheet->sketch.canvas));
        find_candidates(sheet);
    }
    const struct candidate *label = choose(sheet);
    if (label) {
        *crop =
            (struct crop){.found = true, .area = exact_area(sheet, label), .turn = choose_turn(sheet, label, media)};
        summarise(sheet, label, crop);
    }
    canvas_free(&sheet->sketch.canvas);
    free(sheet);
    return drawn;
}
