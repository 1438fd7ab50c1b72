#include "job/data/readers.h"

#include "base/io.h"
#include "base/job_limits.h"
#include "job/data/archive.h"
#include "job/source.h"

#include <stdlib.h>
#include <string.h>

/* The start of a text file that is looked at to find its separator and its header. */
enum { START_BYTES = 64 * 1024 };

#define FORMATS "CSV, TSV, XLSX, ODS, JSON or JSON Lines"

static bool starts_with(int fd, off_t size, const char *signature)
{
    char head[8];
    struct fault unread;
    const size_t length = strlen(signature);
    return size >= (off_t)length && io_read_at(fd, head, length, 0, &unread) && memcmp(head, signature, length) == 0;
}

bool table_looks_packed(int fd, off_t size)
{
    return starts_with(fd, size, "PK\3\4");
}

static bool read_packed(struct table *table, const struct table_request *request, struct fault *fault)
{
    struct archive *archive = archive_open(request->fd, request->size, fault);
    if (!archive)
        return false;
    const bool good =
        archive_has(archive, "content.xml") ? ods_read(request, archive, table, fault)
        : archive_has(archive, "_rels/.rels") || archive_has(archive, "xl/workbook.xml")
            ? xlsx_read(request, archive, table, fault)
            : FAIL(fault, "the data is a ZIP archive that is no spreadsheet, or is locked; save it as " FORMATS);
    archive_close(archive);
    return good;
}

static bool read_text(struct table *table, const struct table_request *request, bool *has_header, struct fault *fault)
{
    enum source_format format;
    if (!source_find_format(request->fd, request->size, &format, fault))
        return false;
    if (format != FORMAT_OF_TEXT)
        return FAIL(fault,
                    "with a template, the job must be its data, as " FORMATS "; this one is a document or a picture");
    if (starts_with(request->fd, request->size, "\xD0\xCF\x11\xE0"))
        return FAIL(fault, "the data is an old Excel file (XLS), or is locked with a password; save it as " FORMATS);
    struct decoder *decoder = decoder_open(request->fd, request->size, request->charset, request->report, fault);
    struct buffer text = {0};
    bool good = decoder;
    while (good && text.length < START_BYTES && !decoder_at_end(decoder))
        good = decoder_read(decoder, &text, fault);
    *has_header = !json_starts(&text);
    good = good &&
           (*has_header ? csv_read(request, decoder, &text, table, fault) : json_read(decoder, &text, table, fault));
    if (good && *request->settings->sheet)
        report_say(request->report, REPORT_WARNING, "sheet= has no effect, since only XLSX and ODS files have sheets");
    buffer_free(&text);
    decoder_close(decoder);
    return good;
}

/*
 * A separator in a value without quotes shifts the cells after it, and one then stands out at the end. That may be a
 * blank one if the last column has blanks. A separator at the end of every row is harmless.
 */
static bool check_widths(struct table *table, size_t width, struct fault *fault)
{
    size_t wide_row = 0, wide_number = 0, wide_cells = 0;
    bool last_may_be_blank = false, stands_out = false;
    off_t offset = table->first;
    for (size_t i = 1; i <= table->row_count && !stands_out; i++) {
        struct row row;
        if (!rows_next(&table->rows, &offset, &row, fault))
            return false;
        stands_out = row.end > width;
        last_may_be_blank |= row.width == width && row.end < width;
        if (stands_out || (row.width > width && row.end == width && !wide_row)) {
            wide_row = i;
            wide_number = row.number;
            wide_cells = row.width;
        }
    }
    return !(stands_out || (wide_row && last_may_be_blank)) ||
           FAIL(fault,
                "row %zu (row %zu of the file) has %zu cells and the header has %zu, so its values may be in the wrong "
                "columns; put quotes around a value that holds the separator",
                wide_row, wide_number, wide_cells, width);
}

/* Some programs leave out a row's last cells if they are blank, but a row may also have been cut short. */
static bool warn_of_short_row(struct table *table, const struct table_request *request, struct fault *fault)
{
    size_t needed = 0;
    for (size_t i = 0; i < request->name_count; i++) {
        size_t column;
        if (table_find(table, request->names[i], &column, fault) && column != NO_COLUMN && column >= needed)
            needed = column + 1;
    }
    off_t offset = table->first;
    struct row row = {.width = needed};
    size_t number = 0;
    for (; row.width >= needed && number < table->row_count; number++)
        if (!rows_next(&table->rows, &offset, &row, fault))
            return false;
    const struct slice name = row.width < needed ? table_name(table, needed - 1) : (struct slice){"", 0};
    if (name.length)
        report_say(request->report, REPORT_WARNING,
                   "row %zu (row %zu of the file) ends before column '%.*s', which is taken as empty", number,
                   row.number, slice_shown(name), name.text);
    return true;
}

static bool take_header(struct table *table, const struct table_request *request, struct fault *fault)
{
    struct header header;
    struct row row;
    if (!header_find(&table->rows, request, &header, fault))
        return false;
    table->first = header.offset;
    if (!rows_next(&table->rows, &table->first, &row, fault))
        return false;
    table->row_count -= header.index + 1;
    row_cells(&row, table->cells, row.end);
    for (size_t i = 0; i < row.end; i++)
        if (!table_add_name(table, table->cells[i].shown, fault))
            return false;
    if (header.index > 0)
        report_say(request->report, header.suspect ? REPORT_WARNING : REPORT_INFO,
                   "row %zu of the file is the header, so the rows above it make no labels", row.number);
    return !table->is_csv || (check_widths(table, row.width, fault) && warn_of_short_row(table, request, fault));
}

bool table_open(struct table *table, const struct table_request *request, struct fault *fault)
{
    bool has_header = true;
    table->cells = calloc(LIMIT_COLUMNS, sizeof *table->cells);
    if (!table->cells)
        return FAIL_MEMORY(fault);
    if (!(table_looks_packed(request->fd, request->size) ? read_packed(table, request, fault)
                                                         : read_text(table, request, &has_header, fault)))
        return false;
    table->row_count = table->rows.count;
    if (has_header && table->row_count > 0 && !take_header(table, request, fault))
        return false;
    if (table->row_count > LIMIT_ROWS)
        return FAIL(fault, "the data is over the limit of %d rows; print it in parts", LIMIT_ROWS);
    if (table->hidden_rows)
        report_say(request->report, REPORT_WARNING,
                   "the sheet hides or filters out %zu of its rows, and they print too; delete them, or skip them with "
                   "copies-from=",
                   table->hidden_rows);
    table_rewind(table);
    return true;
}

bool table_next(struct table *table, struct fault *fault)
{
    struct row row;
    if (!rows_next(&table->rows, &table->next, &row, fault))
        return false;
    row_cells(&row, table->cells, table->column_count);
    table->row_in_file = row.number;
    return true;
}

void table_close(struct table *table)
{
    rows_free(&table->rows);
    buffer_free(&table->names);
    buffer_free(&table->name_ends);
    free(table->cells);
    *table = (struct table){0};
}
