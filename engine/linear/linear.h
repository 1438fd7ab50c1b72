/* What the linear encoders share: a symbol in the making, checks of their data, and their options. */
#ifndef DP_LINEAR_H
#define DP_LINEAR_H

#include "linear/alphabet.h"
#include "symbology.h"

/* The standards set no limit. This many characters make a symbol over a quarter of a metre long. */
enum { DP_LINEAR_MOST_CHARACTERS = 256 };

/* A symbol in the making. Start it zeroed. */
struct dp_linear {
    /*
     * Bars and spaces by turns, a bar first: '1' to '9' modules, or 'w' for wide. Full ASCII Code 39 needs most:
     * two symbol characters a byte, with start, check and stop, of ten elements each.
     */
    char elements[(2 * DP_LINEAR_MOST_CHARACTERS + 3) * 10];
    size_t count;
    char text[2 * DP_LINEAR_MOST_CHARACTERS + 2]; /* UTF-8 */
    size_t text_length;
    unsigned ratio_tenths; /* set by dp_linear_use_ratio() */
};

void dp_linear_add(struct dp_linear *linear, const char *elements);

/* Adds five bars and five spaces, by turns. */
void dp_linear_interleave(struct dp_linear *linear, const char *bars, const char *spaces);

/*
 * Writes Latin-1 tokens as UTF-8 for people to read, and returns the length. A control character shows as a space, and
 * FNC1 as nothing.
 */
size_t dp_linear_text(char *text, const dp_token *tokens, size_t count);

/* Adds such text to the human-readable line. */
void dp_linear_show(struct dp_linear *linear, const dp_token *tokens, size_t count);

/* An all-light symbol with the quiet zone of ten modules that most types have; NULL if memory is short. */
struct dotpitch_symbol *dp_linear_symbol(enum dotpitch_type type, size_t columns, const char *text, size_t length);

/* Makes such a symbol of the elements. */
enum dotpitch_status dp_linear_finish(const struct dp_linear *linear, enum dotpitch_type type,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error);

enum dotpitch_status dp_linear_check_length(const struct dp_input *input, enum dotpitch_type type,
                                            struct dotpitch_error *error);

/* Refuses anything but ASCII, and too much of it. */
enum dotpitch_status dp_linear_check_ascii(const struct dp_input *input, enum dotpitch_type type,
                                           struct dotpitch_error *error);

/* Takes the options' ratio, or `usual_tenths` if they have none. */
enum dotpitch_status dp_linear_use_ratio(struct dp_linear *linear, const struct dotpitch_options *options,
                                         unsigned usual_tenths, struct dotpitch_error *error);

/* The five elements of a digit, two of them wide: ITF's bars or spaces, and Code 39's bars. */
const char *dp_two_of_five(unsigned digit);

/* An ASCII character in Code 39 and Code 93 that lacks a symbol character: '$', '%', '/' or '+', and a capital. */
struct dp_ascii_pair {
    char shift, letter;
};
struct dp_ascii_pair dp_ascii_pair(dp_token character);

/* The characters of Code 39 and Code 93, in the order of their values. */
#define DP_CODE39_CHARACTERS DP_DIGITS DP_CAPITALS "-. $/+%"

bool dp_linear_set_check(struct dotpitch_options *options, const char *value);
bool dp_linear_set_ratio(struct dotpitch_options *options, const char *value);

#endif
