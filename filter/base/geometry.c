#include "base/geometry.h"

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
