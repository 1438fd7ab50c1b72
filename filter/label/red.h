/*
 * Labels on a black and red roll. The label is made in black as any other, and the page is also drawn in colour. Where
 * that drawing is red, the label becomes red. Scanners use red light and cannot see red bars, so barcodes are wiped
 * from the colour drawing first.
 */
#ifndef LABEL_RED_H
#define LABEL_RED_H

#include "base/buffer.h"
#include "base/canvas.h"

/*
 * `colors` is an RGB raster of the label's size. If it has any red, `label` becomes an RGB raster of pure black, red
 * and white, whose bytes are those of `bytes`. Returns false if memory is short.
 */
bool red_apply(struct raster *label, const struct raster *colors, struct buffer *bytes);

#endif
