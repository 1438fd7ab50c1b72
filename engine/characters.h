/* Where the characters of a multi-byte character set end. */
#ifndef DP_CHARACTERS_H
#define DP_CHARACTERS_H

#include "engine.h"

enum { DP_ECI_SHIFT_JIS = 20 };

/*
 * The number of tokens, at least 1 and at most `count`, in the character that starts at tokens[0].
 * `eci` is the token of the ECI in force, or 0. A character never reaches over FNC1 or an ECI.
 */
size_t dp_character_length(dp_token eci, const dp_token *tokens, size_t count);

#endif
