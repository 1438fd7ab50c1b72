/* GS1 element strings: from their bracketed form to tokens. */
#ifndef DP_GS1_H
#define DP_GS1_H

#include "gs1/content.h"

enum { DP_GS1_LONGEST_AI = 4 };

struct dp_gs1_field {
    char ai[DP_GS1_LONGEST_AI + 1];
    struct dp_gs1_text value;
};

/* Takes one field from the start of `rest`, without checking its value. */
enum dotpitch_status dp_gs1_read_field(struct dp_gs1_text *rest, struct dp_gs1_field *field,
                                       struct dotpitch_error *error);

/*
 * Checks "(01)..." or "[01]..." and gives its tokens, with FNC1 first and wherever a separator is needed,
 * and its human-readable text. Both are the caller's to free, whatever the result.
 */
enum dotpitch_status dp_gs1_parse(const uint8_t *bytes, size_t length, bool allow_unknown, dp_token **tokens,
                                  size_t *count, char **text, struct dotpitch_error *error);

#endif
