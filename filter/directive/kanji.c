#include "directive/kanji.h"

#include "base/utf8.h"
#include "directive/charset.h"

enum { ECI_SHIFT_JIS = 20, FIRST_CJK = 0x3000 };

/* In Shift JIS the backslash and the tilde are a yen sign and an overline. Windows and JIS disagree on the others. */
static bool is_disputed(uint32_t character)
{
    static const uint16_t disputed[] = {'\\',   '~',    0x00A2, 0x00A3, 0x00AC, 0x2014, 0x2015, 0x2016, 0x2212,
                                        0x2225, 0x301C, 0xFF0D, 0xFF3C, 0xFF5E, 0xFFE0, 0xFFE1, 0xFFE2};
    for (size_t i = 0; i < COUNT(disputed); i++)
        if (character == disputed[i])
            return true;
    return false;
}

uint32_t kanji_convert(const char *text, size_t length, struct buffer *bytes)
{
    struct charset charset = {.eci = ECI_SHIFT_JIS};
    uint32_t lacking = 0;
    for (size_t at = 0; at < length && !lacking;) {
        const uint32_t character = utf8_next(text, length, &at);
        const size_t before = bytes->length;
        if (is_disputed(character) || !charset_put(&charset, character, bytes) ||
            (character >= 0x80 && bytes->length != before + 2))
            lacking = character;
    }
    charset_close(&charset);
    return lacking;
}

bool kanji_is_japanese(const char *text, size_t length)
{
    for (size_t at = 0; at < length;)
        if (utf8_next(text, length, &at) >= FIRST_CJK)
            return true;
    return false;
}
