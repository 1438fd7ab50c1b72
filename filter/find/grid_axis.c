#include "find/grid_axis.h"

#include "find/view.h"

#include <math.h>

/* A mean squared error below this, in modules, is a fit that other ends will not improve. */
static const double good_misfit = 0.005;

/* One step of the fit may change the pitch by this share at most, so that stray edges cannot run away with it. */
static const double most_stretch = 0.25;

static double misfit(const struct grid_axis *axis, const double *edges, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const double place = grid_axis_place(axis, edges, i), off = place - pixel_of(place + 0.5);
        sum += off * off;
    }
    return sum;
}

/* With few pixels to a module, half a pixel is enough to give an edge to the wrong line. */
static void try_other_ends(struct grid_axis *axis, const double *edges, size_t count)
{
    const struct grid_axis first = *axis;
    double least = misfit(axis, edges, count);
    if (least < good_misfit * (double)count)
        return;
    for (int from = -2; from <= 2; from++)
        for (int to = -2; to <= 2; to++) {
            const struct grid_axis other = grid_axis_between(
                first.origin + from / 4.0, grid_axis_at(&first, first.modules) + to / 4.0, first.modules);
            const double sum = misfit(&other, edges, count);
            if (sum < least) {
                least = sum;
                *axis = other;
            }
        }
}

/* Least squares, with each edge given to its nearest line. */
static void regress(struct grid_axis *axis, const double *edges, size_t count)
{
    double n = 0, lines = 0, squares = 0, offs = 0, products = 0, outward = 0;
    for (size_t i = 0; i < count; i++) {
        const double place = grid_axis_place(axis, edges, i), line = pixel_of(place + 0.5), off = place - line;
        if (line < 0 || line > axis->modules)
            continue;
        n++;
        lines += line;
        squares += line * line;
        offs += off;
        products += line * off;
        outward += i % 2 ? off : -off;
    }
    const double variance = n * squares - lines * lines;
    if (variance <= 0)
        return;
    const double slope = (n * products - lines * offs) / variance;
    axis->origin += axis->pitch * (offs - slope * lines) / n;
    axis->spread += axis->pitch * outward / n;
    axis->pitch *= 1 + fmax(-most_stretch, fmin(slope, most_stretch));
}

void grid_axis_fit(struct grid_axis *axis, const double *edges, size_t count)
{
    if (axis->pitch < COARSE_MODULE)
        try_other_ends(axis, edges, count);
    regress(axis, edges, count);
    regress(axis, edges, count);
}
