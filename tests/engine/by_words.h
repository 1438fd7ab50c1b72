/* Encoding with options as a directive spells them. */
#ifndef BY_WORDS_H
#define BY_WORDS_H

#include "dotpitch.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

/* `words` is like "ecc=30 compact". */
static inline enum dotpitch_status try_words(enum dotpitch_type type, const char *words,
                                             struct dotpitch_message message, struct dotpitch_symbol **symbol,
                                             struct dotpitch_error *error)
{
    struct dotpitch_options options = {.type = type};
    char copy[1024], *rest = copy;
    ck_assert_int_lt(snprintf(copy, sizeof copy, "%s", words), sizeof copy);
    for (char *value; (value = strsep(&rest, " ")) != NULL && *value;) {
        const char *name = strsep(&value, "=");
        if (dotpitch_set_option(&options, name, value, error) != DOTPITCH_OK)
            return error->code;
    }
    return dotpitch_encode(&message, &options, symbol, error);
}

static inline struct dotpitch_symbol *encode_words(enum dotpitch_type type, const char *words,
                                                   struct dotpitch_message message)
{
    struct dotpitch_symbol *symbol = NULL;
    struct dotpitch_error error;
    ck_assert_msg(try_words(type, words, message, &symbol, &error) == DOTPITCH_OK, "%s: %s", words, error.message);
    return symbol;
}

static inline void assert_refused(enum dotpitch_type type, const char *words, struct dotpitch_message message,
                                  enum dotpitch_status code, const char *reason)
{
    struct dotpitch_symbol *symbol = NULL;
    struct dotpitch_error error = {0};
    ck_assert_msg(try_words(type, words, message, &symbol, &error) == code, "%s: status %d", words, error.code);
    ck_assert_msg(strstr(error.message, reason), "%s: '%s' lacks '%s'", words, error.message, reason);
    ck_assert_ptr_null(symbol);
}

static inline struct dotpitch_message bytes_of(const uint8_t *bytes, size_t length)
{
    return (struct dotpitch_message){.bytes = bytes, .length = length};
}

static inline struct dotpitch_message text_of(const char *text)
{
    return bytes_of((const uint8_t *)text, strlen(text));
}

/* The next call overwrites the bytes. */
static inline struct dotpitch_message repeated(uint8_t byte, size_t length)
{
    static uint8_t bytes[DOTPITCH_MOST_BYTES];
    return bytes_of(memset(bytes, byte, length), length);
}

#endif
