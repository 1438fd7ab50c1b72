/*
 * One axis of a sampling grid: evenly spaced lines, one on each boundary between modules, fitted to the edges that were
 * measured.
 */
#ifndef FIND_GRID_AXIS_H
#define FIND_GRID_AXIS_H

#include <stddef.h>

/* With fewer pixels than this to a module, the rounding of an edge to a pixel is a large part of a module. */
#define COARSE_MODULE 2.5

/* Lengths are in pixels. */
struct grid_axis {
    int modules; /* so there is one more line */
    double origin, pitch;
    double spread; /* how far ink reaches past a line; negative where the author has thinned the bars */
};

static inline struct grid_axis grid_axis_between(double from, double to, int modules)
{
    return (struct grid_axis){modules, from, (to - from) / modules, 0};
}

static inline double grid_axis_at(const struct grid_axis *axis, double line)
{
    return axis->origin + axis->pitch * line;
}

/* edges[i] in modules from the first line, without the spread. Even edges start dark runs, and odd ones end them. */
static inline double grid_axis_place(const struct grid_axis *axis, const double *edges, size_t i)
{
    return (edges[i] + (i % 2 ? -axis->spread : axis->spread) - axis->origin) / axis->pitch;
}

/* Improves an axis whose ends are right to about half a pixel. Edges beyond its ends do not count. */
void grid_axis_fit(struct grid_axis *axis, const double *edges, size_t count);

#endif
