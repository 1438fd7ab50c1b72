#include "job/drawing/outline.h"

enum { CHORDS_PER_CURVE = 4 };

/* How far an edge may stray from an axis, in the units of the result: producers round their coordinates. */
static const float upright_tolerance = 0.02f;

struct walk {
    fz_matrix matrix;
    bool filled;
    outline_visitor *visit;
    void *argument;
    fz_point start, pen;
    struct outline outline;
};

static void add_edge(struct walk *walk, fz_point to, bool drawn)
{
    struct outline *outline = &walk->outline;
    const float dx = to.x - walk->pen.x, dy = to.y - walk->pen.y;
    if (drawn && fabsf(dx) > upright_tolerance && fabsf(dy) > upright_tolerance)
        outline->upright = false;
    outline->area += ((walk->pen.x - walk->start.x) * dy - (walk->pen.y - walk->start.y) * dx) / 2;
    outline->length += sqrtf(dx * dx + dy * dy);
    outline->box = (fz_rect){fz_min(outline->box.x0, to.x), fz_min(outline->box.y0, to.y),
                             fz_max(outline->box.x1, to.x), fz_max(outline->box.y1, to.y)};
    walk->pen = to;
}

static void restart(fz_context *context, struct walk *walk, fz_point at)
{
    if (walk->outline.segments > 0) {
        add_edge(walk, walk->start, walk->filled);
        walk->visit(context, walk->argument, &walk->outline);
    }
    walk->start = walk->pen = at;
    walk->outline = (struct outline){.box = {at.x, at.y, at.x, at.y}, .upright = true};
}

static void move_to(fz_context *context, void *argument, float x, float y)
{
    struct walk *walk = argument;
    restart(context, walk, fz_transform_point_xy(x, y, walk->matrix));
}

static void line_to(fz_context *context FZ_UNUSED, void *argument, float x, float y)
{
    struct walk *walk = argument;
    add_edge(walk, fz_transform_point_xy(x, y, walk->matrix), true);
    walk->outline.segments++;
}

static void curve_to(fz_context *context FZ_UNUSED, void *argument, float x1, float y1, float x2, float y2, float x3,
                     float y3)
{
    struct walk *walk = argument;
    const fz_point a = walk->pen, b = fz_transform_point_xy(x1, y1, walk->matrix),
                   c = fz_transform_point_xy(x2, y2, walk->matrix), d = fz_transform_point_xy(x3, y3, walk->matrix);
    for (int i = 1; i <= CHORDS_PER_CURVE; i++) {
        const float t = (float)i / CHORDS_PER_CURVE, s = 1 - t;
        const float wa = s * s * s, wb = 3 * s * s * t, wc = 3 * s * t * t, wd = t * t * t;
        add_edge(walk, (fz_point){wa * a.x + wb * b.x + wc * c.x + wd * d.x, wa * a.y + wb * b.y + wc * c.y + wd * d.y},
                 true);
    }
    walk->outline.segments++;
}

static void close_path(fz_context *context, void *argument)
{
    struct walk *walk = argument;
    if (walk->pen.x != walk->start.x || walk->pen.y != walk->start.y) {
        add_edge(walk, walk->start, true);
        walk->outline.segments++;
    }
    restart(context, walk, walk->start);
}

void outline_each(fz_context *context, const fz_path *path, fz_matrix matrix, bool filled, outline_visitor *visit,
                  void *argument)
{
    static const fz_path_walker walker = {
        .moveto = move_to, .lineto = line_to, .curveto = curve_to, .closepath = close_path};
    struct walk walk = {.matrix = matrix, .filled = filled, .visit = visit, .argument = argument};
    fz_walk_path(context, path, &walker, &walk);
    restart(context, &walk, walk.start);
}

struct path_sum {
    struct outline outline; /* its area counts a subpath inside the last outer one as a hole */
    fz_rect outer;
    float signed_area;
    bool directions[2];
};

static void add_outline(fz_context *context FZ_UNUSED, void *argument, const struct outline *part)
{
    struct path_sum *path = argument;
    struct outline *sum = &path->outline;
    const bool hole = sum->segments > 0 && bounds_hold(path->outer, part->box) && fabsf(part->area) < sum->area;
    if (!hole)
        path->outer = part->box;
    sum->box = sum->segments > 0 ? fz_union_rect(sum->box, part->box) : part->box;
    sum->segments += part->segments;
    sum->upright &= part->upright;
    sum->area += hole ? -fabsf(part->area) : fabsf(part->area);
    sum->length += part->length;
    path->signed_area += part->area;
    path->directions[part->area > 0] |= part->area != 0;
}

/* Holes usually run against their outlines. Where all subpaths run one way, their places must tell. */
struct outline outline_of_path(fz_context *context, const fz_path *path, fz_matrix matrix)
{
    struct path_sum sum = {.outline.upright = true};
    outline_each(context, path, matrix, true, add_outline, &sum);
    if (sum.directions[0] && sum.directions[1])
        sum.outline.area = fabsf(sum.signed_area);
    return sum.outline;
}

fz_rect outline_stroked(const struct outline *outline, const fz_stroke_state *stroke, fz_matrix matrix)
{
    const float hairline = 0.1f;
    float x = fz_max(stroke->linewidth * hypotf(matrix.a, matrix.c), hairline) / 2;
    float y = fz_max(stroke->linewidth * hypotf(matrix.b, matrix.d), hairline) / 2;
    const fz_rect box = outline->box;
    /* A bar drawn as a line ends where the line does. */
    if (outline->upright && outline->segments == 1 && stroke->start_cap == FZ_LINECAP_BUTT) {
        if (box.x1 - box.x0 > box.y1 - box.y0)
            x = 0;
        else
            y = 0;
    }
    return (fz_rect){box.x0 - x, box.y0 - y, box.x1 + x, box.y1 + y};
}
