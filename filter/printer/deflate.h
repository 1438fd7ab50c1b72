/* A bitmap as a zlib stream (RFC 1950 and 1951). */
#ifndef PRINTER_DEFLATE_H
#define PRINTER_DEFLATE_H

#include "base/buffer.h"

/* Adds the stream for `size` bytes, in rows of `row_size`, to `out`. `tokens` is memory kept from call to call. */
void deflate_bitmap(const uint8_t *bytes, size_t size, size_t row_size, struct buffer *tokens, struct buffer *out);

#endif
