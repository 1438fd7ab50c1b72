#include "base/stamp.h"

#include "base/buffer.h"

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

void stamp_paint_color(const struct stamp *stamp, struct canvas *canvas, struct box clip, int x, int y,
                       struct color color)
{
    const struct box part = box_intersect(box_intersect(box_shift(stamp->box, x, y), clip), canvas_box(canvas));
    const uint8_t values[] = {canvas->channels == 1 ? color_grey(color) : color.red, color.green, color.blue};
    for (int row = part.y0; row < part.y1 && part.x0 < part.x1; row++) {
        const uint8_t *ink = stamp_at(stamp, part.x0 - x, row - y);
        uint8_t *pixels = canvas_at(canvas, part.x0, row);
        for (int i = 0; i < box_width(part); i++)
            for (size_t channel = 0; channel < COUNT(values) && channel < (size_t)canvas->channels; channel++, pixels++)
                *pixels = (uint8_t)((*pixels & ~ink[i]) | (values[channel] & ink[i]));
    }
}

void stamp_paint(const struct stamp *stamp, struct canvas *canvas, struct box clip, int x, int y)
{
    const struct box whole = box_shift(stamp->box, x, y);
    if (box_is_empty(whole))
        return;
    if (canvas->channels == 1 && box_contains(box_intersect(clip, canvas_box(canvas)), whole) &&
        whole.x0 + (int)stamp->row_size <= canvas->width)
        paint_words(canvas_at(canvas, whole.x0, whole.y0), (size_t)canvas->width, stamp->ink, stamp->row_size,
                    box_height(whole));
    else
        stamp_paint_color(stamp, canvas, clip, x, y, COLOR_BLACK);
}
