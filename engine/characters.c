#include "characters.h"

/* From AIM's register of ECI assignments. */
enum {
    UTF16_BIG = 25,
    UTF8 = 26,
    BIG5 = 28,
    GB2312 = 29,
    EUC_KR = 30,
    GBK = 31,
    GB18030 = 32,
    UTF16_LITTLE = 33,
    UTF32_BIG = 34,
    UTF32_LITTLE = 35
};

static size_t utf8_length(const dp_token *tokens, size_t count)
{
    const size_t wanted = tokens[0] >= 0xF0 ? 4 : tokens[0] >= 0xE0 ? 3 : tokens[0] >= 0xC0 ? 2 : 1;
    size_t length = 1;
    while (length < wanted && length < count && tokens[length] >> 6 == 2)
        length++;
    return length;
}

static size_t utf16_length(dp_token high_byte)
{
    return high_byte >= 0xD8 && high_byte <= 0xDB ? 4 : 2;
}

/* At least two tokens are there. */
static size_t announced_length(uint32_t eci, const dp_token *tokens, size_t count)
{
    const dp_token first = tokens[0];
    const bool leads = first >= 0x81 && first <= 0xFE;
    switch (eci) {
    case DP_KANJI - DP_ECI:
    case DP_ECI_SHIFT_JIS: /* the bytes between its two ranges are half-width katakana */
        return (first >= 0x81 && first <= 0x9F) || (first >= 0xE0 && first <= 0xFC) ? 2 : 1;
    case UTF8:
        return utf8_length(tokens, count);
    case UTF16_BIG:
        return utf16_length(first);
    case UTF16_LITTLE:
        return utf16_length(tokens[1]);
    case UTF32_BIG:
    case UTF32_LITTLE:
        return 4;
    case BIG5:
    case GB2312:
    case EUC_KR:
    case GBK:
        return leads ? 2 : 1;
    case GB18030:
        return !leads ? 1 : dp_is_digit(tokens[1]) ? 4 : 2;
    default:
        return 1;
    }
}

size_t dp_character_length(dp_token eci, const dp_token *tokens, size_t count)
{
    if (count < 2 || !dp_is_byte(tokens[0]))
        return 1;
    /* Without an ECI, UTF-8 is what a reader may guess; keeping its sequences whole harms no other set. */
    const size_t wanted = announced_length(eci ? dp_eci_number(eci) : UTF8, tokens, count);
    size_t length = 1;
    while (length < wanted && length < count && dp_is_byte(tokens[length]))
        length++;
    return length;
}
