/* Reading the modules of a two-dimensional symbol. */
#ifndef FIND_GRID_H
#define FIND_GRID_H

#include "find/scanner.h"

/* PDF417 with 30 columns of data is the widest. */
enum { MOST_MODULES = 17 * 34 + 1 };

struct grid {
    struct grid_axis x, y;
};

/*
 * Whether a square target starts at element `first` of the row: `widths` across it, and the same down its middle.
 * It must be outside the symbols that are confirmed already. Gives the target's grid.
 */
bool grid_cross(struct scanner *scanner, const struct row *row, size_t first, const char *widths, struct grid *grid);

/* Moves the grid onto the edges that it covers. */
void grid_fit(struct scanner *scanner, const struct view *view, struct grid *grid);

static inline bool grid_is_dark(const struct view *view, const struct grid *grid, int column, int row)
{
    return view_lightness(view, grid_axis_at(&grid->x, column + 0.5), grid_axis_at(&grid->y, row + 0.5)) < 0;
}

static inline bool cell_is_dark(const struct found_symbol *symbol, int column, int row)
{
    return symbol->cells[row * symbol->columns + column];
}

struct grid_type {
    enum found_kind kind;
    int quiet;
    bool (*confirm)(const struct found_symbol *symbol); /* whether its cells have the symbology's fixed patterns */
};

/*
 * Fits the grid, reads its modules and adds the symbol to those found. It is confirmed only if the view shows that
 * grid and nothing else: every centre is plainly dark or light, and every edge lies between two modules that differ.
 */
void grid_read(struct scanner *scanner, const struct view *view, struct grid grid, const struct grid_type *type);

#endif
