#include "message.h"

#include "gs1/gs1.h"

#include <stdlib.h>

enum { LAST_ECI = 999999 };

static enum dotpitch_status check_options(const struct dotpitch_type_info *info, const struct dotpitch_options *options,
                                          struct dotpitch_error *error)
{
    const struct dotpitch_part *part = &options->part;
    if ((unsigned)options->gs1 > DOTPITCH_GS1_UNCHECKED)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a GS1 mode", (int)options->gs1);
    if (options->gs1 && !(info->features & DOTPITCH_FEATURE_GS1))
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED,
                       "%s cannot carry GS1 data; use gs1-128, datamatrix, qr or aztec", info->title);
    if (options->reader_init && !(info->features & DOTPITCH_FEATURE_READER_INIT))
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED, "%s has no reader initialisation", info->title);
    if (part->id[sizeof part->id - 1])
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "an id has at most %zu characters", sizeof part->id - 1);
    if (!part->count && !part->index)
        return part->id[0] ? DP_FAIL(error, DOTPITCH_ERROR_OPTION, "id= needs part= or split=") : DOTPITCH_OK;
    if (!info->most_parts)
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED, "%s has no Structured Append", info->title);
    if (part->count < 2 || part->count > info->most_parts)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "a message in %s has 2 to %u parts, not %u", info->title,
                       info->most_parts, part->count);
    if (part->index < 1 || part->index > part->count)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "there is no part %u of %u; parts count from 1", part->index,
                       part->count);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_marks(const struct dotpitch_type_info *info, const struct dotpitch_message *message,
                                        struct dotpitch_error *error)
{
    const char *reason = info->type == DOTPITCH_JAB ? ": its readers cannot take it" : "";
    size_t offset = 0;
    for (size_t i = 0; i < message->mark_count; i++) {
        const struct dotpitch_mark *mark = &message->marks[i];
        if (mark->offset < offset || mark->offset > message->length || (unsigned)mark->kind > DOTPITCH_MARK_ECI)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "mark %zu is out of order, outside the data or of no known kind",
                           i);
        offset = mark->offset;
        const bool eci = mark->kind == DOTPITCH_MARK_ECI;
        if (!(info->features & (eci ? DOTPITCH_FEATURE_ECI : DOTPITCH_FEATURE_FNC1)))
            return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED, "%s has no usable %s%s; use aztec, datamatrix or qr",
                           info->title, eci ? "ECI" : "FNC1", reason);
        if (eci && mark->eci > LAST_ECI)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "ECI numbers end at %d, not %lu", LAST_ECI,
                           (unsigned long)mark->eci);
    }
    return DOTPITCH_OK;
}

static enum dotpitch_status merge_marks(const struct dotpitch_message *message, struct dp_prepared *prepared,
                                        struct dotpitch_error *error)
{
    dp_token *tokens = malloc((message->length + message->mark_count) * sizeof *tokens);
    if (!tokens)
        return DP_NO_MEMORY(error);
    size_t count = 0, next = 0;
    for (size_t i = 0; i <= message->mark_count; i++) {
        const struct dotpitch_mark *mark = i < message->mark_count ? &message->marks[i] : NULL;
        for (const size_t end = mark ? mark->offset : message->length; next < end; next++)
            tokens[count++] = message->bytes[next];
        if (mark)
            tokens[count++] = mark->kind == DOTPITCH_MARK_ECI ? DP_ECI + mark->eci : DP_FNC1;
    }
    prepared->tokens = tokens;
    prepared->count = count;
    return DOTPITCH_OK;
}

enum dotpitch_status dp_prepare(const struct dotpitch_message *message, const struct dotpitch_options *options,
                                struct dp_prepared *prepared, struct dotpitch_error *error)
{
    *prepared = (struct dp_prepared){.symbology = dp_symbology(options->type)};
    if (!prepared->symbology)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a barcode type", (int)options->type);
    if (message->length == 0)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "there is no data to encode");
    if (message->length > DOTPITCH_MOST_BYTES || message->mark_count > DOTPITCH_MOST_BYTES)
        return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG, "the data has %zu bytes; no barcode holds more than %d",
                       message->length + message->mark_count, DOTPITCH_MOST_BYTES);

    const struct dotpitch_type_info *info = &prepared->symbology->info;
    enum dotpitch_status status = check_options(info, options, error);
    if (status == DOTPITCH_OK)
        status = check_marks(info, message, error);
    if (status != DOTPITCH_OK)
        return status;

    if (!options->gs1 && options->type != DOTPITCH_GS1_128)
        return merge_marks(message, prepared, error);
    if (message->mark_count)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "GS1 data takes no ECI, and its FNC1s are put in for you");
    if (options->reader_init)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "a symbol cannot both hold GS1 data and program the reader");
    return dp_gs1_parse(message->bytes, message->length, options->gs1 == DOTPITCH_GS1_UNCHECKED, &prepared->tokens,
                        &prepared->count, &prepared->text, error);
}

void dp_prepared_free(struct dp_prepared *prepared)
{
    free(prepared->tokens);
    free(prepared->text);
}
