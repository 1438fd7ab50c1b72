#include "template/expression.h"

#include "directive/field.h"

#include <ctype.h>
#include <string.h>

enum { MOST_PAD = 100, MOST_DECIMALS = 20, LONGEST_FORMAT = 100, MOST_COUNT_DIGITS = 5 };

static bool is_word(struct slice text, const char *word)
{
    return names_match(text, (struct slice){word, strlen(word)});
}

/* Takes the digits from the end of the text. Gives -1 if there are none. */
static int take_count(struct slice *text)
{
    int count = 0, worth = 1;
    for (int i = 0; i < MOST_COUNT_DIGITS && text->length && isdigit((unsigned char)text->text[text->length - 1]);
         i++, worth *= 10)
        count += (text->text[--text->length] - '0') * worth;
    *text = slice_trim(*text);
    return worth > 1 ? count : -1;
}

/* Takes "+14d" from the end of the base, if that is there. Autocorrect makes a dash of a minus between spaces. */
static bool take_shift(struct expression *expression)
{
    struct slice rest = expression->base;
    const int unit = rest.length ? tolower((unsigned char)rest.text[rest.length - 1]) : ' ';
    if (!strchr("dwmy", unit))
        return false;
    rest = slice_trim((struct slice){rest.text, rest.length - 1});
    long count = take_count(&rest);
    const bool dash = rest.length > 3 && memcmp(rest.text + rest.length - 3, "\xE2\x80\x93", 3) == 0;
    if (count < 0 || rest.length < 2 || !(dash || strchr("+-", rest.text[rest.length - 1])))
        return false;
    count *= rest.text[rest.length - 1] == '+' ? 1 : -1;
    expression->days += unit == 'd' ? count : unit == 'w' ? 7 * count : 0;
    expression->months += unit == 'm' ? count : unit == 'y' ? 12 * count : 0;
    expression->base = slice_trim((struct slice){rest.text, rest.length - (dash ? 3U : 1U)});
    return true;
}

/* strftime() would print a letter that it does not know, or a time zone that a date does not have. */
static bool check_format(struct slice format, struct fault *fault)
{
    if (format.length >= LONGEST_FORMAT)
        return FAIL(fault, "the date's format is over the limit of %d bytes; shorten it", LONGEST_FORMAT);
    for (size_t at = 0; at < format.length; at++) {
        if (format.text[at] != '%')
            continue;
        at += at + 1 < format.length && strchr("-_0^", format.text[at + 1]) ? 2 : 1;
        if (at >= format.length || !strchr("aAbBcCdDeFgGhHIjklmMpPrRSTuUVwWxXyY%", format.text[at]))
            return FAIL(fault, "'%.*s' is no format of a date; write one such as %%d.%%m.%%Y or %%y%%m%%d",
                        slice_shown(format), format.text);
    }
    return true;
}

static bool parse_filter(struct slice text, struct filter *filter, struct fault *fault)
{
    if (text.length && memchr(text.text, '%', text.length)) {
        *filter = (struct filter){.kind = FILTER_DATE, .format = text};
        return check_format(text, fault);
    }
    struct slice word = text;
    const int count = take_count(&word);
    static const char *const names[] = {
        [FILTER_PAD] = "pad", [FILTER_UPPER] = "upper", [FILTER_DECIMALS] = "decimals", [FILTER_COMMA] = "comma"};
    *filter = (struct filter){.kind = FILTER_PAD, .count = count};
    while (filter->kind < COUNT(names) && !is_word(word, names[filter->kind]))
        filter->kind++;
    if (filter->kind == FILTER_PAD)
        return (count >= 1 && count <= MOST_PAD) ||
               FAIL(fault, "pad takes a width from 1 to %d, as in |pad 13", MOST_PAD);
    if (filter->kind == FILTER_DECIMALS)
        return (count >= 0 && count <= MOST_DECIMALS) ||
               FAIL(fault, "decimals takes 0 to %d places, as in |decimals 2", MOST_DECIMALS);
    return (filter->kind < COUNT(names) && count < 0) ||
           FAIL(fault,
                "there is no filter '%.*s'; there are pad N, upper, decimals N, comma, and a date's format such as "
                "%%d.%%m.%%Y",
                slice_shown(text), text.text);
}

/* Takes what comes before the next bar. */
static struct slice take_piece(struct slice *rest, bool *more)
{
    const char *bar = rest->length ? memchr(rest->text, '|', rest->length) : NULL;
    const struct slice piece = {rest->text, bar ? (size_t)(bar - rest->text) : rest->length};
    *more = bar;
    *rest = (struct slice){rest->text + piece.length + (bar ? 1U : 0), rest->length - piece.length - (bar ? 1U : 0)};
    return slice_trim(piece);
}

bool expression_parse(struct slice field, struct expression *expression, struct fault *fault)
{
    static const char *const own_names[] = {
        [FROM_ROW] = "row", [FROM_ROWS] = "rows", [FROM_SERIAL] = "serial", [FROM_TODAY] = "today", [FROM_NOW] = "now"};
    if (!field_is_closed(field.text, field.length))
        return FAIL(fault, "the field is not closed; end it with }}, and leave it room so that it is not cut off");
    struct slice rest = {field.text + 2, field.length - 4};
    bool more;
    *expression = (struct expression){.name = take_piece(&rest, &more)};
    if (expression->name.length == 0)
        return FAIL(fault, "the field has no name; write a column's name between the braces");
    expression->base = expression->name;
    for (int i = 0; i < MOST_FILTERS && take_shift(expression); i++)
        expression->shifts = true;
    for (enum origin origin = FROM_ROW; origin < COUNT(own_names); origin++)
        if (is_word(expression->base, own_names[origin]) && (!expression->shifts || origin >= FROM_TODAY))
            expression->origin = origin;
    while (more) {
        if (expression->filter_count == MOST_FILTERS)
            return FAIL(fault, "the field is over the limit of %d filters; use fewer", MOST_FILTERS);
        if (!parse_filter(take_piece(&rest, &more), &expression->filters[expression->filter_count++], fault))
            return false;
    }
    return true;
}

bool expression_has(const struct expression *expression, enum filter_kind kind)
{
    for (size_t i = 0; i < expression->filter_count; i++)
        if (expression->filters[i].kind == kind)
            return true;
    return false;
}
