#include "template/values.h"

#include "base/utf8.h"
#include "template/expression.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A field that has been parsed and has found its column. */
struct known_field {
    char *text;
    size_t length;
    struct expression expression;
    size_t column;
    char name[64];
};

/* A value on its way through the filters. */
struct value {
    struct cell cell;
    struct column column;
    enum zeros zeros;
    bool is_date;
    struct date date;
};

/* ---- Finding what a field names ---- */

static bool refuse_unknown(const struct values *values, struct slice name, struct fault *fault)
{
    char columns[320];
    if (values->table->column_count == 0)
        return FAIL(fault, "there is no data for the column '%.*s'; give the template a data file that has it",
                    slice_shown(name), name.text);
    table_list_names(values->table, columns, sizeof columns);
    return FAIL(fault, "the data has no column '%.*s'; its columns are: %s", slice_shown(name), name.text, columns);
}

/* A column comes before a name of our own, except that serial= is a wish for {{serial}}. */
static bool resolve(struct values *values, struct known_field *field, struct fault *fault)
{
    struct expression *expression = &field->expression;
    field->column = NO_COLUMN;
    values->uses_serial |= expression->origin == FROM_SERIAL;
    if (expression->origin != FROM_SERIAL || !*values->settings->serial) {
        if (!table_find(values->table, expression->name, &field->column, fault))
            return false;
        expression->shifts &= field->column == NO_COLUMN;
        if (expression->shifts && !table_find(values->table, expression->base, &field->column, fault))
            return false;
    }
    const struct slice name = field->column == NO_COLUMN ? expression->base : table_name(values->table, field->column);
    (void)snprintf(field->name, sizeof field->name, "%.*s", slice_shown(name), name.text);
    if (field->column != NO_COLUMN)
        expression->origin = FROM_COLUMN;
    else if (expression->origin == FROM_COLUMN)
        return refuse_unknown(values, expression->name, fault);
    return expression->origin != FROM_SERIAL || *values->settings->serial ||
           FAIL(fault, "the job gives no serial numbers; add -o serial=FIRST..LAST, such as A0001..A0500");
}

/* The result holds until the next call. Returns NULL on failure. */
static const struct known_field *know(struct values *values, struct slice text, struct fault *fault)
{
    for (size_t i = 0; i < values->field_count; i++)
        if (values->fields[i].length == text.length && memcmp(values->fields[i].text, text.text, text.length) == 0)
            return &values->fields[i];
    struct known_field *fields =
        array_reserve(values->fields, &values->field_capacity, values->field_count + 1, sizeof *fields);
    values->fields = fields ? fields : values->fields;
    struct known_field field = {.text = fields ? malloc(text.length) : NULL, .length = text.length};
    if (field.text)
        memcpy(field.text, text.text, text.length);
    if ((field.text || FAIL_MEMORY(fault)) &&
        expression_parse((struct slice){field.text, text.length}, &field.expression, fault) &&
        resolve(values, &field, fault)) {
        fields[values->field_count] = field;
        return &fields[values->field_count++];
    }
    free(field.text);
    return NULL;
}

/* Reproducible builds define SOURCE_DATE_EPOCH as seconds in UTC. */
static bool read_clock(struct date *now, struct fault *fault)
{
    enum { SECONDS_A_DAY = 86400, MOST_DIGITS = 11 };
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    if (epoch && *epoch) {
        if (epoch[strspn(epoch, "0123456789")] || strlen(epoch) > MOST_DIGITS)
            return FAIL(fault, "SOURCE_DATE_EPOCH is '%.40s', not a number of seconds; correct or unset it", epoch);
        const long long seconds = strtoll(epoch, NULL, 10);
        const int rest = (int)(seconds % SECONDS_A_DAY);
        *now = date_add_days((struct date){1970, 1, 1, rest / 3600, rest / 60 % 60, rest % 60},
                             (long)(seconds / SECONDS_A_DAY));
        return true;
    }
    const time_t clock = time(NULL);
    struct tm local;
    if (!localtime_r(&clock, &local))
        return FAIL(fault, "the clock cannot be read");
    *now =
        (struct date){local.tm_year + 1900, local.tm_mon + 1, local.tm_mday, local.tm_hour, local.tm_min, local.tm_sec};
    return true;
}

bool values_prepare(struct values *values, const struct slice *fields, size_t count, struct fault *fault)
{
    const size_t columns = values->table->column_count + 1;
    bool *surveyed = calloc(columns, sizeof *surveyed);
    values->habits = calloc(columns, sizeof *values->habits);
    bool good = ((surveyed && values->habits) || FAIL_MEMORY(fault)) && read_clock(&values->now, fault);
    for (size_t i = 0; good && i < count; i++) {
        const struct known_field *field = know(values, fields[i], fault);
        good =
            field || FAIL(fault, "the template's field %.*s: %s", slice_shown(fields[i]), fields[i].text, fault->text);
        if (good && field->column != NO_COLUMN)
            surveyed[field->column] |= field->expression.shifts || expression_has(&field->expression, FILTER_DATE) ||
                                       expression_has(&field->expression, FILTER_DECIMALS);
    }
    good = good && columns_survey(values->table, surveyed, values->habits, fault);
    free(surveyed);
    return good;
}

void values_free(struct values *values)
{
    for (size_t i = 0; i < values->field_count; i++)
        free(values->fields[i].text);
    free(values->fields);
    free(values->habits);
    for (size_t i = 0; i < COUNT(values->texts); i++)
        buffer_free(&values->texts[i]);
}

/* ---- Working a value out ---- */

/* An empty buffer that the value's text does not lie in. */
static struct buffer *spare_text(struct values *values, const struct value *value)
{
    struct buffer *spare = &values->texts[value->cell.shown.text == (const char *)values->texts[0].bytes];
    spare->length = 0;
    return spare;
}

static bool show(struct value *value, const struct buffer *text, struct fault *fault)
{
    value->cell = (struct cell){CELL_TEXT, {text->length ? (const char *)text->bytes : "", text->length}, {"", 0}};
    return !text->failed || FAIL_MEMORY(fault);
}

static bool show_date(struct values *values, struct value *value, struct slice format, struct fault *fault)
{
    char terminated[128], text[1024];
    const struct tm fields = date_fields(&value->date);
    (void)snprintf(terminated, sizeof terminated, "%.*s", (int)format.length, format.text);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* expression.c has checked it */
    const size_t length = strftime(text, sizeof text, terminated, &fields);
#pragma GCC diagnostic pop
    struct buffer *out = spare_text(values, value);
    buffer_add(out, text, length);
    return (length > 0 || FAIL(fault, "the date's format gives too long a text; shorten it")) &&
           show(value, out, fault);
}

static bool need_date(struct value *value, struct fault *fault)
{
    value->is_date = value->is_date || cell_as_date(&value->cell, &value->column, &value->date, fault);
    return value->is_date;
}

static void add_padded(struct slice text, int width, struct buffer *out)
{
    const size_t sign = *text.text == '-';
    int characters = 0;
    for (size_t at = 0; at < text.length && characters < width; characters++)
        (void)utf8_next(text.text, text.length, &at);
    buffer_add(out, text.text, sign);
    for (; characters < width; characters++)
        buffer_add_byte(out, '0');
    buffer_add(out, text.text + sign, text.length - sign);
}

static bool apply(struct values *values, const struct filter *filter, struct value *value, struct fault *fault)
{
    if (filter->kind == FILTER_DATE)
        return need_date(value, fault) && show_date(values, value, filter->format, fault);
    struct buffer *out = spare_text(values, value);
    struct decimal number;
    if (filter->kind == FILTER_UPPER) {
        slice_add_capitals(value->cell.shown, out);
    } else if (filter->kind == FILTER_COMMA) {
        for (const char *c = value->cell.shown.text; c < value->cell.shown.text + value->cell.shown.length; c++)
            buffer_add_byte(out, (uint8_t)(*c == '.' ? ',' : *c == ',' ? '.' : *c));
    } else if (filter->kind == FILTER_PAD) {
        add_padded(value->cell.shown, filter->count, out);
        value->zeros = ZEROS_KEPT;
    } else if (cell_as_number(&value->cell, &value->column, &number, fault)) {
        decimal_round(&number, filter->count);
        decimal_write(&number, filter->count, out);
        value->zeros = value->zeros == ZEROS_KEPT ? ZEROS_DROPPED : value->zeros;
    } else {
        return false;
    }
    value->is_date = false;
    return show(value, out, fault);
}

static bool start_with_cell(const struct values *values, const struct known_field *field, enum field_use use,
                            struct value *value, struct fault *fault)
{
    const struct cell *cell = &values->table->cells[field->column];
    value->cell = *cell;
    value->column.habits = values->habits[field->column];
    value->column.may_have_decimal_commas = values->table->may_have_decimal_commas;
    value->zeros = cell->kind == CELL_UNTYPED                              ? ZEROS_UNKNOWN
                   : cell->kind == CELL_NUMBER && *cell->shown.text != '0' ? ZEROS_DROPPED
                                                                           : ZEROS_KEPT;
    if (cell->kind == CELL_BAD)
        return FAIL(fault, "column '%s' %.*s", field->name, (int)cell->shown.length, cell->shown.text);
    return use != FIELD_IN_BARCODE ||
           cell_check_for_barcode(cell, field->name, expression_has(&field->expression, FILTER_DECIMALS), fault);
}

static bool start(struct values *values, const struct known_field *field, enum field_use use, struct value *value,
                  struct fault *fault)
{
    const enum origin origin = field->expression.origin;
    *value = (struct value){.column = {.name = field->name, .stated_order = values->settings->date_order}};
    if (origin == FROM_COLUMN)
        return start_with_cell(values, field, use, value, fault);
    struct buffer *out = spare_text(values, value);
    value->is_date = origin == FROM_TODAY || origin == FROM_NOW;
    value->date =
        origin == FROM_NOW ? values->now : (struct date){values->now.year, values->now.month, values->now.day, 0, 0, 0};
    if (origin == FROM_SERIAL)
        serial_write(&values->serial, values->serial_index, out);
    else if (!value->is_date)
        buffer_printf(out, "%zu", origin == FROM_ROW ? values->row : values->row_count);
    return show(value, out, fault);
}

static bool shift(const struct expression *expression, struct value *value, struct fault *fault)
{
    if (!need_date(value, fault))
        return false;
    value->date = date_add_months(value->date, expression->months);
    if (date_is_valid(&value->date))
        value->date = date_add_days(value->date, expression->days);
    return date_is_valid(&value->date) || FAIL(fault, "the date falls outside the years 1 to 9999; shift it less");
}

static bool find_value(void *context, const char *text, size_t length, enum field_use use, struct field_value *result,
                       struct fault *fault)
{
    static const struct slice iso_date = {"%Y-%m-%d", 8}, iso_time = {"%Y-%m-%dT%H:%M:%S", 17};
    struct values *values = context;
    struct value value;
    const struct known_field *field = know(values, (struct slice){text, length}, fault);
    if (!field || !start(values, field, use, &value, fault))
        return false;
    /* An empty cell stays empty: padded or rounded, it would pass for a value. */
    const struct expression *expression = &field->expression;
    const bool empty = value.cell.shown.length == 0 && !value.is_date;
    if (!empty && expression->shifts && !shift(expression, &value, fault))
        return false;
    if (value.is_date && !show_date(values, &value, expression->origin == FROM_NOW ? iso_time : iso_date, fault))
        return false;
    for (size_t i = 0; !empty && i < expression->filter_count; i++)
        if (!apply(values, &expression->filters[i], &value, fault))
            return false;
    *result = (struct field_value){value.cell.shown.text, value.cell.shown.length, field->name, value.zeros};
    return true;
}

struct filler values_filler(struct values *values)
{
    return (struct filler){find_value, values};
}
