#include "verify/blobs.h"

#include <stdlib.h>

/* One for each entry of the binary image's `starts`. */
struct run {
    uint32_t parent; /* leads to the blob's first run */
    uint32_t next;   /* in the blob; 0 after its last */
    int32_t y;
};

static uint32_t root_of(struct run *runs, uint32_t i)
{
    while (runs[i].parent != i)
        i = runs[i].parent = runs[runs[i].parent].parent;
    return i;
}

static void join(struct run *runs, uint32_t a, uint32_t b)
{
    a = root_of(runs, a);
    b = root_of(runs, b);
    runs[a > b ? a : b].parent = a > b ? b : a;
}

/* Runs of one colour are joined if they touch, even at a corner. */
static void join_rows(const struct binary *binary, struct run *runs, int y)
{
    const int32_t *starts = binary->starts;
    for (uint32_t color = 0; color < 2; color++) {
        uint32_t above = (uint32_t)binary->rows[y - 1] + color, below = (uint32_t)binary->rows[y] + color;
        while (above + 1 < binary->rows[y] && below + 1 < binary->rows[y + 1]) {
            if (starts[above] <= starts[below + 1] && starts[below] <= starts[above + 1] &&
                starts[above] < starts[above + 1] && starts[below] < starts[below + 1])
                join(runs, above, below);
            if (starts[above + 1] < starts[below + 1])
                above += 2;
            else
                below += 2;
        }
    }
}

/* One side of a convex hull, from the top down. `sign` is 1 for the right side. */
struct chain {
    struct point *points;
    size_t count;
    double sign;
};

static void chain_add(struct chain *chain, struct point p)
{
    for (; chain->count >= 2; chain->count--) {
        const struct point *last = &chain->points[chain->count - 1];
        if (chain->sign * point_cross(point_minus(*last, last[-1]), point_minus(p, *last)) > 0)
            break;
    }
    chain->points[chain->count++] = p;
}

/* The hull of the pixels' centres, clockwise. `points` has room for four times the image's height. */
static size_t hull_of(const struct binary *binary, const struct run *runs, uint32_t first, struct point *points)
{
    struct chain right = {points, 0, 1}, left = {points + 2 * (size_t)binary->image->height, 0, -1};
    for (uint32_t i = first, previous_y = UINT32_MAX;; i = runs[i].next) {
        if ((uint32_t)runs[i].y != previous_y)
            chain_add(&left, (struct point){binary->starts[i] + 0.5, runs[i].y + 0.5});
        previous_y = (uint32_t)runs[i].y;
        if (!runs[i].next || runs[runs[i].next].y != runs[i].y)
            chain_add(&right, (struct point){binary->starts[i + 1] - 0.5, runs[i].y + 0.5});
        if (!runs[i].next)
            break;
    }
    while (left.count > 0)
        points[right.count++] = left.points[--left.count];
    return right.count;
}

static struct point farthest_outside(const struct point *points, size_t count, struct point from, struct point to)
{
    struct point best = from;
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        const double distance = point_cross(point_minus(points[i], from), point_minus(to, from));
        if (distance > most) {
            most = distance;
            best = points[i];
        }
    }
    return best;
}

static struct point farthest_from(const struct point *points, size_t count, struct point from)
{
    struct point best = from;
    for (size_t i = 0; i < count; i++)
        if (point_dot(point_minus(points[i], from), point_minus(points[i], from)) >
            point_dot(point_minus(best, from), point_minus(best, from)))
            best = points[i];
    return best;
}

/* It starts from a long diagonal, and then moves each corner in turn as far out as it goes. */
static struct quad largest_quad(const struct point *points, size_t count)
{
    struct quad quad = {0};
    quad.corners[0] = farthest_from(points, count, points[0]);
    quad.corners[2] = farthest_from(points, count, quad.corners[0]);
    for (int step = 0; step < 6; step++) {
        const int i = (step / 2 + 1) % 2 + step % 2 * 2;
        quad.corners[i] = farthest_outside(points, count, quad.corners[(i + 3) % 4], quad.corners[(i + 1) % 4]);
    }
    return quad;
}

static bool is_large(const struct binary *binary, const struct run *runs, uint32_t first, int least)
{
    int left = binary->starts[first], right = left;
    for (uint32_t i = first;; i = runs[i].next) {
        left = int_min(left, binary->starts[i]);
        right = int_max(right, binary->starts[i + 1]);
        if (right - left >= least && runs[i].y - runs[first].y + 1 >= least)
            return true;
        if (!runs[i].next)
            return false;
    }
}

bool blobs_visit(const struct binary *binary, int least, blob_visitor *visit, void *context)
{
    const int height = binary->image->height;
    struct run *runs = calloc(binary->start_count, sizeof *runs);
    struct point *points = calloc(4 * (size_t)height, sizeof *points);
    const bool ok = runs && points;
    for (int y = 0; ok && y < height; y++) {
        for (size_t i = binary->rows[y]; i < binary->rows[y + 1]; i++)
            runs[i] = (struct run){(uint32_t)i, 0, y};
        if (y > 0)
            join_rows(binary, runs, y);
    }
    for (uint32_t i = (uint32_t)binary->start_count; ok && i-- > 0;) {
        struct run *root = &runs[root_of(runs, i)];
        if (root != &runs[i]) {
            runs[i].next = root->next;
            root->next = i;
        }
    }
    for (uint32_t i = 0; ok && i < binary->start_count; i++)
        if (runs[i].parent == i && runs[i].next && is_large(binary, runs, i, least)) {
            const struct quad quad = largest_quad(points, hull_of(binary, runs, i, points));
            visit(context, &quad, (i - binary->rows[runs[i].y]) % 2 == 0);
        }
    free(runs);
    free(points);
    return ok;
}
