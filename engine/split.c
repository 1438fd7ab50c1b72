/* One message to the symbols of a Structured Append. */
#include "characters.h"
#include "datamatrix/datamatrix.h"
#include "message.h"
#include "opening.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_CHARACTERS = 7089 }; /* that any symbol holds: the digits of a QR Code */

/* A place where a part may begin: before a character and the ECIs that precede it. */
struct cut {
    uint32_t at;     /* in the tokens */
    uint32_t weight; /* of all before it */
    dp_token eci;    /* the ECI in force, unless another follows at once; else 0 */
};

struct split {
    struct dp_input input;
    dp_encoder *encode;
    struct dotpitch_options options;
    bool repeat_fnc1;
    struct cut *cuts; /* one for each character, and one for the end */
    size_t characters;
    dp_token *part; /* room for the longest */
    struct dotpitch_symbol **symbols;
};

/* Roughly the room that a token takes: every symbology packs a run of digits about twice as tightly as other data. */
static uint32_t weight_of(const struct dp_input *input, size_t at)
{
    const dp_token *token = input->tokens + at;
    const bool beside_digit = (at > 0 && dp_is_digit(token[-1])) || (at + 1 < input->count && dp_is_digit(token[1]));
    return dp_is_digit(*token) && beside_digit ? 1 : 2;
}

/* A flag at the start stays with the first character, and ECIs at the end with the last. */
static void find_cuts(struct split *split)
{
    const struct dp_input *input = &split->input;
    const size_t opening = dp_read_opening(input).length;
    struct cut cut = {0};
    dp_token eci = 0;
    uint32_t weight = 0;
    for (size_t at = 0; at < input->count;) {
        const dp_token token = input->tokens[at];
        const bool character = at >= opening && !dp_is_eci(token);
        eci = dp_is_eci(token) ? token : eci;
        for (size_t left = dp_character_length(eci, input->tokens + at, input->count - at); left > 0; left--)
            weight += weight_of(input, at++);
        if (character) {
            split->cuts[split->characters++] = cut;
            cut = (struct cut){(uint32_t)at, weight, at < input->count && dp_is_eci(input->tokens[at]) ? 0 : eci};
        }
    }
    split->cuts[split->characters] = (struct cut){(uint32_t)input->count, weight, 0};
}

/*
 * Encodes the characters from `first` up to `end` as part `index`, from 0. A later part states the ECI again, so
 * that it can be read by itself. If it has no flag, its separators become GS, which no reader can take for one.
 */
static enum dotpitch_status encode_part(struct split *split, size_t index, size_t first, size_t end,
                                        struct dotpitch_error *error)
{
    const struct cut *from = &split->cuts[first];
    const bool flagged = index == 0 || split->repeat_fnc1;
    size_t count = 0;
    if (from->eci)
        split->part[count++] = from->eci;
    if (index > 0 && flagged)
        split->part[count++] = DP_FNC1;
    for (size_t i = from->at; i < split->cuts[end].at; i++)
        split->part[count++] = split->input.tokens[i] == DP_FNC1 && !flagged ? DP_GS : split->input.tokens[i];

    struct dotpitch_symbol *symbol = NULL;
    split->options.part.index = (unsigned)index + 1;
    const enum dotpitch_status status =
        split->encode(&(struct dp_input){split->part, count}, &split->options, &symbol, error);
    if (status == DOTPITCH_OK) {
        dotpitch_symbol_free(split->symbols[index]);
        split->symbols[index] = symbol;
    }
    return status;
}

/* The furthest that a part may reach, if each later one is to have a character. */
static size_t last_end(const struct split *split, size_t index)
{
    return split->characters - (split->options.part.count - 1 - index);
}

/* Gives each part an equal share of the weight that is left. */
static enum dotpitch_status encode_evenly(struct split *split, struct dotpitch_error *error)
{
    const struct cut *cuts = split->cuts;
    const size_t count = split->options.part.count;
    enum dotpitch_status status = DOTPITCH_OK;
    for (size_t index = 0, first = 0; index < count && status == DOTPITCH_OK; index++) {
        const size_t goal =
            cuts[first].weight + (cuts[split->characters].weight - cuts[first].weight) / (count - index);
        size_t end = first + 1;
        while (end < last_end(split, index) && cuts[end].weight + cuts[end + 1].weight <= 2 * goal)
            end++;
        status = encode_part(split, index, first, end, error);
        first = end;
    }
    return status;
}

/* Makes a part as long as will fit, by bisection, and moves *first to its end. */
static enum dotpitch_status fill_part(struct split *split, size_t index, size_t *first, struct dotpitch_error *error)
{
    size_t fits = *first + 1, most = last_end(split, index);
    if (most > *first + MOST_CHARACTERS)
        most = *first + MOST_CHARACTERS;
    enum dotpitch_status status = encode_part(split, index, *first, fits, error);
    while (status == DOTPITCH_OK && fits < most) {
        const size_t end = most - (most - fits) / 2;
        status = encode_part(split, index, *first, end, error);
        if (status == DOTPITCH_OK) {
            fits = end;
        } else if (status == DOTPITCH_ERROR_TOO_LONG) {
            most = end - 1;
            status = DOTPITCH_OK;
        }
    }
    *first = fits;
    return status;
}

/* Weights are only estimates, so data that nearly fills its symbols may fit when each is filled in turn. */
static enum dotpitch_status encode_tightly(struct split *split, struct dotpitch_error *error)
{
    const struct dotpitch_type_info *info = dotpitch_type_info(split->options.type);
    const unsigned count = split->options.part.count;
    size_t first = 0;
    for (size_t index = 0; index < count; index++) {
        const enum dotpitch_status status = fill_part(split, index, &first, error);
        if (status != DOTPITCH_OK)
            return status;
    }
    if (first == split->characters)
        return DOTPITCH_OK;
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "%u such symbols of %s hold %zu characters of this data, which has %zu: shorten it%s", count,
                   info->title, first, split->characters, count < info->most_parts ? ", or raise split=" : "");
}

/* ---- What names the message ---- */

/* ISO/IEC 18004, 8.3: the exclusive or of all its bytes. */
static unsigned qr_parity(const struct dp_input *input)
{
    const struct dp_opening opening = dp_read_opening(input);
    unsigned parity = 0;
    for (size_t i = 0; i < input->count; i++) {
        if (dp_is_byte(input->tokens[i]))
            parity ^= input->tokens[i];
        else if (input->tokens[i] == DP_FNC1 && i >= opening.length)
            parity ^= DP_GS;
    }
    return parity;
}

/* An FNV-1a hash, so that a reader is unlikely to join the parts of different labels. */
static unsigned datamatrix_file_id(const struct dp_input *input)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < input->count; i++)
        hash = (hash ^ input->tokens[i]) * 16777619U;
    return hash % DP_DM_FILE_IDS + 1;
}

static enum dotpitch_status set_id(struct split *split, struct dotpitch_error *error)
{
    struct dotpitch_part *part = &split->options.part;
    if (split->options.type == DOTPITCH_QR) {
        if (part->id[0])
            return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                           "the id of a split QR Code is the parity of its data, and is worked out; leave out id=");
        (void)snprintf(part->id, sizeof part->id, "%u", qr_parity(&split->input));
    } else if (split->options.type == DOTPITCH_DATAMATRIX && !part->id[0]) {
        (void)snprintf(part->id, sizeof part->id, "%u", datamatrix_file_id(&split->input));
    }
    return DOTPITCH_OK;
}

/* ---- The whole ---- */

static enum dotpitch_status encode_parts(struct split *split, struct dotpitch_error *error)
{
    if (!split->cuts || !split->part)
        return DP_NO_MEMORY(error);
    /*
     * In QR Code the GS1 flag changes what '%' means, so each symbol needs it. In Aztec Code and Data Matrix it
     * belongs to the first alone: a reader that joins the parts would take a later one for a separator.
     */
    const struct dp_opening opening = dp_read_opening(&split->input);
    split->repeat_fnc1 = split->options.type == DOTPITCH_QR && opening.fnc1 && opening.indicator_length == 0;

    find_cuts(split);
    if (split->characters < split->options.part.count)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "%u parts need a character each, and the data has %zu; lower split=", split->options.part.count,
                       split->characters);
    enum dotpitch_status status = set_id(split, error);
    if (status == DOTPITCH_OK)
        status = encode_evenly(split, error);
    return status == DOTPITCH_ERROR_TOO_LONG ? encode_tightly(split, error) : status;
}

static enum dotpitch_status encode_prepared(struct split *split, struct dp_prepared *prepared,
                                            struct dotpitch_error *error)
{
    split->input = (struct dp_input){prepared->tokens, prepared->count};
    split->encode = prepared->symbology->encode;
    split->cuts = malloc((prepared->count + 1) * sizeof *split->cuts);
    split->part = malloc((prepared->count + 2) * sizeof *split->part);
    const enum dotpitch_status status = encode_parts(split, error);
    free(split->cuts);
    free(split->part);
    if (status == DOTPITCH_OK) {
        split->symbols[0]->text = prepared->text;
        prepared->text = NULL;
    }
    return status;
}

enum dotpitch_status dotpitch_encode_split(const struct dotpitch_message *message,
                                           const struct dotpitch_options *options, size_t count,
                                           struct dotpitch_symbol **symbols, struct dotpitch_error *error)
{
    struct dotpitch_error unread;
    if (!error)
        error = &unread;
    for (size_t i = 0; i < count; i++)
        symbols[i] = NULL;
    if (options->part.count || options->part.index)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "split= numbers the parts itself; leave out part=");

    struct split split = {.options = *options, .symbols = symbols};
    split.options.part.index = 1;
    split.options.part.count = count < UINT_MAX ? (unsigned)count : UINT_MAX;
    struct dp_prepared prepared;
    enum dotpitch_status status = dp_prepare(message, &split.options, &prepared, error);
    if (status == DOTPITCH_OK)
        status = encode_prepared(&split, &prepared, error);
    dp_prepared_free(&prepared);
    for (size_t i = 0; status != DOTPITCH_OK && i < count; i++) {
        dotpitch_symbol_free(symbols[i]);
        symbols[i] = NULL;
    }
    return status;
}
