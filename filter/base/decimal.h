/* Numbers as their decimal digits, so that 2.675 rounds to 2.68 as it does on paper. Nothing depends on the locale. */
#ifndef BASE_DECIMAL_H
#define BASE_DECIMAL_H

#include "base/buffer.h"

enum { DECIMAL_DIGITS = 40, LARGEST_EXPONENT = 400 };

struct decimal {
    bool negative;
    int count; /* of the digits, which have no zero at either end; 0 for the number 0 */
    int point; /* how many places lie before the decimal point; below 0 if zeros follow it */
    char digits[DECIMAL_DIGITS];
};

/* Reads all of "-12.5" or "1.2E+5". Fails if it has more digits than fit, or too large an exponent. */
bool decimal_parse(const char *text, size_t length, struct decimal *number);

/* To so many places after the point, or before it if negative. A half goes away from zero. */
void decimal_round(struct decimal *number, int places);

/* The digit for 10 to the power of `place`. */
char decimal_digit(const struct decimal *number, int place);

/* The places after the point that it needs. */
int decimal_places(const struct decimal *number);

/* Adds the number with so many places after the point. It is not rounded here. */
void decimal_write(const struct decimal *number, int places, struct buffer *out);

double decimal_value(const struct decimal *number);

#endif
