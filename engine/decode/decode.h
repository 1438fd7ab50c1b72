/* What the decoders share. Each reads an upright grid that is dark on light; decode.c tries the other ways up. */
#ifndef DP_DECODE_H
#define DP_DECODE_H

#include "code_sets.h"
#include "dotpitch_decode.h"
#include "reed_solomon.h"

/* The outcomes of an attempt. Of several attempts, the one that got furthest explains a failure. */
enum dp_outcome { DP_NO_PATTERN, DP_TOO_DAMAGED, DP_BAD_MESSAGE, DP_SHORT_OF_MEMORY, DP_DECODED };

/* ---- tokens.c ---- */

/* A message while it is read. It remembers running out of memory. Starts as {0}. */
struct dp_tokens {
    dp_token *items;
    size_t count, capacity;
    bool failed;
};

void dp_add_token(struct dp_tokens *tokens, dp_token token);
void dp_add_text(struct dp_tokens *tokens, const char *text);

/* A place in an array of DP_BITS_SIZE(end) bytes. */
struct dp_bit_reader {
    const uint8_t *bytes;
    size_t at, end;
    bool overrun;
};

/* `width` is from 1 to 24. Past the end it gives 0 and sets `overrun`. */
uint32_t dp_take_bits(struct dp_bit_reader *reader, unsigned width);

struct dp_stream_rules {
    const struct dp_code_sets *scheme;
    unsigned padding; /* fewer bits than this are ignored at the end, if they are ones or make no whole value */
    /* Reads what follows a value that the scheme does not explain. Returns false if there is no such code. */
    bool (*other)(unsigned set, unsigned value, struct dp_bit_reader *reader, struct dp_tokens *tokens);
};

/* The inverse of dp_shortest_stream(), for any valid stream. */
bool dp_read_stream(const struct dp_stream_rules *rules, struct dp_bit_reader *reader, struct dp_tokens *tokens);

/* ---- correct.c ---- */

/*
 * Mends a Reed-Solomon block of block->words in place, and counts its errors and erasures. The capacity shrinks to
 * `erasure_capacity` if more than half of the check words go to erasures.
 */
enum dp_outcome dp_correct(enum dp_field field, uint16_t *words, const bool *erased, size_t erasure_capacity,
                           struct dotpitch_block *block);

/* ---- codewords.c ---- */

struct dp_decoding {
    const uint8_t *modules;           /* reading->rows by reading->columns */
    struct dotpitch_reading *reading; /* a decoder fills in all but the message, the identifier and the way up */
    struct dp_tokens tokens;
};

/* Draws a symbol that has these codewords into `modules`. Returns false if memory is short. */
typedef bool dp_drawer(const void *context, const uint16_t *words, uint8_t *modules);

/* A symbol's codewords, block after block. */
struct dp_codewords {
    size_t count;
    unsigned bits;
    dp_drawer *draw;
    const void *context;
    uint16_t *words;
    bool *erased;
};

/* Fills in `words`, `erased` and the reading's `words`. Call dp_codewords_free() whatever the result. */
bool dp_codewords_gather(struct dp_codewords *codewords, struct dp_decoding *decoding);
void dp_codewords_free(struct dp_codewords *codewords);

/* Corrects the next block, which starts at words[first], and adds it to the reading. */
enum dp_outcome dp_codewords_correct(const struct dp_codewords *codewords, enum dp_field field, size_t first,
                                     struct dotpitch_block block, size_t erasure_capacity,
                                     struct dotpitch_reading *reading);

/* Returns false if memory is short. */
bool dp_add_block(struct dotpitch_reading *reading, struct dotpitch_block block);

/* ---- One file for each symbology ---- */

typedef enum dp_outcome dp_decoder(struct dp_decoding *decoding);
dp_decoder dp_aztec_decode, dp_datamatrix_decode, dp_jab_decode, dp_qr_decode;

/* Reads the data codewords of a Data Matrix, or of a QR Code. */
bool dp_dm_read_message(const uint8_t *words, size_t count, struct dp_decoding *decoding);
bool dp_qr_read_message(struct dp_bit_reader *reader, unsigned version, struct dp_decoding *decoding);

/*
 * For a reader that must know an Aztec Code's size before it can sample it. `core` is the 15x15 modules around the
 * centre, dark on light, any way up. Returns the symbol's width, which is 11 for a rune, or 0.
 */
enum { DP_AZTEC_CORE = 15 };
size_t dp_aztec_width(const uint8_t core[DP_AZTEC_CORE * DP_AZTEC_CORE]);

/* ---- turn.c ---- */

enum { DP_WAYS_UP = 8 }; /* the quarter turns, plus 4 if mirrored */

/* Copies a grid that lies that way up so that it is upright. An odd way exchanges rows and columns. */
void dp_turn_upright(const uint8_t *modules, size_t rows, size_t columns, unsigned way, uint8_t *upright);

#endif
