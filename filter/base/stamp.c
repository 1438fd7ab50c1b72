#include "base/stamp.h"

#include <stdlib.h>

enum { WORD = 16 };

bool stamp_make(struct stamp *stamp, struct box box)
{
    *stamp = (struct stamp){.box = box, .row_size = ((size_t)box_width(box) + WORD - 1) / WORD * WORD};
    stamp->ink = calloc(stamp_size(stamp) + 1, 1);
    return stamp->ink;
}

void stamp_free(struct stamp *stamp)
{
    free(stamp->ink);
    *stamp = (struct stamp){0};
}

static void paint_words(uint8_t *restrict pixels, size_t stride, const uint8_t *restrict ink, size_t row_size, int rows)
{
    for (size_t at = 0; at < row_size; at += WORD)
        for (size_t y = 0; y < (size_t)rows; y++)
            for (size_t i = 0; i < WORD; i++)
                pixels[y * stride + at + i] &= (uint8_t)~ink[y * row_size + at + i];
}

void stamp_paint(const struct stamp *stamp, struct canvas *canvas, struct box clip, int x, int y)
{
    const struct box whole = box_shift(stamp->box, x, y);
    const struct box part = box_intersect(box_intersect(whole, clip), canvas_box(canvas));
    if (box_is_empty(part))
        return;
    if (canvas->channels == 1 && box_contains(part, whole) && whole.x0 + (int)stamp->row_size <= canvas->width) {
        paint_words(canvas_at(canvas, whole.x0, whole.y0), (size_t)canvas->width, stamp->ink, stamp->row_size,
                    box_height(whole));
        return;
    }
    for (int row = part.y0; row < part.y1; row++) {
        const uint8_t *ink = stamp_at(stamp, part.x0 - x, row - y);
        uint8_t *pixels = canvas_at(canvas, part.x0, row);
        for (int i = 0; i < box_width(part); i++)
            for (int channel = 0; channel < canvas->channels; channel++)
                *pixels++ &= (uint8_t)~ink[i];
    }
}
