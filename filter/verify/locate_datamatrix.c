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
    double bow; /* Curved paper puts its middle this many pixels further in. */
};

static struct point inward(struct side side)
{
    return point_turned(point_direction(side.from, side.to));
}

/* Curved paper bends a leg away from its chord. */
static bool is_solid(const struct binary *binary, struct side side, bool inverted)
{
    enum { SAMPLES = 20, BOWS = 4 };
    const struct point in = inward(side);
    const double step = 0.025 * point_distance(side.from, side.to), most_gaps = (1 - least_solid_share) * SAMPLES;
    for (int bow = step < 0.5 ? 0 : -BOWS; bow <= (step < 0.5 ? 0 : BOWS); bow++) {
        int gaps = 0;
        for (int i = 0; i < SAMPLES && gaps <= most_gaps; i++) {
            const double share = (i + 0.5) / SAMPLES;
            const struct point p =
                point_step(point_between(side.from, side.to, share), in, 4 * share * (1 - share) * bow * step);
            gaps += !binary_is_ink(binary, p, inverted) && !binary_is_ink(binary, point_step(p, in, 1), inverted) &&
                    !(bow == 0 && binary_is_ink(binary, point_step(p, in, step), inverted));
        }
        if (gaps <= most_gaps)
            return true;
    }
    return false;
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
        const double share = (i + 0.5) / samples;
        const struct point p =
            point_step(point_between(side.from, side.to, share), in, 4 * share * (1 - share) * side.bow);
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

/* Chooses the bow, within `range`, with which the side runs best along the edge. */
static void bend(const struct image *image, struct side *side, double range, double depth)
{
    enum { STEPS = 8 };
    struct side tried = *side;
    const double start = side->bow;
    double most = -INFINITY;
    for (int i = -STEPS; i <= STEPS; i++) {
        tried.bow = start + range * i / STEPS;
        const double score = edge_score(image, tried, inward(tried), depth, SIDE_SAMPLES / 2) - 0.01 * i * i;
        side->bow = score > most ? tried.bow : side->bow;
        most = double_max(score, most);
    }
}

/* A symbol's sides, clockwise from the top clock track. The last two are the L. */
struct outline {
    struct side sides[4];
    double depth, slack, shorter; /* in pixels: for edge_score(), for swing(), and the shorter leg */
};

static struct outline outline_around(const struct quad *rough)
{
    const struct point *c = rough->corners;
    const double shorter = double_min(point_distance(c[3], c[0]), point_distance(c[3], c[2]));
    struct outline outline = {.depth = double_min(double_max(shorter / 40, 0.7), 2), 1 + shorter / 20, shorter};
    for (int i = 0; i < 4; i++) {
        const struct point out = point_times(inward((struct side){c[i], c[(i + 1) % 4], 0}), -0.5);
        outline.sides[i] = (struct side){point_add(c[i], out), point_add(c[(i + 1) % 4], out), 0};
    }
    return outline;
}

/* Bows the legs to fit, and each clock track like the leg opposite. Returns whether they are curved at all. */
static bool bend_outline(const struct image *image, struct outline *outline)
{
    bool curved = false;
    for (struct side *leg = outline->sides + 2; leg < outline->sides + 4; leg++) {
        const double length = point_distance(leg->from, leg->to);
        bend(image, leg, double_min(0.12 * length, 0.3 * outline->shorter), outline->depth);
        leg[-2].bow = -leg->bow;
        curved = curved || fabs(leg->bow) > 0.8;
    }
    return curved;
}

static void fit_outline(const struct image *image, struct outline *outline, bool curved)
{
    for (int i = 0; i < 4; i++) {
        struct side *side = &outline->sides[i];
        struct point *far = i == 1 ? &side->from : &side->to, *near = i == 1 ? &side->to : &side->from;
        const double swing_of_track = double_min(0.3 * point_distance(side->from, side->to), 0.45 * outline->shorter);
        swing(image, side, far, i < 2 ? swing_of_track : outline->slack, outline->depth);
        swing(image, side, near, outline->slack, outline->depth);
        if (curved)
            bend(image, side, outline->slack, outline->depth);
        swing(image, side, far, outline->slack, outline->depth);
    }
}

static struct quad corners_of(const struct outline *outline)
{
    struct quad quad;
    for (int i = 0; i < 4; i++) {
        const struct side before = outline->sides[(i + 3) % 4], after = outline->sides[i];
        quad.corners[i] = lines_meet(before.from, before.to, after.from, after.to);
    }
    return quad;
}

struct guess {
    struct lattice lattice;
    double significance;
};

static double clock_likeness(const struct image *image, const struct lattice *lattice, bool top)
{
    struct correlation correlation = {0};
    for (int i = 0; i < (top ? lattice->columns : lattice->rows); i++) {
        const struct point at = lattice_point(lattice, top ? i + 0.5 : lattice->columns - 0.5, top ? 0.5 : i + 0.5);
        correlation_add(&correlation, i % 2 == top, image_at(image, at));
    }
    return correlation_of(&correlation);
}

/* A mirrored rectangle has its rows and columns exchanged. */
static void rank_sizes(const struct image *image, const struct outline *outline, bool curved,
                       struct guess best[MOST_SIZES_TRIED + 1])
{
    const struct quad quad = corners_of(outline);
    const struct side *sides = outline->sides;
    const struct dp_dm_size *size;
    struct guess guess = {0};
    struct lattice *lattice = &guess.lattice;
    for (size_t i = 0; (size = dp_dm_size_at(i / 2)) != NULL; i++) {
        lattice->columns = i % 2 ? size->rows : size->columns;
        lattice->rows = i % 2 ? size->columns : size->rows;
        const double across = point_distance(quad.corners[3], quad.corners[2]) / lattice->columns;
        const double down = point_distance(quad.corners[3], quad.corners[0]) / lattice->rows;
        if ((i % 2 && size->rows == size->columns) || double_min(across, down) < least_pitch ||
            double_max(across, down) > 2 * double_min(across, down))
            continue;
        lattice->map = perspective_onto((struct rect){0, 0, lattice->columns, lattice->rows}, &quad);
        if (curved)
            lattice_bow(lattice, (const double[]){sides[0].bow / down, sides[1].bow / across, sides[2].bow / down,
                                                  sides[3].bow / across});
        const double top = clock_likeness(image, lattice, true), right = clock_likeness(image, lattice, false);
        guess.significance = (top * sqrt(lattice->columns) + right * sqrt(lattice->rows)) / M_SQRT2;
        if (top + right < 2 * least_clock_likeness || guess.significance < least_clock_significance)
            continue;
        size_t place = MOST_SIZES_TRIED;
        for (; place > 0 && best[place - 1].significance < guess.significance; place--)
            best[place] = best[place - 1];
        best[place] = guess;
    }
}

static bool read_outline(struct pass *pass, const struct image *image, const struct outline *rough, bool curved)
{
    struct outline fitted = *rough;
    struct guess best[MOST_SIZES_TRIED + 1] = {0};
    fit_outline(image, &fitted, curved);
    rank_sizes(image, &fitted, curved, best);
    /* In a flat scan, clock tracks that are too faint to follow are parallel to the legs. */
    fitted.sides[0] = rough->sides[0];
    fitted.sides[1] = rough->sides[1];
    rank_sizes(image, &fitted, curved, best);
    pass->budget -= SIDE_SAMPLES;
    for (const struct guess *guess = best; guess < best + MOST_SIZES_TRIED && guess->significance > 0; guess++) {
        const int columns = guess->lattice.columns, rows = guess->lattice.rows;
        const struct seeds border = {4,
                                     {{-1, -1, columns + 1, 2},
                                      {columns - 2, -1, columns + 1, rows + 1},
                                      {-1, rows - 2, columns + 1, rows + 1},
                                      {-1, -1, 2, rows + 1}}};
        const struct seeds corner = {1, {{-1, rows - 7, 7, rows + 1}}};
        if (read_grid(pass, image, DOTPITCH_DATAMATRIX, &guess->lattice, &border) ||
            (guess == best && columns > 12 && read_grid(pass, image, DOTPITCH_DATAMATRIX, &guess->lattice, &corner)))
            return true;
    }
    return false;
}

/* `rough` is upright: the L runs from corner 2 over corner 3 to corner 0. */
static bool read_corner(struct pass *pass, const struct quad *rough, bool inverted)
{
    const struct image image = image_with_polarity(pass->image, inverted);
    struct outline outline = outline_around(rough);
    return read_outline(pass, &image, &outline, false) ||
           (outline.shorter >= 2 * SHORTEST_LEG && bend_outline(&image, &outline) &&
            read_outline(pass, &image, &outline, true));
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
            !is_solid(pass->binary, (struct side){right, corner, 0}, light) ||
            !is_solid(pass->binary, (struct side){corner, top, 0}, light))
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
