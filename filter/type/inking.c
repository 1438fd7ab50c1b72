#include "type/inking.h"

#include "type/font.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 4096, MOST_BYTES = 8 << 20, STEPS_PER_DOT = 16, MID_GREY = 128, HALO_DOTS = 2 };

/* All that a glyph's dots depend on. */
struct key {
    const struct font *font;
    uint32_t index;
    enum hinting hinting;
    int a, b, c, d;
};

struct inked_glyph {
    struct key key;
    struct stamp stamp;
};

/* What lies under a glyph. */
struct ground {
    bool dark;
    bool even; /* It is all black or all white. */
};

static void forget(struct inking *inking)
{
    for (size_t i = 0; inking->bytes > 0 && i < SLOTS; i++)
        stamp_free(&inking->slots[i].stamp);
    inking->bytes = 0;
}

void inking_free(struct inking *inking)
{
    forget(inking);
    free(inking->slots);
    buffer_free(&inking->plan);
    *inking = (struct inking){0};
}

static int steps(double dots)
{
    return dots_round(dots * STEPS_PER_DOT);
}

/* The stamp holds until the next call. Returns NULL on failure. */
static const struct stamp *find_stamp(struct inking *inking, const struct set_glyph *glyph, struct transform t,
                                      struct fault *fault)
{
    const double size = glyph->size;
    const struct key key = {glyph->font,       glyph->index,      glyph->joins ? HINT_HEIGHTS : HINT_BOTH_WAYS,
                            steps(t.a * size), steps(t.b * size), steps(t.c * size),
                            steps(t.d * size)};
    /* The glyphs of one font and size take neighbouring slots, so they never displace each other. */
    const uint32_t style = (uint32_t)((uintptr_t)key.font / 16) + (uint32_t)key.a + 5U * (uint32_t)key.b +
                           25U * (uint32_t)key.c + 125U * (uint32_t)key.d;
    struct inked_glyph *slot = &inking->slots[((style * 2654435761U >> 16) + key.index) % SLOTS];
    if (slot->stamp.ink && memcmp(&slot->key, &key, sizeof key) == 0)
        return &slot->stamp;
    if (inking->bytes > MOST_BYTES)
        forget(inking);
    stamp_free(&slot->stamp);
    slot->key = key;
    const double step = 1.0 / STEPS_PER_DOT;
    const struct transform em = {key.a * step, key.b * step, key.c * step, key.d * step, 0, 0};
    if (!font_render(key.font, key.index, em, key.hinting, &slot->stamp, fault))
        return NULL;
    inking->bytes += stamp_size(&slot->stamp) + 1;
    return &slot->stamp;
}

static struct ground look_under(const struct canvas *canvas, struct box box)
{
    size_t sum = 0, count = 0;
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++, count++)
            sum += canvas_grey(canvas, x, y);
    return (struct ground){.dark = sum < count * MID_GREY, .even = sum == 0 || sum == count * 255};
}

static bool is_white(const struct canvas *canvas, struct box box)
{
    for (int y = box.y0; y < box.y1 && box.x0 < box.x1; y++)
        if (!canvas_run_is_white(canvas, box.x0, y, box_width(box)))
            return false;
    return true;
}

static struct box glyph_box(const struct set_glyph *glyph, struct transform to_canvas)
{
    return box_round(
        transform_rect(transform_then(transform_shift(glyph->pen.x, glyph->pen.y), to_canvas), glyph->ink));
}

/* Shading and pictures are dithered, which would break up the edges of a letter. So they are cleared around it. */
static void paint_halo(const struct stamp *stamp, struct canvas *canvas, struct box clip, int x, int y,
                       struct color color)
{
    for (int down = -HALO_DOTS; down <= HALO_DOTS; down++)
        for (int across = -HALO_DOTS; across <= HALO_DOTS; across++)
            stamp_paint_color(stamp, canvas, clip, x + across, y + down, color);
}

enum pass { PASS_GROUNDS, PASS_HALOS, PASS_GLYPHS };

struct painting {
    struct inking *inking;
    struct transform to_canvas;
    struct canvas *canvas;
    struct box clip;
    bool colored;
};

static bool paint_glyph(const struct painting *painting, enum pass pass, const struct set_glyph *glyph,
                        struct ground *ground, struct fault *fault)
{
    if (rect_is_empty(glyph->ink) || (pass == PASS_HALOS && ground->even))
        return true;
    if (pass == PASS_GROUNDS) {
        *ground = look_under(painting->canvas, box_intersect(glyph_box(glyph, painting->to_canvas), painting->clip));
        return true;
    }
    const struct stamp *stamp = find_stamp(painting->inking, glyph, painting->to_canvas, fault);
    if (!stamp)
        return false;
    const struct point pen = transform_point(
        painting->to_canvas, (struct point){glyph->pen.x + glyph->offset.x, glyph->pen.y + glyph->offset.y});
    const int x = dots_round(pen.x), y = dots_round(pen.y);
    if (pass == PASS_HALOS)
        paint_halo(stamp, painting->canvas, painting->clip, x, y, ground->dark ? COLOR_BLACK : COLOR_WHITE);
    else if (painting->colored || ground->dark)
        stamp_paint_color(stamp, painting->canvas, painting->clip, x, y,
                          painting->colored ? glyph->color : COLOR_WHITE);
    else
        stamp_paint(stamp, painting->canvas, painting->clip, x, y);
    return true;
}

bool inking_paint(struct inking *inking, const struct paragraph *paragraph, struct transform to_canvas, bool colored,
                  struct canvas *canvas, struct box clip, struct fault *fault)
{
    if (!inking->slots)
        inking->slots = calloc(SLOTS, sizeof *inking->slots);
    struct ground *grounds = (void *)buffer_reuse(&inking->plan, (paragraph->glyph_count + 1) * sizeof *grounds);
    if (!inking->slots || !grounds)
        return FAIL_MEMORY(fault);
    for (size_t i = 0; i < paragraph->glyph_count; i++)
        grounds[i] = (struct ground){.even = true};
    const struct painting painting = {inking, to_canvas, canvas, box_intersect(clip, canvas_box(canvas)),
                                      colored && canvas->channels == 3};
    const bool plain =
        painting.colored ||
        is_white(canvas, box_intersect(box_round(transform_rect(to_canvas, paragraph->ink)), painting.clip));
    for (enum pass pass = plain ? PASS_GLYPHS : PASS_GROUNDS; pass <= PASS_GLYPHS; pass++)
        for (size_t n = 0; n < paragraph->line_count; n++)
            for (size_t i = paragraph->lines[n].first; i < paragraph->lines[n].end; i++)
                if (!paint_glyph(&painting, pass, &paragraph->glyphs[i], &grounds[i], fault))
                    return false;
    return true;
}
