/* PDF417's data codewords: the fewest over Text, Byte and Numeric Compaction. */
#ifndef DP_PDF417_COMPACTION_H
#define DP_PDF417_COMPACTION_H

#include "engine.h"

enum { DP_PDF417_MOST_WORDS = 928, DP_PDF417_TEXT_LATCH = 900 };

struct dp_pdf417_words {
    uint16_t values[DP_PDF417_MOST_WORDS];
    size_t count;     /* goes on counting when `values` is full, so that an error can give the need */
    bool needs_latch; /* the symbol does not start in Text Compaction, as MicroPDF417 does not */
};

void dp_pdf417_put(struct dp_pdf417_words *words, unsigned value);

/* Adds the input's codewords to those that are there. */
enum dotpitch_status dp_pdf417_compact(const struct dp_input *input, struct dp_pdf417_words *words,
                                       struct dotpitch_error *error);

#endif
