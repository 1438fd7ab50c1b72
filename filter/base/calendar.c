#include "base/calendar.h"

enum { LAST_YEAR = 9999, DAYS_IN_400_YEARS = 146097 };

static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

/* Days are numbered from 0, which is Monday the first of January of the year 1. */
static long first_day_of(int year)
{
    const long before = year - 1;
    return before * 365 + before / 4 - before / 100 + before / 400;
}

static int day_in_year(const struct date *date)
{
    int days = date->day - 1;
    for (int month = 1; month < date->month; month++)
        days += days_in_month(date->year, month);
    return days;
}

bool date_is_valid(const struct date *date)
{
    return date->year >= 1 && date->year <= LAST_YEAR && date->month >= 1 && date->month <= 12 && date->day >= 1 &&
           date->day <= days_in_month(date->year, date->month) && date->hour >= 0 && date->hour < 24 &&
           date->minute >= 0 && date->minute < 60 && date->second >= 0 && date->second <= 60;
}

struct date date_add_days(struct date date, long days)
{
    days += first_day_of(date.year) + day_in_year(&date);
    if (days < 0 || days >= first_day_of(LAST_YEAR + 1))
        return (struct date){0};
    date.year = (int)(days * 400 / DAYS_IN_400_YEARS) + 2;
    while (first_day_of(date.year) > days)
        date.year--;
    date.day = (int)(days - first_day_of(date.year)) + 1;
    for (date.month = 1; date.day > days_in_month(date.year, date.month); date.month++)
        date.day -= days_in_month(date.year, date.month);
    return date;
}

struct date date_add_months(struct date date, long months)
{
    months += date.year * 12L + date.month - 1;
    if (months < 12 || months / 12 > LAST_YEAR)
        return (struct date){0};
    date.year = (int)(months / 12);
    date.month = (int)(months % 12) + 1;
    if (date.day > days_in_month(date.year, date.month))
        date.day = days_in_month(date.year, date.month);
    return date;
}

struct tm date_fields(const struct date *date)
{
    const int day = day_in_year(date);
    return (struct tm){.tm_year = date->year - 1900,
                       .tm_mon = date->month - 1,
                       .tm_mday = date->day,
                       .tm_hour = date->hour,
                       .tm_min = date->minute,
                       .tm_sec = date->second,
                       .tm_yday = day,
                       .tm_wday = (int)((first_day_of(date->year) + day + 1) % 7),
                       .tm_isdst = -1};
}
