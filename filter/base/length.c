#include "base/length.h"

#include "base/buffer.h"
#include "base/geometry.h"

#include <string.h>
#include <strings.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

const char *number_scan(const char *text, double *number)
{
    const bool negative = *text == '-';
    if (negative || *text == '+')
        text++;
    double value = 0, divisor = 1;
    size_t digits = 0;
    for (; is_digit(*text); text++, digits++)
        value = value * 10 + (*text - '0');
    if ((*text == '.' || *text == ',') && is_digit(text[1]))
        for (text++; is_digit(*text); text++, digits++) {
            value = value * 10 + (*text - '0');
            divisor *= 10;
        }
    if (digits == 0 || digits > 30)
        return NULL;
    *number = (negative ? -value : value) / divisor;
    return text;
}

const char *length_scan(const char *text, struct length *length)
{
    /* A longer name stands before the one that starts it. */
    static const struct {
        const char *name;
        struct length one;
    } units[] = {
        {"mm", {LENGTH_INCHES, 1 / MM_PER_INCH}},
        {"cm", {LENGTH_INCHES, 10 / MM_PER_INCH}},
        {"inch", {LENGTH_INCHES, 1}},
        {"in", {LENGTH_INCHES, 1}},
        {"pt", {LENGTH_INCHES, 1 / POINTS_PER_INCH}},
        {"mils", {LENGTH_INCHES, 0.001}},
        {"mil", {LENGTH_INCHES, 0.001}},
        {"dots", {LENGTH_DOTS, 1}},
        {"dot", {LENGTH_DOTS, 1}},
    };
    double number;
    text = number_scan(text, &number);
    for (size_t i = 0; text && i < COUNT(units); i++) {
        const size_t size = strlen(units[i].name);
        if (strncasecmp(text, units[i].name, size) == 0) {
            *length = (struct length){units[i].one.unit, units[i].one.value * number};
            return text + size;
        }
    }
    return NULL;
}

bool length_parse(const char *text, struct length *length)
{
    const char *rest = length_scan(text, length);
    return rest && !*rest;
}

double length_dots(struct length length, double dots_per_inch)
{
    return length.unit == LENGTH_INCHES ? length.value * dots_per_inch : length.value;
}
