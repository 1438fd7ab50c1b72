/* Points, rectangles and transforms. The origin is at the top left, and y runs down. */
#ifndef BASE_GEOMETRY_H
#define BASE_GEOMETRY_H

#include <stdbool.h>

#define MM_PER_INCH 25.4
#define POINTS_PER_INCH 72.0
#define POINTS_PER_MM (POINTS_PER_INCH / MM_PER_INCH)

static inline int int_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int int_max(int a, int b)
{
    return a > b ? a : b;
}

/* Unlike fmin() and fmax(), these cost no call. */
static inline double double_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double double_max(double a, double b)
{
    return a > b ? a : b;
}

/* The true dots per inch: across the head, and along the feed. */
struct pitch {
    double x, y;
};

/* Quarter turns, clockwise. */
enum turn { TURN_0, TURN_90, TURN_180, TURN_270 };

static inline enum turn turn_add(enum turn a, enum turn b)
{
    return (enum turn)((a + b) % 4);
}
static inline bool turn_is_sideways(enum turn turn)
{
    return turn == TURN_90 || turn == TURN_270;
}

struct point {
    double x, y;
};

struct rect {
    double x0, y0, x1, y1;
};

/* Whole dots, from (x0, y0) up to but without (x1, y1). */
struct box {
    int x0, y0, x1, y1;
};

/* x' = a x + c y + e; y' = b x + d y + f, as in PDF. */
struct transform {
    double a, b, c, d, e, f;
};

static inline struct transform transform_scale(double x, double y)
{
    return (struct transform){x, 0, 0, y, 0, 0};
}
static inline struct transform transform_shift(double x, double y)
{
    return (struct transform){1, 0, 0, 1, x, y};
}

/* About the origin. */
struct transform transform_turn(enum turn turn);

/* `first`, and after it `second`. */
struct transform transform_then(struct transform first, struct transform second);

/* `transform` must not be singular. */
struct transform transform_invert(struct transform transform);

static inline struct point transform_point(struct transform t, struct point p)
{
    return (struct point){t.a * p.x + t.c * p.y + t.e, t.b * p.x + t.d * p.y + t.f};
}

/* The rectangle around the transformed corners. */
static inline struct rect transform_rect(struct transform t, struct rect r)
{
    return (struct rect){t.e + double_min(t.a * r.x0, t.a * r.x1) + double_min(t.c * r.y0, t.c * r.y1),
                         t.f + double_min(t.b * r.x0, t.b * r.x1) + double_min(t.d * r.y0, t.d * r.y1),
                         t.e + double_max(t.a * r.x0, t.a * r.x1) + double_max(t.c * r.y0, t.c * r.y1),
                         t.f + double_max(t.b * r.x0, t.b * r.x1) + double_max(t.d * r.y0, t.d * r.y1)};
}

static inline bool rect_is_empty(struct rect r)
{
    return !(r.x0 < r.x1 && r.y0 < r.y1);
}

/* An empty rectangle adds nothing. */
static inline struct rect rect_union(struct rect a, struct rect b)
{
    if (rect_is_empty(a) || rect_is_empty(b))
        return rect_is_empty(a) ? b : a;
    return (struct rect){double_min(a.x0, b.x0), double_min(a.y0, b.y0), double_max(a.x1, b.x1),
                         double_max(a.y1, b.y1)};
}

static inline struct rect rect_intersect(struct rect a, struct rect b)
{
    return (struct rect){double_max(a.x0, b.x0), double_max(a.y0, b.y0), double_min(a.x1, b.x1),
                         double_min(a.y1, b.y1)};
}

/* The nearest whole dot, held to a range in which sums cannot overflow. */
static inline int dots_round(double value)
{
    const int far = 1 << 26;
    if (!(value > -far)) /* also NaN */
        return -far;
    const double raised = double_min(value + 0.5, far);
    return (int)raised - ((int)raised > raised);
}

/* Each edge goes to the nearest dot. */
static inline struct box box_round(struct rect rect)
{
    return (struct box){dots_round(rect.x0), dots_round(rect.y0), dots_round(rect.x1), dots_round(rect.y1)};
}

static inline int box_width(struct box b)
{
    return b.x1 - b.x0;
}
static inline int box_height(struct box b)
{
    return b.y1 - b.y0;
}
static inline bool box_is_empty(struct box b)
{
    return b.x0 >= b.x1 || b.y0 >= b.y1;
}
static inline struct rect box_rect(struct box b)
{
    return (struct rect){b.x0, b.y0, b.x1, b.y1};
}

static inline struct box box_shift(struct box b, int x, int y)
{
    return (struct box){b.x0 + x, b.y0 + y, b.x1 + x, b.y1 + y};
}

static inline struct box box_grow(struct box b, int dots)
{
    return (struct box){b.x0 - dots, b.y0 - dots, b.x1 + dots, b.y1 + dots};
}

static inline struct box box_intersect(struct box a, struct box b)
{
    return (struct box){int_max(a.x0, b.x0), int_max(a.y0, b.y0), int_min(a.x1, b.x1), int_min(a.y1, b.y1)};
}

static inline bool box_overlaps(struct box a, struct box b)
{
    return !box_is_empty(box_intersect(a, b));
}

static inline bool box_contains(struct box outer, struct box inner)
{
    return outer.x0 <= inner.x0 && outer.y0 <= inner.y0 && outer.x1 >= inner.x1 && outer.y1 >= inner.y1;
}

static inline struct rect rect_transposed(struct rect r)
{
    return (struct rect){r.y0, r.x0, r.y1, r.x1};
}

static inline struct box box_transposed(struct box b)
{
    return (struct box){b.y0, b.x0, b.y1, b.x1};
}

static inline struct rect rect_grown(struct rect r, double x, double y)
{
    return (struct rect){r.x0 - x, r.y0 - y, r.x1 + x, r.y1 + y};
}

static inline struct box box_grown(struct box b, int x, int y)
{
    return (struct box){b.x0 - x, b.y0 - y, b.x1 + x, b.y1 + y};
}

static inline bool rects_overlap(struct rect a, struct rect b)
{
    return a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1;
}

static inline bool rect_holds(struct rect outer, struct rect inner)
{
    return outer.x0 <= inner.x0 && outer.y0 <= inner.y0 && outer.x1 >= inner.x1 && outer.y1 >= inner.y1;
}

static inline double rect_width(struct rect r)
{
    return r.x1 - r.x0;
}

static inline double rect_height(struct rect r)
{
    return r.y1 - r.y0;
}

static inline double rect_short_side(struct rect r)
{
    return double_min(rect_width(r), rect_height(r));
}

static inline double rect_long_side(struct rect r)
{
    return double_max(rect_width(r), rect_height(r));
}

static inline struct point rect_centre(struct rect r)
{
    return (struct point){(r.x0 + r.x1) / 2, (r.y0 + r.y1) / 2};
}

static inline bool rect_has_point(struct rect r, struct point p)
{
    return p.x >= r.x0 && p.x < r.x1 && p.y >= r.y0 && p.y < r.y1;
}

#endif
