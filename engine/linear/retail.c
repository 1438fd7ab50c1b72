/* EAN-13, EAN-8, UPC-A and UPC-E, with their add-ons (ISO/IEC 15420). */
#include "linear/patterns.h"
#include "linear/upce.h"

#include <string.h>

enum { ADD_ON_QUIET_ZONE = 5 };

struct layout {
    size_t digits;
    int columns;
    unsigned quiet_left, quiet_right; /* the right one is also the gap before an add-on */
    size_t caption_count, guard_count;
    struct dotpitch_caption captions[4];
    struct dotpitch_span guards[3];
};

/* In the order of enum dotpitch_type. UPC-A's outer digits have long bars, and stand outside in small type. */
/* clang-format off */
static const struct layout layouts[] = {
    {13, 95, 11, 7, 3, 3,
     {{0, 1, .span = {-8, -1}}, {1, 6, .span = {3, 45}}, {7, 6, .span = {50, 92}}},
     {{0, 3}, {45, 50}, {92, 95}}},
    {8, 67, 7, 7, 2, 3,
     {{0, 4, .span = {3, 31}}, {4, 4, .span = {36, 64}}},
     {{0, 3}, {31, 36}, {64, 67}}},
    {12, 95, 9, 9, 4, 3,
     {{0, 1, {-8, -1}, .small = true}, {1, 5, .span = {10, 45}}, {6, 5, .span = {50, 85}},
      {11, 1, {96, 103}, .small = true}},
     {{0, 10}, {45, 50}, {85, 95}}},
    {8, 51, 9, 7, 3, 2,
     {{0, 1, {-8, -1}, .small = true}, {1, 6, .span = {3, 45}}, {7, 1, {51, 58}, .small = true}},
     {{0, 3}, {45, 51}}},
};
/* clang-format on */

static void add_digit(struct dp_linear *linear, char digit, bool in_set_b)
{
    for (size_t i = 0; i < 4; i++)
        linear->elements[linear->count++] = dp_retail_patterns[digit - '0'][in_set_b ? 3 - i : i];
}

static void add_two_halves(struct dp_linear *linear, const struct dp_number *number)
{
    const size_t half = number->count / 2, implied = number->count % 2;
    const char *sets = dp_ean13_sets[implied ? number->digits[0] - '0' : 0];
    dp_linear_add(linear, "111");
    for (size_t i = 0; i < half; i++)
        add_digit(linear, number->digits[implied + i], sets[i] == 'B');
    dp_linear_add(linear, "11111");
    for (size_t i = 0; i < half; i++)
        add_digit(linear, number->digits[implied + half + i], false);
    dp_linear_add(linear, "111");
}

static void add_upce(struct dp_linear *linear, const char *digits)
{
    const char *sets = dp_upce_sets[digits[7] - '0'];
    dp_linear_add(linear, "111");
    for (size_t i = 0; i < 6; i++)
        add_digit(linear, digits[1 + i], (sets[i] == 'B') == (digits[0] == '0'));
    dp_linear_add(linear, "111111");
}

/* An add-on has no check digit: its number sets serve as one. */
static const char *add_on_sets(const struct dp_input *add_on)
{
    static const char two_digit_sets[4][3] = {"AA", "AB", "BA", "BB"};
    if (add_on->count == 2)
        return two_digit_sets[((add_on->tokens[0] - '0') * 10 + add_on->tokens[1] - '0') % 4];
    unsigned sum = 0;
    for (size_t i = 0; i < add_on->count; i++)
        sum += (add_on->tokens[i] - '0') * (i % 2 ? 9 : 3);
    return dp_upce_sets[sum % 10] + 1;
}

static void add_add_on(struct dp_linear *linear, const struct dp_input *add_on, unsigned gap)
{
    const char *sets = add_on_sets(add_on);
    linear->elements[linear->count++] = (char)('0' + gap);
    for (size_t i = 0; i < add_on->count; i++) {
        dp_linear_add(linear, i == 0 ? "112" : "11");
        add_digit(linear, (char)add_on->tokens[i], sets[i] == 'B');
    }
    linear->text[linear->text_length++] = '+';
    dp_linear_show(linear, add_on->tokens, add_on->count);
}

static enum dotpitch_status check_add_on(const struct dp_input *add_on, struct dotpitch_error *error)
{
    if (add_on->count != 2 && add_on->count != 5)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "the add-on after the '+' has 2 or 5 digits, not %zu",
                       add_on->count);
    for (size_t i = 0; i < add_on->count; i++)
        if (!dp_is_digit(add_on->tokens[i]))
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "the add-on after the '+' holds only digits, not %s",
                           dp_name_character(add_on->tokens[i]).text);
    return DOTPITCH_OK;
}

static void apply_layout(struct dotpitch_symbol *symbol, const struct layout *layout, size_t add_on_digits)
{
    symbol->quiet.left = layout->quiet_left;
    symbol->quiet.right = add_on_digits ? ADD_ON_QUIET_ZONE : layout->quiet_right;
    symbol->caption_count = layout->caption_count;
    symbol->guard_count = layout->guard_count;
    memcpy(symbol->captions, layout->captions, sizeof layout->captions);
    memcpy(symbol->guards, layout->guards, sizeof layout->guards);
    if (add_on_digits) {
        const struct dotpitch_span span = {layout->columns + (int)layout->quiet_right, (int)symbol->columns};
        symbol->captions[symbol->caption_count++] =
            (struct dotpitch_caption){layout->digits + 1, add_on_digits, span, .above = true};
        symbol->guards[symbol->guard_count++] = span;
    }
}

enum dotpitch_status dp_retail_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const struct layout *layout = &layouts[options->type - DOTPITCH_EAN13];
    const bool upce = options->type == DOTPITCH_UPCE;
    struct dp_input primary = {input->tokens, 0}, add_on = {NULL, 0};
    while (primary.count < input->count && input->tokens[primary.count] != '+')
        primary.count++;
    if (primary.count < input->count)
        add_on = (struct dp_input){input->tokens + primary.count + 1, input->count - primary.count - 1};

    struct dp_number number;
    enum dotpitch_status status = dp_number_read(&primary, options->type, &number, error);
    if (status == DOTPITCH_OK)
        status =
            upce ? dp_upce_complete(&number, error) : dp_number_complete(&number, layout->digits, options->type, error);
    if (status == DOTPITCH_OK && add_on.tokens)
        status = check_add_on(&add_on, error);
    if (status != DOTPITCH_OK)
        return status;

    struct dp_linear linear = {.text_length = number.count};
    memcpy(linear.text, number.digits, number.count);
    if (upce)
        add_upce(&linear, number.digits);
    else
        add_two_halves(&linear, &number);
    if (add_on.count)
        add_add_on(&linear, &add_on, layout->quiet_right);
    status = dp_linear_finish(&linear, options->type, symbol, error);
    if (status == DOTPITCH_OK)
        apply_layout(*symbol, layout, add_on.count);
    return status;
}
