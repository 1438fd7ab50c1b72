#include "sheet/barcodes.h"

#include "symbol/shape.h"

#include <math.h>
#include <stdlib.h>

/* Lengths are pixels of the sketch, eight to a millimetre. */
enum {
    LINE_STEP = 4,
    BAR_HEIGHT = 8,    /* The middle band of a four-state postal code is 1.2 mm high. */
    WIDEST_SPACE = 32, /* four modules of a millimetre */
    LEAST_EDGES = 24,  /* The shortest linear symbols have 26. */
    EDGE_STEP = 48,    /* A blurred bar still differs from its spaces by this many greys, and noise by fewer. */
    LEAST_SIDE = 28,   /* of a two-dimensional symbol */
    LEAST_SEED = 14,   /* the side of a QR Code's finder pattern at a quarter of a millimetre to the module */
    WIDEST_STEP = 12,
    SAMPLE_LINES = 12,
    MID_GREY = 128,
    MOST_BARCODES = 4096
};

/* Bars and spaces are 1.6 modules wide on average and want ten; a QR Code's runs are two modules and want four. */
static const double quiet_per_bar = 6.2, quiet_per_run = 2;

/* Even a Data Matrix of ten modules a side changes colour this often along a line. Bold letters do so less often. */
static const double least_changes = 5;

/* The sketch, read along its rows or along its columns. */
struct lines {
    const uint8_t *pixels;
    ptrdiff_t along, across;
    bool sideways;
};

static struct lines lines_of(const struct canvas *sketch, bool sideways)
{
    return (struct lines){sketch->pixels, sideways ? sketch->width : 1, sideways ? 1 : sketch->width, sideways};
}

static void add_bars(struct ink *ink, size_t first_blob, const struct lines *lines, struct box box, int edges)
{
    const double quiet = quiet_per_bar * box_width(box) / edges / ink->scale;
    const struct rect rect = transform_rect(transform_scale(1 / ink->scale, 1 / ink->scale),
                                            box_rect(lines->sideways ? box_transposed(box) : box));
    for (struct blob *known = END_OF(ink->blobs, ink->count); known > END_OF(ink->blobs, first_blob); known--)
        if (rects_overlap(rect_grown(known[-1].box, 1, 1), rect)) {
            known[-1].box = rect_union(known[-1].box, rect);
            return;
        }
    if (ink->count - first_blob < MOST_BARCODES)
        ink_add(ink, (struct blob){.box = rect,
                                   .kind = BLOB_BARS,
                                   .quiet = {lines->sideways ? 0 : quiet, lines->sideways ? quiet : 0}});
}

/*
 * Bars are a stretch of many edges along which three lines, a bar's height apart in all, are alike. At least a quarter
 * of it is dark, which rules and the level strokes of repeated lines of text are not.
 */
static void find_bars_in_line(struct ink *ink, size_t first_blob, const struct lines *lines, int y, int x0, int x1)
{
    const uint8_t *line = lines->pixels + y * lines->across;
    const ptrdiff_t half = BAR_HEIGHT / 2 * lines->across;
    int edges = 0, dark = 0, start = x0, last = x0, extreme = 255;
    for (int x = x0; x <= x1; x++) {
        const uint8_t *pixel = line + (x < x1 ? x : x0) * lines->along;
        const bool alike =
            x < x1 && abs(pixel[0] - pixel[half]) < EDGE_STEP && abs(pixel[0] - pixel[2 * half]) < EDGE_STEP;
        if (!alike || x - last > WIDEST_SPACE) {
            if (edges >= LEAST_EDGES && 4 * dark >= last - start)
                add_bars(ink, first_blob, lines, (struct box){start, y, last, y + BAR_HEIGHT + 1}, edges);
            edges = dark = 0;
            last = x;
            extreme = *pixel;
        }
        const int change = edges % 2 ? *pixel - extreme : extreme - *pixel;
        if (change < 0 || change >= EDGE_STEP)
            extreme = *pixel;
        if (alike && change >= EDGE_STEP) {
            start = edges++ ? start : x;
            last = x;
        }
        dark += edges % 2;
    }
}

static void find_bars(struct ink *ink, struct box all, bool sideways)
{
    const struct lines lines = lines_of(&ink->sketch, sideways);
    const size_t first_blob = ink->count;
    all = sideways ? box_transposed(all) : all;
    for (int y = all.y0; y + BAR_HEIGHT < all.y1; y += LINE_STEP)
        if (sideways || !canvas_run_is_white(&ink->sketch, all.x0, y, box_width(all)))
            find_bars_in_line(ink, first_blob, &lines, y, all.x0, all.x1);
}

/* The mean number of changes along some lines through the box; 0 unless about half of each, and of all, is dark. */
static double count_changes(const struct ink *ink, struct box box, bool sideways, int threshold)
{
    const struct lines lines = lines_of(&ink->sketch, sideways);
    box = sideways ? box_transposed(box) : box;
    int changes = 0, all_dark = 0, blank = 0;
    for (int i = 1; i <= SAMPLE_LINES; i++) {
        const uint8_t *line = lines.pixels + (box.y0 + box_height(box) * i / (SAMPLE_LINES + 1)) * lines.across;
        int dark = 0;
        bool before = false;
        for (int x = box.x0; x < box.x1; x++) {
            const bool now = line[x * lines.along] < threshold;
            changes += now != before;
            dark += before = now;
        }
        /* One line of a small QR Code, beside its finder patterns, is almost blank. */
        if (10 * dark < box_width(box) && ++blank > 1)
            return 0;
        all_dark += dark;
    }
    const int all = SAMPLE_LINES * box_width(box);
    return 10 * all_dark >= 3 * all && 10 * all_dark <= 7 * all ? (double)changes / SAMPLE_LINES : 0;
}

static int middle_grey(const struct canvas *sketch, struct box box)
{
    int darkest = 255, lightest = 0;
    for (int i = 1; i <= SAMPLE_LINES; i++)
        for (int x = box.x0; x < box.x1; x++) {
            const int grey = canvas_grey(sketch, x, box.y0 + box_height(box) * i / (SAMPLE_LINES + 1));
            darkest = int_min(darkest, grey);
            lightest = int_max(lightest, grey);
        }
    return (darkest + lightest) / 2;
}

static bool holds_modules(const struct canvas *sketch, struct box line)
{
    int dark = 0;
    for (int y = line.y0; y < line.y1; y++)
        for (int x = line.x0; x < line.x1; x++)
            dark += canvas_grey(sketch, x, y) < MID_GREY;
    return 5 * dark >= box_width(line) * box_height(line);
}

/*
 * Moves each side outwards until it meets the quiet zone. A step is wide enough to cross the blank line beside a QR
 * Code's finder patterns, which are a third of the smallest symbol.
 */
static struct box grow_to_symbol(const struct canvas *sketch, struct box box)
{
    const int side = int_min(box_width(box), box_height(box)), step = int_min(side / 5 + 2, WIDEST_STEP);
    const struct box limit = box_intersect(box_grow(box, 3 * side), canvas_box(sketch));
    for (bool grew = true; grew;) {
        const struct box b = box, beside[] = {{b.x0 - step, b.y0, b.x0, b.y1},
                                              {b.x1, b.y0, b.x1 + step, b.y1},
                                              {b.x0, b.y0 - step, b.x1, b.y0},
                                              {b.x0, b.y1, b.x1, b.y1 + step}};
        grew = false;
        for (size_t i = 0; i < COUNT(beside); i++) {
            const struct box strip = box_intersect(beside[i], limit);
            if (!box_is_empty(strip) && holds_modules(sketch, strip)) {
                box = box_round(rect_union(box_rect(box), box_rect(strip)));
                grew = true;
            }
        }
    }
    return canvas_darker(sketch, box, MID_GREY);
}

static bool is_known(const struct ink *ink, size_t first_blob, struct rect rect)
{
    for (size_t i = ink->count; i > first_blob; i--)
        if (rect_has_point(ink->blobs[i - 1].box, rect_centre(rect)))
            return true;
    return false;
}

/* Many modules of a symbol touch each other, so the search starts from each large, dense component. */
static void find_modules(struct ink *ink)
{
    struct components *found = &ink->components;
    const size_t first_blob = ink->count;
    ink->out_of_memory |= !components_find(found, &ink->coarse, canvas_box(&ink->coarse), MID_GREY);
    for (const struct component *seed = found->items; seed < END_OF(found->items, found->count); seed++) {
        const int width = box_width(seed->box), height = box_height(seed->box);
        if (2 * int_min(width, height) < LEAST_SEED || 5 * seed->pixels < (size_t)width * (size_t)height ||
            ink->count - first_blob == MOST_BARCODES || is_known(ink, first_blob, ink_coarse_rect(ink, seed->box)))
            continue;
        const struct box box = grow_to_symbol(&ink->sketch, ink_pixels(ink, ink_coarse_rect(ink, seed->box)));
        const struct rect rect = transform_rect(transform_scale(1 / ink->scale, 1 / ink->scale), box_rect(box));
        if (box_width(box) < LEAST_SIDE || box_height(box) < LEAST_SIDE)
            continue;
        const int threshold = middle_grey(&ink->sketch, box);
        const double across = count_changes(ink, box, false, threshold),
                     down = count_changes(ink, box, true, threshold);
        if (fmin(across, down) < least_changes)
            continue;
        const double quiet = quiet_per_run * fmin(rect_width(rect) / across, rect_height(rect) / down);
        ink_add(ink, (struct blob){.box = rect, .kind = BLOB_MODULES, .quiet = {quiet, quiet}});
    }
}

/* Single bars and modules would be taken for letters, so each barcode takes over the blobs that it is made of. */
static void absorb_pieces(struct ink *ink, size_t first_barcode)
{
    struct blob *const barcodes = END_OF(ink->blobs, first_barcode), *const end = END_OF(ink->blobs, ink->count),
                       *kept = ink->blobs;
    for (const struct blob *blob = ink->blobs; blob < barcodes; blob++) {
        const struct point middle = rect_centre(blob->box);
        struct blob *owner = barcodes;
        while (owner < end && !(rect_has_point(rect_grown(owner->box, 1, 1), middle) &&
                                rect_holds(rect_grown(owner->box, MM(2), MM(2)), blob->box)))
            owner++;
        if (owner < end)
            owner->box = rect_union(owner->box, blob->box);
        else
            *kept++ = *blob;
    }
    for (const struct blob *blob = barcodes; blob < end; blob++)
        *kept++ = *blob;
    ink->count = (size_t)(kept - ink->blobs);
}

void barcodes_find(struct ink *ink)
{
    const size_t first_barcode = ink->count;
    const struct box all =
        box_intersect(box_grow(canvas_ink(&ink->sketch, canvas_box(&ink->sketch)), 2), canvas_box(&ink->sketch));
    find_bars(ink, all, false);
    find_bars(ink, all, true);
    find_modules(ink);
    if (ink->count > first_barcode)
        absorb_pieces(ink, first_barcode);
}
