/* Exact bytes: hex and base64. White space between the digits means nothing. */
#include "directive/grammar.h"

#include "base/utf8.h"

#include <string.h>

int hex_digit(uint32_t c)
{
    if (c >= '0' && c <= '9')
        return (int)(c - '0');
    c |= 'a' - 'A';
    return c >= 'a' && c <= 'f' ? (int)(c - 'a') + 10 : -1;
}

/* Both alphabets of RFC 4648: clause 4, and clause 5 for URLs. */
static int base64_digit(uint32_t c)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    c = c == '-' ? '+' : c == '_' ? '/' : c;
    const char *found = c && c < 0x80 ? strchr(digits, (int)c) : NULL;
    return found ? (int)(found - digits) : -1;
}

/* The bits that have not yet made a byte. */
struct leftover {
    unsigned value, bits;
};

static bool read_digits(const char *text, size_t length, int (*digit_of)(uint32_t), unsigned digit_bits,
                        struct buffer *bytes, struct leftover *left, uint32_t *stranger)
{
    *left = (struct leftover){0};
    for (size_t at = 0; at < length;) {
        *stranger = utf8_next(text, length, &at);
        if (character_is_space(*stranger))
            continue;
        const int digit = digit_of(*stranger);
        if (digit < 0)
            return false;
        left->value = left->value << digit_bits | (unsigned)digit;
        left->bits += digit_bits;
        if (left->bits >= 8) {
            left->bits -= 8;
            buffer_add_byte(bytes, (uint8_t)(left->value >> left->bits));
            left->value &= (1U << left->bits) - 1;
        }
    }
    return true;
}

bool hex_read(const char *text, size_t length, struct buffer *bytes, struct fault *fault)
{
    struct leftover left;
    uint32_t stranger;
    if (!read_digits(text, length, hex_digit, 4, bytes, &left, &stranger))
        return FAIL(fault, "hex data has the digits 0 to 9 and A to F, not %s", character_name(stranger).text);
    return !left.bits || FAIL(fault, "the hex data has an odd number of digits; every byte takes two");
}

bool base64_read(const char *text, size_t length, struct buffer *bytes, struct fault *fault)
{
    unsigned padding = 0;
    for (; length > 0 && (text[length - 1] == '=' || text[length - 1] == ' '); length--)
        padding += text[length - 1] == '=';
    struct leftover left;
    uint32_t stranger;
    if (!read_digits(text, length, base64_digit, 6, bytes, &left, &stranger))
        return FAIL(fault, "base64 data has letters, digits, + and /, and = only at its end; not %s",
                    character_name(stranger).text);
    if (left.bits == 6 || left.value || (padding && padding != left.bits / 2))
        return FAIL(fault, "the base64 data does not end on a whole byte; it may have been cut short");
    return true;
}
