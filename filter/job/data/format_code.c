#include "job/data/format_code.h"

#include "base/utf8.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { SECONDS_A_DAY = 86400, MOST_DAYS = 3000000, FALSE_LEAP_DAY = 60 };

static struct token take(const char **code, enum token_kind kind, size_t skipped, size_t length, size_t after)
{
    const struct token token = {kind, {*code + skipped, length}, (char)tolower((unsigned char)(*code)[skipped])};
    *code += skipped + length + after;
    return token;
}

static size_t character_size(const char *text)
{
    size_t size = 0;
    if (*text)
        (void)utf8_next(text, strnlen(text, UTF8_LONGEST), &size);
    return size;
}

/* A colour or a locale shows nothing. [$€-407] shows its currency. Other digits than 0 to 9 are not known here. */
static struct token take_bracketed(const char **code)
{
    const char *inside = *code + 1;
    const size_t length = strcspn(inside, "]"), closed = inside[length] == ']';
    if (*inside == '$') {
        const size_t sign = strcspn(inside + 1, "-]");
        return take(code, TOKEN_LITERAL, 2, sign, length - 1 - sign + closed);
    }
    if (length && strchr("<>=", *inside))
        return take(code, TOKEN_CONDITION, 1, length, closed);
    if (length && strspn(inside, "hHmMsS") == length)
        return take(code, TOKEN_ELAPSED, 1, length, closed);
    const bool other_digits = strncasecmp(inside, "DBNum", 5) == 0 || strncasecmp(inside, "NatNum", 6) == 0;
    return take(code, other_digits ? TOKEN_UNKNOWN : TOKEN_LITERAL, 1, 0, length + closed);
}

struct token token_next(const char **code)
{
    const char *at = *code;
    const int letter = tolower((unsigned char)*at);
    if (!*at || *at == ';')
        return take(code, TOKEN_END, 0, 0, 0);
    if (*at == '"') {
        const size_t length = strcspn(at + 1, "\"");
        return take(code, TOKEN_LITERAL, 1, length, at[1 + length] == '"');
    }
    if (*at == '\\')
        return take(code, TOKEN_LITERAL, 1, character_size(at + 1), 0);
    /* These pad the cell with a character, or with its width. */
    if (*at == '_' || *at == '*')
        return take(code, TOKEN_LITERAL, 1, 0, character_size(at + 1));
    if (*at == '[')
        return take_bracketed(code);
    if (strncasecmp(at, "General", 7) == 0)
        return take(code, TOKEN_GENERAL, 0, 7, 0);
    if (strncasecmp(at, "AM/PM", 5) == 0 || strncasecmp(at, "A/P", 3) == 0)
        return take(code, TOKEN_AM_PM, 0, at[1] == '/' ? 3 : 5, 0);
    if (letter == 'e' && (at[1] == '+' || at[1] == '-'))
        return take(code, TOKEN_EXPONENT, 0, 2, 0);
    if (strchr("ymdhs", letter)) {
        size_t length = 1;
        while (tolower((unsigned char)at[length]) == letter)
            length++;
        return take(code, TOKEN_LETTERS, 0, length, 0);
    }
    /* These letters stand for the years of other calendars. */
    const enum token_kind kind = strchr("0#?.,%@/", *at) ? TOKEN_SYMBOL
                                 : strchr("bge", letter) ? TOKEN_UNKNOWN
                                                         : TOKEN_LITERAL;
    return take(code, kind, 0, character_size(at), 0);
}

/* The letter of the next part of a date or time, or 0. */
static char next_letter(const char *code)
{
    for (struct token token; (token = token_next(&code)).kind != TOKEN_END;)
        if (token.kind == TOKEN_LETTERS || token.kind == TOKEN_ELAPSED)
            return token.letter;
    return 0;
}

static bool has_am_pm(const char *code)
{
    for (struct token token; (token = token_next(&code)).kind != TOKEN_END;)
        if (token.kind == TOKEN_AM_PM)
            return true;
    return false;
}

static void add_name(const struct date *date, struct token token, struct buffer *out)
{
    const struct tm fields = date_fields(date);
    const bool whole = token.text.length >= 4;
    char name[40];
    const size_t length =
        strftime(name, sizeof name, token.letter == 'd' ? (whole ? "%A" : "%a") : (whole ? "%B" : "%b"), &fields);
    buffer_add(out, name, token.letter == 'm' && token.text.length == 5 && length ? 1 : length);
}

static void add_part(const struct date *date, struct token token, bool is_minute, bool twelve_hours, struct buffer *out)
{
    const int width = token.text.length > 1 ? 2 : 1;
    if (token.letter == 'y')
        buffer_printf(out, "%02d", token.text.length > 2 ? date->year : date->year % 100);
    else if (token.letter == 'h')
        buffer_printf(out, "%0*d", width, twelve_hours ? (date->hour + 11) % 12 + 1 : date->hour);
    else if (token.letter == 's' || is_minute)
        buffer_printf(out, "%0*d", width, is_minute ? date->minute : date->second);
    else if (token.text.length > 2)
        add_name(date, token, out);
    else
        buffer_printf(out, "%0*d", width, token.letter == 'd' ? date->day : date->month);
}

/* The count from 1900 has a 29 February 1900, which never was. */
enum shown_as format_date(const char *section, double days, bool from_1904, struct date *date, struct buffer *out)
{
    if (!(days >= 0 && days < MOST_DAYS))
        return NOT_SHOWN;
    const long long seconds = llround(days * SECONDS_A_DAY);
    const long whole = (long)(seconds / SECONDS_A_DAY);
    const int rest = (int)(seconds % SECONDS_A_DAY);
    *date = from_1904 ? (struct date){.year = 1904, .month = 1, .day = 1}
                      : (struct date){.year = 1899, .month = 12, .day = whole < FALSE_LEAP_DAY ? 31 : 30};
    *date = date_add_days(*date, whole);
    date->hour = rest / 3600;
    date->minute = rest / 60 % 60;
    date->second = rest % 60;
    if (!date_is_valid(date))
        return NOT_SHOWN;
    const bool twelve_hours = has_am_pm(section);
    char last = 0;
    for (struct token token; (token = token_next(&section)).kind != TOKEN_END;) {
        if (token.kind == TOKEN_LETTERS)
            add_part(date, token,
                     token.letter == 'm' && token.text.length <= 2 && (last == 'h' || next_letter(section) == 's'),
                     twelve_hours, out);
        else if (token.kind == TOKEN_ELAPSED)
            buffer_printf(out, "%0*lld", token.text.length > 1 ? 2 : 1,
                          seconds / (token.letter == 'h'   ? 3600
                                     : token.letter == 'm' ? 60
                                                           : 1));
        else if (token.kind == TOKEN_AM_PM)
            buffer_add(out, date->hour < 12 ? "AM" : "PM", token.text.length == 5 ? 2 : 1);
        else if (token.kind == TOKEN_SYMBOL && token.letter == '0')
            return NOT_SHOWN; /* parts of a second */
        else if (token.kind != TOKEN_CONDITION)
            buffer_add(out, token.text.text, token.text.length);
        last = (char)(token.kind == TOKEN_LETTERS || token.kind == TOKEN_ELAPSED ? token.letter : last);
    }
    return SHOWN_AS_DATE;
}
