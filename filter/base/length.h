/* Lengths with a unit, and numbers, as people type them. Neither depends on the locale. */
#ifndef BASE_LENGTH_H
#define BASE_LENGTH_H

#include <stdbool.h>

#define LENGTH_UNITS "mm, cm, in, pt, mil or dots"

enum length_unit { LENGTH_UNSET, LENGTH_INCHES, LENGTH_DOTS };

struct length {
    enum length_unit unit;
    double value;
};

/* Reads "-1.5" or "0,5". Returns what follows the number, or NULL if there is none. */
const char *number_scan(const char *text, double *number);

/* Reads "0.5mm", "0,5MM", "-3dots". Returns what follows the unit, or NULL if there is no length. */
const char *length_scan(const char *text, struct length *length);

/* As length_scan(), for a text that holds nothing else. */
bool length_parse(const char *text, struct length *length);

/* In dots, not rounded. */
double length_dots(struct length length, double dots_per_inch);

#endif
