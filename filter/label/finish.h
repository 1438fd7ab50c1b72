/* The last steps of a label: its length, `mirror`, the offsets and halftoning. */
#ifndef LABEL_FINISH_H
#define LABEL_FINISH_H

#include "base/buffer.h"
#include "base/canvas.h"
#include "base/settings.h"

/* Whether OffsetX or OffsetY would push some of the ink in `box` off the label. */
bool finish_cuts_ink(const struct canvas *canvas, struct box box, const struct settings *settings);

/*
 * Makes the label from the rows of `canvas` from `first_row` up to, but without, `end_row`. Changes `canvas`.
 * The raster's bytes are those of `canvas` or of `bits`.
 */
bool finish_label(struct canvas *canvas, int first_row, int end_row, const struct settings *settings,
                  struct buffer *bits, struct raster *label, struct fault *fault);

#endif
