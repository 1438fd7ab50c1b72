#include "find/comb.h"

#include "find/view.h"

#include <math.h>

static double misfit(const struct comb *comb, const double *edges, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const double place = comb_place(comb, edges, i), off = place - pixel_of(place + 0.5);
        sum += off * off;
    }
    return sum;
}

/* With few pixels to a module, half a pixel is enough to give an edge to the wrong line. */
static void try_other_ends(struct comb *comb, const double *edges, size_t count)
{
    const struct comb first = *comb;
    double least = misfit(comb, edges, count);
    if (least < 0.005 * (double)count)
        return;
    for (int from = -2; from <= 2; from++)
        for (int to = -2; to <= 2; to++) {
            const struct comb other =
                comb_between(first.origin + from / 4.0, comb_at(&first, first.modules) + to / 4.0, first.modules);
            const double sum = misfit(&other, edges, count);
            if (sum < least) {
                least = sum;
                *comb = other;
            }
        }
}

/* Least squares, with each edge given to its nearest line. */
static void regress(struct comb *comb, const double *edges, size_t count)
{
    double n = 0, lines = 0, squares = 0, offs = 0, products = 0, outward = 0;
    for (size_t i = 0; i < count; i++) {
        const double place = comb_place(comb, edges, i), line = pixel_of(place + 0.5), off = place - line;
        if (line < 0 || line > comb->modules)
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
    comb->origin += comb->pitch * (offs - slope * lines) / n;
    comb->spread += comb->pitch * outward / n;
    comb->pitch *= 1 + fmax(-0.25, fmin(slope, 0.25));
}

void comb_fit(struct comb *comb, const double *edges, size_t count)
{
    if (comb->pitch < 2.5)
        try_other_ends(comb, edges, count);
    regress(comb, edges, count);
    regress(comb, edges, count);
}
