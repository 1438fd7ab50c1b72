#include "template/readings.h"

#include "base/utf8.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* A year of two digits is below this one, and at most a hundred years before it. */
enum { LAST_SHORT_YEAR = 2069 };

struct cursor {
    const char *at, *end;
};

static bool take(struct cursor *cursor, const char *any_of)
{
    const bool found = cursor->at < cursor->end && strchr(any_of, *cursor->at);
    cursor->at += found;
    return found;
}

/* Returns the number of digits. */
static int take_number(struct cursor *cursor, int *number)
{
    int digits = 0;
    for (*number = 0; cursor->at < cursor->end && isdigit((unsigned char)*cursor->at) && digits < 9; digits++)
        *number = *number * 10 + (*cursor->at++ - '0');
    return digits;
}

static struct slice take_word(struct cursor *cursor)
{
    const char *start = cursor->at;
    while (cursor->at < cursor->end && isalpha((unsigned char)*cursor->at))
        cursor->at++;
    return (struct slice){start, (size_t)(cursor->at - start)};
}

/* The place from 1 of the name that starts with this word, or 0. */
static int find_name(struct slice word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count && word.length >= 3; i++)
        if (strncasecmp(names[i], word.text, word.length) == 0)
            return (int)i + 1;
    return 0;
}

struct part {
    int value, digits; /* A month's name has no digits. */
};

static bool take_part(struct cursor *cursor, struct part *part)
{
    static const char *const months[] = {"January", "February", "March",     "April",   "May",      "June",
                                         "July",    "August",   "September", "October", "November", "December"};
    part->digits = take_number(cursor, &part->value);
    if (part->digits == 0)
        return (part->value = find_name(take_word(cursor), months, COUNT(months))) != 0;
    struct cursor after = *cursor;
    const struct slice ending = take_word(&after);
    static const char *const ordinals[] = {"st", "nd", "rd", "th"};
    for (size_t i = 0; i < COUNT(ordinals) && ending.length == 2; i++)
        if (memcmp(ending.text, ordinals[i], 2) == 0)
            *cursor = after;
    return true;
}

/* A time zone is passed over: the label shows the time as it is written. */
static bool take_time(struct cursor *cursor, struct date *time)
{
    int unused;
    if (cursor->at == cursor->end)
        return true;
    (void)take(cursor, ",");
    if (!take(cursor, "T ") || !take_number(cursor, &time->hour) || !take(cursor, ":") ||
        take_number(cursor, &time->minute) != 2 || (take(cursor, ":") && take_number(cursor, &time->second) != 2))
        return false;
    if (take(cursor, ".,"))
        (void)take_number(cursor, &unused);
    (void)take(cursor, " ");
    const bool afternoon = take(cursor, "Pp");
    if (afternoon || take(cursor, "Aa")) {
        if (!take(cursor, "Mm") || time->hour < 1 || time->hour > 12)
            return false;
        time->hour = time->hour % 12 + (afternoon ? 12 : 0);
    } else if (!take(cursor, "Z") && take(cursor, "+-")) {
        while (take(cursor, "0123456789:"))
            continue;
    }
    return cursor->at == cursor->end;
}

static void try_order(struct date_readings *readings, enum date_order order, struct part year, struct part month,
                      struct part day, struct date date)
{
    if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits < 1 || day.digits > 2)
        return;
    date.year = year.value + (year.digits == 4 ? 0 : year.value + 2000 <= LAST_SHORT_YEAR ? 2000 : 1900);
    date.month = month.value;
    date.day = day.value;
    readings->dates[order] = date;
    readings->orders |= date_is_valid(&date) ? 1U << order : 0;
}

static void skip_weekday(struct cursor *cursor)
{
    static const char *const days[] = {"Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"};
    struct cursor after = *cursor;
    if (!find_name(take_word(&after), days, COUNT(days)))
        return;
    while (take(&after, ", "))
        continue;
    *cursor = after;
}

struct date_readings read_date(struct slice text)
{
    struct date_readings readings = {0};
    struct cursor cursor = {text.text, text.text + text.length};
    struct part parts[3];
    struct date time = {0};
    skip_weekday(&cursor);
    if (!take_part(&cursor, &parts[0]))
        return readings;
    if (parts[0].digits == 8) {
        parts[1] = (struct part){parts[0].value / 100 % 100, 2};
        parts[2] = (struct part){parts[0].value % 100, 2};
        parts[0] = (struct part){parts[0].value / 10000, 4};
        /* Eight digits may be a day, a month and a year too, but then they start with no year of our time. */
        if (parts[0].value < 1900 || parts[0].value > 2200)
            return readings;
    } else {
        readings.has_dots = cursor.at < cursor.end && *cursor.at == '.';
        for (size_t i = 1; i < COUNT(parts); i++) {
            const bool separated = take(&cursor, "-/.,");
            if (!(take(&cursor, " ") || separated) || !take_part(&cursor, &parts[i]))
                return readings;
        }
    }
    if (!take_time(&cursor, &time))
        return readings;
    const bool has_name = !parts[0].digits || !parts[1].digits;
    readings.is_plain = has_name || parts[0].digits == 4;
    if (parts[0].digits)
        try_order(&readings, DATES_DMY, parts[2], parts[1], parts[0], time);
    if (parts[1].digits)
        try_order(&readings, DATES_MDY, parts[2], parts[0], parts[1], time);
    if (!has_name || parts[0].digits == 4)
        try_order(&readings, DATES_YMD, parts[0], parts[1], parts[2], time);
    return readings;
}

/* Spaces and apostrophes group digits too. A group after the first has three digits, or two as in India. */
static bool read_with_mark(struct slice text, char mark, struct decimal *number)
{
    char plain[2 * DECIMAL_DIGITS];
    size_t length = 0, group = 0;
    bool grouped = false, in_fraction = false;
    for (size_t at = 0; at < text.length && length < sizeof plain;) {
        uint32_t c = utf8_next(text.text, text.length, &at);
        c = c == 0x2212 ? '-' : c;
        const bool groups =
            c == (mark == '.' ? ',' : '.') || c == ' ' || c == '\'' || c == 0xA0 || c == 0x202F || c == 0x2019;
        if (groups && (in_fraction || group == 0 || group > 3 || (grouped && group < 2) ||
                       plain[length - group] == (grouped ? 0 : '0')))
            return false;
        if (!groups && (c >= 0x80 || (!isdigit((int)c) && !in_fraction && grouped && group != 3)))
            return false;
        grouped |= groups;
        in_fraction |= c == (uint32_t)mark;
        group = c >= '0' && c <= '9' ? group + 1 : 0;
        if (!groups)
            plain[length++] = (char)(c == (uint32_t)mark ? '.' : c);
    }
    return length < sizeof plain && (in_fraction || !grouped || group == 3) && decimal_parse(plain, length, number);
}

struct number_readings read_number(struct slice text)
{
    struct number_readings readings = {0};
    for (enum decimal_mark mark = MARK_POINT; mark <= MARK_COMMA; mark++)
        readings.marks |=
            read_with_mark(text, mark == MARK_POINT ? '.' : ',', &readings.numbers[mark]) ? 1U << mark : 0;
    return readings;
}

bool is_scientific(struct slice text)
{
    struct cursor cursor = {text.text, text.text + text.length};
    int unused;
    (void)take(&cursor, "-");
    if (take_number(&cursor, &unused) != 1)
        return false;
    const bool has_fraction = take(&cursor, ".,");
    while (take(&cursor, "0123456789"))
        continue;
    /* 4E21 may well be a part number. */
    if (!take(&cursor, "Ee") || !(take(&cursor, has_fraction ? "+-" : "+") || has_fraction))
        return false;
    return take_number(&cursor, &unused) && cursor.at == cursor.end;
}
