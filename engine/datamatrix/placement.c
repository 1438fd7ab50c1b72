/*
 * From codewords to modules (5.8 and Annex F). Codewords go along diagonals of the mapping matrix, which is the
 * symbol without the borders of its regions.
 */
#include "datamatrix.h"

#include <string.h>

struct offset {
    int8_t row, column;
};

/* The modules of a codeword, from its highest bit, seen from that of its lowest. */
static const struct offset usual_shape[8] = {{-2, -2}, {-2, -1}, {-1, -2}, {-1, -1}, {-1, 0}, {0, -2}, {0, -1}, {0, 0}};

/* Figures F.3 to F.6: codewords shared between two corners. A negative number counts from the far edge. */
static const struct offset corner_shapes[4][8] = {
    {{-1, 0}, {-1, 1}, {-1, 2}, {0, -2}, {0, -1}, {1, -1}, {2, -1}, {3, -1}},
    {{-3, 0}, {-2, 0}, {-1, 0}, {0, -4}, {0, -3}, {0, -2}, {0, -1}, {1, -1}},
    {{-3, 0}, {-2, 0}, {-1, 0}, {0, -2}, {0, -1}, {1, -1}, {2, -1}, {3, -1}},
    {{-1, 0}, {-1, -1}, {0, -3}, {0, -2}, {0, -1}, {1, -3}, {1, -2}, {1, -1}},
};

struct mapping {
    int rows, columns;
    /* Where each row and column of the mapping matrix lies among the symbol's modules. */
    uint16_t row_offsets[DP_DM_LONGEST_SIDE], column_offsets[DP_DM_LONGEST_SIDE];
    uint8_t *modules;
};

/* Returns the number of lines that lie inside the regions. */
static int map_lines(uint16_t *offsets, int lines, int regions, int stride)
{
    const int span = lines / regions;
    int count = 0;
    for (int first = 0; first < lines; first += span)
        for (int line = first + 1; line < first + span - 1; line++)
            offsets[count++] = (uint16_t)(line * stride);
    return count;
}

static uint8_t *module_at(const struct mapping *mapping, int row, int column)
{
    return mapping->modules + mapping->row_offsets[row] + mapping->column_offsets[column];
}

/* Most codewords lie wholly inside the matrix, so this is the usual shape written out. */
static void place_inside(const struct mapping *mapping, int row, int column, unsigned word)
{
    uint8_t *top = module_at(mapping, row - 2, column - 2), *middle = module_at(mapping, row - 1, column - 2),
            *bottom = module_at(mapping, row, column - 2);
    const uint16_t *offsets = &mapping->column_offsets[column - 2];
    const int second = offsets[1] - offsets[0], third = offsets[2] - offsets[0];
    top[0] = word >> 7 & 1;
    top[second] = word >> 6 & 1;
    middle[0] = word >> 5 & 1;
    middle[second] = word >> 4 & 1;
    middle[third] = word >> 3 & 1;
    bottom[0] = word >> 2 & 1;
    bottom[second] = word >> 1 & 1;
    bottom[third] = word & 1;
}

/* What sticks out at the top or the left comes back in on the opposite side, shifted along it. */
static void place_wrapped(const struct mapping *mapping, int last_row, int last_column, unsigned word)
{
    for (int bit = 0; bit < 8; bit++) {
        int row = last_row + usual_shape[bit].row, column = last_column + usual_shape[bit].column;
        if (row < 0) {
            row += mapping->rows;
            column += 4 - ((mapping->rows + 4) & 7);
        }
        if (column < 0) {
            column += mapping->columns;
            row += 4 - ((mapping->columns + 4) & 7);
        }
        if (row >= mapping->rows) /* only in DMRE sizes */
            row -= mapping->rows;
        *module_at(mapping, row, column) = word >> (7 - bit) & 1;
    }
}

static void place_corner(const struct mapping *mapping, const struct offset *shape, unsigned word)
{
    for (int bit = 0; bit < 8; bit++) {
        const struct offset at = shape[bit];
        *module_at(mapping, at.row + (at.row < 0 ? mapping->rows : 0),
                   at.column + (at.column < 0 ? mapping->columns : 0)) = word >> (7 - bit) & 1;
    }
}

/* The corner codeword that is due before the upward sweep that starts here; NULL if there is none. */
static const struct offset *corner_before(const struct mapping *mapping, int row, int column)
{
    const int below = row - mapping->rows, phase = mapping->columns % 8;
    if (below == 0 && column == 0)
        return corner_shapes[0];
    if (below == -2 && column == 0 && phase != 0)
        return corner_shapes[phase == 4 ? 2 : 1];
    return below == 4 && column == 2 && phase == 0 ? corner_shapes[3] : NULL;
}

/* A module that no codeword has reached yet. */
enum { FREE = 2 };

static bool place_if_free(const struct mapping *mapping, int row, int column, const uint8_t *word)
{
    if (row < 0 || row >= mapping->rows || column < 0 || column >= mapping->columns ||
        *module_at(mapping, row, column) != FREE)
        return false;
    if (row >= 2 && column >= 2)
        place_inside(mapping, row, column, *word);
    else
        place_wrapped(mapping, row, column, *word);
    return true;
}

static void place_words(const struct mapping *mapping, const uint8_t *word)
{
    int row = 4, column = 0;
    for (bool upward = true; row < mapping->rows || column < mapping->columns || !upward; upward = !upward) {
        const struct offset *corner = upward ? corner_before(mapping, row, column) : NULL;
        if (corner)
            place_corner(mapping, corner, *word++);
        const int down = upward ? -2 : 2;
        do {
            if (place_if_free(mapping, row, column, word))
                word++;
            row += down;
            column -= down;
        } while (upward ? row >= 0 && column < mapping->columns : row < mapping->rows && column >= 0);
        row += upward ? 1 : 3;
        column += upward ? 3 : 1;
    }

    /* Some sizes have four modules left over, which get a fixed pattern. */
    if (*module_at(mapping, mapping->rows - 1, mapping->columns - 1) == FREE)
        for (int i = 0; i < 4; i++)
            *module_at(mapping, mapping->rows - 1 - i / 2, mapping->columns - 1 - i % 2) = i / 2 == i % 2;
}

/* Each region is solid on the left and at the bottom, and alternates on the other two sides. */
static void draw_borders(const struct dp_dm_size *size, uint8_t *modules)
{
    const size_t rows = size->rows, columns = size->columns;
    const size_t height = rows / size->regions_down, width = columns / size->regions_across;
    for (size_t left = 0; left < columns; left += width) {
        for (size_t row = 0; row < rows; row++) {
            modules[row * columns + left] = 1;
            modules[row * columns + left + width - 1] = row % 2;
        }
    }
    for (size_t top = 0; top < rows; top += height) {
        for (size_t column = 0; column < columns; column++)
            modules[top * columns + column] = column % 2 == 0;
        memset(modules + (top + height - 1) * columns, 1, columns);
    }
}

void dp_dm_place(const struct dp_dm_codewords *codewords, uint8_t *modules)
{
    const struct dp_dm_size *size = codewords->size;
    struct mapping mapping = {.modules = modules};
    mapping.rows = map_lines(mapping.row_offsets, size->rows, size->regions_down, size->columns);
    mapping.columns = map_lines(mapping.column_offsets, size->columns, size->regions_across, 1);
    memset(modules, FREE, (size_t)size->rows * size->columns);
    place_words(&mapping, codewords->words);
    draw_borders(size, modules);
}
