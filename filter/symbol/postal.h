/* The bars of a four-state symbol on the dot grid, within its post's tolerances. */
#ifndef SYMBOL_POSTAL_H
#define SYMBOL_POSTAL_H

#include "base/fault.h"
#include "base/geometry.h"
#include "dotpitch.h"

/* In dots. */
struct postal_bars {
    int pitch, width;
    int tracker;   /* the height of the shortest bar */
    int extension; /* what an ascender or a descender adds to it */
};

/*
 * Finds the sizes nearest to the post's nominal ones, for a pitch whose x runs along the symbol. If one of them is out
 * of tolerance, *bars is still filled in, and the fault names it.
 */
bool postal_bars_choose(const struct dotpitch_type_info *type, struct pitch pitch, struct postal_bars *bars,
                        struct fault *fault);

#endif
