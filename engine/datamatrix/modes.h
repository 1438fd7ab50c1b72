/* What each encodation mode holds, and at what cost. */
#ifndef DP_DATAMATRIX_MODES_H
#define DP_DATAMATRIX_MODES_H

#include "engine.h"

enum {
    DP_DM_SHORT_RUN = 249,      /* the longest Base 256 run whose length takes one codeword (5.2.9) */
    DP_DM_LAST_SHORT_ECI = 126, /* Table 6 */
    DP_DM_LAST_MEDIUM_ECI = 16382,
    /* The cost of a token that a mode lacks: more than any symbol holds. It spares the search a branch. */
    DP_DM_UNFIT = 1 << 16
};

static inline bool dp_dm_is_pair(const dp_token *tokens, size_t at, size_t end)
{
    return at + 1 < end && dp_is_digit(tokens[at]) && dp_is_digit(tokens[at + 1]);
}

/* In codewords, for a token by itself. */
static inline unsigned dp_dm_ascii_cost(dp_token token)
{
    if (dp_is_eci(token))
        return 2U + (dp_eci_number(token) > DP_DM_LAST_SHORT_ECI) + (dp_eci_number(token) > DP_DM_LAST_MEDIUM_ECI);
    return 1 + (token >> 7 & 1);
}

/* The basic set of C40 and X12 has the letters from 'A', that of Text the letters from 'a' (Annex C). */
static inline bool dp_dm_is_basic(dp_token token, dp_token first_letter)
{
    return (token == ' ') | (token - '0' < 10) | (token - first_letter < 26);
}

/* How many values a token takes in a mode other than ASCII, or DP_DM_UNFIT. */
static inline unsigned dp_dm_value_count(enum dotpitch_datamatrix_mode mode, dp_token token)
{
    switch (mode) {
    case DOTPITCH_DATAMATRIX_C40:
    case DOTPITCH_DATAMATRIX_TEXT:
        if (dp_is_eci(token))
            return DP_DM_UNFIT;
        return 2 - dp_dm_is_basic(token & 0x7F, mode == DOTPITCH_DATAMATRIX_C40 ? 'A' : 'a') + (token >> 6 & 2);
    case DOTPITCH_DATAMATRIX_X12:
        return dp_dm_is_basic(token, 'A') | (token == '\r') | (token == '*') | (token == '>') ? 1 : DP_DM_UNFIT;
    case DOTPITCH_DATAMATRIX_EDIFACT:
        return token >= ' ' && token <= '^' ? 1 : DP_DM_UNFIT;
    default:
        return dp_is_byte(token) ? 1 : DP_DM_UNFIT;
    }
}

#endif
