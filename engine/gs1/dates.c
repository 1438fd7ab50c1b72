/* The rules for dates and times in GS1 fields. */
#include "content.h"

#define REFUSE(...) DP_FAIL(error, DOTPITCH_ERROR_DATA, __VA_ARGS__)

static enum dotpitch_status check_day(struct dp_gs1_text text, unsigned first_day, struct dotpitch_error *error)
{
    static const uint8_t days[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const size_t year_digits = text.length - 4;
    const char *form = year_digits == 2 ? "YYMMDD" : "YYYYMMDD";
    const unsigned year = dp_gs1_number_at(text, 0, year_digits), month = dp_gs1_number_at(text, year_digits, 2),
                   day = dp_gs1_number_at(text, year_digits + 2, 2);
    if (month < 1 || month > 12)
        return REFUSE("there is no month %02u; write the date as %s", month, form);
    const bool leap_day = month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day < first_day || day > days[month - 1] + (unsigned)leap_day)
        return REFUSE("month %02u of that year has no day %02u; write the date as %s", month, day, form);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_gs1_check_date(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_day(text, 1, error);
}

enum dotpitch_status dp_gs1_check_date_or_month(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_day(text, 0, error);
}

enum dotpitch_status dp_gs1_check_sixtieth(struct dp_gs1_text text, struct dotpitch_error *error)
{
    if (dp_gs1_number_at(text, 0, 2) > 59)
        return REFUSE("minutes and seconds go up to 59, not %.2s", text.characters);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_gs1_check_time(struct dp_gs1_text text, struct dotpitch_error *error)
{
    if (dp_gs1_number_at(text, 0, 2) > 23)
        return REFUSE("hours go up to 23, not %.2s", text.characters);
    return text.length > 2 ? dp_gs1_check_sixtieth((struct dp_gs1_text){text.characters + 2, 2}, error) : DOTPITCH_OK;
}
