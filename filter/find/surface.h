/* The label's canvas along the axes of one symbol. */
#ifndef FIND_SURFACE_H
#define FIND_SURFACE_H

#include "find/view.h"

struct surface {
    const struct canvas *canvas;
    bool sideways;
};

/* From the canvas's axes to the surface's, or back. */
static inline struct box surface_box(struct surface surface, struct box box)
{
    return surface.sideways ? box_transposed(box) : box;
}

/* White outside the canvas. */
static inline int surface_grey(struct surface surface, int x, int y)
{
    const int column = surface.sideways ? y : x, row = surface.sideways ? x : y;
    const bool inside = column >= 0 && row >= 0 && column < surface.canvas->width && row < surface.canvas->height;
    return inside ? canvas_grey(surface.canvas, column, row) : 255;
}

/* Anything darker is a mark. Lighter greys are a tint, or what compression leaves around bars. */
enum { PAPER_GREY = 192 };

bool surface_is_blank(struct surface surface, struct box box);

/* How many dots of column x, from row `y` on in `direction`, have greys from `darkest` to `lightest`; up to `most`. */
int surface_count(struct surface surface, int x, int y, int direction, int darkest, int lightest, int most);

#endif
