#include "message.h"

#include "characters.h"
#include "gs1/digital_link.h"
#include "gs1/gs1.h"
#include "hibc.h"

#include <stdlib.h>

enum { LAST_ECI = 999999 };

static enum dotpitch_status check_standard(const struct dotpitch_type_info *info, enum dotpitch_gs1 standard,
                                           struct dotpitch_error *error)
{
    static const struct {
        unsigned feature;
        const char *data, *carriers;
    } standards[] = {
        [DOTPITCH_GS1_CHECKED] = {DOTPITCH_FEATURE_GS1, "GS1 data", "gs1-128, datamatrix, qr or aztec"},
        [DOTPITCH_GS1_UNCHECKED] = {DOTPITCH_FEATURE_GS1, "GS1 data", "gs1-128, datamatrix, qr or aztec"},
        [DOTPITCH_DIGITAL_LINK] = {DOTPITCH_FEATURE_DIGITAL_LINK, "a GS1 Digital Link", "qr or datamatrix"},
        [DOTPITCH_HIBC] = {DOTPITCH_FEATURE_HIBC, "HIBC data", "code128, code39, datamatrix, qr or aztec"},
    };
    if ((size_t)standard >= DP_COUNT(standards))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a GS1 mode", (int)standard);
    if (standard && !(info->features & standards[standard].feature))
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED, "%s cannot carry %s; use %s", info->title,
                       standards[standard].data, standards[standard].carriers);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_options(const struct dotpitch_type_info *info, const struct dotpitch_options *options,
                                          struct dotpitch_error *error)
{
    const struct dotpitch_part *part = &options->part;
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

static enum dotpitch_status check_kanji(const struct dotpitch_type_info *info, const struct dotpitch_message *message,
                                        struct dotpitch_error *error)
{
    if (!(info->features & DOTPITCH_FEATURE_KANJI))
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED, "%s has no Kanji mode; use ECI 20", info->title);
    if (message->mark_count > 1 || message->marks[0].offset > 0)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "the Kanji mark must stand first, and be the only mark");
    const uint8_t *bytes = message->bytes;
    for (size_t i = 0; i < message->length; i += bytes[i] < 0x80 ? 1 : 2)
        if (bytes[i] >= 0x80 && (i + 1 == message->length || !dp_is_kanji(bytes[i], bytes[i + 1])))
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "Kanji mode lacks the character at byte %zu; use ECI 20", i + 1);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_marks(const struct dotpitch_type_info *info, const struct dotpitch_message *message,
                                        struct dotpitch_error *error)
{
    const char *reason = info->type == DOTPITCH_JAB ? ": its readers cannot take it" : "";
    size_t offset = 0;
    for (size_t i = 0; i < message->mark_count; i++) {
        const struct dotpitch_mark *mark = &message->marks[i];
        if (mark->kind == DOTPITCH_MARK_KANJI)
            return check_kanji(info, message, error);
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
        if (mark && mark->kind == DOTPITCH_MARK_ECI)
            tokens[count++] = DP_ECI + mark->eci;
        else if (mark)
            tokens[count++] = mark->kind == DOTPITCH_MARK_KANJI ? DP_KANJI : DP_FNC1;
    }
    prepared->tokens = tokens;
    prepared->count = count;
    return DOTPITCH_OK;
}

/* The two small DataBars hold a GTIN, which may be written with its Application Identifier or without. */
static bool follows_standard(const struct dotpitch_message *message, const struct dotpitch_options *options)
{
    if (options->type == DOTPITCH_DATABAR || options->type == DOTPITCH_DATABAR_LIMITED)
        return message->bytes[0] == '(' || message->bytes[0] == '[';
    return options->gs1 || options->type == DOTPITCH_GS1_128 || options->type == DOTPITCH_DATABAR_EXPANDED;
}

static enum dotpitch_status prepare_standard(const struct dotpitch_message *message,
                                             const struct dotpitch_options *options, struct dp_prepared *prepared,
                                             struct dotpitch_error *error)
{
    const char *standard = options->gs1 == DOTPITCH_HIBC ? "HIBC" : "GS1";
    if (message->mark_count)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%s data takes no ECI, and %s", standard,
                       options->gs1 == DOTPITCH_HIBC ? "no FNC1" : "its FNC1s are put in for you");
    if (options->reader_init)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "a symbol cannot both hold %s data and program the reader",
                       standard);
    if (options->gs1 == DOTPITCH_HIBC)
        return dp_hibc_parse(message, prepared, error);
    if (options->gs1 == DOTPITCH_DIGITAL_LINK)
        return dp_link_parse(message, &options->link, prepared, error);
    return dp_gs1_parse(message->bytes, message->length, options->gs1 == DOTPITCH_GS1_UNCHECKED, &prepared->tokens,
                        &prepared->count, &prepared->text, error);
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
    enum dotpitch_status status = check_standard(info, options->gs1, error);
    if (status == DOTPITCH_OK)
        status = check_options(info, options, error);
    if (status == DOTPITCH_OK)
        status = check_marks(info, message, error);
    if (status != DOTPITCH_OK)
        return status;

    if (follows_standard(message, options))
        return prepare_standard(message, options, prepared, error);
    return merge_marks(message, prepared, error);
}

void dp_prepared_free(struct dp_prepared *prepared)
{
    free(prepared->tokens);
    free(prepared->text);
}
