/* MaxiCode's data codewords: the fewest over its five code sets and Numeric Shift. */
#ifndef DP_MAXICODE_CODE_SETS_H
#define DP_MAXICODE_CODE_SETS_H

#include "engine.h"

enum { DP_MAXICODE_PAD = 33 };

/* A character's value in code set A; -1 if it has none. */
int dp_maxicode_value_in_a(dp_token character);

/* Gives the number of codewords that the input needs. If that is at most `room`, fills `words`, padding included. */
enum dotpitch_status dp_maxicode_compact(const struct dp_input *input, uint16_t *words, size_t room, size_t *need,
                                         struct dotpitch_error *error);

#endif
