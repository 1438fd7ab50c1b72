/* An independent barcode reader: zxing-cpp, as zxing-wasm in one Node process. Without it the test fails. */
#ifndef SUPPORT_READER_H
#define SUPPORT_READER_H

#include "dotpitch.h"

enum { READING_MOST_BYTES = 16384 };

struct reading {
    char format[32]; /* "Aztec", "DataMatrix", "QRCode", "PDF417", "MaxiCode", "Code128", "EAN13", ... */
    /* Without ECIs. A separating FNC1 is GS. A 0 follows the last byte. */
    uint8_t bytes[READING_MOST_BYTES];
    size_t length;
    /* As a scanner sends them: the identifier, then the bytes with "\nnnnnn" at each ECI and backslashes doubled. */
    uint8_t eci_bytes[READING_MOST_BYTES];
    size_t eci_length;
    char text[2 * READING_MOST_BYTES]; /* UTF-8 */
    char identifier[8];                /* "]d2"; the one for a symbol with ECIs is in `eci_bytes` */
    unsigned part_index, part_count;   /* Structured Append, from 1; 0 without */
    char part_id[64];
    bool reader_init;
    char extra[512]; /* JSON: version, error correction level, and what else zxing knows of the type */
};

/* Draws a symbol of any layout, with its quiet zone, and reads it. Returns false if nothing was read. */
bool read_symbol(const struct dotpitch_symbol *symbol, struct reading *reading);

/* Searches 8-bit grey pixels, 0 black, and fills up to `most` readings. Returns the number of symbols found. */
size_t read_picture(const uint8_t *pixels, size_t width, size_t height, struct reading *readings, size_t most);

#endif
