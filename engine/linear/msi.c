/* MSI, or Modified Plessey. It has no standard: each digit is four bits, and each bit a bar and a space. */
#include "linear/number.h"

#define CHECKS "none|mod10|mod1010|mod11|mod1110|ncr11|ncr1110"

enum { QUIET_ZONE = 12, MOST_CHECK_DIGITS = 2 };

static const struct {
    uint8_t highest_weight; /* of the modulo 11 digit, which comes first; 0 without one */
    uint8_t mod10_digits;
} schemes[] = {
    [DOTPITCH_MSI_NONE] = {0, 0},    [DOTPITCH_MSI_MOD10] = {0, 1},   [DOTPITCH_MSI_MOD1010] = {0, 2},
    [DOTPITCH_MSI_MOD11] = {7, 0},   [DOTPITCH_MSI_MOD1110] = {7, 1}, [DOTPITCH_MSI_NCR11] = {9, 0},
    [DOTPITCH_MSI_NCR1110] = {9, 1},
};

/* Luhn's rule: every other digit, from the last, is doubled, and the digits of the results are added. */
static unsigned mod10_digit(const char *digits, size_t count)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++) {
        const unsigned value = (unsigned)(digits[i] - '0') * ((count - i) % 2 ? 2 : 1);
        sum += value / 10 + value % 10;
    }
    return (10 - sum % 10) % 10;
}

/* The weights rise from 2 at the last digit, and start again after the highest. The result may be 10. */
static unsigned mod11_digit(const char *digits, size_t count, unsigned highest_weight)
{
    size_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (size_t)(digits[count - 1 - i] - '0') * (2 + i % (highest_weight - 1));
    return (unsigned)((11 - sum % 11) % 11);
}

static enum dotpitch_status add_check_digits(struct dp_number *number, enum dotpitch_msi_check check,
                                             struct dotpitch_error *error)
{
    if ((size_t)check >= DP_COUNT(schemes))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not one of MSI's check digits", (int)check);
    if (schemes[check].highest_weight) {
        const unsigned digit = mod11_digit(number->digits, number->count, schemes[check].highest_weight);
        if (digit == 10)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "the modulo 11 check digit of this number is 10, on which readers disagree; use another "
                           "number, or check=mod10");
        number->digits[number->count++] = (char)('0' + digit);
    }
    for (unsigned i = 0; i < schemes[check].mod10_digits; i++, number->count++)
        number->digits[number->count] = (char)('0' + mod10_digit(number->digits, number->count));
    return DOTPITCH_OK;
}

enum dotpitch_status dp_msi_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                   struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_number number;
    _Static_assert(sizeof number.digits >= DP_LINEAR_MOST_CHARACTERS + MOST_CHECK_DIGITS, "room for the check digits");
    enum dotpitch_status status = dp_number_read(input, options->type, &number, error);
    if (status == DOTPITCH_OK)
        status = add_check_digits(&number, options->msi.check, error);
    if (status != DOTPITCH_OK)
        return status;

    struct dp_linear linear = {0};
    dp_linear_add(&linear, "21");
    for (size_t i = 0; i < number.count; i++) {
        for (int bit = 3; bit >= 0; bit--)
            dp_linear_add(&linear, (number.digits[i] - '0') >> bit & 1 ? "21" : "12");
        linear.text[linear.text_length++] = number.digits[i];
    }
    dp_linear_add(&linear, "121");
    status = dp_linear_finish(&linear, options->type, symbol, error);
    if (status == DOTPITCH_OK)
        (*symbol)->quiet.left = (*symbol)->quiet.right = QUIET_ZONE;
    return status;
}

static bool set_check(struct dotpitch_options *options, const char *value)
{
    unsigned place = DOTPITCH_MSI_MOD10;
    const bool known = !value || dp_parse_choice(value, CHECKS, &place);
    options->msi.check = (enum dotpitch_msi_check)place;
    return known;
}

const struct dp_option dp_msi_options[] = {
    {{"check", CHECKS, "add check digits; without a value, mod10"}, set_check},
    {{NULL, NULL, NULL}, NULL},
};
