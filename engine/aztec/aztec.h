/* The stages of the Aztec Code encoder. Clauses are those of ISO/IEC 24778:2024. */
#ifndef DP_AZTEC_H
#define DP_AZTEC_H

#include "code_sets.h"
#include "reed_solomon.h"

enum { DP_AZTEC_MOST_WORDS = 1664, DP_AZTEC_MOST_BITS = DP_AZTEC_MOST_WORDS * 12 };

extern const struct dp_code_sets dp_aztec_code_sets;

/* For each side, clockwise from the top: its first corner, the module after that, and the one before the next. */
extern const uint8_t dp_aztec_orientation[4][3];

/*
 * Makes the shortest bit stream for the input, after a Structured Append header if `part` has a count.
 * stream->at is its length, and stream->bytes the caller's to free. Returns false if memory is short.
 */
bool dp_aztec_encodation(const struct dp_input *input, const struct dotpitch_part *part, struct dp_bit_writer *stream);

/* A rune is a compact symbol of no layers. */
struct dp_aztec_size {
    bool compact;
    unsigned layers;
};

static inline unsigned dp_aztec_layer_bits(struct dp_aztec_size size)
{
    return ((size.compact ? 88 : 112) + 16 * size.layers) * size.layers;
}

/* In modules. A full-range symbol has a line of its reference grid at every sixteenth. */
static inline size_t dp_aztec_side(struct dp_aztec_size size)
{
    const size_t layers = size.layers;
    return size.compact ? 11 + 4 * layers : 15 + 4 * layers + 2 * ((2 * layers + 6) / 15);
}

/* Table 3. */
static inline unsigned dp_aztec_word_bits(struct dp_aztec_size size)
{
    return size.layers <= 2 ? 6 : size.layers <= 8 ? 8 : size.layers <= 22 ? 10 : 12;
}

static inline enum dp_field dp_aztec_field(struct dp_aztec_size size)
{
    static const enum dp_field fields[] = {DP_GF64, DP_GF256, DP_GF1024, DP_GF4096};
    return fields[(dp_aztec_word_bits(size) - 6) / 2];
}

void dp_aztec_describe(struct dp_aztec_size size, char *text, size_t text_size);

/* Draws a symbol from its mode message, in 4-bit words, and all its codewords. Returns NULL if memory is short. */
struct dotpitch_symbol *dp_aztec_draw_words(struct dp_aztec_size size, const uint16_t *mode_message,
                                            const uint16_t *words);

#endif
