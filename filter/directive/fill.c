/*
 * Putting a row's values into a directive's data. The directive has been parsed by now, so only the data's own
 * notations could still give a value a meaning: escapes, and the brackets of GS1. Neither is allowed to.
 */
#include "directive/grammar.h"

#include "base/job_limits.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

struct filling {
    const struct filler *filler;
    const struct directive *directive;
    bool escapes, gs1;
    bool square;        /* Round identifiers are written in square brackets, so that a value may hold round ones. */
    bool wants_square;  /* A value has a round bracket. */
    bool has_value;     /* Not every field is empty. */
    enum zeros leading; /* of the value that starts the data */
    char name[64];      /* of that value's column, or of the first that is empty */
    struct buffer *data;
};

static size_t count_digits(const char *text, size_t length)
{
    size_t count = 0;
    while (count < length && isdigit((unsigned char)text[count]))
        count++;
    return count;
}

static void add_literal(const struct filling *filling, const char *text, size_t length)
{
    char *copy = (char *)buffer_extend(filling->data, length);
    if (!copy || !length)
        return;
    memcpy(copy, text, length);
    for (size_t at = 0; filling->square && at < length; at++) {
        const size_t end = at + 1 + count_digits(copy + at + 1, length - at - 1);
        if (copy[at] == '(' && end < length && copy[end] == ')') {
            copy[at] = '[';
            copy[end] = ']';
        }
    }
}

/* Whether the data so far ends where an Application Identifier is due, or inside one. */
static bool awaits_identifier(const struct buffer *data)
{
    size_t at = data->length;
    while (at > 0 && isdigit(data->bytes[at - 1]))
        at--;
    return at == 0 || data->bytes[at - 1] == '(' || data->bytes[at - 1] == '[';
}

static bool has_any(const struct field_value *value, const char *characters)
{
    for (; *characters; characters++)
        if (value->length && memchr(value->text, *characters, value->length))
            return true;
    return false;
}

static bool add_value(struct filling *filling, const struct field_value *value, struct fault *fault)
{
    if (filling->gs1 && has_any(value, "[]"))
        return FAIL(fault, "the value of '%.60s' holds a square bracket, which GS1 data cannot; correct the value",
                    value->name);
    filling->wants_square |= filling->gs1 && has_any(value, "()");
    if (filling->data->length == 0 || (!filling->has_value && !*filling->name))
        (void)snprintf(filling->name, sizeof filling->name, "%s", value->name);
    if (filling->data->length == 0)
        filling->leading = value->zeros;
    filling->has_value |= value->length > 0;
    for (size_t i = 0; i < value->length; i++) {
        if (filling->escapes && value->text[i] == '\\')
            buffer_add_byte(filling->data, '\\');
        buffer_add_byte(filling->data, (uint8_t)value->text[i]);
    }
    return filling->data->length <= LIMIT_FILLED_BYTES ||
           FAIL(fault, "with its values the data is over the limit of %d KiB", LIMIT_FILLED_BYTES >> 10);
}

/* Whether the text ends in an escape that the next characters would complete. */
static bool ends_inside_escape(const char *text, size_t length)
{
    for (size_t at = 0; at < length; at++)
        if (text[at] == '\\') {
            at += at + 1 == length ? 1 : text[at + 1] == 'x' ? 3 : text[at + 1] == 'E' ? 7 : 1;
            if (at >= length)
                return true;
        }
    return false;
}

static bool fill_once(struct filling *filling, const char *text, size_t length, struct fault *fault)
{
    const enum field_use use = filling->directive->kind == DIRECTIVE_BARCODE ? FIELD_IN_BARCODE : FIELD_IN_WORDS;
    size_t at = 0;
    filling->data->length = 0;
    for (struct field_span span; field_find(text, length, at, &span); at = span.end) {
        struct field_value value;
        add_literal(filling, text + at, span.start - at);
        if (filling->escapes && ends_inside_escape(text + at, span.start - at))
            return FAIL(fault, "a field cannot complete an escape; write \\\\ for a backslash before it");
        if (filling->gs1 && (at == 0 || span.start > at) && awaits_identifier(filling->data))
            return FAIL(fault, "a value cannot start a GS1 Application Identifier; write each identifier in the "
                               "template, as in (01){{gtin}}(10){{lot}}");
        if (!filling->filler->value(filling->filler->context, text + span.start, span.end - span.start, use, &value,
                                    fault) ||
            !add_value(filling, &value, fault))
            return false;
    }
    add_literal(filling, text + at, length - at);
    return !filling->data->failed || FAIL_MEMORY(fault);
}

static bool is_whole_number_with_zero(const struct directive *directive, const uint8_t *digits, size_t count)
{
    uint8_t padded[32] = "0";
    struct dotpitch_symbol *symbol;
    memcpy(padded + 1, digits, count);
    const bool whole = dotpitch_encode(&(struct dotpitch_message){.bytes = padded, .length = count + 1},
                                       &directive->options, &symbol, NULL) == DOTPITCH_OK;
    dotpitch_symbol_free(symbol);
    return whole;
}

/*
 * A trade number that has lost its leading zero would get a second check digit, and so be another product's. An untyped
 * value that is no valid number with the zero put back cannot have lost one.
 */
static bool check_zeros(const struct filling *filling, struct fault *fault)
{
    const struct buffer *data = filling->data;
    const size_t whole = trade_number_digits(filling->directive);
    const size_t digits = count_digits((const char *)data->bytes, data->length);
    if (filling->leading == ZEROS_KEPT || digits + 1 != whole ||
        (filling->leading == ZEROS_UNKNOWN &&
         (data->bytes[0] == '0' || !is_whole_number_with_zero(filling->directive, data->bytes, digits))))
        return true;
    return FAIL(fault,
                "column '%s' has %.*s, which is one digit short and may have lost a leading zero, so it would print "
                "another product; write {{%s|pad %zu}}, or store all %zu digits as text",
                filling->name, (int)digits, (const char *)data->bytes, filling->name, whole, whole);
}

bool fill_data(const struct filler *filler, const struct directive *directive, const struct reading *reading,
               struct buffer *data, struct fault *fault)
{
    struct field_span span;
    if (!filler || !field_find((const char *)data->bytes, data->length, 0, &span))
        return true;
    const bool barcode = directive->kind == DIRECTIVE_BARCODE;
    struct buffer typed = *data;
    *data = (struct buffer){0};
    struct filling filling = {.filler = filler,
                              .directive = directive,
                              .escapes = reading->notation == NOTATION_ESCAPES,
                              .gs1 = barcode && directive_is_gs1(directive),
                              .data = data};
    bool good = fill_once(&filling, (const char *)typed.bytes, typed.length, fault);
    filling.square = filling.wants_square;
    good = good && (!filling.square || fill_once(&filling, (const char *)typed.bytes, typed.length, fault));
    buffer_free(&typed);
    if (!good || !barcode)
        return good;
    if (!filling.has_value)
        return FAIL(fault, "column '%s' is empty; fill it in, or skip the row with copies-from=", filling.name);
    return check_zeros(&filling, fault);
}
