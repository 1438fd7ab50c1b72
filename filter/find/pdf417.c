/* PDF417 (ISO/IEC 15438, 5.2 and 5.3): rows of codewords between a start and a stop pattern, in three clusters. */
#include "find/grid.h"

#include "pdf417/clusters.h"

#include <math.h>
#include <stdlib.h>

/* In modules. A codeword is 17 wide, and its ends are measured with the pitch of those before it. */
static const double word_slack = 1.5;

/* In modules. The stop pattern opens with a bar of seven, and no codeword has one of more than six. */
static const double least_stop_bar = 6.2;

enum { WORD = 17, WORD_ELEMENTS = 8, LEAST_ROWS = 3, MOST_ROWS = 90, NO_CLUSTER = -1 };

/* Four bars and four spaces, none over six modules, give cluster 0, 3 or 6; returns a third of that. */
static int cluster_of(const uint8_t dark[WORD])
{
    int widths[WORD] = {1}, count = 1;
    for (int i = 1; i < WORD; i++) {
        count += dark[i] != dark[i - 1];
        if (++widths[count - 1] > 6)
            return NO_CLUSTER;
    }
    const int cluster = (widths[0] - widths[2] + widths[4] - widths[6] + 18) % 9;
    return dark[0] && count == WORD_ELEMENTS && cluster % 3 == 0 ? cluster / 3 : NO_CLUSTER;
}

/* The codeword's value, or -1. */
static int value_of(const uint8_t dark[WORD], int cluster)
{
    unsigned pattern = 0;
    for (int i = 0; i < WORD - 1; i++)
        pattern = pattern << 1 | dark[i];
    for (int value = 0; value < DP_PDF417_VALUES; value++)
        if (dp_pdf417_patterns[cluster][value] == pattern)
            return value;
    return -1;
}

static bool has_pattern(const uint8_t *dark, const char *modules)
{
    for (size_t i = 0; modules[i]; i++)
        if (dark[i] != modules[i] - '0')
            return false;
    return true;
}

/* A row's columns of data, or -1 if a codeword is not of its cluster. The compact form ends in one bar. */
static int count_words(const uint8_t *dark, int columns, int cluster)
{
    const bool compact = !has_pattern(dark + columns - WORD - 1, "111111101000101001");
    const int words = columns / WORD - (compact ? 1 : 2);
    for (int word = 1; word <= words; word++)
        if (cluster_of(dark + word * WORD) != cluster)
            return -1;
    return has_pattern(dark, "11111111010101000") && dark[columns - 1] ? words - (compact ? 1 : 2) : -1;
}

/* The first three rows state the size (5.11.3), so that a part of a symbol is never taken for the whole. */
static bool reads_whole(const struct found_symbol *symbol, bool backward, bool upward)
{
    int stated[3] = {0}, data_columns = 0;
    for (int row = 0; row < symbol->rows; row++) {
        uint8_t dark[MOST_MODULES] = {0};
        for (int x = 0; x < symbol->columns; x++)
            dark[x] =
                cell_is_dark(symbol, backward ? symbol->columns - 1 - x : x, upward ? symbol->rows - 1 - row : row);
        data_columns = count_words(dark, symbol->columns, row % 3);
        if (data_columns < 1)
            return false;
        if (row < 3)
            stated[row] = value_of(dark + WORD, row);
    }
    return 3 * stated[0] + stated[1] % 3 + 1 == symbol->rows && stated[2] + 1 == data_columns;
}

static bool confirm(const struct found_symbol *symbol)
{
    for (int way = 0; way < 4; way++)
        if (reads_whole(symbol, way & 1, way & 2))
            return true;
    return false;
}

/* Whether the codewords after the start pattern go through the clusters, if the symbol has the rows of `grid`. */
static bool rows_fit(const struct view *view, const struct grid *grid, bool backward, bool upward)
{
    for (int row = 0; row < grid->y.modules; row++) {
        uint8_t dark[WORD];
        for (int x = 0; x < WORD; x++)
            dark[x] = grid_is_dark(view, grid, backward ? grid->x.modules - 1 - WORD - x : WORD + x,
                                   upward ? grid->y.modules - 1 - row : row);
        if (cluster_of(dark) != row % 3)
            return false;
    }
    return true;
}

/* The last row of pixels in `direction` that shows the start pattern's wide bar and wide space. */
static int follow_start(const struct row *row, size_t first, int direction)
{
    const double *edges = row->edges + first;
    const int bar = pixel_of(row->direction * (edges[0] + edges[1]) / 2);
    const int space = pixel_of(row->direction * (edges[7] + edges[8]) / 2);
    int y = row->y;
    /* Past a seam between two rows, too. */
    const int leap = edges[1] - edges[0] > 8 * 3 ? 2 : 1;
    for (int next = y + direction; abs(next - y) <= leap; next += direction)
        if (view_is_dark(row->view, bar, next) && !view_is_dark(row->view, space, next))
            y = next;
    return y;
}

/* The symbol's edges are `count` from `first` on. */
static void read_symbol(struct scanner *scanner, const struct row *row, size_t first, size_t count)
{
    static const struct grid_type type = {FOUND_PDF417, 2, confirm};
    const double *edges = row->edges + first;
    struct grid_axis x = grid_axis_between(edges[0], edges[count - 1], (int)(count / WORD_ELEMENTS) * WORD + 1);
    grid_axis_fit(&x, edges, count);
    if (row->direction < 0)
        x.origin = -grid_axis_at(&x, x.modules);
    const int top = follow_start(row, first, -1), bottom = follow_start(row, first, 1) + 1;
    scanner->work += bottom - top + 4 * MOST_ROWS * WORD;
    /* From the most down, since every fourth row goes through the clusters as well. */
    for (int rows = int_min(MOST_ROWS, bottom - top); rows >= LEAST_ROWS; rows--) {
        const struct grid grid = {x, grid_axis_between(top, bottom, rows)};
        if (rows_fit(row->view, &grid, row->direction < 0, false) ||
            rows_fit(row->view, &grid, row->direction < 0, true)) {
            grid_read(scanner, row->view, grid, &type);
            return;
        }
    }
}

void find_pdf417(struct scanner *scanner, const struct row *row)
{
    for (size_t first = 0; first + 3 * WORD_ELEMENTS < row->count; first += 2) {
        double module, unused;
        if (row_width(row, first) < 3 * row_width(row, first + 2) || !row_matches(row, first, "81111113", &module) ||
            row_is_taken(scanner, row, row->edges[first + 1]))
            continue;
        size_t words = 1, at = first + WORD_ELEMENTS;
        for (bool stop = false; !stop && words < MOST_MODULES / WORD && at + WORD_ELEMENTS + 1 < row->count &&
                                fabs((row->edges[at + WORD_ELEMENTS] - row->edges[at]) / module - WORD) < word_slack;
             words++, at += WORD_ELEMENTS) {
            stop = row_width(row, at) > least_stop_bar * module && row_matches(row, at, "711311121", &unused);
            module = (row->edges[at + WORD_ELEMENTS] - row->edges[first]) / (double)((words + 1) * WORD);
        }
        if (words >= 3)
            read_symbol(scanner, row, first, at + 2 - first);
    }
}
