#include "linear/linear.h"

#include <stdio.h>
#include <string.h>

enum { QUIET_ZONE = 10, LEAST_RATIO = 20, MOST_RATIO = 30 };

void dp_linear_add(struct dp_linear *linear, const char *elements)
{
    while (*elements)
        linear->elements[linear->count++] = *elements++;
}

void dp_linear_interleave(struct dp_linear *linear, const char *bars, const char *spaces)
{
    for (size_t i = 0; i < 5; i++) {
        linear->elements[linear->count++] = bars[i];
        linear->elements[linear->count++] = spaces[i];
    }
}

size_t dp_linear_text(char *text, const dp_token *tokens, size_t count)
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        const dp_token token = tokens[i];
        if (!dp_is_byte(token))
            continue;
        if (token >= 0xA0) {
            text[length++] = (char)(0xC0 | token >> 6);
            text[length++] = (char)(0x80 | (token & 0x3F));
        } else {
            text[length++] = (char)(token < ' ' || token > '~' ? ' ' : token);
        }
    }
    return length;
}

void dp_linear_show(struct dp_linear *linear, const dp_token *tokens, size_t count)
{
    linear->text_length += dp_linear_text(linear->text + linear->text_length, tokens, count);
}

/* Writes "156 modules". snprintf() would take a third as long as all of a short Code 128. */
static void describe_width(struct dotpitch_symbol *symbol)
{
    size_t digits = 0;
    for (size_t rest = symbol->columns; rest > 0; rest /= 10)
        digits++;
    memcpy(symbol->description + digits, " modules", sizeof " modules");
    for (size_t rest = symbol->columns; rest > 0; rest /= 10)
        symbol->description[--digits] = (char)('0' + rest % 10);
}

struct dotpitch_symbol *dp_linear_symbol(enum dotpitch_type type, size_t columns, const char *text, size_t length)
{
    struct dotpitch_symbol *symbol = dp_symbol_with_text(dp_symbol_new(type, 1, columns), text, length);
    if (!symbol)
        return NULL;
    symbol->layout = DOTPITCH_LAYOUT_LINEAR;
    symbol->quiet.left = symbol->quiet.right = QUIET_ZONE;
    describe_width(symbol);
    return symbol;
}

static size_t element_width(const struct dp_linear *linear, size_t index)
{
    const char element = linear->elements[index];
    return element == 'w' ? (linear->ratio_tenths + 5) / 10 : (size_t)(element - '0');
}

enum dotpitch_status dp_linear_finish(const struct dp_linear *linear, enum dotpitch_type type,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    /* The gap after the last character belongs to the quiet zone. */
    const size_t count = linear->count % 2 ? linear->count : linear->count - 1;
    size_t columns = 0;
    for (size_t i = 0; i < count; i++)
        columns += element_width(linear, i);

    struct dotpitch_symbol *made = dp_linear_symbol(type, columns, linear->text, linear->text_length);
    if (!made)
        return DP_NO_MEMORY(error);
    for (size_t i = 0, column = 0; i < count; column += element_width(linear, i++))
        memset(made->modules + column, i % 2 == 0, element_width(linear, i));

    made->ratio_tenths = linear->ratio_tenths;
    if (linear->ratio_tenths)
        (void)snprintf(made->description, sizeof made->description, "%zu bars, ratio %u.%u", (count + 1) / 2,
                       linear->ratio_tenths / 10, linear->ratio_tenths % 10);
    *symbol = made;
    return DOTPITCH_OK;
}

enum dotpitch_status dp_linear_check_length(const struct dp_input *input, enum dotpitch_type type,
                                            struct dotpitch_error *error)
{
    if (input->count <= DP_LINEAR_MOST_CHARACTERS)
        return DOTPITCH_OK;
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "at most %d characters fit in %s; this data has %zu, so use datamatrix or qr",
                   DP_LINEAR_MOST_CHARACTERS, dotpitch_type_info(type)->title, input->count);
}

enum dotpitch_status dp_linear_check_ascii(const struct dp_input *input, enum dotpitch_type type,
                                           struct dotpitch_error *error)
{
    for (size_t i = 0; i < input->count; i++)
        if (input->tokens[i] > 0x7F)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%s holds only ASCII, not %s (character %zu); use code128",
                           dotpitch_type_info(type)->title, dp_name_character(input->tokens[i]).text, i + 1);
    return dp_linear_check_length(input, type, error);
}

enum dotpitch_status dp_linear_use_ratio(struct dp_linear *linear, const struct dotpitch_options *options,
                                         unsigned usual_tenths, struct dotpitch_error *error)
{
    const unsigned tenths = options->linear.ratio_tenths ? options->linear.ratio_tenths : usual_tenths;
    if (tenths < LEAST_RATIO || tenths > MOST_RATIO)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "the ratio of wide to narrow is from 2 to 3, not %u.%u",
                       tenths / 10, tenths % 10);
    linear->ratio_tenths = tenths;
    return DOTPITCH_OK;
}

const char *dp_two_of_five(unsigned digit)
{
    /* The wide elements' weights, 1, 2, 4, 7 and 0, add up to the digit; 11 stands for 0. */
    static const char patterns[10][6] = {"11ww1", "w111w", "1w11w", "ww111", "11w1w",
                                         "w1w11", "1ww11", "111ww", "w11w1", "1w1w1"};
    return patterns[digit];
}

struct dp_ascii_pair dp_ascii_pair(dp_token character)
{
    /* Each row holds from its first character up to the next row's (ISO/IEC 16388, Annex A). */
    static const struct {
        unsigned char first;
        struct dp_ascii_pair pair;
    } runs[] = {{0x00, {'%', 'U'}}, {0x01, {'$', 'A'}}, {0x1B, {'%', 'A'}}, {'!', {'/', 'A'}}, {';', {'%', 'F'}},
                {'@', {'%', 'V'}},  {'[', {'%', 'K'}},  {'`', {'%', 'W'}},  {'a', {'+', 'A'}}, {'{', {'%', 'P'}}};
    size_t run = DP_COUNT(runs) - 1;
    while (runs[run].first > character)
        run--;
    const int step = (int)character - runs[run].first;
    return (struct dp_ascii_pair){runs[run].pair.shift, (char)(runs[run].pair.letter + step)};
}

bool dp_linear_set_check(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->linear.check = true;
    return true;
}

bool dp_linear_set_ratio(struct dotpitch_options *options, const char *value)
{
    unsigned whole, tenths = 0;
    const bool decimal = dp_parse_pair(value, '.', &whole, &tenths) || dp_parse_pair(value, ',', &whole, &tenths);
    if (decimal ? strlen(value) != 3 : !dp_parse_number(value, 2, 3, &whole))
        return false;
    options->linear.ratio_tenths = whole * 10 + tenths;
    return options->linear.ratio_tenths >= LEAST_RATIO && options->linear.ratio_tenths <= MOST_RATIO;
}
