/* The greys along a scan line, and the edges between its bars and spaces. */
#ifndef VERIFY_PROFILE_H
#define VERIFY_PROFILE_H

#include "verify/image.h"
#include "verify/plane.h"

enum { MOST_SAMPLES = 16384, MOST_EDGES = 4096, PROFILE_READINGS = 7 };

struct profile {
    size_t count;
    float values[MOST_SAMPLES];

    /* Element i lies between edges i and i + 1, in samples. The line's ends count as edges. */
    size_t element_count;
    double edges[MOST_EDGES + 1];
    size_t peaks[MOST_EDGES]; /* the lightest sample of each space, and the darkest of each bar */
    bool starts_dark;

    float sharpened[MOST_SAMPLES];
};

/* Takes `count` samples from one point to the other, each the mean over `reach` steps of `aside` both ways. */
void profile_sample(struct profile *profile, const struct image *image, struct point from, struct point to,
                    size_t count, struct point aside, int reach);

/* Finds the elements in one of PROFILE_READINGS ways. `blur` is the samples over which an edge is thought to spread. */
void profile_find_elements(struct profile *profile, int way, int blur);

/* Finds them as ISO/IEC 15416 does, by one threshold for the whole line. */
void profile_divide(struct profile *profile, double threshold);

/* Where the values pass `level` between the peaks of elements i - 1 and i. */
double profile_crossing(const struct profile *profile, const float *values, size_t i, double level);

/* Makes the edges, and only those, count from the other end. */
void profile_reverse_edges(struct profile *profile);

static inline bool profile_is_dark(const struct profile *profile, size_t element)
{
    return profile->starts_dark != element % 2;
}

#endif
