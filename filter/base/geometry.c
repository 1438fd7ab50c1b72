#include "base/geometry.h"

#include <math.h>

static double least(double a, double b)
{
    return a < b ? a : b;
}

static double most(double a, double b)
{
    return a > b ? a : b;
}

struct transform transform_turn(enum turn turn)
{
    static const struct transform turns[] = {
        {1, 0, 0, 1, 0, 0}, {0, 1, -1, 0, 0, 0}, {-1, 0, 0, -1, 0, 0}, {0, -1, 1, 0, 0, 0}};
    return turns[turn];
}

struct transform transform_then(struct transform first, struct transform second)
{
    const struct point origin = transform_point(second, (struct point){first.e, first.f});
    return (struct transform){first.a * second.a + first.b * second.c,
                              first.a * second.b + first.b * second.d,
                              first.c * second.a + first.d * second.c,
                              first.c * second.b + first.d * second.d,
                              origin.x,
                              origin.y};
}

struct transform transform_invert(struct transform t)
{
    const double determinant = t.a * t.d - t.b * t.c;
    const struct transform linear = {
        t.d / determinant, -t.b / determinant, -t.c / determinant, t.a / determinant, 0, 0};
    return transform_then(transform_shift(-t.e, -t.f), linear);
}

struct rect transform_rect(struct transform t, struct rect r)
{
    return (struct rect){t.e + least(t.a * r.x0, t.a * r.x1) + least(t.c * r.y0, t.c * r.y1),
                         t.f + least(t.b * r.x0, t.b * r.x1) + least(t.d * r.y0, t.d * r.y1),
                         t.e + most(t.a * r.x0, t.a * r.x1) + most(t.c * r.y0, t.c * r.y1),
                         t.f + most(t.b * r.x0, t.b * r.x1) + most(t.d * r.y0, t.d * r.y1)};
}

struct rect rect_union(struct rect a, struct rect b)
{
    if (rect_is_empty(a) || rect_is_empty(b))
        return rect_is_empty(a) ? b : a;
    return (struct rect){least(a.x0, b.x0), least(a.y0, b.y0), most(a.x1, b.x1), most(a.y1, b.y1)};
}

struct rect rect_intersect(struct rect a, struct rect b)
{
    return (struct rect){most(a.x0, b.x0), most(a.y0, b.y0), least(a.x1, b.x1), least(a.y1, b.y1)};
}

int dots_round(double value)
{
    const int far = 1 << 26;
    if (!(value > -far)) /* also NaN */
        return -far;
    return value < far ? (int)floor(value + 0.5) : far;
}

struct box box_round(struct rect rect)
{
    return (struct box){dots_round(rect.x0), dots_round(rect.y0), dots_round(rect.x1), dots_round(rect.y1)};
}
