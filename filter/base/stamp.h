/* Black dots that are painted again and again, such as a glyph's. */
#ifndef BASE_STAMP_H
#define BASE_STAMP_H

#include "base/canvas.h"

struct stamp {
    struct box box;  /* from the point at which it is put down */
    size_t row_size; /* has room to spare, so that a row can be painted in whole words */
    uint8_t *ink;    /* 255 for a black dot, else 0 */
};

/* Makes a stamp without ink. Returns false if memory is short. */
bool stamp_make(struct stamp *stamp, struct box box);
void stamp_free(struct stamp *stamp);

static inline uint8_t *stamp_at(const struct stamp *stamp, int x, int y)
{
    return stamp->ink + (size_t)(y - stamp->box.y0) * stamp->row_size + (x - stamp->box.x0);
}

static inline size_t stamp_size(const struct stamp *stamp)
{
    return stamp->row_size * (size_t)box_height(stamp->box);
}

void stamp_paint(const struct stamp *stamp, struct canvas *canvas, struct box clip, int x, int y);
void stamp_paint_color(const struct stamp *stamp, struct canvas *canvas, struct box clip, int x, int y,
                       struct color color);

#endif
