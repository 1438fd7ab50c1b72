#include "template/columns.h"

#include <string.h>

enum {
    KEPT_DIGITS = 15,
    ANY_ORDER = 1U << DATES_DMY | 1U << DATES_MDY | 1U << DATES_YMD,
    ANY_MARK = 1U << MARK_POINT | 1U << MARK_COMMA
};

static void note_cell(const struct cell *cell, struct habits *habits)
{
    if (cell->shown.length == 0 || cell->kind == CELL_BAD || cell->kind == CELL_DATE)
        return;
    const struct date_readings date = read_date(cell->shown);
    const unsigned marks = read_number(cell->shown).marks;
    if (date.orders && !date.is_plain)
        habits->orders &= date.orders;
    if (marks)
        habits->marks &= marks;
}

bool columns_survey(struct table *table, const bool *wanted, struct habits *habits, struct fault *fault)
{
    bool any = false;
    for (size_t i = 0; i < table->column_count; i++) {
        habits[i] = (struct habits){ANY_ORDER, ANY_MARK};
        any |= wanted[i];
    }
    for (size_t row = 0; any && row < table->row_count; row++) {
        if (!table_next(table, fault))
            return false;
        for (size_t i = 0; i < table->column_count; i++)
            if (wanted[i])
                note_cell(&table->cells[i], &habits[i]);
    }
    table_rewind(table);
    return true;
}

static bool same_day(const struct date *a, const struct date *b)
{
    return a->year == b->year && a->month == b->month && a->day == b->day;
}

/* The orders that are left once the option, the column and custom have had their say. */
static unsigned likely_orders(const struct date_readings *readings, const struct column *column)
{
    if (readings->is_plain)
        return readings->orders;
    if (column->stated_order != DATES_UNSTATED)
        return readings->orders & 1U << column->stated_order;
    /* A column that mixes orders settles nothing. */
    const unsigned orders = column->habits.orders ? readings->orders & column->habits.orders : readings->orders;
    return readings->has_dots && column->habits.orders && orders & 1U << DATES_DMY ? 1U << DATES_DMY : orders;
}

bool cell_as_date(const struct cell *cell, const struct column *column, struct date *date, struct fault *fault)
{
    const struct slice shown = cell->shown;
    const struct date_readings readings = read_date(cell->kind == CELL_DATE ? cell->value : shown);
    const unsigned orders = likely_orders(&readings, column);
    if (!orders)
        return FAIL(
            fault, "column '%s' has '%.*s', which is no date%s; write it as 2027-04-03, or format the cell as a date",
            column->name, slice_shown(shown), shown.text, readings.orders ? " in the order of date-order=" : "");
    const struct date *first = NULL;
    for (enum date_order order = DATES_DMY; order <= DATES_YMD; order++) {
        const struct date *other = &readings.dates[order];
        if (!(orders & 1U << order))
            continue;
        if (first && !same_day(first, other))
            return FAIL(fault,
                        "column '%s' has %.*s, which may be %04d-%02d-%02d or %04d-%02d-%02d; give date-order=dmy, mdy "
                        "or ymd, or write the year first",
                        column->name, slice_shown(shown), shown.text, first->year, first->month, first->day,
                        other->year, other->month, other->day);
        first = other;
        *date = *other;
    }
    return true;
}

bool cell_as_number(const struct cell *cell, const struct column *column, struct decimal *number, struct fault *fault)
{
    const struct slice shown = cell->shown;
    if (cell->kind == CELL_NUMBER && decimal_parse(cell->value.text, cell->value.length, number)) {
        /* A file writes 2.675 as 2.6749999999999998, and a spreadsheet rounds what it shows. */
        if (number->point <= KEPT_DIGITS)
            decimal_round(number, KEPT_DIGITS - number->point);
        return true;
    }
    const struct number_readings readings = read_number(shown);
    unsigned marks = column->habits.marks ? readings.marks & column->habits.marks : readings.marks;
    if (!marks || cell->kind == CELL_DATE)
        return FAIL(fault, "column '%s' has '%.*s', which is no number; write it with digits alone, such as 12.5",
                    column->name, slice_shown(shown), shown.text);
    const bool has_comma = memchr(shown.text, ',', shown.length), has_point = memchr(shown.text, '.', shown.length);
    if (marks == ANY_MARK && (has_comma || (has_point && (column->may_have_decimal_commas || !column->habits.marks))))
        return FAIL(fault,
                    "column '%s' has %.*s, in which the %s may mark decimals or thousands; write it without a "
                    "separator of thousands, or with a fourth decimal place",
                    column->name, slice_shown(shown), shown.text, has_comma ? "comma" : "point");
    *number = readings.numbers[marks & 1U << MARK_POINT ? MARK_POINT : MARK_COMMA];
    return true;
}

static bool is_error_text(struct slice shown)
{
    static const char *const errors[] = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"};
    for (size_t i = 0; i < COUNT(errors); i++)
        if (shown.length == strlen(errors[i]) && memcmp(shown.text, errors[i], shown.length) == 0)
            return true;
    return shown.length >= 3 && memcmp(shown.text, "###", 3) == 0 &&
           memcmp(shown.text, shown.text + 1, shown.length - 1) == 0;
}

bool cell_check_for_barcode(const struct cell *cell, const char *name, bool unformatted, struct fault *fault)
{
    const struct slice shown = cell->shown;
    const bool is_number = cell->kind == CELL_NUMBER;
    struct decimal number;
    if (is_number && (!decimal_parse(cell->value.text, cell->value.length, &number) || number.point > KEPT_DIGITS))
        return FAIL(fault,
                    "column '%s' has %.*s, a number of more than %d digits, of which a spreadsheet keeps only the "
                    "first %d; format the column as text and enter the digits again (in JSON, put them in quotes)",
                    name, slice_shown(shown), shown.text, KEPT_DIGITS, KEPT_DIGITS);
    if (is_scientific(shown) && !(is_number && unformatted))
        return FAIL(fault,
                    "column '%s' has %.*s, a number in scientific notation that has lost digits; format the column "
                    "as text, and enter or export the digits again",
                    name, slice_shown(shown), shown.text);
    return cell->kind != CELL_UNTYPED || !is_error_text(shown) ||
           FAIL(fault, "column '%s' has %.*s, which is a spreadsheet's error; correct the cell and save the file again",
                name, slice_shown(shown), shown.text);
}
