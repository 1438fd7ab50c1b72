/* Evenly spaced lines, fitted to the edges of a barcode along one axis. */
#ifndef FIND_COMB_H
#define FIND_COMB_H

#include <stddef.h>

/* Lengths are pixels. */
struct comb {
    int modules; /* so there is one more line */
    double origin, pitch;
    double spread; /* how far ink reaches past a line; negative where the author has thinned the bars */
};

static inline struct comb comb_between(double from, double to, int modules)
{
    return (struct comb){modules, from, (to - from) / modules, 0};
}

static inline double comb_at(const struct comb *comb, double line)
{
    return comb->origin + comb->pitch * line;
}

/* edges[i] in modules from the first line, without the spread. Even edges start dark runs, and odd ones end them. */
static inline double comb_place(const struct comb *comb, const double *edges, size_t i)
{
    return (edges[i] + (i % 2 ? -comb->spread : comb->spread) - comb->origin) / comb->pitch;
}

/* Improves a comb whose ends are right to about half a pixel. Edges beyond its ends do not count. */
void comb_fit(struct comb *comb, const double *edges, size_t count);

#endif
