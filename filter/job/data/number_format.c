#include "job/data/format_code.h"

#include "base/geometry.h"

#include <stdlib.h>
#include <string.h>

/* A spreadsheet keeps 15 digits of a number. */
enum { KEPT_DIGITS = 15, MOST_SECTIONS = 4, SMALLEST_PLAIN = -9, GENERAL_EXPONENT_PLACES = 5 };

/* One of the formats that semicolons separate. */
struct section {
    const char *code;
    struct slice condition;
    int whole_places, fraction_places, exponent_places;
    int shift; /* of the decimal point, by per cent signs and by commas that stand for thousands */
    bool groups, has_exponent, is_date, is_text, is_general, is_unknown;
};

static bool is_place(struct token token)
{
    return token.kind == TOKEN_SYMBOL && strchr("0#?", token.letter);
}

static struct section read_section(const char **code)
{
    struct section section = {.code = *code};
    bool after_point = false, has_slash = false;
    int commas = 0;
    for (struct token token; (token = token_next(code)).kind != TOKEN_END;) {
        const char symbol = (char)(token.kind == TOKEN_SYMBOL ? token.letter : 0);
        if (is_place(token)) {
            *(section.has_exponent ? &section.exponent_places
              : after_point        ? &section.fraction_places
                                   : &section.whole_places) += 1;
            section.groups |= commas > 0 && !after_point;
            section.shift -= after_point ? 3 * commas : 0;
            commas = 0;
        }
        commas += symbol == ',' && section.whole_places + section.fraction_places > 0;
        section.shift += symbol == '%' ? 2 : 0;
        after_point |= symbol == '.';
        has_slash |= symbol == '/';
        section.is_text |= symbol == '@';
        section.has_exponent |= token.kind == TOKEN_EXPONENT;
        section.is_date |= token.kind == TOKEN_LETTERS || token.kind == TOKEN_ELAPSED;
        section.is_general |= token.kind == TOKEN_GENERAL;
        section.is_unknown |= token.kind == TOKEN_UNKNOWN;
        section.condition = token.kind == TOKEN_CONDITION ? token.text : section.condition;
    }
    section.shift -= 3 * commas;
    section.is_unknown |= has_slash && !section.is_date && section.whole_places > 0; /* a fraction */
    return section;
}

static size_t read_sections(const char *code, struct section sections[MOST_SECTIONS])
{
    size_t count = 0;
    do
        sections[count++] = read_section(&code);
    while (count < MOST_SECTIONS && *code++);
    return count;
}

static bool holds(struct slice condition, double value)
{
    const size_t signs = condition.length > 1 && strchr("=>", condition.text[1]) ? 2 : 1;
    struct decimal limit;
    if (!decimal_parse(condition.text + signs, condition.length - signs, &limit))
        return false;
    const double bound = decimal_value(&limit);
    return memchr(condition.text, value < bound ? '<' : value > bound ? '>' : '=', signs);
}

/* Without conditions, the sections are for numbers above, below and at zero. The second shows the sign in its own way.
 */
static const struct section *choose_section(const struct section *sections, size_t count, struct decimal *number)
{
    const double value = decimal_value(number);
    count -= count > 1 && (count == MOST_SECTIONS || sections[count - 1].is_text);
    if (!sections[0].condition.length && (count == 1 || !sections[1].condition.length)) {
        const size_t index = value < 0 && count > 1 ? 1 : value == 0 && count > 2 ? 2 : 0;
        number->negative &= index == 0;
        return &sections[index];
    }
    for (size_t i = 0; i < count; i++)
        if (sections[i].condition.length ? holds(sections[i].condition, value) : i > 0 || value > 0)
            return &sections[i];
    return NULL;
}

static void add_general(struct decimal number, struct buffer *out)
{
    const bool plain = number.point <= KEPT_DIGITS && number.point >= SMALLEST_PLAIN;
    if (!plain)
        decimal_round(&number, GENERAL_EXPONENT_PLACES + 1 - number.point);
    const int exponent = plain ? 0 : number.point - 1;
    number.point -= exponent;
    number.negative = false;
    decimal_write(&number, decimal_places(&number), out);
    if (!plain)
        buffer_printf(out, "E%+03d", exponent);
}

/* Gives the exponent, and leaves the rounded mantissa. */
static int split_exponent(const struct section *section, struct decimal *number)
{
    const int step = int_max(section->whole_places, 1);
    int exponent = 0;
    for (int round = 0; round < 2 && number->count > 0; round++) {
        const int highest = number->point - 1, moved = highest - (highest % step + step) % step;
        exponent += moved;
        number->point -= moved;
        decimal_round(number, section->fraction_places);
    }
    return exponent;
}

/* The first place also takes all the digits that have none. */
static void add_whole_digits(const struct section *section, const struct decimal *number, int place, bool is_first,
                             bool zeros, struct buffer *out)
{
    for (int at = is_first ? int_max(number->point - 1, place) : place; at >= int_max(place, 0); at--) {
        if (at >= number->point && !zeros)
            continue;
        buffer_add_byte(out, (uint8_t)decimal_digit(number, at));
        if (section->groups && at > 0 && at % 3 == 0)
            buffer_add_byte(out, ',');
    }
}

static void add_number(const struct section *section, const struct decimal *number, int exponent, struct buffer *out)
{
    const char *code = section->code;
    int place = section->whole_places - 1;
    bool zeros = false, after_exponent = false;
    for (struct token token; (token = token_next(&code)).kind != TOKEN_END;) {
        const char symbol = (char)(token.kind == TOKEN_SYMBOL ? token.letter : 0);
        if (token.kind == TOKEN_GENERAL || symbol == '@') {
            add_general(*number, out);
        } else if (token.kind == TOKEN_EXPONENT) {
            const char *sign = exponent < 0 ? "-" : token.text.text[1] == '+' ? "+" : "";
            buffer_printf(out, "%c%s%0*d", *token.text.text, sign, section->exponent_places, abs(exponent));
            after_exponent = true;
        } else if (is_place(token) && !after_exponent) {
            zeros |= symbol == '0';
            if (place >= 0)
                add_whole_digits(section, number, place, place == section->whole_places - 1, zeros, out);
            else if (symbol == '0' || -place <= decimal_places(number))
                buffer_add_byte(out, (uint8_t)decimal_digit(number, place));
            place--;
        } else if (!is_place(token) && symbol != ',' && token.kind != TOKEN_CONDITION) {
            if (symbol == '.' && section->whole_places == 0 && section->fraction_places > 0 && place == -1)
                add_whole_digits(section, number, -1, true, false, out);
            buffer_add(out, token.text.text, token.text.length);
        }
    }
}

enum shown_as format_number(const char *code, struct decimal number, bool from_1904, struct date *date,
                            struct buffer *out)
{
    struct section sections[MOST_SECTIONS];
    decimal_round(&number, KEPT_DIGITS - number.point);
    const struct section *section =
        choose_section(sections, read_sections(*code ? code : "General", sections), &number);
    if (!section || section->is_unknown)
        return NOT_SHOWN;
    if (section->is_date)
        return format_date(section->code, decimal_value(&number), from_1904, date, out);
    number.point += number.count ? section->shift : 0;
    const int exponent = section->has_exponent ? split_exponent(section, &number) : 0;
    if (!section->is_general && !section->is_text)
        decimal_round(&number, section->fraction_places);
    if (number.negative)
        buffer_add_byte(out, '-');
    add_number(section, &number, exponent, out);
    return SHOWN_AS_NUMBER;
}

void format_text(const char *code, struct slice text, struct buffer *out)
{
    struct section sections[MOST_SECTIONS];
    const struct section *last = strchr(code, '@') ? &sections[read_sections(code, sections) - 1] : NULL;
    code = last && last->is_text && !last->is_date && !last->is_unknown ? last->code : "@";
    for (struct token token; (token = token_next(&code)).kind != TOKEN_END;) {
        const struct slice shown = token.kind == TOKEN_SYMBOL && token.letter == '@' ? text : token.text;
        buffer_add(out, shown.text, shown.length);
    }
}
