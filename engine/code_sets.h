/* The shortest bit stream in a scheme of code sets, latches, shifts and byte runs, as Aztec and JAB Code have. */
#ifndef DP_CODE_SETS_H
#define DP_CODE_SETS_H

#include "bits.h"
#include "engine.h"

enum { DP_MOST_SETS = 6, DP_MOST_LATCHED = 5, DP_PAIRS = 4 };

struct dp_code {
    uint32_t value;
    unsigned bits; /* 0 where there is no such code */
};

struct dp_code_set {
    unsigned bits;
    const char *characters; /* in order of value; '\377' where a value stands for anything else */
};

struct dp_code_sets {
    /* The first `latched_count` can be latched to. The stream starts in set 0. */
    unsigned count, latched_count;
    struct dp_code_set sets[DP_MOST_SETS];
    struct dp_code latches[DP_MOST_LATCHED][DP_MOST_LATCHED]; /* by [from][to]: the shortest whole sequence */
    struct dp_code shifts[DP_MOST_LATCHED][DP_MOST_SETS];     /* by [from][to], for one value */

    /* After a byte shift comes the length in `short_bits`, or zero there and length - `long_base` in `long_bits`. */
    struct dp_code byte_shifts[DP_MOST_LATCHED];
    unsigned short_bits, long_bits, long_base;

    /* The set with values for two bytes at once, and for the tokens that are no bytes. */
    unsigned special_set;
    struct {
        uint8_t first, second, value; /* a value of 0 ends the list */
    } pairs[DP_PAIRS];
    struct dp_code (*flag)(dp_token token); /* of up to 32 bits; NULL if the input holds only bytes */
};

/*
 * Writes `prefix` and the shortest stream for the input, in linear time. stream->at is its length, and stream->bytes
 * the caller's to free. Returns false if memory is short.
 */
bool dp_shortest_stream(const struct dp_code_sets *scheme, struct dp_code prefix, const struct dp_input *input,
                        struct dp_bit_writer *stream);

#endif
