/* Dates of the Gregorian calendar, without a time zone. They do not go through time_t, which may end in 2038. */
#ifndef BASE_CALENDAR_H
#define BASE_CALENDAR_H

#include <stdbool.h>
#include <time.h>

struct date {
    int year, month, day; /* each from 1 */
    int hour, minute, second;
};

/* The years run from 1 to 9999. */
bool date_is_valid(const struct date *date);

/* Both leave a date that is not valid if they run out of that range. A month that is too short ends the count. */
struct date date_add_days(struct date date, long days);
struct date date_add_months(struct date date, long months);

/* For strftime(). The date is valid. */
struct tm date_fields(const struct date *date);

#endif
