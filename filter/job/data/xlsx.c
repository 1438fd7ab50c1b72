/* A sheet of an XLSX file. Its cells hold only values, so what they show is worked out from their formats. */
#include "job/data/readers.h"

#include "base/job_limits.h"
#include "job/data/number_format.h"
#include "job/data/workbook.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LAST_ROW = 1 << 24 };

struct reading {
    struct table *table;
    struct workbook workbook;
    size_t number, column, next_column, style;
    bool row_is_hidden, in_cell, has_formula, has_value;
    char type[16];
    struct string_item item;
    struct buffer shown;
    char made[120]; /* a date's value, or why the cell is bad */
};

/* From the letters of a reference such as "AB12". */
static size_t read_column(const char *reference, size_t absent)
{
    size_t column = 0;
    for (; isalpha((unsigned char)*reference) && column <= LIMIT_COLUMNS; reference++)
        column = column * 26 + (size_t)(toupper((unsigned char)*reference) - 'A') + 1;
    return column ? column - 1 : absent;
}

static bool on_open(void *context, const char *name, const char **attributes, struct fault *fault)
{
    struct reading *reading = context;
    (void)fault;
    if (reading->in_cell) {
        reading->has_formula |= strcmp(name, "f") == 0;
        string_item_open(&reading->item, name);
        reading->has_value |= reading->item.in_text;
    } else if (strcmp(name, "c") == 0) {
        reading->column = read_column(xml_attribute(attributes, "r"), reading->next_column);
        reading->next_column = reading->column + 1;
        reading->style = xml_count(attributes, "s", 0, UINT32_MAX);
        (void)snprintf(reading->type, sizeof reading->type, "%s", xml_attribute(attributes, "t"));
        reading->in_cell = true;
        reading->has_formula = reading->has_value = false;
        reading->item.text.length = reading->shown.length = 0;
    } else if (strcmp(name, "row") == 0) {
        const char *hidden = xml_attribute(attributes, "hidden");
        reading->row_is_hidden = *hidden == '1' || *hidden == 't';
        reading->number = xml_count(attributes, "r", reading->number + 1, LAST_ROW);
        reading->next_column = 0;
    }
    return true;
}

static bool on_text(void *context, struct slice text, struct fault *fault)
{
    struct string_item *item = &((struct reading *)context)->item;
    return !item->in_text || cell_text_add(&item->text, text, fault);
}

static struct slice slice_of(const char *text)
{
    return (struct slice){text, strlen(text)};
}

static struct cell shown_cell(const struct reading *reading, enum cell_kind kind, struct slice value)
{
    return (struct cell){kind, {(const char *)reading->shown.bytes, reading->shown.length}, value};
}

static struct cell number_cell(struct reading *reading, struct slice value)
{
    const char *code = workbook_format(&reading->workbook, reading->style);
    struct decimal number;
    struct date date;
    const enum shown_as shown = decimal_parse(value.text, value.length, &number)
                                    ? format_number(code, number, reading->workbook.from_1904, &date, &reading->shown)
                                    : NOT_SHOWN;
    if (shown == SHOWN_AS_NUMBER)
        return shown_cell(reading, CELL_NUMBER, value);
    if (shown == NOT_SHOWN)
        return (struct cell){CELL_BAD,
                             slice_of("has a number that dotpitch cannot show in the cell's format; choose another "
                                      "format, or store it as text"),
                             {"", 0}};
    (void)snprintf(reading->made, sizeof reading->made, "%04d-%02d-%02dT%02d:%02d:%02d", date.year, date.month,
                   date.day, date.hour, date.minute, date.second);
    return shown_cell(reading, CELL_DATE, slice_of(reading->made));
}

static bool make_cell(struct reading *reading, struct cell *cell, struct fault *fault)
{
    const char *type = reading->type;
    struct slice value = string_item_text(&reading->item);
    const bool is_number = !*type || strcmp(type, "n") == 0;
    *cell = (struct cell){CELL_TEXT, {"", 0}, {"", 0}};
    if (strcmp(type, "e") == 0 || (reading->has_formula && (is_number ? value.length == 0 : !reading->has_value))) {
        cell_describe_error(value, reading->made, sizeof reading->made);
        *cell = (struct cell){CELL_BAD, slice_of(reading->made), {"", 0}};
    } else if (value.length == 0) {
        return true;
    } else if (is_number) {
        *cell = number_cell(reading, slice_trim(value));
    } else if (strcmp(type, "b") == 0) {
        cell->shown = slice_of(*value.text == '0' ? "FALSE" : "TRUE");
    } else if (strcmp(type, "d") == 0) {
        const bool midnight = value.length >= 19 && memcmp(value.text + 10, "T00:00:00", 9) == 0;
        *cell = (struct cell){CELL_DATE, {value.text, midnight ? 10 : value.length}, value};
    } else {
        struct decimal index;
        if (strcmp(type, "s") == 0 &&
            !workbook_string(&reading->workbook,
                             decimal_parse(value.text, value.length, &index) && !index.negative && index.point < 10
                                 ? (size_t)decimal_value(&index)
                                 : SIZE_MAX,
                             &value, fault))
            return false;
        if (value.length)
            format_text(workbook_format(&reading->workbook, reading->style), value, &reading->shown);
        *cell = shown_cell(reading, CELL_TEXT, slice_of(""));
    }
    return !reading->shown.failed || FAIL_MEMORY(fault);
}

static bool on_close(void *context, const char *name, struct fault *fault)
{
    struct reading *reading = context;
    struct rows *rows = &reading->table->rows;
    string_item_close(&reading->item, name);
    if (!reading->in_cell && strcmp(name, "row") == 0) {
        reading->table->hidden_rows += reading->row_is_hidden && rows->open.filled;
        return rows_end_row(rows, reading->number, 1, fault);
    }
    if (strcmp(name, "c") != 0)
        return true;
    struct cell cell;
    reading->in_cell = false;
    return (make_cell(reading, &cell, fault) && rows_add_cell(rows, reading->column, &cell, fault)) ||
           FAIL(fault, "row %zu of the file: %s", reading->number, fault->text);
}

bool xlsx_read(const struct table_request *request, struct archive *archive, struct table *table, struct fault *fault)
{
    struct reading reading = {.table = table};
    const bool good = workbook_read(&reading.workbook, archive, request->settings, fault) &&
                      archive_read_xml(archive, reading.workbook.sheet,
                                       &(struct xml_reader){on_open, on_close, on_text, &reading}, fault);
    workbook_free(&reading.workbook);
    buffer_free(&reading.item.text);
    buffer_free(&reading.shown);
    return good;
}
