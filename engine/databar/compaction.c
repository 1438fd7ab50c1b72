/*
 * The bits are a linkage flag, the code of an encodation method, a compressed field for what is common in shops (a
 * GTIN, with a weight, a date or a price), and a general field for the rest. The general field changes between three
 * modes by the standard's own rules.
 */
#include "databar/compaction.h"

#include "bits.h"
#include "linear/alphabet.h"

enum { CHARACTER_BITS = 12, LEAST_CHARACTERS = 4, LONGEST_DATA = 128, GTIN_END = 16, WEIGHT_END = 26, DATE_END = 34 };
enum mode { NUMERIC, ALPHANUMERIC, ISO646 };

#define ALPHANUMERIC_SIGNS "*,-./"
#define ISO646_SIGNS "!\"%&'()*+,-./:;<=>?_ "

struct stream {
    struct dp_input data; /* without the first FNC1 */
    size_t at;            /* the first token that is not yet encoded */
    size_t segments;
    enum mode mode;
    size_t length_field; /* where the two bits that give the symbol's length go; 0 if the method has none */
    struct dp_bit_writer writer;
};

static void put(struct stream *stream, uint32_t value, unsigned width)
{
    dp_put_bits(&stream->writer, value, width);
}

/* The characters that a symbol of so many bits has, with its check character. */
static size_t characters_for(const struct stream *stream, size_t bits)
{
    size_t count = 1 + (bits + CHARACTER_BITS - 1) / CHARACTER_BITS;
    if (count < LEAST_CHARACTERS)
        count = LEAST_CHARACTERS;
    return count + (count % stream->segments == 1);
}

/* ---- The compressed field (7.2.5.4) ---- */

/* The number in some tokens; -1 unless all are there and are digits. */
static long number_at(const struct stream *stream, size_t at, size_t digits)
{
    long number = 0;
    for (size_t i = at; i < at + digits; i++) {
        if (i >= stream->data.count || !dp_is_digit(stream->data.tokens[i]))
            return -1;
        number = number * 10 + (long)(stream->data.tokens[i] - '0');
    }
    return number;
}

/* A reader works the check digit out anew, so unchecked data with a wrong one must not be compressed. */
static bool starts_with_gtin(const struct stream *stream)
{
    char digits[GTIN_END];
    for (size_t i = 0; i < GTIN_END; i++) {
        if (number_at(stream, i, 1) < 0)
            return false;
        digits[i] = (char)stream->data.tokens[i];
    }
    return number_at(stream, 0, 2) == 1 && dp_check_digit(digits + 2, GTIN_END - 3) == digits[GTIN_END - 1];
}

static void put_method(struct stream *stream, uint32_t code, unsigned width, bool variable_length)
{
    put(stream, code, 1 + width); /* after a linkage flag of 0 */
    if (variable_length) {
        stream->length_field = stream->writer.at;
        put(stream, 0, 2);
    }
}

/* The twelve digits between the GTIN's first digit and its check digit. */
static void put_item(struct stream *stream)
{
    for (size_t at = 3; at < GTIN_END - 1; at += 3)
        put(stream, (uint32_t)number_at(stream, at, 3), 10);
}

/* Methods 0100 and 0101: nothing follows but a small weight in kilograms or pounds. */
static bool put_small_weight(struct stream *stream, long ai, long weight)
{
    const bool kilograms = ai == 3103 && weight <= 32767;
    const bool pounds = (ai == 3202 && weight <= 9999) || (ai == 3203 && weight <= 22767);
    if (stream->data.count != WEIGHT_END || (!kilograms && !pounds))
        return false;
    put_method(stream, kilograms ? 0x4 : 0x5, 4, false);
    put_item(stream);
    put(stream, (uint32_t)(ai == 3203 ? weight + 10000 : weight), 15);
    return true;
}

/* Methods 0111000 to 0111111: a weight, and perhaps one of the dates (11), (13), (15) and (17). */
static bool put_weight_and_date(struct stream *stream, long ai, long weight)
{
    enum { NO_DATE = 38400 };
    long date = NO_DATE, date_ai = 11;
    if (stream->data.count != WEIGHT_END) {
        const long digits = number_at(stream, WEIGHT_END + 2, 6), month = digits / 100 % 100, day = digits % 100;
        date_ai = number_at(stream, WEIGHT_END, 2);
        if (stream->data.count != DATE_END || month < 1 || month > 12 || day > 31)
            return false;
        date = digits / 10000 * 384 + (month - 1) * 32 + day;
    }
    if ((ai / 10 != 310 && ai / 10 != 320) || weight > 99999 || date_ai < 11 || date_ai > 17 || date_ai % 2 == 0)
        return false;
    put_method(stream, (uint32_t)(0x38 + date_ai - 11 + (ai / 10 == 320)), 7, false);
    put_item(stream);
    put(stream, (uint32_t)(ai % 10 * 100000 + weight), 20);
    put(stream, (uint32_t)date, 16);
    return true;
}

/* Methods 01100 and 01101: a price of up to three decimals, the second with its currency. Its digits are left over. */
static bool put_price(struct stream *stream, long ai)
{
    const bool currency = ai / 10 == 393;
    const size_t price = GTIN_END + 4 + (currency ? 3U : 0U);
    if ((ai / 10 != 392 && !currency) || ai % 10 > 3 || number_at(stream, GTIN_END + 4, currency ? 4 : 1) < 0)
        return false;
    put_method(stream, currency ? 0xD : 0xC, 5, true);
    put_item(stream);
    put(stream, (uint32_t)(ai % 10), 2);
    if (currency)
        put(stream, (uint32_t)number_at(stream, GTIN_END + 4, 3), 10);
    stream->at = price;
    return true;
}

static void put_compressed_field(struct stream *stream)
{
    if (!starts_with_gtin(stream)) {
        put_method(stream, 0, 2, true);
        return;
    }
    /* A GTIN that starts with 9 is that of an item sold by measure. */
    const long first_digit = number_at(stream, 2, 1);
    const long ai = first_digit == 9 ? number_at(stream, GTIN_END, 4) : -1, weight = number_at(stream, GTIN_END + 4, 6);
    if (weight >= 0 && (put_small_weight(stream, ai, weight) || put_weight_and_date(stream, ai, weight))) {
        stream->at = stream->data.count;
    } else if (!put_price(stream, ai)) {
        put_method(stream, 1, 1, true);
        put(stream, (uint32_t)first_digit, 4);
        put_item(stream);
        stream->at = GTIN_END;
    }
}

/* ---- The general field (7.2.5.5) ---- */

/* The first mode that holds a token. Each later mode holds it too. */
static enum mode mode_of(dp_token token)
{
    if (dp_is_digit(token) || token == DP_FNC1)
        return NUMERIC;
    return dp_place_in(DP_CAPITALS ALPHANUMERIC_SIGNS, token) >= 0 ? ALPHANUMERIC : ISO646;
}

/* How many of the next tokens a mode holds. */
static size_t run_in(const struct stream *stream, enum mode mode)
{
    size_t end = stream->at;
    while (end < stream->data.count && mode_of(stream->data.tokens[end]) <= mode)
        end++;
    return end - stream->at;
}

static void latch(struct stream *stream, enum mode mode)
{
    if (stream->mode == NUMERIC)
        put(stream, 0, 4);
    else if (mode == NUMERIC)
        put(stream, 0, 3);
    else
        put(stream, 0x4, 5);
    stream->mode = mode;
}

static uint32_t take_digit(struct stream *stream)
{
    const dp_token token = stream->at < stream->data.count ? stream->data.tokens[stream->at++] : DP_FNC1;
    return token == DP_FNC1 ? 10 : token - '0';
}

/* A last digit is paired with FNC1, unless its short form of four bits is all that the symbol has room for. */
static void step_numeric(struct stream *stream)
{
    const size_t left = stream->data.count - stream->at, bits = stream->writer.at;
    if (run_in(stream, NUMERIC) < (left < 2 ? 1 : 2)) {
        latch(stream, ALPHANUMERIC);
        return;
    }
    const size_t room = (characters_for(stream, bits) - 1) * CHARACTER_BITS - bits;
    const uint32_t first = take_digit(stream);
    if (left == 1 && room >= 4 && room < 7)
        put(stream, first + 1, 4);
    else
        put(stream, 11 * first + take_digit(stream) + 8, 7);
}

static enum mode next_mode(const struct stream *stream)
{
    const size_t left = stream->data.count - stream->at;
    const size_t digits = run_in(stream, NUMERIC), plain = run_in(stream, ALPHANUMERIC);
    if (stream->mode == ALPHANUMERIC) {
        if (plain == 0)
            return ISO646;
        return digits >= 6 || (digits >= 4 && digits == left) ? NUMERIC : ALPHANUMERIC;
    }
    if (plain < 10 && plain < left)
        return ISO646;
    if (digits >= 4)
        return NUMERIC;
    return plain >= 5 ? ALPHANUMERIC : ISO646;
}

/* Tables 11 and 12. */
static void put_character(struct stream *stream, dp_token token)
{
    const bool capital = token >= 'A' && token <= 'Z';
    if (dp_is_digit(token))
        put(stream, token - '0' + 5, 5);
    else if (stream->mode == ALPHANUMERIC)
        put(stream, 32 + (uint32_t)dp_place_in(DP_CAPITALS ALPHANUMERIC_SIGNS, token), 6);
    else if (capital || (token >= 'a' && token <= 'z'))
        put(stream, capital ? 64 + token - 'A' : 90 + token - 'a', 7);
    else
        put(stream, 232 + (uint32_t)dp_place_in(ISO646_SIGNS, token), 8);
}

static void step_text(struct stream *stream)
{
    const dp_token token = stream->data.tokens[stream->at];
    if (token == DP_FNC1) { /* it is also a latch to numeric mode */
        put(stream, 0xF, 5);
        stream->mode = NUMERIC;
        stream->at++;
    } else if (next_mode(stream) != stream->mode) {
        latch(stream, next_mode(stream));
    } else {
        put_character(stream, token);
        stream->at++;
    }
}

/* ---- The whole ---- */

/* GS1's set of 39 characters, which (8010) takes, has one that no mode holds. */
static enum dotpitch_status check_data(const struct dp_input *data, struct dotpitch_error *error)
{
    for (size_t i = 0; i < data->count; i++)
        if (data->tokens[i] == '#')
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "GS1 DataBar Expanded cannot hold '#'; use gs1-128 or 'datamatrix gs1'");
    return DOTPITCH_OK;
}

static enum dotpitch_status refuse_length(const struct dp_input *data, struct dotpitch_error *error)
{
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "GS1 DataBar Expanded holds at most 74 digits or 41 letters, identifiers included; these %zu "
                   "characters do not fit, so shorten them or use 'datamatrix gs1'",
                   data->count);
}

enum dotpitch_status dp_expanded_compact(const struct dp_input *input, size_t segments,
                                         struct dp_expanded_characters *characters, struct dotpitch_error *error)
{
    /* No token takes more than three bytes, with the latches before it. */
    uint8_t bytes[3 * LONGEST_DATA] = {0};
    struct stream stream = {.data = {input->tokens + 1, input->count - 1}, .segments = segments, .writer = {bytes, 0}};
    if (stream.data.count > LONGEST_DATA)
        return refuse_length(&stream.data, error);
    const enum dotpitch_status status = check_data(&stream.data, error);
    if (status != DOTPITCH_OK)
        return status;

    put_compressed_field(&stream);
    while (stream.at < stream.data.count)
        (stream.mode == NUMERIC ? step_numeric : step_text)(&stream);
    const size_t count = characters_for(&stream, stream.writer.at);
    if (count > DP_EXPANDED_MOST_CHARACTERS)
        return refuse_length(&stream.data, error);

    /* The padding is latches, to and fro, as far as there is room. */
    while (stream.writer.at < (count - 1) * CHARACTER_BITS)
        latch(&stream, ALPHANUMERIC);
    if (stream.length_field)
        dp_put_bits(&(struct dp_bit_writer){bytes, stream.length_field}, (uint32_t)(count % 2 << 1 | (count > 14)), 2);
    *characters = (struct dp_expanded_characters){.count = count};
    for (size_t i = 1; i < count; i++)
        characters->values[i] = (uint16_t)dp_get_bits(bytes, (i - 1) * CHARACTER_BITS, CHARACTER_BITS);
    return DOTPITCH_OK;
}
