/* The names of a table's columns. */
#include "job/data/table.h"

#include "base/job_limits.h"

#include <stdio.h>
#include <string.h>

struct slice table_name(const struct table *table, size_t column)
{
    const size_t *ends = (const void *)table->name_ends.bytes;
    const size_t start = column ? ends[column - 1] : 0;
    return (struct slice){ends[column] > start ? (const char *)table->names.bytes + start : "", ends[column] - start};
}

bool table_add_name(struct table *table, struct slice name, struct fault *fault)
{
    if (table->column_count == LIMIT_COLUMNS)
        return FAIL(fault, "the data is over the limit of %d columns; remove those that the labels do not need",
                    LIMIT_COLUMNS);
    if (name.length > LIMIT_CELL_BYTES)
        return FAIL(fault, "the name of a column is over the limit of %d KiB; shorten it", LIMIT_CELL_BYTES >> 10);
    buffer_add(&table->names, name.text, name.length);
    buffer_add(&table->name_ends, &table->names.length, sizeof(size_t));
    if (table->names.failed || table->name_ends.failed)
        return FAIL_MEMORY(fault);
    table->column_count++;
    return true;
}

bool table_find(const struct table *table, struct slice name, size_t *column, struct fault *fault)
{
    *column = NO_COLUMN;
    for (size_t i = 0; i < table->column_count; i++) {
        if (!table_name(table, i).length || !names_match(table_name(table, i), name))
            continue;
        if (*column != NO_COLUMN)
            return FAIL(fault, "columns %zu and %zu are both named '%.*s'; rename one", *column + 1, i + 1,
                        slice_shown(name), name.text);
        *column = i;
    }
    return true;
}

void table_list_names(const struct table *table, char *list, size_t size)
{
    static const char more[] = ", ...";
    size_t length = 0;
    *list = '\0';
    for (size_t i = 0; i < table->column_count; i++) {
        const struct slice name = table_name(table, i);
        if (length + (size_t)slice_shown(name) + 2 + sizeof more > size) {
            memcpy(list + length, more, sizeof more);
            return;
        }
        if (name.length)
            length += (size_t)snprintf(list + length, size - length, "%s%.*s", length ? ", " : "", slice_shown(name),
                                       name.text);
    }
}

void cell_describe_error(struct slice shown, char *reason, size_t size)
{
    if (shown.length)
        (void)snprintf(reason, size, "shows the error %.*s; correct its formula", slice_shown(shown), shown.text);
    else
        (void)snprintf(reason, size,
                       "is a formula without a saved result; open the file in a spreadsheet program and save it again");
}
