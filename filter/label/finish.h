/* The last steps of a label: `mirror`, the offsets and halftoning. */
#ifndef LABEL_FINISH_H
#define LABEL_FINISH_H

#include "base/buffer.h"
#include "base/canvas.h"
#include "base/settings.h"

/* The part of the canvas that OffsetX and OffsetY leave on the label. */
struct box finish_kept(const struct canvas *canvas, const struct settings *settings);

/* Whether OffsetX or OffsetY would push some of the ink in `box` off the label. */
bool finish_cuts_ink(const struct canvas *canvas, struct box box, const struct settings *settings);

/* Changes the canvas. The raster's bytes are those of the canvas or of `bits`. */
bool finish_label(struct canvas *canvas, const struct settings *settings, struct buffer *bits, struct raster *label,
                  struct fault *fault);

#endif
