#include "job/drawing/glyph_cache.h"

#include "base/stamp.h"

#include <string.h>

enum {
    SLOTS = 4096,
    MOST_BYTES = 4 << 20,
    LARGEST_EM = 160,      /* in dots, along either axis */
    FARTHEST = 1000 * 1000 /* in dots from the canvas's corner */
};

/* All that a glyph's dots depend on. */
struct key {
    fz_font *font; /* NULL in a free slot */
    float a, b, c, d;
    int number;
    int phase; /* of its origin within a dot */
};

struct cached_glyph {
    struct key key;
    struct stamp stamp;
};

static void forget(fz_context *context, struct glyph_cache *cache)
{
    for (struct cached_glyph *slot = cache->slots; cache->count > 0; slot++) {
        if (!slot->key.font)
            continue;
        stamp_free(&slot->stamp);
        fz_drop_font(context, slot->key.font);
        slot->key.font = NULL;
        cache->count--;
    }
    cache->bytes = 0;
}

void glyph_cache_free(fz_context *context, struct glyph_cache *cache)
{
    forget(context, cache);
    fz_free(context, cache->slots);
}

static bool render(fz_context *context, const struct key *key, fz_matrix matrix, struct stamp *stamp)
{
    mupdf_poll(context);
    fz_pixmap *dots = fz_render_glyph_pixmap(context, key->font, key->number, &matrix, &fz_infinite_irect, 0);
    const bool made = dots && stamp_make(stamp, (struct box){dots->x, dots->y, dots->x + dots->w, dots->y + dots->h});
    for (int y = 0; made && dots->w > 0 && y < dots->h; y++)
        memcpy(stamp_at(stamp, dots->x, dots->y + y), dots->samples + y * dots->stride, (size_t)dots->w);
    fz_drop_pixmap(context, dots);
    return made;
}

static bool same_key(const struct key *a, const struct key *b)
{
    return a->font == b->font && a->number == b->number && a->phase == b->phase && a->a == b->a && a->b == b->b &&
           a->c == b->c && a->d == b->d;
}

static struct cached_glyph *find_slot(const struct glyph_cache *cache, const struct key *key)
{
    const uint32_t shape = (uint32_t)(int)(64 * (key->a + 3 * key->b + 9 * key->c + 27 * key->d));
    const uint32_t mixed = (uint32_t)((uintptr_t)key->font / 16) + shape * 8191U + (uint32_t)key->phase * 1021U;
    size_t at = ((mixed + (uint32_t)key->number) * 2654435761U >> 16) % SLOTS;
    while (cache->slots[at].key.font && !same_key(&cache->slots[at].key, key))
        at = (at + 1) % SLOTS;
    return &cache->slots[at];
}

static bool paint_glyph(fz_context *context, struct glyph_cache *cache, fz_font *font, int number, fz_matrix matrix,
                        struct canvas *canvas, struct box clip)
{
    if (!(fabsf(matrix.e) < FARTHEST && fabsf(matrix.f) < FARTHEST))
        return false;
    if (cache->count == SLOTS / 2 || cache->bytes > MOST_BYTES)
        forget(context, cache);
    fz_matrix placed = matrix, within_dot;
    unsigned char across, down;
    (void)fz_subpixel_adjust(context, &placed, &within_dot, &across, &down);
    const struct key key = {font, matrix.a, matrix.b, matrix.c, matrix.d, number, across << 8 | down};
    struct cached_glyph *slot = find_slot(cache, &key);
    if (!slot->key.font) {
        if (!render(context, &key, matrix, &slot->stamp))
            return false;
        slot->key = key;
        fz_keep_font(context, font);
        cache->count++;
        cache->bytes += stamp_size(&slot->stamp);
    }
    stamp_paint(&slot->stamp, canvas, clip, (int)floorf(placed.e), (int)floorf(placed.f));
    return true;
}

bool glyph_cache_paint(fz_context *context, struct glyph_cache *cache, const fz_text *text, fz_matrix to_canvas,
                       struct canvas *canvas, struct box clip)
{
    if (!cache->slots)
        cache->slots = fz_calloc(context, SLOTS, sizeof *cache->slots);
    for (const fz_text_span *span = text->head; span; span = span->next) {
        fz_matrix matrix = fz_concat(span->trm, to_canvas);
        if (!fz_font_ft_face(context, span->font) ||
            !(hypotf(matrix.a, matrix.b) <= LARGEST_EM && hypotf(matrix.c, matrix.d) <= LARGEST_EM))
            return false;
        for (const fz_text_item *item = span->items; item < span->items + span->len; item++) {
            matrix.e = item->x * to_canvas.a + item->y * to_canvas.c + to_canvas.e;
            matrix.f = item->x * to_canvas.b + item->y * to_canvas.d + to_canvas.f;
            if (item->gid >= 0 && !paint_glyph(context, cache, span->font, item->gid, matrix, canvas, clip))
                return false;
        }
    }
    return true;
}
