/* QR Code, model 2: options, error correction and the symbol. */
#include "qr.h"
#include "blocks.h"
#include "symbology.h"

#include <stdio.h>

/* ---- Options ---- */

#define LEVELS "l|m|q|h"

static bool set_level(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    const bool known = dp_parse_choice(value, LEVELS, &place);
    options->qr.level = (enum dotpitch_qr_level)(DOTPITCH_QR_L + place);
    return known;
}

static bool set_version(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, DP_QR_VERSIONS, &options->qr.version);
}

static bool set_size(struct dotpitch_options *options, const char *value)
{
    unsigned rows, columns;
    if (!dp_parse_pair(value, 'x', &rows, &columns) || rows != columns)
        return false;
    for (options->qr.version = 1; options->qr.version <= DP_QR_VERSIONS; options->qr.version++)
        if (dp_qr_side(options->qr.version) == rows)
            return true;
    return false;
}

static bool set_mask(struct dotpitch_options *options, const char *value)
{
    options->qr.fixed_mask = true;
    return dp_parse_number(value, 0, DP_QR_MASKS - 1, &options->qr.mask);
}

const struct dp_option dp_qr_options[] = {
    {{"ecc", LEVELS, "the error correction level: 7, 15, 25 or 30 %; default m"}, set_level},
    {{"version", "1..40", "a fixed version; default: the smallest"}, set_version},
    {{"size", "21x21|25x25|...|177x177", "a fixed version, by its modules"}, set_size},
    {{"mask", "0..7", "a fixed data mask; default: the one with the lowest penalty"}, set_mask},
    {{NULL, NULL, NULL}, NULL}};

static enum dotpitch_status check_options(const struct dotpitch_qr_options *options, struct dotpitch_error *error)
{
    if ((unsigned)options->level > DOTPITCH_QR_H)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a QR Code level", (int)options->level);
    if (options->version > DP_QR_VERSIONS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "QR Code has versions 1 to %d, not %u", DP_QR_VERSIONS,
                       options->version);
    if (options->fixed_mask && options->mask >= DP_QR_MASKS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "QR Code has masks 0 to %d, not %u", DP_QR_MASKS - 1,
                       options->mask);
    return DOTPITCH_OK;
}

/* ---- The symbol ---- */

static struct dotpitch_symbol *make_symbol(const struct dp_qr_data *data, const struct dotpitch_qr_options *options)
{
    const struct dp_qr_format format = data->format;
    const struct dp_qr_blocks blocks = dp_qr_blocks(format);
    uint8_t words[DP_QR_MOST_WORDS];
    if (!dp_qr_interleave(data->words, blocks, words))
        return NULL;
    struct dotpitch_symbol *symbol = dp_symbol_new(DOTPITCH_QR, dp_qr_side(format.version), dp_qr_side(format.version));
    if (!symbol)
        return NULL;

    dp_qr_place(format.version, words, blocks.data_words + blocks.count * blocks.check_words, symbol);
    const unsigned mask = options->fixed_mask ? options->mask : dp_qr_best_mask(format, symbol->modules);
    dp_qr_apply_mask(format, mask, symbol->modules);
    dp_symbol_set_quiet(symbol, 4);
    (void)snprintf(symbol->description, sizeof symbol->description, "version %u, level %c, mask %u", format.version,
                   dp_qr_level_letter(format.level), mask);
    return symbol;
}

enum dotpitch_status dp_qr_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                  struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    enum dotpitch_status status = check_options(&options->qr, error);
    if (status != DOTPITCH_OK)
        return status;
    unsigned parity = 0;
    if (options->part.id[0] && !dp_parse_number(options->part.id, 0, UINT8_MAX, &parity))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "a QR Code id is the parity of the whole message, a number from 0 to 255, not '%s'",
                       options->part.id);

    struct dp_qr_data data = {0};
    status = dp_qr_encodation(input, options, parity, &data, error);
    if (status != DOTPITCH_OK)
        return status;
    *symbol = make_symbol(&data, &options->qr);
    return *symbol ? DOTPITCH_OK : DP_NO_MEMORY(error);
}
