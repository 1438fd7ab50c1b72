/* JSON and JSON Lines, with YAJL. Each object is a row, and its keys name the columns. */
#include "job/data/readers.h"

#include "base/job_limits.h"

#include <string.h>
#include <yajl/yajl_parse.h>

struct reading {
    struct table *table;
    size_t depth;     /* of the objects and arrays that are open */
    size_t row_depth; /* inside the object of a row; 0 outside one */
    size_t column, number;
    size_t quiet_bytes;           /* since the parser last gave anything */
    uint32_t seen[LIMIT_COLUMNS]; /* the last row that had each key */
    struct fault *fault;
};

static size_t skip_space(const struct buffer *text, size_t at)
{
    while (at < text->length && text->bytes[at] <= ' ')
        at++;
    return at;
}

bool json_starts(const struct buffer *text)
{
    const size_t first = skip_space(text, 0), second = skip_space(text, first + 1);
    if (second >= text->length)
        return false;
    const uint8_t a = text->bytes[first], b = text->bytes[second];
    return (a == '[' && (b == '{' || b == ']' || b == '[' || b == '"')) || (a == '{' && (b == '"' || b == '}'));
}

static int add_value(struct reading *reading, struct cell cell)
{
    reading->quiet_bytes = 0;
    if (!reading->row_depth)
        return FAIL(reading->fault,
                    "it is not an object; the file must be an array of objects, or an object on each line");
    return reading->depth > reading->row_depth ||
           rows_add_cell(&reading->table->rows, reading->column, &cell, reading->fault);
}

static struct cell fixed_cell(enum cell_kind kind, const char *text)
{
    return (struct cell){.kind = kind, .shown = {text, strlen(text)}};
}

static int on_null(void *reading)
{
    return add_value(reading, fixed_cell(CELL_TEXT, ""));
}

static int on_boolean(void *reading, int value)
{
    return add_value(reading, fixed_cell(CELL_TEXT, value ? "true" : "false"));
}

static int on_number(void *reading, const char *text, size_t length)
{
    return add_value(reading, (struct cell){CELL_NUMBER, {text, length}, {text, length}});
}

static int on_string(void *reading, const unsigned char *text, size_t length)
{
    return add_value(reading, (struct cell){.kind = CELL_TEXT, .shown = {(const char *)text, length}});
}

static int open_nested(struct reading *reading)
{
    enum { DEEPEST = 100 };
    return add_value(reading, fixed_cell(CELL_BAD, "is a list or an object; give it as one string")) &&
           (++reading->depth < DEEPEST ||
            FAIL(reading->fault, "it is over the limit of %d levels of nesting", DEEPEST));
}

static int on_object(void *argument)
{
    struct reading *reading = argument;
    if (reading->row_depth)
        return open_nested(reading);
    reading->row_depth = ++reading->depth;
    return true;
}

static int on_array(void *argument)
{
    struct reading *reading = argument;
    if (reading->depth > 0)
        return open_nested(reading);
    reading->depth++;
    return true;
}

static int on_end(void *argument)
{
    struct reading *reading = argument;
    reading->quiet_bytes = 0;
    if (reading->depth-- != reading->row_depth)
        return true;
    reading->row_depth = 0;
    const bool added = rows_end_row(&reading->table->rows, 0, 1, reading->fault);
    reading->number += added;
    return added;
}

static bool is_named(const struct table *table, size_t column, struct slice key)
{
    const struct slice name = table_name(table, column);
    return name.length == key.length && memcmp(name.text, key.text, key.length) == 0;
}

/* Rows mostly have their keys in the same order. */
static int on_key(void *argument, const unsigned char *text, size_t length)
{
    struct reading *reading = argument;
    struct table *table = reading->table;
    const struct slice key = slice_trim((struct slice){(const char *)text, length});
    reading->quiet_bytes = 0;
    if (reading->depth > reading->row_depth)
        return true;
    size_t column = reading->column + 1;
    if (column >= table->column_count || !is_named(table, column, key))
        for (column = 0; column < table->column_count && !is_named(table, column, key);)
            column++;
    if (column == table->column_count && !table_add_name(table, key, reading->fault))
        return false;
    if (reading->seen[column] == reading->number)
        return FAIL(reading->fault, "it has the key '%.*s' twice; keep one", slice_shown(key), key.text);
    reading->seen[column] = (uint32_t)reading->number;
    reading->column = column;
    return true;
}

static bool check_status(yajl_handle parser, yajl_status status, struct fault *fault)
{
    if (status != yajl_status_error)
        return status == yajl_status_ok;
    unsigned char *error = yajl_get_error(parser, 0, NULL, 0);
    const char *reason = error ? (const char *)error : "";
    fault_describe(fault, "it is not valid JSON (%.*s); correct the file", (int)strcspn(reason, ".\n"), reason);
    yajl_free_error(parser, error);
    return false;
}

bool json_read(struct decoder *decoder, struct buffer *text, struct table *table, struct fault *fault)
{
    static const yajl_callbacks callbacks = {on_null,   on_boolean, NULL,   NULL,     on_number, on_string,
                                             on_object, on_key,     on_end, on_array, on_end};
    struct reading reading = {.table = table, .number = 1, .fault = fault};
    yajl_handle parser = yajl_alloc(&callbacks, NULL, &reading);
    if (!parser)
        return FAIL_MEMORY(fault);
    (void)yajl_config(parser, yajl_allow_multiple_values, 1);
    bool good;
    for (;;) {
        reading.quiet_bytes += text->length;
        good = check_status(parser, yajl_parse(parser, text->bytes, text->length), fault) &&
               (reading.quiet_bytes < 16 * (size_t)LIMIT_CELL_BYTES ||
                FAIL(fault, "a value is over the limit of %d KiB; shorten it", LIMIT_CELL_BYTES >> 10));
        text->length = 0;
        if (!good || decoder_at_end(decoder) || !(good = decoder_read(decoder, text, fault)))
            break;
    }
    good = good && check_status(parser, yajl_complete_parse(parser), fault) &&
           (reading.depth == 0 || FAIL(fault, "the file ends in the middle; it may have been cut short"));
    yajl_free(parser);
    return good || FAIL(fault, "row %zu: %s", reading.number, fault->text);
}
