/* Telling a JAB Code's colours apart, by the palette that the symbol itself shows. */
#ifndef VERIFY_COLORS_H
#define VERIFY_COLORS_H

#include "decode/jab_decode.h"
#include "verify/lattice.h"

struct rgb {
    double of[3];
};

/* Roughly in proportion to the light, in which blur mixes colours evenly. The canvas must have three channels. */
struct rgb rgb_at(const struct canvas *canvas, struct point p);

static inline double rgb_distance(struct rgb a, struct rgb b)
{
    return fabs(a.of[0] - b.of[0]) + fabs(a.of[1] - b.of[1]) + fabs(a.of[2] - b.of[2]);
}

/*
 * Fills `area` with the palette indices of one symbol of a plan. The lattice is in the canvas's pixels. `sharpening`
 * undoes the leak of each module into its neighbours. Returns false if memory is short.
 */
bool colors_read(const struct canvas *canvas, const struct lattice *lattice, const struct dp_jab_plan *plan,
                 size_t index, double sharpening, struct dp_jab_area area);

#endif
