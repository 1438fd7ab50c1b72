#include "sheet/ink.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_PIXELS = 6 * 1000 * 1000, /* Legal paper has five million. */
    DARKEST_PAPER = 200,           /* A scan's paper is grey; anything darker is a coloured background. */
    INK_STEP = 12,                 /* Ink is at least this much darker than the paper. */
    PALE_GLYPH = 160               /* It is lighter than any barcode, and darker than any paper. */
};

/* The pitch of the commonest heads, so that a carrier's picture keeps its pixels. */
static const double sketch_scale = 8 / POINTS_PER_MM;

/* A frame's line covers at least this share of each side. Dashes and round corners take the rest. */
static const double least_frame_cover = 0.3;

struct box ink_pixels(const struct ink *ink, struct rect rect)
{
    return box_intersect(box_round(transform_rect(transform_scale(ink->scale, ink->scale), rect)),
                         canvas_box(&ink->sketch));
}

struct rect ink_coarse_rect(const struct ink *ink, struct box box)
{
    return rect_intersect(transform_rect(transform_scale(2 / ink->scale, 2 / ink->scale), box_rect(box)),
                          (struct rect){0, 0, ink->page->width, ink->page->height});
}

/* Paper is the commonest light grey along the page's edges, if the page is a picture. A document's paper is white. */
static int paper_grey(const struct ink *ink)
{
    const struct canvas *sketch = &ink->sketch;
    size_t counts[256] = {0};
    for (int y = 0; ink->page->columns && y < sketch->height; y++) {
        counts[canvas_grey(sketch, sketch->width / 100, y)]++;
        counts[canvas_grey(sketch, sketch->width - 1 - sketch->width / 100, y)]++;
    }
    int paper = 255;
    for (int grey = DARKEST_PAPER; grey < 255; grey++)
        paper = counts[grey] > counts[paper] ? grey : paper;
    return paper;
}

static void make_coarse(struct ink *ink)
{
    const struct canvas *sketch = &ink->sketch;
    for (int y = 0; y < sketch->height; y++) {
        const uint8_t *fine = canvas_at(sketch, 0, y);
        uint8_t *coarse = canvas_at(&ink->coarse, 0, y / 2);
        if (canvas_run_is_white(sketch, 0, y, sketch->width))
            continue;
        for (int x = 0; x < ink->coarse.width; x++)
            coarse[x] = (uint8_t)int_min(coarse[x], int_min(fine[2 * x], fine[2 * x + 1]));
    }
}

bool ink_draw(struct ink *ink, const struct page *page, struct fault *fault)
{
    ink->page = page;
    ink->count = 0;
    ink->out_of_memory = false;
    ink->scale = fmin(sketch_scale, sqrt(MOST_PIXELS / (page->width * page->height)));
    const int width = dots_round(page->width * ink->scale / 2) + 1,
              height = dots_round(page->height * ink->scale / 2) + 1;
    if (!canvas_reset(&ink->sketch, 2 * width, 2 * height, 1, fault) ||
        !canvas_reset(&ink->coarse, width, height, 1, fault) ||
        !page->draw(page, transform_scale(ink->scale, ink->scale), PAINT_EXACT, &ink->sketch, canvas_box(&ink->sketch),
                    fault))
        return false;
    ink->ink_grey = paper_grey(ink) - INK_STEP;
    make_coarse(ink);
    return true;
}

void ink_add(struct ink *ink, struct blob blob)
{
    struct blob *blobs = array_reserve(ink->blobs, &ink->capacity, ink->count + 1, sizeof blob);
    ink->out_of_memory |= !blobs;
    if (!blobs)
        return;
    ink->blobs = blobs;
    if (!rect_is_empty(blob.box))
        blobs[ink->count++] = blob;
}

/* Small pale text and hairlines all but vanish in the sketch, yet they print solid. So their boxes count as ink. */
static void add_faint_marks(struct ink *ink)
{
    const struct page *page = ink->page;
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++) {
        const bool small_glyph = mark->kind == MARK_GLYPH && rect_long_side(mark->box) < MM(6);
        const bool hairline = mark->kind != MARK_PICTURE && mark->upright && rect_short_side(mark->box) < MM(0.2);
        if (!(small_glyph || hairline) || mark->grey < PALE_GLYPH || mark->grey == 255)
            continue;
        const struct box pixels = ink_pixels(ink, mark->box);
        const struct box box = {pixels.x0 / 2, pixels.y0 / 2, pixels.x1 / 2 + 1, pixels.y1 / 2 + 1};
        /* One that has left no trace is painted over. */
        if (!box_is_empty(canvas_ink(&ink->coarse, box)) && box_is_empty(canvas_darker(&ink->coarse, box, PALE_GLYPH)))
            canvas_fill(&ink->coarse, box, (struct color){PALE_GLYPH, PALE_GLYPH, PALE_GLYPH});
    }
}

void ink_find_blobs(struct ink *ink)
{
    add_faint_marks(ink);
    struct components *found = &ink->components;
    const double pixel_area = 4 / (ink->scale * ink->scale);
    ink->out_of_memory |= !components_find(found, &ink->coarse, canvas_box(&ink->coarse), ink->ink_grey);
    if (found->too_many) {
        const struct rect all =
            ink_coarse_rect(ink, canvas_darker(&ink->coarse, canvas_box(&ink->coarse), ink->ink_grey));
        ink_add(ink, (struct blob){.box = all, .area = (float)(rect_width(all) * rect_height(all))});
    }
    for (size_t i = 0; i < found->count; i++)
        ink_add(ink, (struct blob){.box = ink_coarse_rect(ink, found->items[i].box),
                                   .area = (float)((double)found->items[i].pixels * pixel_area)});
}

/* The share of the pixels along the longer side of `strip` at which it holds ink. */
static double cover_along(const struct ink *ink, struct box strip)
{
    const bool level = box_width(strip) > box_height(strip);
    const int length = int_max(box_width(strip), box_height(strip));
    int covered = 0;
    for (int i = 0; i < length; i++) {
        const struct box slice = level ? (struct box){strip.x0 + i, strip.y0, strip.x0 + i + 1, strip.y1}
                                       : (struct box){strip.x0, strip.y0 + i, strip.x1, strip.y0 + i + 1};
        covered += !box_is_empty(canvas_darker(&ink->sketch, slice, ink->ink_grey));
    }
    return (double)covered / length;
}

/* Whether the ink along a side is spread over all of it, as a line's is and a line of text's is not. */
static bool has_line(const struct ink *ink, struct box strip)
{
    enum { PIECES = 4 };
    const bool level = box_width(strip) > box_height(strip);
    const int length = (level ? box_width(strip) : box_height(strip)) / PIECES;
    for (int i = 0; i < PIECES; i++) {
        const struct box piece =
            level ? (struct box){strip.x0 + i * length, strip.y0, strip.x0 + (i + 1) * length, strip.y1}
                  : (struct box){strip.x0, strip.y0 + i * length, strip.x1, strip.y0 + (i + 1) * length};
        if (cover_along(ink, piece) < least_frame_cover)
            return false;
    }
    return true;
}

bool ink_is_framed(const struct ink *ink, struct rect box)
{
    enum { DEPTH = 3, LEAST_SIDE = 64 }; /* in pixels */
    const struct box b = ink_pixels(ink, box);
    return box_width(b) >= LEAST_SIDE && box_height(b) >= LEAST_SIDE &&
           has_line(ink, (struct box){b.x1 - DEPTH, b.y0, b.x1, b.y1}) &&
           has_line(ink, (struct box){b.x0, b.y0, b.x0 + DEPTH, b.y1}) &&
           has_line(ink, (struct box){b.x0, b.y0, b.x1, b.y0 + DEPTH}) &&
           has_line(ink, (struct box){b.x0, b.y1 - DEPTH, b.x1, b.y1});
}

void ink_free(struct ink *ink)
{
    canvas_free(&ink->sketch);
    canvas_free(&ink->coarse);
    components_free(&ink->components);
    free(ink->blobs);
}
