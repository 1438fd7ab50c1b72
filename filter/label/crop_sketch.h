/* A small picture of a sheet, and the blocks, frames and barcodes that show in it. */
#ifndef LABEL_CROP_SKETCH_H
#define LABEL_CROP_SKETCH_H

#include "page/page.h"

/* A pixel is a point. */
enum { SKETCH_MOST_SIDE = 864, SKETCH_TILE = 12, SKETCH_MOST_BLOCKS = 1024 };

struct sketch {
    struct canvas canvas;
    uint8_t textures[SKETCH_MOST_SIDE / SKETCH_TILE][SKETCH_MOST_SIDE / SKETCH_TILE];
    struct box blocks[SKETCH_MOST_BLOCKS]; /* of ink; none overlaps another */
    size_t block_count;
};

/* `scale` takes the page's points to pixels. Call canvas_free() on the sketch's canvas whatever the result. */
bool sketch_draw(struct sketch *sketch, const struct page *page, double scale, struct fault *fault);

/* Joins the blocks that are less than `gap` apart, and drops lines across the sheet, which are there to cut along. */
void sketch_join_blocks(struct sketch *sketch, int gap);

/* The box around the ink inside `box`; empty if there is none. */
struct box sketch_ink(const struct sketch *sketch, struct box box);

/* Whether a line, which may be dashed, runs along all four sides. */
bool sketch_is_framed(const struct sketch *sketch, struct box box);

/* The tiles that look like part of a barcode. */
struct barcode_tiles {
    int count;
    struct point centre;
};
struct barcode_tiles sketch_barcodes(const struct sketch *sketch, struct box box);

#endif
