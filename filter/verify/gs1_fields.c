#include "verify/gs1_fields.h"

#include "gs1/gs1.h"
#include "gs1/identifiers.h"
#include "opening.h"

#include <stdio.h>
#include <stdlib.h>

bool gs1_next_field(const struct buffer *data, size_t *at, struct gs1_field *field)
{
    const struct dp_gs1_identifier *identifier = NULL;
    size_t digits = 0;
    *field = (struct gs1_field){0};
    while (!identifier && digits < 4 && *at + digits < data->length && dp_is_digit(data->bytes[*at + digits])) {
        field->ai[digits] = (char)data->bytes[*at + digits];
        identifier = ++digits >= 2 ? dp_gs1_find(field->ai) : NULL;
    }
    if (!identifier)
        return false;
    field->name = identifier->name;
    field->value = data->bytes + *at + digits;
    const size_t left = data->length - *at - digits;
    while (field->length < left && field->value[field->length] != DP_GS &&
           !dp_gs1_length_is_predefined(field->ai, field->length))
        field->length++;
    *at += digits + field->length + (field->length < left && field->value[field->length] == DP_GS);
    return true;
}

/* The encoder's own checks serve, on the fields in square brackets, which GS1 data cannot hold. */
bool gs1_check_fields(const struct buffer *data, char *reason, size_t size)
{
    struct buffer text = {0};
    struct gs1_field field;
    size_t at = 0;
    while (gs1_next_field(data, &at, &field)) {
        buffer_printf(&text, "[%s]", field.ai);
        buffer_add(&text, field.value, field.length);
    }
    struct dotpitch_error error = {DOTPITCH_ERROR_MEMORY, "out of memory"};
    dp_token *tokens = NULL;
    char *line = NULL;
    size_t count;
    const bool whole = at == data->length && at > 0;
    const bool valid = whole && !text.failed &&
                       dp_gs1_parse(text.bytes, text.length, false, &tokens, &count, &line, &error) == DOTPITCH_OK;
    if (whole)
        (void)snprintf(reason, size, "%s", valid ? "" : error.message);
    else
        (void)snprintf(reason, size, "no known Application Identifier starts at character %zu", at + 1);
    free(tokens);
    free(line);
    buffer_free(&text);
    return valid;
}
