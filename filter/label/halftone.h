/* From greys to the black and white of a thermal head. */
#ifndef LABEL_HALFTONE_H
#define LABEL_HALFTONE_H

#include "base/canvas.h"
#include "base/settings.h"

/* This grey and lighter ones always print white: they are a scanner's paper, or the noise of a JPEG. */
enum { NEAR_WHITE = 240 };

/* Fills `bits` with the rows of a RASTER_BLACK as large as `canvas`, which is grey. Pure black and white stay so. */
void halftone(const struct canvas *canvas, enum halftone method, uint8_t *bits);

#endif
