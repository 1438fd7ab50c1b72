/*
 * The Intelligent Mail barcode (USPS-B-3200). The digits become one number of 102 bits, that number ten codewords, and
 * each codeword a character of 13 bits. Those 130 bits are scattered over the ascenders and descenders of 65 bars.
 */
#include "linear/number.h"
#include "postal/four_state.h"

#include <string.h>

enum { TRACKING_DIGITS = 20, MOST_DIGITS = 31, NUMBER_BITS = 102, NUMBER_BYTES = 13, BARS = 65 };
enum { CHARACTERS = 10, CHARACTER_BITS = 13, FIVE_OF_13 = 1287, TWO_OF_13 = 78, LAST_VALUES = 636, FIRST_VALUES = 659 };
enum { CRC_POLYNOMIAL = 0xF35, CRC_BITS = 11, QUIET_BESIDE = 6, QUIET_ABOVE = 2 };

/* Appendix D: the bit that each bar shows, as 13 times its character plus its place there. */
static const uint8_t ascender_bits[BARS] = {55,  0,   34, 89,  40, 77, 21, 128, 114, 97,  17,  38,  2,  85, 61, 110, 33,
                                            126, 67,  47, 4,   13, 51, 98, 62,  87,  104, 124, 36,  5,  72, 22, 123, 60,
                                            41,  116, 79, 95,  15, 26, 53, 44,  121, 71,  103, 105, 39, 9,  30, 20,  57,
                                            10,  119, 19, 100, 11, 28, 64, 84,  46,  96,  24,  117, 68, 106};
static const uint8_t descender_bits[BARS] = {
    93,  23, 129, 70,  113, 1,  31, 56, 81,  48,  76,  109, 127, 92,  45,  3,   82, 14, 101, 52, 80,  115,
    125, 32, 66,  25,  94,  73, 58, 43, 108, 102, 78,  6,   27,  74,  63,  122, 42, 7,  16,  88, 111, 37,
    8,   54, 75,  120, 83,  99, 65, 29, 90,  50,  112, 69,  18,  118, 107, 91,  59, 12, 35,  86, 49};

/* ---- The digits ---- */

/* A separator anywhere else suggests that a field has lost or gained a digit, which would shift all the others. */
static bool may_separate(dp_token token, size_t digits)
{
    if (digits == TRACKING_DIGITS || digits == TRACKING_DIGITS + 5 || digits == TRACKING_DIGITS + 9)
        return token == ' ' || token == '-';
    return token == ' ' && (digits == 2 || digits == 5 || digits == 11 || digits == 14);
}

static enum dotpitch_status read_digits(const struct dp_input *input, char digits[MOST_DIGITS + 1],
                                        struct dotpitch_error *error)
{
    static const char form[] = "Intelligent Mail takes a tracking code of 20 digits, then perhaps a hyphen and a ZIP "
                               "Code of 5, 9 or 11";
    size_t count = 0;
    for (size_t i = 0; i < input->count; i++) {
        const dp_token token = input->tokens[i];
        if (dp_is_digit(token) && count++ < MOST_DIGITS)
            digits[count - 1] = (char)token;
        else if (!dp_is_digit(token) && !may_separate(token, count))
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%s; this data has %s after %zu digits", form,
                           dp_name_character(token).text, count);
    }
    if (count < TRACKING_DIGITS || !may_separate('-', count == MOST_DIGITS ? TRACKING_DIGITS : count))
        return DP_FAIL(error, count > MOST_DIGITS ? DOTPITCH_ERROR_TOO_LONG : DOTPITCH_ERROR_DATA,
                       "%s; this data has %zu digits%s", form, count,
                       count > MOST_DIGITS ? "" : "; " DP_SPREADSHEET_ADVICE);
    if (digits[1] > '4')
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "the second digit of the barcode identifier is 0 to 4, not %c",
                       digits[1]);
    return DOTPITCH_OK;
}

/* ---- The number, with its lowest byte first ---- */

static void multiply_add(uint8_t number[NUMBER_BYTES], unsigned factor, uint64_t carry)
{
    for (size_t i = 0; i < NUMBER_BYTES; i++, carry >>= 8) {
        carry += (uint64_t)number[i] * factor;
        number[i] = (uint8_t)carry;
    }
}

/* Returns the remainder. */
static unsigned divide(uint8_t number[NUMBER_BYTES], unsigned divisor)
{
    unsigned rest = 0;
    for (size_t i = NUMBER_BYTES; i-- > 0; rest %= divisor) {
        rest = rest << 8 | number[i];
        number[i] = (uint8_t)(rest / divisor);
    }
    return rest;
}

/* ZIP Codes are numbered through, the shorter first, so that leading zeros are kept. */
static void make_number(const char *digits, uint8_t number[NUMBER_BYTES])
{
    const char *zip = digits + TRACKING_DIGITS;
    const size_t length = strlen(zip);
    uint64_t routing = 0;
    for (size_t i = 0; i < length; i++)
        routing = routing * 10 + (uint64_t)(zip[i] - '0');
    multiply_add(number, 0,
                 routing + (length >= 5 ? 1U : 0) + (length >= 9 ? 100000U : 0) + (length == 11 ? 1000000000U : 0));
    for (size_t i = 0; i < TRACKING_DIGITS; i++)
        multiply_add(number, i == 1 ? 5 : 10, (uint64_t)(digits[i] - '0'));
}

static unsigned frame_check(const uint8_t number[NUMBER_BYTES])
{
    unsigned crc = (1U << CRC_BITS) - 1;
    for (size_t bit = NUMBER_BITS; bit-- > 0;) {
        const unsigned feedback = (crc >> (CRC_BITS - 1) ^ (unsigned)number[bit / 8] >> bit % 8) & 1;
        crc = (crc << 1 ^ feedback * CRC_POLYNOMIAL) % (1U << CRC_BITS);
    }
    return crc;
}

/* ---- Characters ---- */

/*
 * Appendix C. The patterns with five bits come first, then those with two. Within each kind, a pattern and its mirror
 * image stand together, in rising order, and the symmetric ones are counted back from the end.
 */
static unsigned character_of(unsigned codeword)
{
    const bool five = codeword < FIVE_OF_13;
    unsigned front = five ? 0 : FIVE_OF_13, back = FIVE_OF_13 + (five ? 0 : TWO_OF_13);
    for (unsigned pattern = 0;; pattern++) {
        if (__builtin_popcount(pattern) != (five ? 5 : 2))
            continue;
        unsigned mirror = 0;
        for (unsigned bit = 0; bit < CHARACTER_BITS; bit++)
            mirror = mirror << 1 | (pattern >> bit & 1);
        if (mirror == pattern && --back == codeword)
            return pattern;
        if (mirror > pattern && codeword - front < 2)
            return codeword == front ? pattern : mirror;
        front += mirror > pattern ? 2 : 0;
    }
}

/* Ten bits of the frame check invert a character each, and the last moves the first codeword up. */
static void make_characters(uint8_t number[NUMBER_BYTES], unsigned characters[CHARACTERS])
{
    const unsigned crc = frame_check(number);
    for (size_t i = CHARACTERS; i-- > 0;) {
        /* The last codeword is doubled, which tells a reader which way up the symbol is. */
        unsigned codeword =
            i == CHARACTERS - 1 ? 2 * divide(number, LAST_VALUES) : divide(number, FIVE_OF_13 + TWO_OF_13);
        if (i == 0 && crc >> CHARACTERS)
            codeword += FIRST_VALUES;
        characters[i] = crc >> i & 1 ? ~character_of(codeword) : character_of(codeword);
    }
}

static unsigned bit_at(const unsigned characters[CHARACTERS], unsigned place)
{
    return characters[place / CHARACTER_BITS] >> place % CHARACTER_BITS & 1;
}

/* People read the fields apart. A mailer's number that starts with 9 has nine digits, and any other has six. */
static void make_text(const char *digits, char *text)
{
    const size_t mailer_end = digits[5] == '9' ? 14 : 11;
    for (size_t i = 0; digits[i]; i++) {
        if (i == 2 || i == 5 || i == mailer_end || may_separate('-', i))
            *text++ = ' ';
        *text++ = digits[i];
    }
    *text = '\0';
}

enum dotpitch_status dp_imb_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                   struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    char digits[MOST_DIGITS + 1] = "", text[2 * MOST_DIGITS];
    enum dotpitch_status status = read_digits(input, digits, error);
    if (status != DOTPITCH_OK)
        return status;

    uint8_t number[NUMBER_BYTES] = {0}, bars[BARS];
    unsigned characters[CHARACTERS];
    make_number(digits, number);
    make_characters(number, characters);
    for (size_t i = 0; i < BARS; i++)
        bars[i] = (uint8_t)(bit_at(characters, ascender_bits[i]) * DP_ASCENDER |
                            bit_at(characters, descender_bits[i]) * DP_DESCENDER);
    make_text(digits, text);
    status = dp_four_state_finish(options->type, bars, BARS, text, symbol, error);
    if (status == DOTPITCH_OK) {
        dp_symbol_set_quiet(*symbol, QUIET_ABOVE);
        (*symbol)->quiet.left = (*symbol)->quiet.right = QUIET_BESIDE;
    }
    return status;
}
