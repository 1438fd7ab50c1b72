/* Decoding JAB Code symbol by symbol, for a reader that learns where to sample a cascade as it goes. */
#ifndef DP_JAB_DECODE_H
#define DP_JAB_DECODE_H

#include "decode.h"
#include "jab/jab.h"

struct dp_jab_cascade {
    struct dp_jab_plan plan; /* it grows by the symbols that each trailer names */
    unsigned mask;
    struct {
        int left, top; /* in modules, from the primary symbol's corner */
    } places[DOTPITCH_JAB_MOST_SYMBOLS];
    struct dp_bit_writer message;
    struct dotpitch_reading *reading; /* it gets the blocks; may be NULL */
};

/* Begins with a primary symbol of these side versions, in default mode or not. Call dp_jab_end() afterwards. */
void dp_jab_begin(struct dp_jab_cascade *cascade, unsigned version_x, unsigned version_y, unsigned colors,
                  bool metadata);
void dp_jab_end(struct dp_jab_cascade *cascade);

/* Reads the symbols in order, each from its own modules, which it then corrects. */
enum dp_outcome dp_jab_read_symbol(struct dp_jab_cascade *cascade, size_t index, struct dp_jab_area area);

/* dp_jab_decode(), which also gives the structure. The places are then those in the grid. */
enum dp_outcome dp_jab_decode_cascade(struct dp_decoding *decoding, struct dp_jab_cascade *cascade);

/* ---- jab_ldpc.c ---- */

enum { DP_JAB_UNKNOWN_BIT = 2 };

/* Mends `length` interleaved bits, one to a byte, and gives their payload. `reading` may be NULL. */
enum dp_outcome dp_jab_recover(struct dp_jab_weights weights, uint8_t *coded, size_t length, uint8_t *payload,
                               struct dotpitch_reading *reading);

#endif
