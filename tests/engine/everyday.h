/* What the tests of the linear types, GS1, PDF417, MaxiCode and the small and postal types share. */
#ifndef EVERYDAY_H
#define EVERYDAY_H

#include "engine.h"
#include "support/reader.h"
#include "support/rng.h"
#include "support/suite.h"

#include <string.h>
#include <zint.h>

/* A header is as in a directive: "code39 check ratio=3". It is a format for printf(). */
struct dotpitch_options options_of(const char *header, ...) __attribute__((format(printf, 1, 2)));

struct dotpitch_message message_of(const char *text);

/* The result lasts until the next call. */
const char *random_text(struct rng *rng, const char *alphabet, size_t length);

/* Fails the test if the data is refused. */
struct dotpitch_symbol *must_encode(struct dotpitch_options options, struct dotpitch_message message);

/* Asserts the status, and that the error's message holds `words`. */
void must_refuse(struct dotpitch_options options, struct dotpitch_message message, enum dotpitch_status status,
                 const char *words);

struct refusal {
    const char *header, *data;
    enum dotpitch_status status;
    const char *words;
};
void check_refusal(const struct refusal *refusal);

/* Asserts what zxing reads. The result lasts until the next call. */
const struct reading *must_read(const struct dotpitch_symbol *symbol, const char *identifier,
                                struct dotpitch_message expected);

/* Asserts what zbar reads. An add-on follows the main symbol's digits. */
void zbar_must_read(const struct dotpitch_symbol *symbol, struct dotpitch_message expected);

/* What zint's fields option_1 to option_3 mean depends on the symbology. */
struct zint_request {
    int symbology, option_1, option_2;
    bool gs1;
    const char *primary;
    int option_3;
};

/* zint's modules as one of our symbols; NULL if it refuses or warns. */
struct dotpitch_symbol *zint_encode(struct zint_request request, struct dotpitch_message message);

/* Asserts that the modules are zint's. */
void must_equal_zint(const struct dotpitch_symbol *symbol, struct zint_request request,
                     struct dotpitch_message message);

#endif
