/* The start of a message, where FNC1 is a flag that names the data's format and not a separator. */
#ifndef DP_OPENING_H
#define DP_OPENING_H

#include "engine.h"

enum { DP_GS = 0x1D }; /* what a reader transmits for a separating FNC1 */

/* In this order: any ECIs; then perhaps FNC1, after nothing (GS1) or after a letter or two digits (AIM). */
struct dp_opening {
    size_t eci_count;
    size_t indicator_length; /* of the letter or digits */
    bool fnc1;
    size_t length; /* of all three */
};

static inline struct dp_opening dp_read_opening(const struct dp_input *input)
{
    size_t ecis = 0;
    while (ecis < input->count && dp_is_eci(input->tokens[ecis]))
        ecis++;
    const dp_token *data = input->tokens + ecis;
    const size_t left = input->count - ecis;

    size_t indicator = 0;
    if (left > 1 && (data[0] | 0x20) >= 'a' && (data[0] | 0x20) <= 'z')
        indicator = 1;
    else if (left > 2 && dp_is_digit(data[0]) && dp_is_digit(data[1]))
        indicator = 2;
    if (left > 0 && data[indicator] == DP_FNC1)
        return (struct dp_opening){ecis, indicator, true, ecis + indicator + 1};
    return (struct dp_opening){ecis, 0, false, ecis};
}

#endif
