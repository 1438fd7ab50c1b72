/* Vectors, quadrilaterals, and the perspective that takes a symbol's modules to a picture's pixels. */
#ifndef VERIFY_PLANE_H
#define VERIFY_PLANE_H

#include "base/geometry.h"

#include <math.h>
#include <stddef.h>

static inline struct point point_add(struct point a, struct point b)
{
    return (struct point){a.x + b.x, a.y + b.y};
}

static inline struct point point_minus(struct point a, struct point b)
{
    return (struct point){a.x - b.x, a.y - b.y};
}

static inline struct point point_times(struct point a, double factor)
{
    return (struct point){a.x * factor, a.y * factor};
}

static inline struct point point_step(struct point from, struct point direction, double distance)
{
    return (struct point){from.x + direction.x * distance, from.y + direction.y * distance};
}

static inline struct point point_between(struct point a, struct point b, double share)
{
    return point_step(a, point_minus(b, a), share);
}

static inline double point_dot(struct point a, struct point b)
{
    return a.x * b.x + a.y * b.y;
}

/* It is positive if `b` lies clockwise of `a`. */
static inline double point_cross(struct point a, struct point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double point_distance(struct point a, struct point b)
{
    const struct point d = point_minus(a, b);
    return sqrt(point_dot(d, d));
}

/* Of length 1, or 0 if the points are the same. */
static inline struct point point_direction(struct point from, struct point to)
{
    return point_times(point_minus(to, from), 1 / double_max(point_distance(from, to), 1e-9));
}

/* A quarter turn clockwise. */
static inline struct point point_turned(struct point a)
{
    return (struct point){-a.y, a.x};
}

/* Where the line through `a` and `b` meets that through `c` and `d`; `b` if they are parallel. */
struct point lines_meet(struct point a, struct point b, struct point c, struct point d);

/* A symbol's corners are its top left, top right, bottom right and bottom left. */
struct quad {
    struct point corners[4];
};

/* For a convex one, either way round. */
bool quad_holds(const struct quad *quad, struct point p);
struct quad quad_scaled(struct quad quad, double factor);

static inline struct point quad_centre(const struct quad *quad)
{
    return point_between(quad->corners[0], quad->corners[2], 0.5);
}

struct perspective {
    double m[3][3];
};

static inline struct point perspective_point(const struct perspective *p, struct point at)
{
    const double w = 1 / (p->m[2][0] * at.x + p->m[2][1] * at.y + p->m[2][2]);
    return (struct point){(p->m[0][0] * at.x + p->m[0][1] * at.y + p->m[0][2]) * w,
                          (p->m[1][0] * at.x + p->m[1][1] * at.y + p->m[1][2]) * w};
}

/* Takes 0, 0 to `origin`, and steps of one along x and y to `across` and `down`. */
struct perspective perspective_affine(struct point origin, struct point across, struct point down);

/* Takes the corners of a rectangle to those of a quadrilateral. */
struct perspective perspective_onto(struct rect from, const struct quad *to);

struct perspective perspective_then(struct perspective first, struct perspective second);
struct perspective perspective_invert(struct perspective p);

/*
 * A small change is a sum of these: for x and then for y, a shift and the parts that grow with x and with y; and then
 * the two tilts. Each moves the edge of `area` by about its amount.
 */
enum { AFFINE_CHANGES = 6, PERSPECTIVE_CHANGES = 8 };
struct perspective perspective_changed(struct perspective p, struct rect area,
                                       const double change[PERSPECTIVE_CHANGES]);

/* Pearson's correlation of pairs of numbers. Starts as {0}. */
struct correlation {
    double count, a, b, aa, bb, ab;
};

static inline void correlation_add(struct correlation *c, double a, double b)
{
    *c = (struct correlation){c->count + 1, c->a + a, c->b + b, c->aa + a * a, c->bb + b * b, c->ab + a * b};
}

/* It is 0 if either side is constant. */
double correlation_of(const struct correlation *c);

#endif
