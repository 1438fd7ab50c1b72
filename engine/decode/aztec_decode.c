/* Decoding Aztec Code and Aztec Runes (ISO/IEC 24778:2024, 14.4 to 14.6 and A.3). */
#include "aztec/aztec.h"
#include "decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_MODE_WORDS = 10,
    RUNE_WIDTH = 11,
    RUNE_MASK = 0xA,
    RESERVED_WORDS = 2, /* B.3 */
    RESERVED_WITH_ERASURES = 4,
    MOST_ORIENTATION_ERRORS = 3,
    PART_HEADER = 29 << 5 | 29 /* M/L U/L */
};

/* ---- The core ---- */

struct core {
    struct dp_aztec_size size;
    size_t value; /* of the mode message */
    uint16_t words[MOST_MODE_WORDS];
    ptrdiff_t places[4 * MOST_MODE_WORDS]; /* of its bits, from the centre */
    struct dotpitch_block block;
};

/* Checks the finder and the orientation patterns, and notes where the mode message lies between them. */
static bool has_core(const uint8_t *centre, ptrdiff_t width, bool compact, struct core *core)
{
    const ptrdiff_t directions[4] = {-width, 1, width, -1};
    const int finder = compact ? 4 : 6;
    int wrong_in_rings = 0, wrong_in_corners = 0;
    ptrdiff_t *place = core->places;
    for (unsigned side = 0; side < 4; side++) {
        const ptrdiff_t out = directions[side], along = directions[(side + 1) % 4];
        for (int ring = 1; ring <= finder; ring++)
            for (int i = -ring; i < ring; i++)
                wrong_in_rings += centre[ring * out + i * along] == ring % 2;
        const int corners[3] = {-finder - 1, -finder, finder};
        for (unsigned i = 0; i < 3; i++)
            wrong_in_corners += centre[(finder + 1) * out + corners[i] * along] == !dp_aztec_orientation[side][i];
        for (int i = 1 - finder; i < finder; i++)
            if (compact || i != 0)
                *place++ = (finder + 1) * out + i * along;
    }
    return wrong_in_rings <= finder * (finder + 1) && wrong_in_corners <= MOST_ORIENTATION_ERRORS;
}

static enum dp_outcome read_mode_message(const uint8_t *centre, ptrdiff_t width, bool compact, bool rune,
                                         struct core *core)
{
    *core = (struct core){.size.compact = compact};
    if (!has_core(centre, width, compact, core))
        return DP_NO_PATTERN;
    const size_t data = compact ? 2 : 4, checks = compact ? 5 : 6;
    bool erased[MOST_MODE_WORDS] = {false};
    for (size_t bit = 0; bit < 4 * (data + checks); bit++) {
        const uint8_t module = centre[core->places[bit]];
        core->words[bit / 4] |= (uint16_t)(((module & 1) ^ (rune && bit % 2 == 0)) << (3 - bit % 4));
        erased[bit / 4] |= module > 1;
    }
    core->block = (struct dotpitch_block){.words = data + checks, .check_words = checks, .capacity = checks};
    const enum dp_outcome outcome = dp_correct(DP_GF16, core->words, erased, checks - RESERVED_WORDS, &core->block);
    for (size_t i = 0; i < data; i++)
        core->value = core->value << 4 | core->words[i];
    core->size.layers = rune ? 0 : (unsigned)(core->value >> (compact ? 6 : 11)) + 1;
    return outcome;
}

size_t dp_aztec_width(const uint8_t core[DP_AZTEC_CORE * DP_AZTEC_CORE])
{
    size_t width = 0, fewest_errors = SIZE_MAX;
    for (unsigned way = 0; way < DP_WAYS_UP; way++) {
        uint8_t upright[DP_AZTEC_CORE * DP_AZTEC_CORE];
        dp_turn_upright(core, DP_AZTEC_CORE, DP_AZTEC_CORE, way, upright);
        for (unsigned kind = 0; kind < 3; kind++) { /* full-range, compact, rune */
            struct core read;
            if (read_mode_message(upright + sizeof upright / 2, DP_AZTEC_CORE, kind > 0, kind == 2, &read) ==
                    DP_DECODED &&
                read.block.errors < fewest_errors) {
                fewest_errors = read.block.errors;
                width = dp_aztec_side(read.size);
            }
        }
    }
    return width;
}

/* ---- The message ---- */

/* FLG(n), the one value that the code sets leave open. */
static bool read_flag(unsigned set, unsigned value, struct dp_bit_reader *reader, struct dp_tokens *tokens)
{
    const unsigned digits = dp_take_bits(reader, 3);
    uint32_t number = 0;
    for (unsigned i = 0; i < digits; i++) {
        const uint32_t digit = dp_take_bits(reader, 4) - 2;
        if (digit > 9)
            return false;
        number = 10 * number + digit;
    }
    dp_add_token(tokens, digits ? DP_ECI + number : DP_FNC1);
    return set == dp_aztec_code_sets.special_set && value == 0 && digits < 7;
}

/* Takes the header of clause 8 off the message: perhaps an id between spaces, and then two letters. */
static bool take_part_header(struct dp_tokens *tokens, struct dotpitch_part *part)
{
    const dp_token *items = tokens->items;
    size_t at = 0;
    if (tokens->count > 0 && items[0] == ' ') {
        for (at = 1; at < tokens->count && items[at] != ' '; at++)
            if (at < sizeof part->id)
                part->id[at - 1] = (char)(items[at] > ' ' && items[at] <= '~' ? items[at] : '?');
        at++;
    }
    if (at + 2 > tokens->count || items[at] < 'A' || items[at] > items[at + 1] || items[at + 1] > 'Z')
        return false;
    part->index = items[at] - 'A' + 1;
    part->count = items[at + 1] - 'A' + 1;
    tokens->count -= at + 2;
    memmove(tokens->items, items + at + 2, tokens->count * sizeof *items);
    return true;
}

static bool read_message(const struct dp_codewords *codewords, size_t data_count, struct dp_decoding *decoding)
{
    const unsigned ones = (1U << codewords->bits) - 1;
    uint8_t bytes[DP_BITS_SIZE(DP_AZTEC_MOST_BITS)] = {0};
    struct dp_bit_writer writer = {bytes, 0};
    for (size_t i = 0; i < data_count; i++) {
        const unsigned word = codewords->words[i], stuffed = word == 1 || word == ones - 1;
        if (word == 0 || word == ones)
            return false;
        dp_put_bits(&writer, word >> stuffed, codewords->bits - stuffed);
    }
    const struct dp_stream_rules rules = {&dp_aztec_code_sets, codewords->bits, read_flag};
    struct dp_bit_reader reader = {.bytes = bytes, .end = writer.at};
    return dp_read_stream(&rules, &reader, &decoding->tokens) &&
           (dp_get_bits(bytes, 0, 10) != PART_HEADER || take_part_header(&decoding->tokens, &decoding->reading->part));
}

/* ---- The symbol ---- */

static bool draw(const void *context, const uint16_t *words, uint8_t *modules)
{
    const struct core *core = context;
    struct dotpitch_symbol *symbol = dp_aztec_draw_words(core->size, core->words, words);
    if (symbol)
        memcpy(modules, symbol->modules, symbol->rows * symbol->columns);
    dotpitch_symbol_free(symbol);
    return symbol != NULL;
}

/*
 * A block is also valid with fewer check words than it has. So a mode message that was corrected to too long a length
 * would add check words to the data. The last of them would then follow from the words before it.
 */
static enum dp_outcome confirm_length(const struct core *core, const struct dp_codewords *codewords, size_t data_count)
{
    uint16_t checks[DP_AZTEC_MOST_WORDS];
    if (core->block.errors + core->block.erasures == 0)
        return DP_DECODED;
    if (!dp_reed_solomon(dp_aztec_field(core->size), codewords->words, data_count - 1, checks,
                         codewords->count - data_count + 1))
        return DP_SHORT_OF_MEMORY;
    return checks[0] == codewords->words[data_count - 1] ? DP_TOO_DAMAGED : DP_DECODED;
}

static enum dp_outcome read_layers(const struct core *core, struct dp_codewords *codewords,
                                   struct dp_decoding *decoding)
{
    struct dotpitch_reading *reading = decoding->reading;
    const size_t top_bit = core->size.compact ? 1 << 5 : 1 << 10;
    size_t data_count = core->value % (2 * top_bit) + 1;
    reading->reader_init = data_count > top_bit && data_count > codewords->count;
    data_count -= reading->reader_init ? top_bit : 0;
    if (data_count + RESERVED_WORDS > codewords->count)
        return DP_TOO_DAMAGED;
    if (!dp_codewords_gather(codewords, decoding))
        return DP_SHORT_OF_MEMORY;
    for (size_t i = 0; i < data_count; i++)
        codewords->erased[i] |= codewords->words[i] == 0 || codewords->words[i] == (1U << codewords->bits) - 1;

    const size_t checks = codewords->count - data_count;
    const struct dotpitch_block block = {
        .words = codewords->count, .check_words = checks, .capacity = checks - RESERVED_WORDS};
    enum dp_outcome outcome =
        dp_codewords_correct(codewords, dp_aztec_field(core->size), 0, block,
                             checks > RESERVED_WITH_ERASURES ? checks - RESERVED_WITH_ERASURES : 0, reading);
    if (outcome == DP_DECODED)
        outcome = confirm_length(core, codewords, data_count);
    if (outcome != DP_DECODED)
        return outcome;
    if (!draw(core, codewords->words, reading->modules))
        return DP_SHORT_OF_MEMORY;
    reading->type = DOTPITCH_AZTEC;
    dp_aztec_describe(core->size, reading->description, sizeof reading->description);
    return read_message(codewords, data_count, decoding) ? DP_DECODED : DP_BAD_MESSAGE;
}

static enum dp_outcome read_rune(struct core *core, struct dp_decoding *decoding)
{
    struct dotpitch_reading *reading = decoding->reading;
    for (size_t i = 0; i < core->block.words; i++)
        core->words[i] ^= RUNE_MASK;
    for (size_t i = 0; i < reading->rows * reading->columns; i++)
        reading->words[i] = DOTPITCH_NO_WORD;
    for (size_t unit = 100; unit > 0; unit /= 10)
        dp_add_token(&decoding->tokens, (dp_token)('0' + core->value / unit % 10));
    reading->type = DOTPITCH_AZTEC_RUNE;
    memcpy(reading->description, "rune", sizeof "rune");
    return draw(core, NULL, reading->modules) ? DP_DECODED : DP_SHORT_OF_MEMORY;
}

static enum dp_outcome decode_format(struct dp_decoding *decoding, bool compact)
{
    struct dotpitch_reading *reading = decoding->reading;
    const size_t width = reading->columns, centre = width * width / 2;
    const bool rune = width == RUNE_WIDTH;
    struct core core;
    enum dp_outcome outcome = read_mode_message(decoding->modules + centre, (ptrdiff_t)width, compact, rune, &core);
    if (outcome != DP_DECODED || dp_aztec_side(core.size) != width)
        return outcome == DP_DECODED ? DP_NO_PATTERN : outcome;

    const unsigned bits = dp_aztec_word_bits(core.size);
    struct dp_codewords codewords = {dp_aztec_layer_bits(core.size) / bits, bits, draw, &core, NULL, NULL};
    reading->block_count = 0;
    outcome = rune ? read_rune(&core, decoding) : read_layers(&core, &codewords, decoding);
    dp_codewords_free(&codewords);
    for (size_t bit = 0; bit < 4 * core.block.words; bit++)
        (reading->words + centre)[core.places[bit]] = (uint32_t)(codewords.count + bit / 4);
    return outcome != DP_DECODED || dp_add_block(reading, core.block) ? outcome : DP_SHORT_OF_MEMORY;
}

enum dp_outcome dp_aztec_decode(struct dp_decoding *decoding)
{
    const size_t width = decoding->reading->columns;
    if (decoding->reading->rows != width || width < RUNE_WIDTH || width % 2 == 0)
        return DP_NO_PATTERN;
    const enum dp_outcome compact = decode_format(decoding, true);
    if (compact > DP_TOO_DAMAGED || width < DP_AZTEC_CORE)
        return compact;
    const enum dp_outcome full = decode_format(decoding, false);
    return full > compact ? full : compact;
}
