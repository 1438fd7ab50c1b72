/* A strict reader of JAB Code module grids. It shares no code with the encoder, and corrects no errors. */
#ifndef JAB_DECODER_H
#define JAB_DECODER_H

#include "dotpitch.h"

struct jab_reading {
    unsigned colors, mask;
    bool default_mode;
    size_t symbol_count;
    struct jab_symbol_reading {
        int left, top, width, height;
        unsigned wc, wr;
        int host_side; /* -1 in the primary symbol */
    } symbols[DOTPITCH_JAB_MOST_SYMBOLS];
    size_t bits, length;
    uint8_t bytes[DOTPITCH_MOST_BYTES];
};

/* Returns NULL, or what is wrong with the grid. */
const char *jab_decode(const uint8_t *modules, size_t rows, size_t columns, struct jab_reading *reading);

#endif
