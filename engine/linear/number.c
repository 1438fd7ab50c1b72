#include "linear/number.h"

/* Whether the input starts as "5.90123E" or "4e" does. */
static bool is_scientific(const struct dp_input *input)
{
    size_t at = 1;
    if (input->count < 2 || !dp_is_digit(input->tokens[0]))
        return false;
    if (dp_place_in(".,", input->tokens[at]) >= 0)
        for (at++; at < input->count && dp_is_digit(input->tokens[at]);)
            at++;
    return at < input->count && dp_place_in("Ee", input->tokens[at]) >= 0;
}

enum dotpitch_status dp_number_read(const struct dp_input *input, enum dotpitch_type type, struct dp_number *number,
                                    struct dotpitch_error *error)
{
    *number = (struct dp_number){.count = input->count};
    if (is_scientific(input))
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "this number is in scientific notation and has lost digits: " DP_SPREADSHEET_ADVICE);
    if (input->count > DP_LINEAR_MOST_CHARACTERS)
        return dp_linear_check_length(input, type, error);
    for (size_t i = 0; i < input->count; i++) {
        if (!dp_is_digit(input->tokens[i]))
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%s holds only digits, not %s (character %zu)",
                           dotpitch_type_info(type)->title, dp_name_character(input->tokens[i]).text, i + 1);
        number->digits[i] = (char)input->tokens[i];
    }
    return DOTPITCH_OK;
}

enum dotpitch_status dp_number_complete(struct dp_number *number, size_t length, enum dotpitch_type type,
                                        struct dotpitch_error *error)
{
    if (number->count != length && number->count != length - 1)
        return DP_FAIL(error, number->count > length ? DOTPITCH_ERROR_TOO_LONG : DOTPITCH_ERROR_DATA,
                       "%s takes %zu digits, or %zu without the check digit, not %zu%s",
                       dotpitch_type_info(type)->title, length, length - 1, number->count,
                       number->count > length ? "" : "; " DP_SPREADSHEET_ADVICE);
    const char check = dp_check_digit(number->digits, length - 1);
    if (number->count < length)
        number->digits[number->count++] = check;
    return dp_compare_check_digit(check, number->digits[length - 1], error);
}
