/*
 * The last check, on a label's finished dots. Each symbol's dots are copied when it is drawn, and compared with the
 * raster after every later step has had its turn: other symbols, mirroring, the offsets and halftoning.
 */
#ifndef LABEL_LAST_CHECK_H
#define LABEL_LAST_CHECK_H

#include "base/buffer.h"
#include "base/canvas.h"

/* Starts as {0}, and keeps its memory from label to label. */
struct last_check {
    struct buffer symbols, dots;
};

/*
 * `margin` is the blank space that the symbol needs around `box` to be found by a scanner: along both axes for a
 * two-dimensional symbol, and along one for a linear one. It is zero if `box` holds the quiet zone.
 */
void last_check_add(struct last_check *check, const struct canvas *canvas, struct box box, int margin_x, int margin_y);

/* How the canvas became the raster: mirrored first, and then shifted. */
struct finishing {
    bool mirror;
    int across, down;
};

struct last_findings {
    size_t damaged, crowded;
    struct box first_damaged, first_crowded; /* on the canvas */
};

/* Checks the symbols added since the last call, and forgets them. Returns false if memory was short. */
bool last_check_run(struct last_check *check, const struct raster *label, struct finishing finishing,
                    struct last_findings *findings);

void last_check_free(struct last_check *check);

#endif
