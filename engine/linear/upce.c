#include "linear/upce.h"

#include <string.h>

/* Lengths without the check digit. */
enum { SHORT = 7, LONG = 11 };

/*
 * ISO/IEC 15420, 4.4.4: the last of the short digits says where the others, a to g, stand in the long number.
 * The first form that fits a long number is the only right one.
 */
static const struct form {
    char least, most;
    char layout[LONG + 1];
} forms[] = {
    {'0', '2', "abcg0000def"}, {'3', '3', "abcd00000ef"}, {'4', '4', "abcde00000f"}, {'5', '9', "abcdef0000g"}};

static void expand(const char *digits, char expanded[LONG])
{
    const struct form *form = forms;
    while (digits[SHORT - 1] > form->most)
        form++;
    for (size_t i = 0; i < LONG; i++)
        expanded[i] = (char)(form->layout[i] == '0' ? '0' : digits[form->layout[i] - 'a']);
}

static bool shorten(const char *digits, char shortened[SHORT])
{
    for (const struct form *form = forms; form < forms + DP_COUNT(forms); form++) {
        shortened[SHORT - 1] = form->least;
        for (size_t i = 0; i < LONG; i++)
            if (form->layout[i] != '0')
                shortened[form->layout[i] - 'a'] = digits[i];
        char again[LONG];
        expand(shortened, again);
        if (memcmp(again, digits, LONG) == 0)
            return true;
    }
    return false;
}

/* Whether seven digits are a whole UPC-E, check digit and all, but for its leading zero. */
static bool lacks_leading_zero(const struct dp_number *number)
{
    char digits[SHORT] = {'0'}, expanded[LONG];
    memcpy(digits + 1, number->digits, SHORT - 1);
    expand(digits, expanded);
    return number->digits[0] != '0' && dp_check_digit(expanded, LONG) == number->digits[SHORT - 1];
}

enum dotpitch_status dp_upce_complete(struct dp_number *number, struct dotpitch_error *error)
{
    const bool is_long = number->count == LONG || number->count == LONG + 1;
    if (!is_long && number->count != SHORT && number->count != SHORT + 1)
        return DP_FAIL(error, number->count > LONG ? DOTPITCH_ERROR_TOO_LONG : DOTPITCH_ERROR_DATA,
                       "UPC-E takes 8 digits with its leading 0, or the 12 of its UPC-A, or one fewer without the "
                       "check digit, not %zu%s",
                       number->count, number->count > LONG ? "" : "; " DP_SPREADSHEET_ADVICE);
    if (number->count == SHORT && lacks_leading_zero(number))
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "this may be 0%.7s without its leading zero, which spreadsheets drop; write all 8 digits",
                       number->digits);
    if (number->digits[0] > '1')
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "UPC-E starts with 0 or 1, not %c; " DP_SPREADSHEET_ADVICE,
                       number->digits[0]);

    char expanded[LONG], shortened[SHORT];
    if (is_long)
        memcpy(expanded, number->digits, LONG);
    else
        expand(number->digits, expanded);
    if (!shorten(expanded, shortened))
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%.12s lacks the zeros that UPC-E leaves out; use upca",
                       number->digits);
    if (!is_long && memcmp(shortened, number->digits, SHORT) != 0)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%.7s is not a valid UPC-E: the number %.11s is shortened to %.7s",
                       number->digits, expanded, shortened);

    const char check = dp_check_digit(expanded, LONG);
    const char given = number->digits[is_long ? LONG : SHORT];
    *number = (struct dp_number){.digits[SHORT] = check, .count = SHORT + 1};
    memcpy(number->digits, shortened, SHORT);
    return given ? dp_compare_check_digit(check, given, error) : DOTPITCH_OK;
}
