/*
 * Finding a Data Matrix. Its solid L gives three corners of a blob. The two clock tracks start at the ends of the L,
 * and are swung about until they lie along the edge of the ink. Their alternation then tells the size.
 */
#include "datamatrix/datamatrix.h"
#include "verify/blobs.h"
#include "verify/locate.h"

enum { SHORTEST_LEG = 10 /* pixels */, LEAST_CHANGES = 10, SIDE_SAMPLES = 40, MOST_SIZES_TRIED = 2 };

static const double least_solid_share = 0.8, least_pitch = 1.2;

/* The clock tracks' correlation, and the same in standard deviations of what chance would give. */
static const double least_clock_likeness = 0.4, least_clock_significance = 2.7;

/* The corners go clockwise, so the ink lies to the right of each side. */
struct side {
    struct point from, to;
};

static struct point inward(struct side side)
{
    return point_turned(point_direction(side.from, side.to));
}

/* Curved paper bends a leg away from its chord. */
static bool is_solid(const struct binary *binary, struct side side, bool inverted)
{
    enum { SAMPLES = 20 };
    const struct point in = inward(side);
    const double bow = 0.025 * point_distance(side.from, side.to), depths[] = {0, 1, bow, -bow};
    int gaps = 0;
    for (int i = 0; i < SAMPLES && gaps <= (1 - least_solid_share) * SAMPLES; i++) {
        const struct point p = point_between(side.from, side.to, (i + 0.5) / SAMPLES);
        bool ink = false;
        for (size_t k = 0; k < COUNT(depths) && !ink; k++)
            ink = binary_is_ink(binary, point_step(p, in, depths[k]), inverted);
        gaps += !ink;
    }
    return gaps <= (1 - least_solid_share) * SAMPLES;
}

/* Letters, bars and frames have solid legs too, but too little between them. */
static bool is_busy(const struct binary *binary, const struct quad *quad)
{
    int changes[2] = {0, 0};
    for (int line = 0; line < 6; line++) {
        const struct point *c = quad->corners;
        const int axis = line % 2, row = line / 2;
        const struct point from = point_between(c[0], c[axis ? 1 : 3], 0.25 + 0.25 * row);
        const struct point to = point_between(c[axis ? 3 : 1], c[2], 0.25 + 0.25 * row);
        const int steps = int_min(dots_round(point_distance(from, to)), 150);
        bool last = binary_is_ink(binary, from, false);
        for (int i = 1; i < steps; i++) {
            const bool dark = binary_is_ink(binary, point_between(from, to, (double)i / steps), false);
            changes[axis] += dark != last;
            last = dark;
        }
    }
    return changes[0] + changes[1] >= LEAST_CHANGES + 2 && int_min(changes[0], changes[1]) >= LEAST_CHANGES / 2;
}

/* Paper outside and ink inside. The outside counts double, so that no line through the data can win. */
static double edge_score(const struct image *image, struct side side, struct point in, double depth, int samples)
{
    double sum = 0;
    for (int i = 0; i < samples; i++) {
        const struct point p = point_between(side.from, side.to, (i + 0.5) / samples);
        sum += 2 * image_at(image, point_step(p, in, -depth)) - image_at(image, point_step(p, in, depth));
    }
    return sum;
}

/* Moves one end across the side, by up to `range`, to where the side runs best along the edge. */
static void swing(const struct image *image, struct side *side, struct point *end, double range, double depth)
{
    const struct point in = inward(*side), start = *end;
    const int steps = int_max(2, int_min(dots_round(range / (0.7 * depth)), 30));
    const int samples = int_max(8, int_min(dots_round(point_distance(side->from, side->to) / 1.5), SIDE_SAMPLES));
    struct point best = start;
    double most = -INFINITY;
    for (int i = -steps; i <= steps; i++) {
        *end = point_step(start, in, range * i / steps);
        const double score = edge_score(image, *side, in, depth, samples) - 0.01 * i * i;
        if (score > most) {
            most = score;
            best = *end;
        }
    }
    *end = best;
}

/* `quad` is upright: the L runs from corner 2 over corner 3 to corner 0. */
static void fit_sides(const struct image *image, const struct quad *rough, struct quad fitted[2])
{
    const struct point *c = rough->corners;
    const double shorter = double_min(point_distance(c[3], c[0]), point_distance(c[3], c[2]));
    const double depth = double_min(double_max(shorter / 40, 0.7), 2), slack = 1 + shorter / 20;
    struct side sides[4];
    for (int i = 0; i < 4; i++) {
        struct side *side = &sides[i];
        const struct point out = point_times(inward((struct side){c[i], c[(i + 1) % 4]}), -0.5);
        *side = (struct side){point_add(c[i], out), point_add(c[(i + 1) % 4], out)};
    }
    const struct side parallel[2] = {sides[0], sides[1]};
    for (int i = 0; i < 4; i++) {
        struct side *side = &sides[i];
        struct point *far = i == 1 ? &side->from : &side->to, *near = i == 1 ? &side->to : &side->from;
        const double length = point_distance(side->from, side->to);
        swing(image, side, far, i < 2 ? double_min(0.3 * length, 0.45 * shorter) : slack, depth);
        swing(image, side, near, slack, depth);
        swing(image, side, far, slack, depth);
    }
    for (int i = 0; i < 4; i++) {
        const struct side before = sides[(i + 3) % 4];
        fitted[0].corners[i] = fitted[1].corners[i] = lines_meet(before.from, before.to, sides[i].from, sides[i].to);
    }
    /* The second is a parallelogram, for a flat scan whose clock tracks are too faint to follow. */
    struct point *p = fitted[1].corners;
    p[0] = lines_meet(sides[3].from, sides[3].to, parallel[0].from, parallel[0].to);
    p[2] = lines_meet(sides[2].from, sides[2].to, parallel[1].from, parallel[1].to);
    p[1] = point_minus(point_add(p[0], p[2]), p[3]);
}

struct guess {
    struct perspective map;
    int columns, rows;
    double significance;
};

static double clock_likeness(const struct image *image, const struct guess *guess, bool top)
{
    struct correlation correlation = {0};
    for (int i = 0; i < (top ? guess->columns : guess->rows); i++) {
        const struct point at = {top ? i + 0.5 : guess->columns - 0.5, top ? 0.5 : i + 0.5};
        correlation_add(&correlation, i % 2 == top, image_at(image, perspective_point(&guess->map, at)));
    }
    return correlation_of(&correlation);
}

/* A mirrored rectangle has its rows and columns exchanged. */
static void rank_sizes(const struct image *image, const struct quad *quad, struct guess best[MOST_SIZES_TRIED + 1])
{
    const double width = point_distance(quad->corners[3], quad->corners[2]);
    const double height = point_distance(quad->corners[3], quad->corners[0]);
    const struct dp_dm_size *size;
    for (size_t i = 0; (size = dp_dm_size_at(i / 2)) != NULL; i++) {
        struct guess guess = {.columns = i % 2 ? size->rows : size->columns,
                              .rows = i % 2 ? size->columns : size->rows};
        const double across = width / guess.columns, down = height / guess.rows;
        if ((i % 2 && size->rows == size->columns) || double_min(across, down) < least_pitch ||
            double_max(across, down) > 2 * double_min(across, down))
            continue;
        guess.map = perspective_onto((struct rect){0, 0, guess.columns, guess.rows}, quad);
        const double top = clock_likeness(image, &guess, true), right = clock_likeness(image, &guess, false);
        guess.significance = (top * sqrt(guess.columns) + right * sqrt(guess.rows)) / M_SQRT2;
        if (top + right < 2 * least_clock_likeness || guess.significance < least_clock_significance)
            continue;
        size_t place = MOST_SIZES_TRIED;
        for (; place > 0 && best[place - 1].significance < guess.significance; place--)
            best[place] = best[place - 1];
        best[place] = guess;
    }
}

static bool read_corner(struct pass *pass, const struct quad *rough, bool inverted)
{
    const struct image image = image_with_polarity(pass->image, inverted);
    struct quad fitted[2];
    struct guess best[MOST_SIZES_TRIED + 1] = {0};
    fit_sides(&image, rough, fitted);
    rank_sizes(&image, &fitted[0], best);
    rank_sizes(&image, &fitted[1], best);
    pass->budget -= SIDE_SAMPLES;
    for (const struct guess *guess = best; guess < best + MOST_SIZES_TRIED && guess->columns; guess++) {
        const int columns = guess->columns, rows = guess->rows;
        const struct lattice lattice = {.columns = columns, .rows = rows, .map = guess->map};
        const struct seeds border = {4,
                                     {{-1, -1, columns + 1, 2},
                                      {columns - 2, -1, columns + 1, rows + 1},
                                      {-1, rows - 2, columns + 1, rows + 1},
                                      {-1, -1, 2, rows + 1}}};
        const struct seeds corner = {1, {{-1, rows - 7, 7, rows + 1}}};
        if (read_grid(pass, &image, DOTPITCH_DATAMATRIX, &lattice, &border) ||
            (guess == best && columns > 12 && read_grid(pass, &image, DOTPITCH_DATAMATRIX, &lattice, &corner)))
            return true;
    }
    return false;
}

static void try_blob(void *context, const struct quad *blob, bool light)
{
    struct pass *pass = context;
    for (int i = 0; i < 4 && !pass_is_over(pass); i++) {
        const struct point right = blob->corners[i], corner = blob->corners[(i + 1) % 4],
                           top = blob->corners[(i + 2) % 4];
        const struct quad rough = {{top, point_minus(point_add(top, right), corner), right, corner}};
        if (double_min(point_distance(corner, top), point_distance(corner, right)) < SHORTEST_LEG ||
            fabs(point_dot(point_direction(corner, top), point_direction(corner, right))) > 0.7 ||
            !is_solid(pass->binary, (struct side){right, corner}, light) ||
            !is_solid(pass->binary, (struct side){corner, top}, light))
            continue;
        if (!pass_covers(pass, quad_centre(&rough)) && is_busy(pass->binary, &rough) &&
            read_corner(pass, &rough, light))
            return;
    }
}

void locate_datamatrix(struct pass *pass)
{
    pass_check(pass, blobs_visit(pass->binary, SHORTEST_LEG, try_blob, pass));
}
