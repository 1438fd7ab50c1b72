/* Aztec Code and Aztec Runes: options, the choice of size, codewords and the mode message. */
#include "aztec.h"
#include "reed_solomon.h"
#include "symbology.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_ECC = 5,
    DEFAULT_ECC = 23,
    MOST_ECC = 95,
    EXTRA_CHECK_WORDS = 3,
    COMPACT_LAYERS = 4,
    COMPACT_DATA_WORDS = 64, /* all that its mode message can count (7.2.3) */
    INIT_LAYERS = 22,
    MOST_LAYERS = 32,
    MODE_WORDS = 10
};

/* ---- Options ---- */

static bool set_ecc(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, LEAST_ECC, MOST_ECC, &options->aztec.ecc_percent);
}

static bool set_layers(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, MOST_LAYERS, &options->aztec.layers);
}

static bool set_compact(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->aztec.format = DOTPITCH_AZTEC_COMPACT;
    return true;
}

static bool set_full(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->aztec.format = DOTPITCH_AZTEC_FULL;
    return true;
}

const struct dp_option dp_aztec_options[] = {
    {{"ecc", "5..95", "the least error correction, in per cent of the symbol; default 23"}, set_ecc},
    {{"layers", "1..32", "a fixed number of layers; default: the fewest"}, set_layers},
    {{"compact", NULL, "a compact symbol, of 1 to 4 layers"}, set_compact},
    {{"full", NULL, "a full-range symbol, of 1 to 32 layers"}, set_full},
    {{NULL, NULL, NULL}, NULL}};

static enum dotpitch_status check_options(const struct dotpitch_options *options, struct dotpitch_error *error)
{
    const struct dotpitch_aztec_options *aztec = &options->aztec;
    const bool compact = aztec->format == DOTPITCH_AZTEC_COMPACT;
    if (aztec->ecc_percent && (aztec->ecc_percent < LEAST_ECC || aztec->ecc_percent > MOST_ECC))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "Aztec Code takes %d to %d %% error correction, not %u", LEAST_ECC,
                       MOST_ECC, aztec->ecc_percent);
    if ((unsigned)aztec->format > DOTPITCH_AZTEC_FULL)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not an Aztec Code format", (int)aztec->format);
    if (aztec->layers > (compact ? COMPACT_LAYERS : MOST_LAYERS))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "Aztec Code has up to %d layers if compact and %d if full, not %u",
                       COMPACT_LAYERS, MOST_LAYERS, aztec->layers);
    if (options->reader_init && aztec->layers > (compact ? 1 : INIT_LAYERS))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "an Aztec Code that programs the reader has 1 layer if compact and up to %d if full, not %u",
                       INIT_LAYERS, aztec->layers);
    for (const char *c = options->part.id; *c; c++)
        if (*c <= ' ' || *c > '~')
            return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "an Aztec Code id takes printable ASCII without spaces");
    return DOTPITCH_OK;
}

/* ---- Size ---- */

static size_t total_words(struct dp_aztec_size size)
{
    return dp_aztec_layer_bits(size) / dp_aztec_word_bits(size);
}

static unsigned ecc_percent(const struct dotpitch_options *options)
{
    return options->aztec.ecc_percent ? options->aztec.ecc_percent : DEFAULT_ECC;
}

/* The share of check words is rounded up (11.3). */
static size_t data_capacity(struct dp_aztec_size size, unsigned percent)
{
    const size_t total = total_words(size);
    const size_t check = (total * percent + 99) / 100 + EXTRA_CHECK_WORDS;
    const size_t data = total > check ? total - check : 0;
    return size.compact && data > COMPACT_DATA_WORDS ? COMPACT_DATA_WORDS : data;
}

/* Clauses 9 and 11.5. */
static bool size_allowed(struct dp_aztec_size size, const struct dotpitch_options *options)
{
    const struct dotpitch_aztec_options *aztec = &options->aztec;
    if (aztec->layers && size.layers != aztec->layers)
        return false;
    if (size.compact)
        return aztec->format != DOTPITCH_AZTEC_FULL && size.layers <= (options->reader_init ? 1 : COMPACT_LAYERS);
    if (aztec->format == DOTPITCH_AZTEC_COMPACT)
        return false;
    if (options->reader_init)
        return size.layers <= INIT_LAYERS;
    /* A smaller full-range symbol is as wide as a compact one that holds more. */
    return size.layers >= COMPACT_LAYERS || aztec->layers || aztec->format == DOTPITCH_AZTEC_FULL;
}

struct codewords {
    struct dp_aztec_size size;
    size_t data_count;
    uint16_t words[DP_AZTEC_MOST_WORDS];
};

/* Cuts the stream into words that are never all 0 or all 1 (7.3.2.3). It counts even those that find no room. */
static void make_data_words(const struct dp_bit_writer *stream, struct codewords *codewords)
{
    const unsigned width = dp_aztec_word_bits(codewords->size), ones = (1U << width) - 1;
    size_t count = 0;
    for (size_t at = 0; at < stream->at; count++) {
        unsigned word = dp_get_bits(stream->bytes, at, width);
        if (stream->at - at < width)
            word |= ones >> (stream->at - at);
        const bool stuffed = word <= 1 || word >= ones - 1;
        if (word == 0 || word == ones)
            word ^= 1;
        at += width - stuffed;
        if (count < DP_AZTEC_MOST_WORDS)
            codewords->words[count] = (uint16_t)word;
    }
    codewords->data_count = count;
}

static const char *format_name(struct dp_aztec_size size)
{
    return size.compact ? "compact" : "full";
}

void dp_aztec_describe(struct dp_aztec_size size, char *text, size_t text_size)
{
    (void)snprintf(text, text_size, "%s, %u layer%s", format_name(size), size.layers, size.layers == 1 ? "" : "s");
}

static enum dotpitch_status choose_size(const struct dp_bit_writer *stream, const struct dotpitch_options *options,
                                        struct codewords *codewords, struct dotpitch_error *error)
{
    const unsigned percent = ecc_percent(options);
    size_t capacity = 0;
    for (unsigned i = 0; i < 2 * MOST_LAYERS; i++) {
        const struct dp_aztec_size size = {.compact = i % 2 == 0, .layers = i / 2 + 1};
        if (!size_allowed(size, options))
            continue;
        codewords->size = size;
        capacity = data_capacity(size, percent);
        if (stream->at > capacity * dp_aztec_word_bits(size))
            continue;
        make_data_words(stream, codewords);
        if (codewords->data_count <= capacity)
            return DOTPITCH_OK;
    }

    const struct dp_aztec_size largest = codewords->size;
    const bool limited = options->aztec.layers ? largest.layers < MOST_LAYERS : largest.compact;
    make_data_words(stream, codewords);
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "Aztec Code (%s, %u layer%s) holds %zu codewords at %u %% error correction; this data needs %zu: "
                   "shorten it, %s",
                   format_name(largest), largest.layers, largest.layers == 1 ? "" : "s", capacity, percent,
                   codewords->data_count, limited ? "or allow a larger symbol" : "lower ecc= or use split=");
}

/* ---- Symbols ---- */

/* Cuts the 8 or 16 bits of `value` into words and adds their check words (7.2.4). */
static bool make_mode_message(bool compact, size_t value, uint16_t words[MODE_WORDS])
{
    const size_t count = compact ? 2 : 4;
    for (size_t i = 0; i < count; i++)
        words[i] = value >> 4 * (count - 1 - i) & 0xF;
    return dp_reed_solomon(DP_GF16, words, count, words + count, compact ? 5 : 6);
}

static struct dotpitch_symbol *make_symbol(struct codewords *codewords, bool reader_init)
{
    const struct dp_aztec_size size = codewords->size;
    const size_t total = total_words(size), data = codewords->data_count;
    const unsigned length_bits = size.compact ? 6 : 11;
    const size_t mode = (size.layers - 1) << length_bits | (size_t)reader_init << (length_bits - 1) | (data - 1);
    uint16_t mode_message[MODE_WORDS];
    if (!make_mode_message(size.compact, mode, mode_message) ||
        !dp_reed_solomon(dp_aztec_field(size), codewords->words, data, codewords->words + data, total - data))
        return NULL;

    struct dotpitch_symbol *symbol = dp_aztec_draw_words(size, mode_message, codewords->words);
    if (symbol)
        dp_aztec_describe(size, symbol->description, sizeof symbol->description);
    return symbol;
}

enum dotpitch_status dp_aztec_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                     struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    enum dotpitch_status status = check_options(options, error);
    if (status != DOTPITCH_OK)
        return status;
    struct dp_bit_writer stream;
    if (!dp_aztec_encodation(input, &options->part, &stream))
        return DP_NO_MEMORY(error);
    struct codewords codewords = {0};
    status = choose_size(&stream, options, &codewords, error);
    free(stream.bytes);
    if (status != DOTPITCH_OK)
        return status;
    *symbol = make_symbol(&codewords, options->reader_init);
    return *symbol ? DOTPITCH_OK : DP_NO_MEMORY(error);
}

/* Annex A: a compact core whose mode message is the value, with every other bit inverted. */
enum dotpitch_status dp_aztec_rune_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                          struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    (void)options;
    size_t value = 0, digits = 0;
    for (; digits < input->count && digits < 3 && dp_is_digit(input->tokens[digits]); digits++)
        value = 10 * value + input->tokens[digits] - '0';
    if (digits < input->count || value > UINT8_MAX)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "an Aztec Rune holds a number from 0 to 255, in up to three digits; use aztec for other data");

    uint16_t words[MODE_WORDS] = {0};
    if (!make_mode_message(true, value, words))
        return DP_NO_MEMORY(error);
    for (size_t i = 0; i < MODE_WORDS; i++)
        words[i] ^= 0xA;
    *symbol = dp_aztec_draw_words((struct dp_aztec_size){.compact = true}, words, NULL);
    if (!*symbol)
        return DP_NO_MEMORY(error);
    memcpy((*symbol)->description, "rune", sizeof "rune");
    return DOTPITCH_OK;
}
