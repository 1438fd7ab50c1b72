/* The stages of the Aztec Code encoder. Clauses are those of ISO/IEC 24778:2024. */
#ifndef DP_AZTEC_H
#define DP_AZTEC_H

#include "bits.h"
#include "engine.h"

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

/*
 * Draws a symbol from its mode message, in 4-bit words, and the bits of its layers, outermost first.
 * Returns NULL if memory is short.
 */
struct dotpitch_symbol *dp_aztec_draw(struct dp_aztec_size size, const uint16_t *mode_message, const uint8_t *layers);

#endif
