/* What the encoders share: their input, their signature, and helpers for errors, symbols and options. */
#ifndef DP_ENGINE_H
#define DP_ENGINE_H

#include "dotpitch.h"

#define DP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A message is a row of tokens: a byte (0 to 255), DP_FNC1, or DP_ECI plus the ECI's number. */
typedef uint32_t dp_token;
enum { DP_FNC1 = 0x100, DP_ECI = 0x1000000 };

/* DOTPITCH_MARK_KANJI names a character set, so it travels as an ECI, with a number past the last. It is not encoded.
 */
enum { DP_KANJI = DP_ECI + 1000000 };

static inline bool dp_is_byte(dp_token token)
{
    return token < DP_FNC1;
}
static inline bool dp_is_digit(dp_token token)
{
    return token >= '0' && token <= '9';
}
static inline bool dp_is_eci(dp_token token)
{
    return token >= DP_ECI;
}
static inline uint32_t dp_eci_number(dp_token token)
{
    return token - DP_ECI;
}

/* tolower() without the locale. */
static inline char dp_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/*
 * An encoder's input. It is never empty, and holds FNC1 and ECI only if the type has those features.
 * GS1 data arrives checked, with FNC1 first and as its separator.
 */
struct dp_input {
    const dp_token *tokens;
    size_t count;
};

/* The options common to several types are checked already; the type's own group is not. */
typedef enum dotpitch_status dp_encoder(const struct dp_input *input, const struct dotpitch_options *options,
                                        struct dotpitch_symbol **symbol, struct dotpitch_error *error);

/* An option by name. A type's list ends with an empty row. */
struct dp_option {
    struct dotpitch_option_info info;
    /*
     * `value` is in lower case. It is NULL if info.values is, or if options.c lets this option's value be left out.
     * Returns false if it is malformed.
     */
    bool (*set)(struct dotpitch_options *options, const char *value);
};

/* Fills in *error, which is never NULL inside the engine. */
void dp_describe(struct dotpitch_error *error, enum dotpitch_status code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* dp_describe() with `code` as its value. A macro, so that static analysis sees the value. */
#define DP_FAIL(error, code, ...) (dp_describe((error), (code), __VA_ARGS__), (code))
#define DP_NO_MEMORY(error) DP_FAIL((error), DOTPITCH_ERROR_MEMORY, "out of memory")

/* An all-light symbol with `row_height` 1 and the matrix layout; NULL if memory is short. */
struct dotpitch_symbol *dp_symbol_new(enum dotpitch_type type, size_t rows, size_t columns);

/* Gives a symbol a copy of its human-readable text. If that fails, or the symbol is NULL, it frees it and gives NULL.
 */
struct dotpitch_symbol *dp_symbol_with_text(struct dotpitch_symbol *symbol, const char *text, size_t length);

/* Sets the same quiet zone on all four sides. */
void dp_symbol_set_quiet(struct dotpitch_symbol *symbol, unsigned modules);

/* Reads a decimal number from `least` to `most` that fills the whole text. */
bool dp_parse_number(const char *text, unsigned least, unsigned most, unsigned *number);

/* Reads two decimal numbers with `separator` between them, as in "16x48". */
bool dp_parse_pair(const char *text, char separator, unsigned *first, unsigned *second);

/* Finds `text` in a list such as "l|m|q|h" and gives its place, from 0. */
bool dp_parse_choice(const char *text, const char *choices, unsigned *place);

#endif
