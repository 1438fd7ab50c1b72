/* OpenDocument spreadsheets. Each cell holds the text that it shows, beside its value. */
#include "job/data/readers.h"

#include "base/job_limits.h"
#include "job/data/archive.h"
#include "job/data/sheet_choice.h"

#include <stdio.h>
#include <string.h>

enum { MOST_REPEATS = 1 << 24 };

struct reading {
    struct table *table;
    struct sheet_choice choice;
    bool in_spreadsheet, in_sheet, in_cell, in_paragraph, has_paragraph, row_is_hidden;
    size_t depth, skipped_depth; /* Comments and drawings have paragraphs and tables of their own. */
    size_t number, row_repeat, column, cell_repeat;
    enum cell_kind kind;
    char value[64];
    struct buffer text;
};

static bool is(const char *name, const char *word)
{
    return strcmp(name, word) == 0;
}

static bool is_cell(const char *name)
{
    return is(name, "table-cell") || is(name, "covered-table-cell");
}

static void open_cell(struct reading *reading, const char *name, const char **attributes)
{
    const char *type = xml_attribute(attributes, "value-type"), *value = xml_attribute(attributes, "string-value");
    reading->kind = CELL_TEXT;
    if (is(type, "float") || is(type, "percentage") || is(type, "currency")) {
        reading->kind = CELL_NUMBER;
        value = xml_attribute(attributes, "value");
    } else if (is(type, "date")) {
        reading->kind = CELL_DATE;
        value = xml_attribute(attributes, "date-value");
    }
    for (const char **attribute = attributes; *attribute; attribute += 2)
        if (is(attribute[0], "calcext:value-type") && is(attribute[1], "error"))
            reading->kind = CELL_BAD;
    if (!*type && *xml_attribute(attributes, "formula"))
        reading->kind = CELL_BAD;
    /* What a merged cell covers is not shown. */
    const bool shown = is(name, "table-cell");
    if (!shown || (size_t)snprintf(reading->value, sizeof reading->value, "%s", value) >= sizeof reading->value)
        *reading->value = '\0';
    reading->kind = shown ? reading->kind : CELL_TEXT;
    reading->cell_repeat = xml_count(attributes, "number-columns-repeated", 1, MOST_REPEATS);
    reading->in_cell = shown;
    reading->has_paragraph = false;
    reading->text.length = 0;
}

static bool open_in_cell(struct reading *reading, const char *name, const char **attributes, struct fault *fault)
{
    const char *added = is(name, "tab") ? "\t" : is(name, "s") ? " " : is(name, "line-break") ? "\n" : "";
    if (!reading->in_paragraph && (is(name, "p") || is(name, "h"))) {
        added = reading->has_paragraph ? "\n" : "";
        reading->in_paragraph = reading->has_paragraph = true;
    } else if (!reading->in_paragraph || is(name, "annotation") || is(name, "ruby-text")) {
        reading->skipped_depth = reading->depth;
        return true;
    }
    for (size_t count = is(name, "s") ? xml_count(attributes, "c", 1, MOST_REPEATS) : 1; count > 0; count--)
        if (!cell_text_add(&reading->text, (struct slice){added, strlen(added)}, fault))
            return false;
    return true;
}

static bool on_open(void *context, const char *name, const char **attributes, struct fault *fault)
{
    struct reading *reading = context;
    reading->depth++;
    if (reading->skipped_depth)
        return true;
    if (reading->in_cell)
        return open_in_cell(reading, name, attributes, fault);
    reading->in_spreadsheet |= is(name, "spreadsheet");
    if (is(name, "table") && reading->in_spreadsheet && !reading->in_sheet &&
        sheet_choice_offer(&reading->choice, xml_attribute(attributes, "name"), false)) {
        rows_free(&reading->table->rows);
        reading->table->hidden_rows = 0;
        reading->in_sheet = true;
        reading->number = 1;
    } else if (is(name, "table") || is(name, "shapes") || is(name, "tracked-changes")) {
        reading->skipped_depth = reading->depth;
    } else if (reading->in_sheet && is(name, "table-row")) {
        const char *visibility = xml_attribute(attributes, "visibility");
        reading->row_is_hidden = *visibility && !is(visibility, "visible");
        reading->row_repeat = xml_count(attributes, "number-rows-repeated", 1, MOST_REPEATS);
        reading->column = 0;
    } else if (reading->in_sheet && is_cell(name)) {
        open_cell(reading, name, attributes);
    }
    return true;
}

static bool close_cell(struct reading *reading, struct fault *fault)
{
    const struct slice value = {reading->value, strlen(reading->value)};
    struct cell cell = {reading->kind, {(const char *)reading->text.bytes, reading->text.length}, value};
    char reason[120];
    if (!reading->has_paragraph)
        cell.shown = value;
    if (cell.kind == CELL_BAD) {
        cell_describe_error(cell.shown, reason, sizeof reason);
        cell.shown = (struct slice){reason, strlen(reason)};
    }
    reading->in_cell = false;
    for (size_t i = 0; cell.shown.length && i < reading->cell_repeat && i <= LIMIT_COLUMNS; i++)
        if (!rows_add_cell(&reading->table->rows, reading->column + i, &cell, fault))
            return FAIL(fault, "row %zu of the file: %s", reading->number, fault->text);
    reading->column += reading->column < MOST_REPEATS ? reading->cell_repeat : 0;
    return true;
}

static bool on_close(void *context, const char *name, struct fault *fault)
{
    struct reading *reading = context;
    const bool skipped = reading->skipped_depth;
    if (reading->depth-- == reading->skipped_depth)
        reading->skipped_depth = 0;
    if (skipped || !reading->in_sheet)
        return true;
    reading->in_paragraph &= !is(name, "p") && !is(name, "h");
    reading->in_sheet = !is(name, "table");
    if (is_cell(name))
        return close_cell(reading, fault);
    if (!is(name, "table-row"))
        return true;
    struct rows *rows = &reading->table->rows;
    const size_t number = reading->number;
    reading->table->hidden_rows += reading->row_is_hidden && rows->open.filled ? reading->row_repeat : 0;
    reading->number += reading->row_repeat;
    return rows_end_row(rows, number, reading->row_repeat, fault);
}

static bool on_text(void *context, struct slice text, struct fault *fault)
{
    struct reading *reading = context;
    return !reading->in_paragraph || reading->skipped_depth || cell_text_add(&reading->text, text, fault);
}

bool ods_read(const struct table_request *request, struct archive *archive, struct table *table, struct fault *fault)
{
    struct reading reading = {.table = table, .choice = {.wanted = request->settings->sheet}};
    const bool good =
        archive_read_xml(archive, "content.xml", &(struct xml_reader){on_open, on_close, on_text, &reading}, fault);
    buffer_free(&reading.text);
    return good && sheet_choice_check(&reading.choice, fault);
}
