/* What the tests of Data Matrix, QR Code and split messages share. */
#ifndef MATRIX_CHECKS_H
#define MATRIX_CHECKS_H

#include "engine.h"
#include "support/reader.h"
#include "support/rng.h"
#include "support/suite.h"

#include <zint.h>

struct sample {
    uint8_t bytes[READING_MOST_BYTES];
    size_t length;
    struct dotpitch_mark marks[64];
    size_t mark_count;
};

/* In `text`, "~" is FNC1 and "{26}" is an ECI. */
struct sample sample_of(const char *text);

/* `pattern` over and over. */
struct sample sample_repeating(const char *pattern, size_t length);

/* Runs of characters that suit each mode, and of any bytes. None is longer than `longest_run`. */
struct sample sample_mixed(struct rng *rng, size_t length, unsigned longest_run);

/* Adds a few marks of a kind, from `first_offset` on, to a sample that has none there yet. */
void sample_add_marks(struct sample *sample, struct rng *rng, enum dotpitch_mark_kind kind, size_t first_offset);

struct dotpitch_message message_of(const struct sample *sample);

/* Options as a directive has them, from a format such as "size=%ux%u invert". */
struct dotpitch_options options_of(enum dotpitch_type type, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The test fails unless there is a symbol. */
struct dotpitch_symbol *encode(const struct sample *sample, struct dotpitch_options options);

void assert_refused(const struct sample *sample, struct dotpitch_options options, enum dotpitch_status code,
                    const char *words);

/* zxing gives the bytes with GS for each separator and every ECI in its place. The next call overwrites the result. */
const struct reading *assert_reads_back(const struct dotpitch_symbol *symbol, const struct sample *sample,
                                        const char *identifier);

struct zint_symbol *zint_new(int symbology, int option_1, int option_2, int option_3);

/* Encodes the sample's bytes with `zint`, frees that, and returns its modules; NULL if it refuses. */
struct dotpitch_symbol *zint_encode(struct zint_symbol *zint, const struct sample *sample);

/* Frees both. */
void assert_same_modules(struct dotpitch_symbol *ours, struct dotpitch_symbol *theirs);

/* Frees the symbol. */
size_t area_of(struct dotpitch_symbol *symbol);

#endif
