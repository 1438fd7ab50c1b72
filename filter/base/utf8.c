#include "base/utf8.h"

static bool is_character(uint32_t c)
{
    return c < 0xD800 || (c > 0xDFFF && c <= 0x10FFFF);
}

static size_t bytes_needed(uint32_t c)
{
    return c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
}

uint32_t utf8_next(const char *text, size_t length, size_t *at)
{
    const unsigned char *bytes = (const unsigned char *)text + *at;
    const size_t left = length - (*at)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    const size_t size = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || size > left)
        return UTF8_INVALID;
    uint32_t c = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_INVALID;
        c = c << 6 | (bytes[i] & 0x3FU);
    }
    if (!is_character(c) || bytes_needed(c) != size)
        return UTF8_INVALID;
    *at += size - 1;
    return c;
}

bool utf8_is_safe_in_line(uint32_t c)
{
    return !(c == UTF8_INVALID || c < 0x20 || (c >= 0x7F && c < 0xA0) || c == 0x2028 || c == 0x2029);
}

size_t utf8_put(uint32_t character, char bytes[UTF8_LONGEST])
{
    static const unsigned char leads[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    uint32_t c = is_character(character) ? character : 0xFFFD;
    const size_t size = bytes_needed(c);
    for (size_t i = size - 1; i > 0; i--, c >>= 6)
        bytes[i] = (char)(0x80 | (c & 0x3F));
    bytes[0] = (char)(leads[size] | c);
    return size;
}
