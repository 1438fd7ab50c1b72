/* Where the characters of a multi-byte character set end. */
#ifndef DP_CHARACTERS_H
#define DP_CHARACTERS_H

#include "engine.h"

enum { DP_ECI_SHIFT_JIS = 20 };

/* Whether the QR family's Kanji mode holds these two bytes of Shift JIS (ISO/IEC 18004, 7.4.6). */
static inline bool dp_is_kanji(dp_token first, dp_token second)
{
    const bool leads = (first >= 0x81 && first <= 0x9F) || (first >= 0xE0 && (first << 8 | second) <= 0xEBBF);
    return leads && second >= 0x40 && second <= 0xFC && second != 0x7F;
}

/*
 * The number of tokens, at least 1 and at most `count`, in the character that starts at tokens[0].
 * `eci` is the token of the ECI in force, or 0. A character never reaches over FNC1 or an ECI.
 */
size_t dp_character_length(dp_token eci, const dp_token *tokens, size_t count);

#endif
