/* MaxiCode (ISO/IEC 16023): its two messages and their error correction. */
#include "maxicode/carrier.h"
#include "maxicode/code_sets.h"
#include "maxicode/placement.h"
#include "reed_solomon.h"
#include "symbology.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The primary message has as many check words as data. The secondary one has 40, or 56 in mode 5. */
enum { PRIMARY = DP_MAXICODE_PRIMARY_WORDS, SECONDARY = DP_MAXICODE_WORDS - 2 * PRIMARY };
enum { STANDARD_DATA = SECONDARY - 40, ENHANCED_DATA = SECONDARY - 56, QUIET_ZONE = 1 };

static size_t secondary_data(unsigned mode)
{
    return mode == 5 ? ENHANCED_DATA : STANDARD_DATA;
}

/* Fills in the data words of both messages, one after the other. */
static enum dotpitch_status make_data(const struct dp_input *input, const struct dotpitch_maxicode_options *settled,
                                      const struct dotpitch_part *part, uint16_t *data, struct dotpitch_error *error)
{
    size_t used = 0, need;
    if (settled->mode <= 3) {
        dp_maxicode_pack(settled, data);
        used = PRIMARY;
    } else {
        data[used++] = (uint16_t)settled->mode;
    }
    /* 4.9: a pad where data would start announces a Structured Append. */
    if (part->count) {
        data[used++] = DP_MAXICODE_PAD;
        data[used++] = (uint16_t)((part->index - 1) << 3 | (part->count - 1));
    }
    const size_t room = PRIMARY + secondary_data(settled->mode) - used;
    const enum dotpitch_status status = dp_maxicode_compact(input, data + used, room, &need, error);
    if (status == DOTPITCH_OK && need > room)
        return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG, "MaxiCode mode %u holds %zu codewords; this data needs %zu",
                       settled->mode, room, need);
    return status;
}

/* 4.10: the secondary message's odd and even codewords are corrected apart. */
static bool protect(const uint16_t *data, size_t secondary_count, uint16_t *words)
{
    memcpy(words, data, PRIMARY * sizeof *words);
    if (!dp_reed_solomon(DP_GF64, words, PRIMARY, words + PRIMARY, PRIMARY))
        return false;
    for (size_t parity = 0; parity < 2; parity++) {
        uint16_t half[SECONDARY / 2];
        const size_t count = secondary_count / 2;
        for (size_t i = 0; i < count; i++)
            half[i] = data[PRIMARY + 2 * i + parity];
        if (!dp_reed_solomon(DP_GF64, half, count, half + count, DP_COUNT(half) - count))
            return false;
        for (size_t i = 0; i < DP_COUNT(half); i++)
            words[2 * (PRIMARY + i) + parity] = half[i];
    }
    return true;
}

enum dotpitch_status dp_maxicode_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                        struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    if (options->part.id[0])
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "MaxiCode's Structured Append has no id; leave out id=");
    dp_token *tokens = malloc(input->count * sizeof *tokens);
    if (!tokens)
        return DP_NO_MEMORY(error);
    memcpy(tokens, input->tokens, input->count * sizeof *tokens);

    struct dp_input rest = {tokens, input->count};
    struct dotpitch_maxicode_options settled;
    uint16_t data[PRIMARY + STANDARD_DATA], words[DP_MAXICODE_WORDS];
    enum dotpitch_status status = dp_maxicode_settle(options, tokens, &rest.count, &settled, error);
    if (status == DOTPITCH_OK)
        status = make_data(&rest, &settled, &options->part, data, error);
    free(tokens);
    if (status != DOTPITCH_OK)
        return status;
    if (!protect(data, secondary_data(settled.mode), words))
        return DP_NO_MEMORY(error);

    struct dotpitch_symbol *made = dp_symbol_new(options->type, DP_MAXICODE_ROWS, DP_MAXICODE_COLUMNS);
    if (!made)
        return DP_NO_MEMORY(error);
    dp_maxicode_place(words, made->modules);
    made->layout = DOTPITCH_LAYOUT_HEXAGONS;
    dp_symbol_set_quiet(made, QUIET_ZONE);
    (void)snprintf(made->description, sizeof made->description, "mode %u", settled.mode);
    *symbol = made;
    return DOTPITCH_OK;
}

static bool set_mode(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 2, 6, &options->maxicode.mode);
}

/* Options ignore letter case, and a postcode has only capitals. */
static bool set_postcode(struct dotpitch_options *options, const char *value)
{
    const size_t length = strlen(value);
    if (length == 0 || length >= sizeof options->maxicode.postcode)
        return false;
    for (size_t i = 0; i <= length; i++)
        options->maxicode.postcode[i] = (char)(value[i] >= 'a' && value[i] <= 'z' ? value[i] - 'a' + 'A' : value[i]);
    return true;
}

static bool set_country(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, 999, &options->maxicode.country);
}

static bool set_service(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 0, 999, &options->maxicode.service);
}

const struct dp_option dp_maxicode_options[] = {
    {{"mode", "2..6", "2, 3: for carriers; 4: plain; 5: more error correction; 6: programs the reader"}, set_mode},
    {{"postcode", "up to 9 digits or 6 characters", "the destination's, in modes 2 and 3"}, set_postcode},
    {{"country", "1..999", "the destination's ISO 3166 number, such as 840"}, set_country},
    {{"service", "0..999", "the carrier's class of service; default 0"}, set_service},
    {{NULL, NULL, NULL}, NULL},
};
