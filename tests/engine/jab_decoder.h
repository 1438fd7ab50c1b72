/* The engine's JAB Code decoder made strict: a grid must be upright and without a wrong module. */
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
    } symbols[DOTPITCH_JAB_MOST_SYMBOLS];
    size_t bits, length;
    uint8_t bytes[DOTPITCH_MOST_BYTES];
};

/* Returns NULL, or what is wrong with the grid. */
const char *jab_decode(const uint8_t *modules, size_t rows, size_t columns, struct jab_reading *reading);

#endif
