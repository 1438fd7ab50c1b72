/*
 * libdotpitch: a grid of modules in, the message out.
 *
 *     struct dotpitch_grid grid = {DOTPITCH_QR, rows, columns, modules};
 *     struct dotpitch_reading *reading;
 *     struct dotpitch_error error;
 *
 *     if (dotpitch_decode(&grid, &reading, &error) != DOTPITCH_OK)
 *         fprintf(stderr, "%s\n", error.message);
 *     ... reading->message.bytes, reading->message.length ...
 *     dotpitch_reading_free(reading);
 */
#ifndef DOTPITCH_DECODE_H
#define DOTPITCH_DECODE_H

#include "dotpitch.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A module whose colour is not known. Its codeword is an erasure, which costs half as much correction as an error. */
#define DOTPITCH_UNKNOWN_MODULE 254

/* One symbol without its quiet zone, in any rotation, mirrored or inverted. */
struct dotpitch_grid {
    enum dotpitch_type type; /* Aztec Code (which covers runes), Data Matrix, JAB Code or QR Code */
    size_t rows, columns;
    const uint8_t *modules; /* as in struct dotpitch_symbol, or DOTPITCH_UNKNOWN_MODULE */
};

/* A block of error correction. The counts are codewords, or bits in JAB Code. */
struct dotpitch_block {
    size_t words, check_words;
    size_t capacity; /* the most that erasures + 2 * errors may be; the other check words only detect errors */
    size_t errors, erasures;
};

/* In `words`: the module belongs to a fixed pattern, or is left over. */
#define DOTPITCH_NO_WORD UINT32_MAX

struct dotpitch_reading {
    enum dotpitch_type type;
    struct dotpitch_message message; /* every FNC1 is a mark, the one that announces GS1 data included */
    char identifier[4];              /* of ISO/IEC 15424, such as "]z0" */
    struct dotpitch_part part;       /* its count is 0 without Structured Append */
    bool gs1;                        /* the message begins with FNC1 */
    bool reader_init;
    bool kanji;           /* QR Code's Kanji mode was used, so the bytes are Shift JIS */
    char description[64]; /* the size, for people */

    /* The grid shows the symbol mirrored from left to right, if it is, and then turned clockwise. */
    bool mirrored, inverted;
    unsigned quarter_turns;

    size_t block_count;
    struct dotpitch_block *blocks; /* Aztec Code's mode message is the last */

    /* The symbol as it should be: upright, dark on light and without errors. */
    size_t rows, columns;
    uint8_t *modules;
    uint32_t *words; /* each module's codeword, counted through the blocks in turn; NULL for JAB Code */
};

/*
 * On success *reading is the caller's to free; on failure it is NULL. A grid that is no such symbol, or has more damage
 * than its error correction can mend, gives DOTPITCH_ERROR_DATA.
 */
enum dotpitch_status dotpitch_decode(const struct dotpitch_grid *grid, struct dotpitch_reading **reading,
                                     struct dotpitch_error *error);

/* Accepts NULL. */
void dotpitch_reading_free(struct dotpitch_reading *reading);

/* The share of the error correction that the worst block has left, from 0 to 1. */
double dotpitch_unused_correction(const struct dotpitch_reading *reading);

#ifdef __cplusplus
}
#endif

#endif
