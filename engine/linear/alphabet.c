#include "linear/alphabet.h"

#include <stdio.h>
#include <string.h>

int dp_place_in(const char *set, dp_token token)
{
    const char *found = token != 0 && dp_is_byte(token) ? strchr(set, (int)token) : NULL;
    return found ? (int)(found - set) : -1;
}

struct dp_character_name dp_name_character(dp_token byte)
{
    struct dp_character_name name = {"a space"};
    if (byte < ' ' || byte > '~')
        (void)snprintf(name.text, sizeof name.text, "byte 0x%02X", (unsigned)byte);
    else if (byte != ' ')
        (void)snprintf(name.text, sizeof name.text, "'%c'", (int)byte);
    return name;
}

char dp_check_digit(const char *digits, size_t count)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (unsigned)(digits[i] - '0') * ((count - i) % 2 ? 3 : 1);
    return (char)('0' + (10 - sum % 10) % 10);
}

enum dotpitch_status dp_compare_check_digit(char right, char given, struct dotpitch_error *error)
{
    if (given != right)
        return DP_FAIL(error, DOTPITCH_ERROR_CHECK_DIGIT, "the check digit should be %c, not %c", right, given);
    return DOTPITCH_OK;
}
