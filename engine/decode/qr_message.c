/* Decoding QR Code: from data codewords to the message (ISO/IEC 18004:2015, 7.4). */
#include "decode.h"
#include "opening.h"

#include <stdio.h>

/* Table 2. */
enum mode { TERMINATOR, NUMERIC, ALPHANUMERIC, STRUCTURED_APPEND, BYTE, FNC1_FIRST, ECI = 7, KANJI, FNC1_SECOND };

enum { MODE_BITS = 4, LAST_ECI = 999999, ALPHANUMERICS = 45 };

struct parser {
    struct dp_bit_reader *reader;
    struct dp_tokens *tokens;
    unsigned length_class;
    bool fnc1;
};

/* Table 3: the count's bits for versions up to 9, up to 26, and up to 40. */
static size_t take_count(const struct parser *parser, unsigned small, unsigned medium, unsigned large)
{
    const unsigned bits[] = {small, medium, large};
    return dp_take_bits(parser->reader, bits[parser->length_class]);
}

static bool read_numeric(const struct parser *parser)
{
    for (size_t left = take_count(parser, 10, 12, 14); left > 0;) {
        const unsigned digits = left < 3 ? (unsigned)left : 3, value = dp_take_bits(parser->reader, 3 * digits + 1);
        unsigned unit = digits == 3 ? 100 : digits == 2 ? 10 : 1;
        if (value >= 10 * unit || parser->reader->overrun)
            return false;
        for (; unit > 0; unit /= 10, left--)
            dp_add_token(parser->tokens, '0' + value / unit % 10);
    }
    return true;
}

/* 7.4.8: after FNC1, a per cent sign is the separator and two of them are a per cent sign. */
static void resolve_percent_signs(struct dp_tokens *tokens, size_t first)
{
    size_t kept = first;
    for (size_t i = first; i < tokens->count; i++) {
        const bool percent = tokens->items[i] == '%';
        const bool doubled = percent && i + 1 < tokens->count && tokens->items[i + 1] == '%';
        tokens->items[kept++] = percent && !doubled ? DP_FNC1 : tokens->items[i];
        i += doubled;
    }
    tokens->count = kept;
}

static bool read_alphanumeric(const struct parser *parser)
{
    static const unsigned char characters[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:";
    const size_t first = parser->tokens->count;
    for (size_t left = take_count(parser, 9, 11, 13); left > 0;) {
        const bool pair = left > 1;
        const unsigned value = dp_take_bits(parser->reader, pair ? 11 : 6);
        if (value >= (pair ? ALPHANUMERICS * ALPHANUMERICS : ALPHANUMERICS) || parser->reader->overrun)
            return false;
        if (pair)
            dp_add_token(parser->tokens, characters[value / ALPHANUMERICS]);
        dp_add_token(parser->tokens, characters[value % ALPHANUMERICS]);
        left -= 1U + pair;
    }
    if (parser->fnc1)
        resolve_percent_signs(parser->tokens, first);
    return true;
}

static bool read_bytes(const struct parser *parser)
{
    for (size_t left = take_count(parser, 8, 16, 16); left > 0 && !parser->reader->overrun; left--) {
        const dp_token byte = dp_take_bits(parser->reader, 8);
        dp_add_token(parser->tokens, parser->fnc1 && byte == DP_GS ? DP_FNC1 : byte);
    }
    return true;
}

/* 7.4.6: Shift JIS, from 8140 to 9FFC and from E040 to EBBF. */
static bool read_kanji(const struct parser *parser)
{
    for (size_t left = take_count(parser, 8, 10, 12); left > 0 && !parser->reader->overrun; left--) {
        const unsigned value = dp_take_bits(parser->reader, 13), packed = value / 0xC0 << 8 | value % 0xC0;
        const unsigned character = packed + (packed < 0x1F00 ? 0x8140 : 0xC140);
        dp_add_token(parser->tokens, character >> 8);
        dp_add_token(parser->tokens, character & 0xFF);
    }
    return true;
}

/* Table 4: the leading ones count the further bytes. */
static bool read_eci(const struct parser *parser)
{
    unsigned bytes = 1;
    while (dp_take_bits(parser->reader, 1))
        if (++bytes > 3)
            return false;
    const uint32_t number = dp_take_bits(parser->reader, 7 * bytes);
    dp_add_token(parser->tokens, DP_ECI + number);
    return number <= LAST_ECI;
}

/* 7.4.8.3: two digits, or a letter plus 100. */
static bool read_indicator(const struct parser *parser)
{
    const unsigned value = dp_take_bits(parser->reader, 8), letter = (value - 100) | 0x20;
    if (value < 100)
        dp_add_token(parser->tokens, '0' + value / 10);
    dp_add_token(parser->tokens, value < 100 ? '0' + value % 10 : value - 100);
    return value < 100 || (letter >= 'a' && letter <= 'z');
}

static bool read_part(const struct parser *parser, struct dotpitch_part *part)
{
    part->index = dp_take_bits(parser->reader, 4) + 1;
    part->count = dp_take_bits(parser->reader, 4) + 1;
    (void)snprintf(part->id, sizeof part->id, "%u", (unsigned)dp_take_bits(parser->reader, 8));
    return part->index <= part->count;
}

static bool read_segment(struct parser *parser, enum mode mode, struct dotpitch_reading *reading)
{
    switch (mode) {
    case NUMERIC:
        return read_numeric(parser);
    case ALPHANUMERIC:
        return read_alphanumeric(parser);
    case BYTE:
        return read_bytes(parser);
    case KANJI:
        reading->kanji = true;
        return read_kanji(parser);
    case ECI:
        return read_eci(parser);
    case STRUCTURED_APPEND:
        return read_part(parser, &reading->part);
    case FNC1_FIRST:
    case FNC1_SECOND:
        parser->fnc1 = mode == FNC1_FIRST || read_indicator(parser);
        dp_add_token(parser->tokens, DP_FNC1);
        return parser->fnc1;
    default:
        return false;
    }
}

bool dp_qr_read_message(struct dp_bit_reader *reader, unsigned version, struct dp_decoding *decoding)
{
    struct parser parser = {reader, &decoding->tokens, (unsigned)(version > 9) + (version > 26), false};
    while (reader->end - reader->at >= MODE_BITS) {
        const enum mode mode = (enum mode)dp_take_bits(reader, MODE_BITS);
        if (mode == TERMINATOR)
            break;
        if (!read_segment(&parser, mode, decoding->reading))
            return false;
    }
    return !reader->overrun;
}
