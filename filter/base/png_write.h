/* A finished label as a PNG file. */
#ifndef BASE_PNG_WRITE_H
#define BASE_PNG_WRITE_H

#include "base/buffer.h"
#include "base/canvas.h"

/* Adds the file's bytes to `file`. The PNG states `pitch` as its resolution. */
bool png_from_raster(const struct raster *raster, struct pitch pitch, struct buffer *file, struct fault *fault);

#endif
