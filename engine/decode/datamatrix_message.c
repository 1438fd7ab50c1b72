/* Decoding Data Matrix ECC 200: from data codewords to the message (ISO/IEC 16022:2006, 5.2). */
#include "datamatrix/datamatrix.h"
#include "datamatrix/modes.h"
#include "datamatrix/words.h"
#include "decode.h"

#include <stdio.h>

enum { LAST_ECI = 999999, HIGH_BIT = 128 };

struct parser {
    const uint8_t *words;
    size_t at, count;
    struct dp_tokens *tokens;
    bool upper_shift, broken;
};

static unsigned next_word(struct parser *parser)
{
    parser->broken |= parser->at == parser->count;
    return parser->broken ? 0 : parser->words[parser->at++];
}

static void add_character(struct parser *parser, unsigned character)
{
    dp_add_token(parser->tokens, character + (parser->upper_shift ? HIGH_BIT : 0));
    parser->upper_shift = false;
}

/* Annex C. `shift` is 0 for the basic set. Returns the shift for the next value. */
static unsigned read_value(struct parser *parser, unsigned latch, unsigned shift, unsigned value)
{
    static const char punctuation[] = "!\"#$%&'()*+,-./:;<=>?@[\\]^_";
    const bool text = latch == LATCH_TEXT;
    if (shift == 0 && value <= SHIFT_3 && latch != LATCH_X12)
        return value + 1;
    if (shift == 0 && value < 14)
        add_character(parser, (unsigned char)"\r*> 0123456789"[value]);
    else if (shift == 0 && value < 40)
        add_character(parser, value - 14 + (text ? 'a' : 'A'));
    else if (shift == 1 + SHIFT_1 && value < 32)
        add_character(parser, value);
    else if (shift == 1 + SHIFT_2 && value < VALUE_FNC1)
        add_character(parser, (unsigned char)punctuation[value]);
    else if (shift == 1 + SHIFT_2 && value == VALUE_FNC1)
        dp_add_token(parser->tokens, DP_FNC1);
    else if (shift == 1 + SHIFT_2 && value == VALUE_UPPER_SHIFT)
        parser->upper_shift = true;
    else if (shift == 1 + SHIFT_3 && value < 32)
        add_character(parser, value + (text && value >= 1 && value <= 26 ? '@' : '`'));
    else
        parser->broken = true;
    return 0;
}

/* C40, Text and X12. A last single codeword is ASCII, and shifts that nothing follows are padding. */
static void read_triples(struct parser *parser, unsigned latch)
{
    unsigned shift = 0;
    while (!parser->broken && parser->count - parser->at >= 2 && parser->words[parser->at] != UNLATCH) {
        const unsigned high = next_word(parser), sum = 256 * high + next_word(parser) - 1;
        shift = read_value(parser, latch, shift, sum / 1600);
        shift = read_value(parser, latch, shift, sum / 40 % 40);
        shift = read_value(parser, latch, shift, sum % 40);
    }
    parser->upper_shift = false;
    if (parser->at < parser->count && parser->words[parser->at] == UNLATCH)
        parser->at++;
}

/* The last one or two codewords of a symbol are ASCII. */
static void read_edifact(struct parser *parser)
{
    while (parser->count - parser->at >= 3) {
        const uint8_t *words = parser->words + parser->at;
        const unsigned group = (unsigned)words[0] << 16 | (unsigned)words[1] << 8 | words[2];
        for (unsigned i = 0; i < 4; i++) {
            const unsigned value = group >> (18 - 6 * i) & 63;
            parser->at += i < 3;
            if (value == EDIFACT_UNLATCH)
                return;
            dp_add_token(parser->tokens, value < 32 ? value + 64 : value);
        }
    }
}

/* Annex B.2. */
static unsigned next_unscrambled(struct parser *parser)
{
    const unsigned word = next_word(parser);
    return (word + 256 - (unsigned)(149 * parser->at % 255 + 1)) % 256;
}

static void read_base256(struct parser *parser)
{
    size_t length = next_unscrambled(parser);
    if (length == 0)
        length = parser->count - parser->at;
    else if (length > DP_DM_SHORT_RUN)
        length = 250 * (length - DP_DM_SHORT_RUN) + next_unscrambled(parser);
    while (length-- > 0 && !parser->broken)
        dp_add_token(parser->tokens, next_unscrambled(parser));
}

/* Table 6. */
static void read_eci(struct parser *parser)
{
    const uint32_t first = next_word(parser);
    uint32_t number = first - 1;
    if (first >= 192) {
        number = (first - 192) * 254 + next_word(parser) - 1;
        number = number * 254 + next_word(parser) + DP_DM_LAST_MEDIUM_ECI;
    } else if (first >= 128) {
        number = (first - 128) * 254 + next_word(parser) + DP_DM_LAST_SHORT_ECI;
    }
    parser->broken |= number > LAST_ECI;
    dp_add_token(parser->tokens, DP_ECI + number);
}

/* 5.6. */
static void read_part(struct parser *parser, struct dotpitch_part *part)
{
    const unsigned place = next_word(parser), first = next_word(parser), second = next_word(parser);
    part->index = (place >> 4) + 1;
    part->count = 17 - (place & 15);
    parser->broken |= part->index > part->count || part->count > 16;
    (void)snprintf(part->id, sizeof part->id, "%u-%u", first, second);
}

static void read_ascii_word(struct parser *parser, unsigned word)
{
    if (word >= 1 && word < PAD) {
        add_character(parser, word - 1);
    } else if (word >= FIRST_PAIR && word < LATCH_C40) {
        dp_add_token(parser->tokens, '0' + (word - FIRST_PAIR) / 10);
        dp_add_token(parser->tokens, '0' + (word - FIRST_PAIR) % 10);
    } else if (word == LATCH_C40 || word == LATCH_TEXT || word == LATCH_X12) {
        read_triples(parser, word);
    } else if (word == LATCH_EDIFACT) {
        read_edifact(parser);
    } else if (word == LATCH_BASE256) {
        read_base256(parser);
    } else if (word == FNC1) {
        dp_add_token(parser->tokens, DP_FNC1);
    } else if (word == UPPER_SHIFT) {
        parser->upper_shift = true;
    } else if (word == ECI) {
        read_eci(parser);
    } else {
        /* Some encoders unlatch once more before the padding. */
        parser->broken |= word != UNLATCH || (parser->at < parser->count && parser->words[parser->at] != PAD);
    }
}

bool dp_dm_read_message(const uint8_t *words, size_t count, struct dp_decoding *decoding)
{
    struct parser parser = {.words = words, .count = count, .tokens = &decoding->tokens};
    const unsigned first = words[0];
    const bool macro = first == MACRO_05 || first == MACRO_05 + 1;
    parser.at = macro || first == STRUCTURED_APPEND || first == READER_PROGRAMMING;
    decoding->reading->reader_init = first == READER_PROGRAMMING;
    if (first == STRUCTURED_APPEND)
        read_part(&parser, &decoding->reading->part);
    if (macro)
        dp_add_text(parser.tokens, first == MACRO_05 ? "[)>\03605\035" : "[)>\03606\035");
    while (!parser.broken && parser.at < count && words[parser.at] != PAD)
        read_ascii_word(&parser, next_word(&parser));
    if (macro)
        dp_add_text(parser.tokens, "\036\004");
    return !parser.broken;
}
