#include "verify/plane.h"

struct point lines_meet(struct point a, struct point b, struct point c, struct point d)
{
    const double across = point_cross(point_minus(b, a), point_minus(d, c));
    return fabs(across) < 1e-9 ? b : point_between(a, b, point_cross(point_minus(c, a), point_minus(d, c)) / across);
}

bool quad_holds(const struct quad *quad, struct point p)
{
    int clockwise = 0;
    for (int i = 0; i < 4; i++)
        clockwise += point_cross(point_minus(quad->corners[(i + 1) % 4], quad->corners[i]),
                                 point_minus(p, quad->corners[i])) > 0;
    return clockwise % 4 == 0;
}

struct quad quad_scaled(struct quad quad, double factor)
{
    for (int i = 0; i < 4; i++)
        quad.corners[i] = point_times(quad.corners[i], factor);
    return quad;
}

struct perspective perspective_affine(struct point origin, struct point across, struct point down)
{
    return (struct perspective){{{across.x, down.x, origin.x}, {across.y, down.y, origin.y}, {0, 0, 1}}};
}

struct perspective perspective_onto(struct rect from, const struct quad *to)
{
    const struct point *c = to->corners;
    const struct point right = point_minus(c[1], c[2]), bottom = point_minus(c[3], c[2]);
    const struct point skew = point_minus(point_add(c[0], c[2]), point_add(c[1], c[3]));
    const double area = point_cross(right, bottom);
    const double g = area != 0 ? point_cross(skew, bottom) / area : 0,
                 h = area != 0 ? point_cross(right, skew) / area : 0;
    const struct perspective from_unit = {{{(1 + g) * c[1].x - c[0].x, (1 + h) * c[3].x - c[0].x, c[0].x},
                                           {(1 + g) * c[1].y - c[0].y, (1 + h) * c[3].y - c[0].y, c[0].y},
                                           {g, h, 1}}};
    const double x = 1 / rect_width(from), y = 1 / rect_height(from);
    return perspective_then((struct perspective){{{x, 0, -x * from.x0}, {0, y, -y * from.y0}, {0, 0, 1}}}, from_unit);
}

struct perspective perspective_then(struct perspective first, struct perspective second)
{
    struct perspective both = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                both.m[i][j] += second.m[i][k] * first.m[k][j];
    return both;
}

/* The adjugate will do, since a common factor cancels. */
struct perspective perspective_invert(struct perspective p)
{
    struct perspective inverse;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse.m[j][i] = p.m[(i + 1) % 3][(j + 1) % 3] * p.m[(i + 2) % 3][(j + 2) % 3] -
                              p.m[(i + 1) % 3][(j + 2) % 3] * p.m[(i + 2) % 3][(j + 1) % 3];
    return inverse;
}

struct perspective perspective_changed(struct perspective p, struct rect area, const double change[PERSPECTIVE_CHANGES])
{
    const struct point centre = rect_centre(area);
    const double reach = rect_long_side(area) / 2, *c = change;
    const struct perspective centred = {{{1, 0, -centre.x}, {0, 1, -centre.y}, {0, 0, 1}}};
    const struct perspective moved = {{{1 + c[1] / reach, c[2] / reach, c[0]},
                                       {c[4] / reach, 1 + c[5] / reach, c[3]},
                                       {-c[6] / (reach * reach), -c[7] / (reach * reach), 1}}};
    const struct perspective back = {{{1, 0, centre.x}, {0, 1, centre.y}, {0, 0, 1}}};
    return perspective_then(perspective_then(perspective_then(centred, moved), back), p);
}

double correlation_of(const struct correlation *c)
{
    const double spread = (c->count * c->aa - c->a * c->a) * (c->count * c->bb - c->b * c->b);
    return spread > 1e-6 ? (c->count * c->ab - c->a * c->b) / sqrt(spread) : 0;
}
