/* The rows of a data file, as its reader found them. They wait in a temporary file, so memory stays flat. */
#ifndef JOB_DATA_ROWS_H
#define JOB_DATA_ROWS_H

#include "base/scratch.h"
#include "job/data/names.h"

enum cell_kind {
    CELL_TEXT,
    CELL_UNTYPED, /* from a file that has no types */
    CELL_NUMBER,  /* `value` is the number itself, such as "1.5E+3" */
    CELL_DATE,    /* `value` is in ISO form */
    CELL_BAD      /* `shown` says what is wrong with it, to follow the column's name */
};

/* A blank cell is text of no length. */
struct cell {
    enum cell_kind kind;
    struct slice shown, value;
};

struct row {
    size_t number; /* as a spreadsheet shows it; 0 if the format has none */
    size_t width;  /* its cells, blank ones included */
    size_t filled; /* those that are not blank */
    size_t end;    /* after the last of those */
    const uint8_t *bytes;
};

/* Starts as {0}. */
struct rows {
    struct scratch records;
    struct buffer cells; /* of the row that is being added */
    struct row open;
    size_t count;
};

/* Cells come in any order. One is trimmed, and left out if it is then blank. */
bool rows_add_cell(struct rows *rows, size_t column, const struct cell *cell, struct fault *fault);

/* Adds the row `repeat` times, unless it is blank. */
bool rows_end_row(struct rows *rows, size_t number, size_t repeat, struct fault *fault);

/* Gives the row at `*offset`, which starts at 0, and steps past it. The row holds until the next call. */
bool rows_next(struct rows *rows, off_t *offset, struct row *row, struct fault *fault);

/* Fills `count` cells. */
void row_cells(const struct row *row, struct cell *cells, size_t count);

void rows_free(struct rows *rows);

#endif
