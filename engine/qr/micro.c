/* Micro QR Code (ISO/IEC 18004:2015): the versions M1 to M4. */
#include "blocks.h"
#include "segments.h"
#include "small.h"
#include "symbology.h"

#include <stdio.h>
#include <stdlib.h>

#define LEVELS "l|m|q"

enum { VERSIONS = 4, MASKS = 4, MOST_WORDS = 24, FORMAT_LINE = 8 };

/* Tables 7 and 9, in the order of the symbol numbers of Table 13. M1 only detects errors, and counts as level L. */
static const struct size {
    uint8_t version, level, data_bits, check_words;
} sizes[] = {{1, DOTPITCH_QR_L, 20, 2},   {2, DOTPITCH_QR_L, 40, 5}, {2, DOTPITCH_QR_M, 32, 6},
             {3, DOTPITCH_QR_L, 84, 6},   {3, DOTPITCH_QR_M, 68, 8}, {4, DOTPITCH_QR_L, 128, 8},
             {4, DOTPITCH_QR_M, 112, 10}, {4, DOTPITCH_QR_Q, 80, 14}};

/* Tables 2 and 3. */
static const struct dp_qr_headers headers[VERSIONS] = {
    {0, {0}, {3}}, {1, {0, 1}, {4, 3}}, {2, {0, 1, 2, 3}, {5, 4, 4, 3}}, {3, {0, 1, 2, 3}, {6, 5, 5, 4}}};

static size_t side_of(unsigned version)
{
    return 9 + 2 * (size_t)version;
}

/* ---- Options ---- */

static bool set_level(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    const bool known = dp_parse_choice(value, LEVELS, &place);
    options->qr.level = (enum dotpitch_qr_level)(DOTPITCH_QR_L + place);
    return known;
}

static bool set_version(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value + (*value == 'm'), 1, VERSIONS, &options->qr.version);
}

static bool set_size(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    const bool known = dp_parse_choice(value, "11x11|13x13|15x15|17x17", &place);
    options->qr.version = place + 1;
    return known;
}

static bool set_mask(struct dotpitch_options *options, const char *value)
{
    options->qr.fixed_mask = true;
    return dp_parse_number(value, 0, MASKS - 1, &options->qr.mask);
}

const struct dp_option dp_microqr_options[] = {
    {{"ecc", LEVELS, "the error correction level; default: the highest that fits the smallest version"}, set_level},
    {{"version", "m1..m4", "a fixed version, with its m or without; default: the smallest"}, set_version},
    {{"size", "11x11|13x13|15x15|17x17", "a fixed version, by its modules"}, set_size},
    {{"mask", "0..3", "a fixed data mask; default: the one with the best score"}, set_mask},
    {{NULL, NULL, NULL}, NULL}};

/* ---- The size ---- */

/* Takes the smallest version that the options allow, and in it the highest level. */
static enum dotpitch_status choose_size(const struct dp_qr_segments *segments,
                                        const struct dotpitch_qr_options *options, const struct size **chosen,
                                        struct dotpitch_error *error)
{
    const struct size *best = NULL, *largest = NULL;
    for (const struct size *size = sizes; size < sizes + DP_COUNT(sizes); size++) {
        if ((options->version && size->version != options->version) ||
            (options->level && size->level != options->level))
            continue;
        if (!largest || size->data_bits > largest->data_bits)
            largest = size;
        if ((!best || size->version == best->version) &&
            dp_qr_search(segments, &headers[size->version - 1]) <= size->data_bits)
            best = size;
    }
    *chosen = best;
    if (best)
        return DOTPITCH_OK;
    if (!largest)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "Micro QR Code has M1 with ecc=l, M2 and M3 with l or m, and M4 with l, m or q");
    const size_t need = dp_qr_search(segments, &headers[largest->version - 1]);
    if (need == DP_QR_IMPOSSIBLE)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "Micro QR Code M%u holds only digits%s; allow a larger version",
                       largest->version, largest->version == 1 ? "" : ", capitals, space and $ % * + - . / :");
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "Micro QR Code M%u at level %c holds %u bits; this data needs %zu: shorten it, %sor %s",
                   largest->version, dp_qr_level_letter(largest->level), largest->data_bits, need,
                   largest->level == DOTPITCH_QR_L ? "" : "lower ecc=, ",
                   largest->version < VERSIONS ? "allow a larger version" : "use rmqr or qr");
}

/* ---- The symbol ---- */

/* In M1 and M3 the last data codeword has four bits. It counts as eight for the check words, and is never a pad. */
static bool make_bits(const struct dp_qr_segments *segments, const struct size *size, struct dp_bit_writer *stream)
{
    uint8_t data[DP_BITS_SIZE(8 * MOST_WORDS)] = {0}, words[MOST_WORDS];
    struct dp_bit_writer writer = {data, 0};
    dp_qr_search(segments, &headers[size->version - 1]);
    dp_qr_write_segments(segments, &headers[size->version - 1], size->data_bits, &writer);
    dp_qr_pad(&writer, 1 + 2U * size->version, size->data_bits / 8);

    const struct dp_qr_blocks block = {1, size->check_words, (size->data_bits + 7U) / 8};
    if (!dp_qr_interleave(data, block, words))
        return false;
    for (size_t i = 0; i < block.data_words + block.check_words; i++) {
        const unsigned missing = i + 1 == block.data_words ? size->data_bits % 8 : 0;
        dp_put_bits(stream, (uint32_t)words[i] >> missing, 8 - missing);
    }
    return true;
}

/* 7.9.2. */
static void draw_format(struct dotpitch_symbol *symbol, const struct size *size, unsigned mask)
{
    const uint32_t bits = dp_small_qr_bch((uint32_t)(size - sizes) << 2 | mask, 0x537, 10) ^ 0x4445;
    for (size_t i = 0; i < FORMAT_LINE; i++) {
        dp_small_qr_reserve(symbol, i + 1, FORMAT_LINE, bits >> i & 1);
        dp_small_qr_reserve(symbol, FORMAT_LINE, i + 1, bits >> (14 - i) & 1);
    }
}

/* 7.8.3.2: the two edges without a timing pattern should be dark, above all the lighter of them. */
static unsigned best_mask(const struct dotpitch_symbol *symbol)
{
    const size_t last = symbol->rows - 1;
    unsigned best = 0, best_score = 0;
    for (unsigned mask = 0; mask < MASKS; mask++) {
        unsigned right = 0, bottom = 0;
        for (size_t i = 1; i <= last; i++) {
            right += dp_small_qr_masked(symbol, mask, i, last);
            bottom += dp_small_qr_masked(symbol, mask, last, i);
        }
        const unsigned score = right < bottom ? 16 * right + bottom : 16 * bottom + right;
        if (score > best_score) {
            best_score = score;
            best = mask;
        }
    }
    return best;
}

static struct dotpitch_symbol *make_symbol(const struct dp_qr_segments *segments, const struct size *size,
                                           const struct dotpitch_qr_options *options)
{
    uint8_t bits[DP_BITS_SIZE(8 * MOST_WORDS)] = {0};
    struct dp_bit_writer stream = {bits, 0};
    const size_t side = side_of(size->version);
    struct dotpitch_symbol *symbol =
        make_bits(segments, size, &stream) ? dp_symbol_new(DOTPITCH_MICROQR, side, side) : NULL;
    if (!symbol)
        return NULL;

    for (size_t i = 0; i < side; i++) {
        dp_small_qr_reserve(symbol, 0, i, i % 2 == 0);
        dp_small_qr_reserve(symbol, i, 0, i % 2 == 0);
    }
    dp_small_qr_finder(symbol);
    draw_format(symbol, size, 0); /* to keep its modules free of data */
    dp_small_qr_place(symbol, side - 1, bits, stream.at);
    const unsigned mask = options->fixed_mask ? options->mask : best_mask(symbol);
    draw_format(symbol, size, mask);
    dp_small_qr_mask(symbol, mask);
    if (size->version == 1)
        (void)snprintf(symbol->description, sizeof symbol->description, "M1, mask %u", mask);
    else
        (void)snprintf(symbol->description, sizeof symbol->description, "M%u, level %c, mask %u", size->version,
                       dp_qr_level_letter(size->level), mask);
    return symbol;
}

enum dotpitch_status dp_microqr_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                       struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    if (options->qr.fixed_mask && options->qr.mask >= MASKS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "Micro QR Code has masks 0 to %d, not %u", MASKS - 1,
                       options->qr.mask);
    struct dp_qr_segments segments;
    enum dotpitch_status status = dp_qr_segments_make(input, &segments, error);
    if (status != DOTPITCH_OK)
        return status;
    const struct size *size;
    status = choose_size(&segments, &options->qr, &size, error);
    if (status == DOTPITCH_OK) {
        *symbol = make_symbol(&segments, size, &options->qr);
        status = *symbol ? DOTPITCH_OK : DP_NO_MEMORY(error);
    }
    free(segments.places);
    return status;
}
