#include "gs1/gs1.h"

#include "gs1/identifiers.h"

#include <stdlib.h>
#include <string.h>

enum { SHORTEST_AI = 2, LONGEST_AI = DP_GS1_LONGEST_AI };

static const struct dp_gs1_identifier unknown_identifier = {.name = "unknown field", .parts = {{DP_GS1_TEXT, 1, 90}}};

/* Reads a bracketed AI at the start of `text`. Returns its length with the brackets, or 0 if there is none. */
static size_t read_ai(struct dp_gs1_text text, char ai[LONGEST_AI + 1])
{
    const char *characters = text.characters;
    if (text.length == 0 || (characters[0] != '(' && characters[0] != '['))
        return 0;
    size_t end = 1;
    while (end < text.length && end <= LONGEST_AI && dp_is_digit((unsigned char)characters[end]))
        end++;
    if (end <= SHORTEST_AI || end == text.length || characters[end] != (characters[0] == '(' ? ')' : ']'))
        return 0;
    memcpy(ai, characters + 1, end - 1);
    ai[end - 1] = '\0';
    return end + 1;
}

/*
 * In the round form, a bracket that is not part of an AI may be data or a slip of the
 * finger, as in "(10)A(17270131", so it is refused.
 */
enum dotpitch_status dp_gs1_read_field(struct dp_gs1_text *rest, struct dp_gs1_field *field,
                                       struct dotpitch_error *error)
{
    const size_t start = read_ai(*rest, field->ai);
    if (start == 0)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "GS1 data starts with an Application Identifier in brackets, as in (01)09501101530003");
    const bool round = rest->characters[0] == '(';
    const char open = round ? '(' : '[', close = round ? ')' : ']';
    size_t end = start;
    while (end < rest->length && rest->characters[end] != open && rest->characters[end] != close)
        end++;
    field->value = (struct dp_gs1_text){rest->characters + start, end - start};
    *rest = (struct dp_gs1_text){rest->characters + end, rest->length - end};

    char next[LONGEST_AI + 1];
    if (rest->length && !read_ai(*rest, next))
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "after (%s) comes a '%c' that belongs to no Application Identifier of 2 to 4 digits%s",
                       field->ai, rest->characters[0],
                       round ? "; if it is data, write every identifier in square brackets, as in [21]ab(C6)" : "");
    return DOTPITCH_OK;
}

/* Cuts a value into its parts, as far as it goes. Returns whether its length is one that the field can have. */
static bool cut(const struct dp_gs1_part *parts, struct dp_gs1_text value, struct dp_gs1_text *pieces)
{
    bool complete = true;
    for (size_t i = 0; i < DP_GS1_MOST_PARTS; i++) {
        const size_t length = value.length < parts[i].most ? value.length : parts[i].most;
        complete = complete && (length >= parts[i].least || (length == 0 && parts[i].optional));
        pieces[i] = (struct dp_gs1_text){value.characters, length};
        value = (struct dp_gs1_text){value.characters + length, value.length - length};
    }
    return complete && value.length == 0;
}

static enum dotpitch_status refuse_length(const struct dp_gs1_part *parts, size_t length, struct dotpitch_error *error)
{
    size_t least = 0, most = 0;
    for (size_t i = 0; i < DP_GS1_MOST_PARTS; i++) {
        least += parts[i].optional ? 0 : parts[i].least;
        most += parts[i].most;
    }
    if (least == most)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "its length must be %zu, not %zu%s", most, length,
                       parts[0].content == DP_GS1_KEY && length < most
                           ? "; write it with its leading zeros, which spreadsheets drop, and its check digit"
                           : "");
    if (length < least || length > most)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "its length must be %zu to %zu, not %zu", least, most, length);
    return DP_FAIL(error, DOTPITCH_ERROR_DATA, "a length of %zu leaves its last part incomplete", length);
}

static enum dotpitch_status check_value(const struct dp_gs1_part *parts, struct dp_gs1_text value, bool allow_unknown,
                                        struct dotpitch_error *error)
{
    struct dp_gs1_text pieces[DP_GS1_MOST_PARTS];
    const bool fits = cut(parts, value, pieces);
    enum dotpitch_status status = DOTPITCH_OK;
    for (size_t i = 0; i < DP_GS1_MOST_PARTS && status == DOTPITCH_OK; i++)
        status = dp_gs1_check_characters(parts[i].content, pieces[i], error);
    if (status == DOTPITCH_OK && !fits)
        return refuse_length(parts, value.length, error);
    for (size_t i = 0; i < DP_GS1_MOST_PARTS && pieces[i].length && status == DOTPITCH_OK; i++)
        status = dp_gs1_check_rule(parts[i].content, pieces[i], allow_unknown, error);
    return status;
}

static enum dotpitch_status check_field(const struct dp_gs1_field *field, bool allow_unknown,
                                        struct dotpitch_error *error)
{
    const struct dp_gs1_identifier *identifier = dp_gs1_find(field->ai);
    if (!identifier && !allow_unknown)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "(%s) is not a known GS1 Application Identifier; gs1=unchecked lets it through", field->ai);
    if (!identifier)
        identifier = &unknown_identifier;
    struct dotpitch_error cause;
    if (check_value(identifier->parts, field->value, allow_unknown, &cause) != DOTPITCH_OK)
        return DP_FAIL(error, cause.code, "(%s) %s: %s", field->ai, identifier->name, cause.message);
    return DOTPITCH_OK;
}

static size_t add_tokens(dp_token *tokens, const char *characters, size_t length)
{
    for (size_t i = 0; i < length; i++)
        tokens[i] = (unsigned char)characters[i];
    return length;
}

static enum dotpitch_status read_fields(struct dp_gs1_text rest, bool allow_unknown, dp_token *tokens, size_t *count,
                                        struct dotpitch_error *error)
{
    *count = 0;
    for (bool needs_fnc1 = true; rest.length;) {
        struct dp_gs1_field field;
        enum dotpitch_status status = dp_gs1_read_field(&rest, &field, error);
        if (status == DOTPITCH_OK)
            status = check_field(&field, allow_unknown, error);
        if (status != DOTPITCH_OK)
            return status;
        if (needs_fnc1)
            tokens[(*count)++] = DP_FNC1;
        *count += add_tokens(tokens + *count, field.ai, strlen(field.ai));
        *count += add_tokens(tokens + *count, field.value.characters, field.value.length);
        needs_fnc1 = !dp_gs1_length_is_predefined(field.ai, field.value.length);
    }
    return DOTPITCH_OK;
}

enum dotpitch_status dp_gs1_parse(const uint8_t *bytes, size_t length, bool allow_unknown, dp_token **tokens,
                                  size_t *count, char **text, struct dotpitch_error *error)
{
    /* A field loses two brackets and gains at most one FNC1. */
    *tokens = malloc(length * sizeof **tokens);
    *text = calloc(length + 1, 1);
    if (!*tokens || !*text)
        return DP_NO_MEMORY(error);
    /* No field can hold a square bracket. */
    for (size_t i = 0; i < length; i++)
        (*text)[i] = (char)(bytes[i] == '[' ? '(' : bytes[i] == ']' ? ')' : bytes[i]);
    return read_fields((struct dp_gs1_text){(const char *)bytes, length}, allow_unknown, *tokens, count, error);
}
