/* The finder patterns of JAB Code's primary symbols. */
#ifndef VERIFY_JAB_FINDERS_H
#define VERIFY_JAB_FINDERS_H

#include "verify/locate.h"

/* Lengths are the pass's pixels. */
struct jab_finder {
    int corner; /* clockwise from the top left, as its colours tell */
    struct point centre;
    struct point axis; /* one module along a side of the symbol */
    double likeness;
};

enum { MOST_JAB_FINDERS = 160 };

/* Gives the likeliest first. */
size_t find_jab_finders(const struct pass *pass, struct jab_finder found[MOST_JAB_FINDERS + 1]);

#endif
