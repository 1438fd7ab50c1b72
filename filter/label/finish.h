/* The last steps of a label: its length, `mirror`, the offsets and halftoning. */
#ifndef LABEL_FINISH_H
#define LABEL_FINISH_H

#include "base/buffer.h"
#include "base/canvas.h"
#include "base/settings.h"

/* Whether OffsetX or OffsetY would push some of the ink in `box` off the label. */
bool finish_cuts_ink(const struct canvas *canvas, struct box box, const struct settings *settings);

/* A label as it was drawn: the rows of `canvas` from `first_row` up to, but without, `end_row`. */
struct sheet {
    struct canvas canvas;
    int first_row, end_row;
};

/* Changes the sheet's canvas. The raster's bytes are those of that canvas or of `bits`. */
bool finish_label(struct sheet *sheet, const struct settings *settings, struct buffer *bits, struct raster *label,
                  struct fault *fault);

#endif
