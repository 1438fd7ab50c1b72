/*
 * Once a finder pattern has given a rough grid, the edges along every row and column of modules are pooled, and both
 * axes are fitted to them. The modules are sampled at their centres. The symbol is confirmed only if the edges that
 * this reading implies are exactly the edges that were seen.
 */
#include "find/grid.h"

#include "base/buffer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In modules. The outer edges are looked for this far beyond the grid, which stays short of any neighbouring mark. */
static const double edge_reach = 0.7;

static const double LEAST_LIGHTNESS = 0.14; /* of a centre, either way from the threshold */
static const double MOST_SCATTER = 0.6;     /* of the edges on one line, in modules */
static const double MOST_STRETCH = 2.5;     /* of a square symbol on the canvas */

bool grid_cross(struct scanner *scanner, const struct row *row, size_t first, const char *widths, struct grid *grid)
{
    double module;
    if (!row_matches(row, first, widths, &module))
        return false;
    const size_t count = strlen(widths);
    const double from = row->edges[first], to = row->edges[first + count], middle = (from + to) / 2;
    if (row_is_taken(scanner, row, middle))
        return false;
    const int modules = dots_round((to - from) / module);
    const double reach = MOST_STRETCH * (to - from) * row->view->pixel.x / row->view->pixel.y;
    const struct view transposed = view_transposed(row->view);
    const struct row column =
        scanner_probe(scanner, &transposed, middle, fmax(row->y - reach, 0), fmin(row->y + reach, transposed.width));
    size_t centre = 0;
    while (centre < column.count && column.edges[centre + 1] < row->y + 0.5)
        centre += 2;
    if (centre < count / 2 || !row_matches(&column, centre - count / 2, widths, &module))
        return false;
    const double *down = column.edges + centre - count / 2;
    *grid = (struct grid){grid_axis_between(from, to, modules), grid_axis_between(down[0], down[count], modules)};
    return true;
}

/* Modules that were drawn one by one may not quite touch. Returns the edges that remain. */
static size_t drop_seams(double *edges, size_t count, double widest)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i += 2) {
        if (kept == 0 || edges[i] - edges[kept - 1] > widest) {
            edges[kept] = edges[i];
            kept += 2;
        }
        edges[kept - 1] = edges[i + 1];
    }
    return kept;
}

/* Gathers in search->pool the edges along the middle of each row of modules. */
static bool pool_edges(struct scanner *scanner, const struct view *view, const struct grid_axis *along,
                       const struct grid_axis *across)
{
    struct numbers *pool = &scanner->pool;
    const int x0 = pixel_of(grid_axis_at(along, -edge_reach)),
              x1 = pixel_of(grid_axis_at(along, along->modules + edge_reach)) + 1;
    pool->count = 0;
    scanner->work += (double)(x1 - x0) * across->modules;
    for (int row = 0; row < across->modules; row++) {
        if (!scanner_reserve(scanner, pool, pool->count + (size_t)view->width + 2))
            return false;
        double *edges = END_OF(pool->items, pool->count);
        pool->count += drop_seams(edges, view_edges(view, pixel_of(grid_axis_at(across, row + 0.5)), x0, x1, edges),
                                  along->pitch / 4);
    }
    return true;
}

static void fit_axis(struct scanner *scanner, const struct view *view, struct grid_axis *along,
                     const struct grid_axis *across)
{
    if (pool_edges(scanner, view, along, across))
        grid_axis_fit(along, scanner->pool.items, scanner->pool.count);
}

void grid_fit(struct scanner *scanner, const struct view *view, struct grid *grid)
{
    const struct view transposed = view_transposed(view);
    fit_axis(scanner, view, &grid->x, &grid->y);
    fit_axis(scanner, &transposed, &grid->y, &grid->x);
}

/* Where the modules really are along one axis: a picture rounds them to its pixels. */
struct measured_axis {
    double centres[MOST_MODULES];
    size_t edge_count;
    bool clean;
};

static void measure_axis(struct scanner *scanner, const struct view *view, struct grid_axis *along,
                         const struct grid_axis *across, struct measured_axis *axis)
{
    struct {
        float least, most;
    } offs[MOST_MODULES + 1] = {0};
    for (int line = 0; line <= along->modules; line++)
        offs[line].least = 1, offs[line].most = -1;
    fit_axis(scanner, view, along, across);
    axis->edge_count = scanner->pool.count;
    axis->clean = true;
    for (size_t i = 0; i < scanner->pool.count; i++) {
        const double place = grid_axis_place(along, scanner->pool.items, i);
        const int line = pixel_of(place + 0.5);
        const float off = (float)(place - line);
        if (line < 0 || line > along->modules) {
            axis->clean = false;
            continue;
        }
        offs[line].least = off < offs[line].least ? off : offs[line].least;
        offs[line].most = off > offs[line].most ? off : offs[line].most;
        axis->clean &= offs[line].most - offs[line].least <= MOST_SCATTER;
    }
    /* A line without edges keeps its place, as its two extremes cancel. */
    for (int i = 0; i < along->modules; i++)
        axis->centres[i] =
            grid_axis_at(along, i + 0.5 + (offs[i].least + offs[i].most + offs[i + 1].least + offs[i + 1].most) / 4);
}

/* Returns whether the view shows these cells and no more. */
static bool read_cells(const struct view *view, const struct measured_axis *x, const struct measured_axis *y,
                       struct found_symbol *symbol)
{
    bool clean = x->clean && y->clean;
    size_t runs_x = 0, runs_y = 0;
    uint8_t *cell = symbol->cells;
    for (int row = 0; row < symbol->rows; row++)
        for (int column = 0; column < symbol->columns; column++, cell++) {
            const double lightness = view_lightness(view, x->centres[column], y->centres[row]);
            clean &= fabs(lightness) >= LEAST_LIGHTNESS;
            *cell = lightness < 0;
            runs_x += *cell && (column == 0 || !cell[-1]);
            runs_y += *cell && (row == 0 || !cell[-symbol->columns]);
        }
    return clean && 2 * runs_x == x->edge_count && 2 * runs_y == y->edge_count;
}

void grid_read(struct scanner *scanner, const struct view *view, struct grid grid, const struct grid_type *type)
{
    const struct view transposed = view_transposed(view);
    struct measured_axis x = {0}, y = {0};
    fit_axis(scanner, &transposed, &grid.y, &grid.x);
    measure_axis(scanner, view, &grid.x, &grid.y, &x);
    measure_axis(scanner, &transposed, &grid.y, &grid.x, &y);

    const struct rect rect = {grid.x.origin, grid.y.origin, grid_axis_at(&grid.x, grid.x.modules),
                              grid_axis_at(&grid.y, grid.y.modules)};
    struct found_symbol symbol = {.kind = type->kind,
                                  .sideways = view->sideways,
                                  .rect = view_to_dots(view, rect),
                                  .module = {grid.x.pitch * view->pixel.x, grid.y.pitch * view->pixel.y},
                                  .quiet = type->quiet,
                                  .fringe = fringe_for(fmax(view->pixel.x, view->pixel.y)),
                                  .tones = view_tones(view),
                                  .columns = grid.x.modules,
                                  .rows = grid.y.modules,
                                  .cells = malloc((size_t)grid.x.modules * (size_t)grid.y.modules)};
    if (!symbol.cells) {
        scanner->out_of_memory = true;
        return;
    }
    /* In PDF417 a misread module gives its codeword the wrong cluster, so `confirm` is proof enough. */
    if (!read_cells(view, &x, &y, &symbol) && type->kind != FOUND_PDF417)
        symbol.doubt = "its modules are blurred, uneven or drawn over";
    else if (!type->confirm(&symbol))
        symbol.doubt = "its patterns are not those of the standard";
    found_symbols_add(&scanner->found, &symbol);
}
