/* People put a title, a date or a note above the header. The header is the row that has most of the wanted names. */
#include "job/data/readers.h"

#include "base/job_limits.h"

#include <stdlib.h>

enum { ROWS_SEARCHED = 30 };

static size_t count_matches(const struct table_request *request, const struct cell *cells, size_t count)
{
    size_t matches = 0;
    for (size_t name = 0; name < request->name_count; name++)
        for (size_t i = 0; i < count; i++)
            if (cells[i].shown.length && names_match(cells[i].shown, request->names[name])) {
                matches++;
                break;
            }
    return matches;
}

bool header_find(struct rows *rows, const struct table_request *request, struct header *header, struct fault *fault)
{
    struct cell *cells = malloc(LIMIT_COLUMNS * sizeof *cells);
    bool good = cells || FAIL_MEMORY(fault);
    size_t fullest = 0;
    off_t offset = 0;
    *header = (struct header){0};
    for (size_t index = 0; good && index < rows->count && index < ROWS_SEARCHED; index++) {
        const off_t start = offset;
        struct row row;
        good = rows_next(rows, &offset, &row, fault);
        if (!good)
            break;
        row_cells(&row, cells, row.end);
        const size_t matches = count_matches(request, cells, row.end);
        /* A title is one cell, and may be the name of a column too. */
        if (index == 0 || matches > header->matches ||
            (matches == header->matches && header->filled == 1 && row.filled > 1))
            *header = (struct header){start, index, matches, row.filled, row.filled > 2 && fullest >= row.filled};
        fullest = row.filled > fullest ? row.filled : fullest;
    }
    free(cells);
    return good;
}
