/* A picture of a label, at its full size and at ever smaller ones. */
#ifndef VERIFY_SCAN_H
#define VERIFY_SCAN_H

#include "verify/image.h"

enum { MOST_LEVELS = 8 };

struct scan {
    const struct canvas *canvas; /* sRGB, or grey */
    double dpi;                  /* 0 if it is not known */
    int level_count;
    struct image levels[MOST_LEVELS]; /* the luma; each has half the width and height of the one before */
    float reflectances[256];
};

/* Returns false if memory is short. Call scan_close() whatever the result. */
bool scan_open(struct scan *scan, const struct canvas *canvas, double dpi);
void scan_close(struct scan *scan);

/* The smallest level in which `length` pixels of the scan are still `least` or more, or else level 0. */
int scan_level_for(const struct scan *scan, double length, double least);

/* From 0 to 1 under red light: the red channel without its gamma. Outside the picture it is that of the nearest edge.
 */
static inline double scan_reflectance(const struct scan *scan, struct point p)
{
    const struct canvas *canvas = scan->canvas;
    p.x = double_min(double_max(p.x, 0), canvas->width - 0.5);
    p.y = double_min(double_max(p.y, 0), canvas->height - 0.5);
    const struct neighbours n = neighbours_of(p, canvas->width, canvas->height);
    const size_t step = (size_t)canvas->channels;
    const uint8_t *at = canvas->pixels + n.first * step;
    const float *linear = scan->reflectances;
    return neighbours_blend(n, linear[at[0]], linear[at[n.right * step]], linear[at[n.down * step]],
                            linear[at[(n.down + n.right) * step]]);
}

/* 0 if the resolution is not known. */
static inline double scan_millimetres(const struct scan *scan, double pixels)
{
    return scan->dpi > 0 ? pixels * MM_PER_INCH / scan->dpi : 0;
}

#endif
