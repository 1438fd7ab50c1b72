/*
 * Dates and numbers as people type them. A text may be read in several ways, which are given as bits. The other values
 * of its column often leave only one.
 */
#ifndef TEMPLATE_READINGS_H
#define TEMPLATE_READINGS_H

#include "base/calendar.h"
#include "base/decimal.h"
#include "base/settings.h"
#include "job/data/names.h"

/* Bit 1 << order is set for each order in which the text is a date, and dates[order] is then that date. */
struct date_readings {
    unsigned orders;
    bool
        is_plain; /* It shows its order itself, by a year in front or a month's name, and says nothing of the others. */
    bool has_dots; /* Where dates are written with dots, the day comes first. */
    struct date dates[DATES_YMD + 1];
};

struct date_readings read_date(struct slice text);

enum decimal_mark { MARK_POINT, MARK_COMMA };

/* Bit 1 << mark is set for each decimal mark with which the text is a number. The other mark may group its digits. */
struct number_readings {
    unsigned marks;
    struct decimal numbers[2];
};

struct number_readings read_number(struct slice text);

/* As in 9.5011E+12, which is what a spreadsheet makes of a long number. */
bool is_scientific(struct slice text);

#endif
