/* GS1 element strings: from their bracketed form to tokens. */
#ifndef DP_GS1_H
#define DP_GS1_H

#include "engine.h"

/*
 * Checks "(01)..." or "[01]..." and gives its tokens, with FNC1 first and wherever a separator is needed,
 * and its human-readable text. Both are the caller's to free, whatever the result.
 */
enum dotpitch_status dp_gs1_parse(const uint8_t *bytes, size_t length, bool allow_unknown, dp_token **tokens,
                                  size_t *count, char **text, struct dotpitch_error *error);

#endif
