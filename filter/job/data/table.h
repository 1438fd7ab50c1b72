/* A data file as rows under named columns, whatever its format. */
#ifndef JOB_DATA_TABLE_H
#define JOB_DATA_TABLE_H

#include "base/report.h"
#include "base/settings.h"
#include "job/data/rows.h"

struct table_request {
    int fd; /* a regular file, which stays the caller's */
    off_t size;
    const struct merge_settings *settings;
    const char *charset;       /* as the user stated it, or "" */
    const struct slice *names; /* of the columns that are wanted, by which the header is known */
    size_t name_count;
    const struct report *report;
};

/* Starts as {0}. */
struct table {
    size_t row_count, column_count;
    bool is_csv;
    bool may_have_decimal_commas; /* Its separator is that of the countries which write them. */
    size_t hidden_rows;

    struct cell *cells; /* of the row in hand, one for each column */
    size_t row_in_file; /* its number in a spreadsheet, or 0 */

    struct rows rows;
    off_t first, next;
    struct buffer names, name_ends;
};

/* Reads the whole file, and tells its format from its content. Call table_close() whatever the result. */
bool table_open(struct table *table, const struct table_request *request, struct fault *fault);
void table_close(struct table *table);

/* Whether the file starts as a spreadsheet does, or as any other ZIP archive. */
bool table_looks_packed(int fd, off_t size);

/* Takes the next row in hand. The caller counts them. */
bool table_next(struct table *table, struct fault *fault);

static inline void table_rewind(struct table *table)
{
    table->next = table->first;
}

/* ---- columns.c ---- */

struct slice table_name(const struct table *table, size_t column);
bool table_add_name(struct table *table, struct slice name, struct fault *fault);

#define NO_COLUMN SIZE_MAX

/* Gives NO_COLUMN if there is none of this name. Fails if there are several. */
bool table_find(const struct table *table, struct slice name, size_t *column, struct fault *fault);

/* Writes the names with commas between, as many as fit. */
void table_list_names(const struct table *table, char *list, size_t size);

/* Writes the reason for a CELL_BAD that shows this error, or nothing at all. */
void cell_describe_error(struct slice shown, char *reason, size_t size);

#endif
