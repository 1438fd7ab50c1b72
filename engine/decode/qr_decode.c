/* Decoding QR Code, model 2: from modules to data codewords. */
#include "decode.h"
#include "qr/qr.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FINDER = 7,
    MOST_FINDER_ERRORS = 40, /* a blank finder pattern has 33, and three solid ones have 48 */
    MOST_FORMAT_ERRORS = 3,  /* in one copy (Annex C) */
    RESERVED_WITH_ERASURES = 3
};

struct layout {
    struct dp_qr_format format;
    unsigned mask;
};

static size_t finder_errors(const uint8_t *corner, size_t side)
{
    size_t wrong = 0;
    for (int row = 0; row < FINDER; row++)
        for (int column = 0; column < FINDER; column++) {
            const int down = abs(row - 3), across = abs(column - 3);
            wrong += corner[(size_t)row * side + (size_t)column] == ((down > across ? down : across) == 2);
        }
    return wrong;
}

/* One finder pattern may be lost, since the format information and the codewords confirm the way up. */
static bool has_finders(const uint8_t *modules, size_t side)
{
    const size_t far = side - FINDER;
    const size_t wrong =
        finder_errors(modules, side) + finder_errors(modules + far, side) + finder_errors(modules + far * side, side);
    return wrong <= MOST_FINDER_ERRORS && finder_errors(modules + far * side + far, side) > FINDER / 2;
}

/* The level and mask whose format information is nearest, by the better copy and then by both. */
static bool read_format(const uint8_t *modules, size_t side, struct layout *best)
{
    const unsigned version = (unsigned)(side - 17) / 4;
    size_t least = SIZE_MAX, least_in_one = SIZE_MAX;
    for (unsigned i = 0; i < 4 * DP_QR_MASKS; i++) {
        const struct layout layout = {{version, DOTPITCH_QR_L + i / DP_QR_MASKS}, i % DP_QR_MASKS};
        struct dp_qr_module expected[DP_QR_FORMAT_MODULES];
        dp_qr_format_modules(layout.format, layout.mask, expected);
        size_t wrong[2] = {0, 0};
        for (size_t k = 0; k < DP_QR_FORMAT_MODULES; k++)
            wrong[k % 2] += modules[expected[k].row * side + expected[k].column] != expected[k].dark;
        const size_t in_one = wrong[0] < wrong[1] ? wrong[0] : wrong[1];
        const size_t distance = DP_QR_FORMAT_MODULES * in_one + wrong[0] + wrong[1];
        if (distance < least) {
            least = distance;
            least_in_one = in_one;
            *best = layout;
        }
    }
    return least_in_one <= MOST_FORMAT_ERRORS;
}

/* The last blocks have one more data word than the first. */
static size_t data_in_block(struct dp_qr_blocks blocks, size_t block)
{
    return (blocks.data_words + block) / blocks.count;
}

static bool draw(const void *context, const uint16_t *words, uint8_t *modules)
{
    const struct layout *layout = context;
    const struct dp_qr_blocks blocks = dp_qr_blocks(layout->format);
    const size_t short_length = data_in_block(blocks, 0), side = dp_qr_side(layout->format.version);
    uint8_t dealt[DP_QR_MOST_WORDS];
    for (size_t block = 0; block < blocks.count; block++) {
        for (size_t i = 0; i < short_length; i++)
            dealt[i * blocks.count + block] = (uint8_t)*words++;
        if (data_in_block(blocks, block) > short_length)
            dealt[blocks.data_words - (blocks.count - block)] = (uint8_t)*words++;
        for (size_t i = 0; i < blocks.check_words; i++)
            dealt[blocks.data_words + i * blocks.count + block] = (uint8_t)*words++;
    }
    struct dotpitch_symbol symbol = {.rows = side, .columns = side, .modules = memset(modules, 0, side * side)};
    dp_qr_place(layout->format.version, dealt, blocks.data_words + blocks.count * blocks.check_words, &symbol);
    dp_qr_apply_mask(layout->format, layout->mask, modules);
    return true;
}

/* Table 9: the smallest symbols keep some check words against misreading. */
static size_t reserved_words(struct dp_qr_format format)
{
    static const uint8_t reserved[3][4] = {{3, 2, 1, 1}, {2, 0, 0, 0}, {1, 0, 0, 0}};
    return format.version <= 3 ? reserved[format.version - 1][format.level - DOTPITCH_QR_L] : 0;
}

static enum dp_outcome read_blocks(const struct layout *layout, struct dp_codewords *codewords,
                                   struct dp_decoding *decoding)
{
    struct dotpitch_reading *reading = decoding->reading;
    const struct dp_qr_blocks blocks = dp_qr_blocks(layout->format);
    if (!dp_codewords_gather(codewords, decoding))
        return DP_SHORT_OF_MEMORY;
    uint8_t data[DP_BITS_SIZE(8 * DP_QR_MOST_WORDS)] = {0}, *next = data;
    for (size_t i = 0, first = 0, checks = blocks.check_words; i < blocks.count; i++) {
        const struct dotpitch_block block = {.words = data_in_block(blocks, i) + checks,
                                             .check_words = checks,
                                             .capacity = checks - reserved_words(layout->format)};
        const enum dp_outcome outcome =
            dp_codewords_correct(codewords, DP_GF256_QR, first, block, checks - RESERVED_WITH_ERASURES, reading);
        if (outcome != DP_DECODED)
            return outcome;
        for (size_t k = 0; k < block.words - checks; k++)
            *next++ = (uint8_t)codewords->words[first + k];
        first += block.words;
    }
    draw(layout, codewords->words, reading->modules);
    (void)snprintf(reading->description, sizeof reading->description, "version %u, level %c, mask %u",
                   layout->format.version, dp_qr_level_letter(layout->format.level), layout->mask);
    struct dp_bit_reader reader = {.bytes = data, .end = 8 * blocks.data_words};
    return dp_qr_read_message(&reader, layout->format.version, decoding) ? DP_DECODED : DP_BAD_MESSAGE;
}

enum dp_outcome dp_qr_decode(struct dp_decoding *decoding)
{
    const size_t side = decoding->reading->columns;
    if (decoding->reading->rows != side || side < dp_qr_side(1) || side > DP_QR_LONGEST_SIDE || side % 4 != 1 ||
        !has_finders(decoding->modules, side))
        return DP_NO_PATTERN;
    struct layout layout = {0};
    if (!read_format(decoding->modules, side, &layout))
        return DP_TOO_DAMAGED;
    const struct dp_qr_blocks blocks = dp_qr_blocks(layout.format);
    struct dp_codewords codewords = {
        blocks.data_words + blocks.count * blocks.check_words, 8, draw, &layout, NULL, NULL};
    const enum dp_outcome outcome = read_blocks(&layout, &codewords, decoding);
    dp_codewords_free(&codewords);
    return outcome;
}
