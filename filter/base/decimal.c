#include "base/decimal.h"

#include <ctype.h>
#include <math.h>

static void drop_last_zeros(struct decimal *number)
{
    while (number->count > 0 && number->digits[number->count - 1] == '0')
        number->count--;
    if (number->count == 0)
        *number = (struct decimal){0};
}

static bool read_exponent(const char *text, const char *end, int *exponent)
{
    const bool negative = text < end && *text == '-';
    text += text < end && (*text == '-' || *text == '+');
    const char *first = text;
    for (*exponent = 0; text < end && isdigit((unsigned char)*text) && *exponent <= LARGEST_EXPONENT; text++)
        *exponent = *exponent * 10 + (*text - '0');
    *exponent = negative ? -*exponent : *exponent;
    return text > first && text == end;
}

bool decimal_parse(const char *text, size_t length, struct decimal *number)
{
    if (length == 0 || length > LARGEST_EXPONENT)
        return false;
    const char *end = text + length;
    *number = (struct decimal){.negative = *text == '-'};
    text += *text == '-' || *text == '+';
    bool has_digit = false, has_point = false;
    for (; text < end && (isdigit((unsigned char)*text) || (*text == '.' && !has_point)); text++) {
        has_point |= *text == '.';
        has_digit |= *text != '.';
        if (*text == '.')
            continue;
        if (*text == '0' && number->count == 0) {
            number->point -= has_point;
            continue;
        }
        if (number->count == DECIMAL_DIGITS && *text != '0')
            return false;
        if (number->count < DECIMAL_DIGITS)
            number->digits[number->count++] = *text;
        number->point += !has_point;
    }
    int exponent = 0;
    if (!has_digit || (text < end && ((*text != 'e' && *text != 'E') || !read_exponent(text + 1, end, &exponent))))
        return false;
    number->point += exponent;
    drop_last_zeros(number);
    return number->point >= -LARGEST_EXPONENT && number->point <= LARGEST_EXPONENT;
}

void decimal_round(struct decimal *number, int places)
{
    const int kept = number->point + places;
    if (kept >= number->count)
        return;
    const bool up = kept >= 0 && number->digits[kept] >= '5';
    number->count = kept > 0 ? kept : 0;
    while (up && number->count > 0 && number->digits[number->count - 1] == '9')
        number->count--;
    if (up && number->count == 0) {
        number->digits[number->count++] = '1';
        number->point++;
    } else if (up) {
        number->digits[number->count - 1]++;
    }
    drop_last_zeros(number);
}

char decimal_digit(const struct decimal *number, int place)
{
    const int index = number->point - 1 - place;
    return (char)(index >= 0 && index < number->count ? number->digits[index] : '0');
}

int decimal_places(const struct decimal *number)
{
    return number->count > number->point ? number->count - number->point : 0;
}

void decimal_write(const struct decimal *number, int places, struct buffer *out)
{
    if (number->negative)
        buffer_add_byte(out, '-');
    for (int place = number->point > 0 ? number->point - 1 : 0; place >= -places; place--) {
        if (place == -1)
            buffer_add_byte(out, '.');
        buffer_add_byte(out, (uint8_t)decimal_digit(number, place));
    }
}

double decimal_value(const struct decimal *number)
{
    double value = 0;
    for (int i = 0; i < number->count; i++)
        value = value * 10 + (number->digits[i] - '0');
    const int exponent = number->point - number->count;
    value = exponent < 0 ? value / pow(10, -exponent) : value * pow(10, exponent);
    return number->negative ? -value : value;
}
