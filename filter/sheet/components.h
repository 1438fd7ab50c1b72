/* Connected components: the groups of dark pixels that touch, corners included. */
#ifndef SHEET_COMPONENTS_H
#define SHEET_COMPONENTS_H

#include "base/buffer.h"
#include "base/canvas.h"

struct component {
    struct box box;
    size_t pixels;
};

/* Starts as {0}, and keeps its memory from call to call. */
struct components {
    struct component *items;
    size_t count, capacity;
    struct pixel_run *runs;
    size_t run_capacity;
    bool too_many; /* The picture is noise or a dither pattern, and `items` is empty. */
};

/* Finds those in `box` of a grey canvas whose pixels are darker than `grey`. Returns false if memory is short. */
bool components_find(struct components *components, const struct canvas *canvas, struct box box, int grey);

void components_free(struct components *components);

#endif
