/* A barcode as a row of plain figures, for whatever takes them: the dot grid or SVG. */
#ifndef SYMBOL_PAINT_H
#define SYMBOL_PAINT_H

#include "symbol/layout.h"

/* One line of black type. */
struct legend {
    const char *text;
    size_t length;
    int left, right; /* it is centred between these, and narrowed if it is wider */
    bool flush_left; /* or it starts at `left` */
    int baseline;
    struct point em;
};

/* A painter's own struct starts with this one. Places are those of the upright layout. */
struct painter {
    void (*box)(struct painter *painter, struct box box, struct color color);
    void (*hexagon)(struct painter *painter, struct rect bounds); /* black, with a point at the top */
    void (*ellipse)(struct painter *painter, struct rect bounds, struct color color);
    void (*legend)(struct painter *painter, const struct legend *legend);
};

void paint_barcode(const struct barcode *barcode, const struct layout *layout, struct painter *painter);

/* The next character of a legend, with a space for any that cannot be shown. */
uint32_t legend_next(const struct legend *legend, size_t *at);

/* Takes something upright of this size to its turned place, with the top left corner at the origin. */
struct transform transform_upright(enum turn turn, int width, int height);

#endif
