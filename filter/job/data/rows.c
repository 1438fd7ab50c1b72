/* A record is a `struct heading`, and then for each cell a `struct entry` with its two texts. */
#include "job/data/rows.h"

#include "base/cancel.h"
#include "base/job_limits.h"

#include <string.h>

/* Rows above the header are not counted against the limit. */
enum { SPARE_ROWS = 100, LONGEST_ROW = 4 << 20 };

struct heading {
    uint32_t size, number, width, filled, end;
};

struct entry {
    uint32_t column, kind, shown, value;
};

bool rows_add_cell(struct rows *rows, size_t column, const struct cell *cell, struct fault *fault)
{
    const struct slice shown = slice_trim(cell->shown);
    if (column >= rows->open.width)
        rows->open.width = column < LIMIT_COLUMNS ? column + 1 : LIMIT_COLUMNS + 1;
    if (shown.length == 0)
        return true;
    if (column >= LIMIT_COLUMNS)
        return FAIL(fault, "it is over the limit of %d columns; remove those that the labels do not need",
                    LIMIT_COLUMNS);
    if (shown.length > LIMIT_CELL_BYTES || cell->value.length > LIMIT_CELL_BYTES)
        return FAIL(fault, "its cell %zu is over the limit of %d KiB; shorten it", column + 1, LIMIT_CELL_BYTES >> 10);
    if (rows->cells.length > LONGEST_ROW)
        return FAIL(fault, "it is over the limit of %d MiB; shorten its cells", LONGEST_ROW >> 20);
    if (memchr(shown.text, 0, shown.length))
        return FAIL(fault, "its cell %zu holds a NUL character; remove it", column + 1);
    const struct entry entry = {(uint32_t)column, cell->kind, (uint32_t)shown.length, (uint32_t)cell->value.length};
    buffer_add(&rows->cells, &entry, sizeof entry);
    buffer_add(&rows->cells, shown.text, shown.length);
    buffer_add(&rows->cells, cell->value.text, cell->value.length);
    rows->open.filled++;
    rows->open.end = column >= rows->open.end ? column + 1 : rows->open.end;
    return !rows->cells.failed || FAIL_MEMORY(fault);
}

bool rows_end_row(struct rows *rows, size_t number, size_t repeat, struct fault *fault)
{
    const struct row row = rows->open;
    const size_t size = rows->cells.length;
    rows->open = (struct row){0};
    rows->cells.length = 0;
    if (row.filled == 0)
        return true;
    if (repeat > LIMIT_ROWS + SPARE_ROWS - rows->count)
        return FAIL(fault, "the data is over the limit of %d rows; print it in parts", LIMIT_ROWS);
    if ((uint64_t)scratch_size(&rows->records) + (uint64_t)repeat * size > LIMIT_UNPACKED_BYTES)
        return FAIL(fault, "the data is over the limit of %d MiB when unpacked; print it in parts",
                    LIMIT_UNPACKED_BYTES >> 20);
    for (size_t i = 0; i < repeat; i++, rows->count++) {
        const struct heading heading = {(uint32_t)size, (uint32_t)(number + i), (uint32_t)row.width,
                                        (uint32_t)row.filled, (uint32_t)row.end};
        buffer_add(&rows->records.pending, &heading, sizeof heading);
        buffer_add(&rows->records.pending, rows->cells.bytes, size);
        if (!scratch_end_record(&rows->records, fault))
            return false;
    }
    return cancel_check(fault);
}

bool rows_next(struct rows *rows, off_t *offset, struct row *row, struct fault *fault)
{
    struct heading heading;
    const uint8_t *bytes = scratch_fetch(&rows->records, *offset, sizeof heading, fault);
    if (!bytes)
        return false;
    memcpy(&heading, bytes, sizeof heading);
    bytes = scratch_fetch(&rows->records, *offset + (off_t)sizeof heading, heading.size, fault);
    *row = (struct row){heading.number, heading.width, heading.filled, heading.end, bytes};
    *offset += (off_t)(sizeof heading + heading.size);
    return bytes;
}

void row_cells(const struct row *row, struct cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cells[i] = (struct cell){CELL_TEXT, {"", 0}, {"", 0}};
    const char *at = (const char *)row->bytes;
    for (size_t i = 0; i < row->filled; i++) {
        struct entry entry;
        memcpy(&entry, at, sizeof entry);
        at += sizeof entry;
        if (entry.column < count)
            cells[entry.column] =
                (struct cell){(enum cell_kind)entry.kind, {at, entry.shown}, {at + entry.shown, entry.value}};
        at += entry.shown + entry.value;
    }
}

void rows_free(struct rows *rows)
{
    scratch_free(&rows->records);
    buffer_free(&rows->cells);
    *rows = (struct rows){0};
}
