/* From finder patterns to a QR Code. Their distance suggests the version, and the timing patterns settle it. */
#include "verify/locate.h"

#include <stdlib.h>

enum {
    SMALLEST_SIDE = 21,
    LARGEST_SIDE = 177,
    NEIGHBOURS = 8, /* a finder's partners are among so many of the nearest */
    MOST_TRIPLES = 2000,
    MOST_GUESSES = 4 /* triples in a pass that are tried although their timing patterns do not show */
};

static const double clear_timing = 0.5;

struct triple {
    const struct rings *finders[3]; /* top left, top right, bottom left */
    struct point centres[3];
    double tilts[2]; /* how much further from the camera the second and the third are */
    double side;     /* in modules, as estimated */
    double misfit;
    int missing; /* the finder that is only supposed, or -1 */
};

/* The pixels of one of a finder's modules, in some direction. */
static double pitch_along(const struct rings *finder, struct point direction)
{
    const struct perspective back = perspective_invert(finder->map);
    const struct point step = perspective_point(&back, point_add(finder->centre, direction));
    return 1 / double_max(sqrt(point_dot(step, step)), 1e-6);
}

static bool measure(struct triple *triple)
{
    const struct point *centres = triple->centres;
    const struct point legs[2] = {point_direction(centres[0], centres[1]), point_direction(centres[0], centres[2])};
    double sides[2];
    for (int i = 0; i < 2; i++) {
        const double near = pitch_along(triple->finders[0], legs[i]),
                     far = pitch_along(triple->finders[i + 1], legs[i]);
        sides[i] = 7 + point_distance(centres[0], centres[i + 1]) / sqrt(near * far);
        triple->tilts[i] = sqrt(near / far);
    }
    triple->side = (sides[0] + sides[1]) / 2;
    const double unequal = fabs(sides[0] - sides[1]) / triple->side, slant = fabs(point_dot(legs[0], legs[1]));
    triple->misfit =
        2 * unequal + slant + fabs(log(triple->tilts[0])) + fabs(log(triple->tilts[1])) + triple->side / 1000;
    return unequal < 0.3 && slant < 0.65 && triple->side > SMALLEST_SIDE - 4 && triple->side < LARGEST_SIDE * 1.1;
}

static struct lattice lattice_of(const struct triple *triple, int side, bool tilted)
{
    const struct point *c = triple->centres;
    const double right = tilted ? triple->tilts[0] : 1, down = tilted ? triple->tilts[1] : 1;
    const struct point fourth = point_minus(point_step(point_times(c[1], right), c[2], down), c[0]);
    const struct quad quad = {{c[0], c[1], point_times(fourth, 1 / double_max(right + down - 1, 0.3)), c[2]}};
    return (struct lattice){
        .columns = side, .rows = side, .map = perspective_onto((struct rect){3.5, 3.5, side - 3.5, side - 3.5}, &quad)};
}

static double timing_likeness(const struct image *image, const struct lattice *lattice)
{
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        struct correlation correlation = {0};
        for (int i = 6; i < lattice->columns - 6; i++)
            correlation_add(&correlation, i % 2,
                            image_at(image, lattice_point(lattice, axis ? 6.5 : i + 0.5, axis ? i + 0.5 : 6.5)));
        sum += correlation_of(&correlation);
    }
    return sum / 2;
}

static bool read_lattice(struct pass *pass, const struct image *image, const struct triple *triple,
                         const struct lattice *lattice)
{
    const int far = lattice->columns - 8;
    const struct box finders[3] = {{-1, -1, 8, 8}, {far, -1, far + 9, 8}, {-1, far, 8, far + 9}};
    struct seeds seeds = {0};
    for (int i = 0; i < 3; i++)
        if (i != triple->missing)
            seeds.boxes[seeds.count++] = finders[i];
    return read_grid(pass, image, DOTPITCH_QR, lattice, &seeds);
}

/* With `guess`, it tries the two nearest versions if no timing pattern is clear. Returns whether it tried any. */
static bool read_triple(struct pass *pass, const struct triple *triple, bool guess)
{
    for (int i = 0; i < 3; i++)
        if (pass_covers(pass, triple->centres[i]))
            return false;
    const struct image image = image_with_polarity(pass->image, triple->finders[0]->inverted);
    const int nearest = int_min(int_max(4 * dots_round((triple->side - 1) / 4) + 1, SMALLEST_SIDE), LARGEST_SIDE);
    const int slack = 4 + nearest / 60 * 4;
    struct lattice best = {0};
    double best_likeness = clear_timing;
    for (int side = int_max(nearest - slack, SMALLEST_SIDE); side <= int_min(nearest + slack, LARGEST_SIDE); side += 4)
        for (int tilted = 0; tilted < 2; tilted++) {
            const struct lattice lattice = lattice_of(triple, side, tilted);
            const double likeness = timing_likeness(&image, &lattice);
            if (likeness > best_likeness) {
                best_likeness = likeness;
                best = lattice;
            }
        }
    if (!guess)
        return best.columns && read_lattice(pass, &image, triple, &best);
    const int sides[2] = {nearest, nearest + (triple->side > nearest ? 4 : -4)};
    for (int i = 0; i < 2; i++) {
        const struct lattice lattice = lattice_of(triple, sides[i], true);
        if (sides[i] != best.columns && sides[i] >= SMALLEST_SIDE && sides[i] <= LARGEST_SIDE &&
            read_lattice(pass, &image, triple, &lattice))
            break;
    }
    return true;
}

static size_t find_neighbours(const struct rings *finder, const struct rings *rings, size_t count,
                              const struct rings *nearest[NEIGHBOURS + 1])
{
    double costs[NEIGHBOURS + 1];
    size_t found = 0;
    for (const struct rings *other = rings; other < rings + count; other++) {
        const double ratio = other->pitch / finder->pitch, distance = point_distance(finder->centre, other->centre);
        if (other->bullseye || other->inverted != finder->inverted || ratio < 0.5 || ratio > 2 ||
            distance < 8 * finder->pitch)
            continue;
        /* Chance patterns in a large symbol's data are nearer than its other finders, but less alike. */
        const double cost = distance * exp(12 * (1 - other->likeness));
        size_t place = found;
        for (; place > 0 && costs[place - 1] > cost; place--) {
            costs[place] = costs[place - 1];
            nearest[place] = nearest[place - 1];
        }
        costs[place] = cost;
        nearest[place] = other;
        found += found < NEIGHBOURS;
    }
    return found;
}

static int by_misfit(const void *a, const void *b)
{
    const double first = ((const struct triple *)a)->misfit, second = ((const struct triple *)b)->misfit;
    return (first > second) - (first < second);
}

static size_t find_triples(const struct rings *rings, size_t count, struct triple *triples)
{
    size_t found = 0;
    for (const struct rings *corner = rings; corner < rings + count; corner++) {
        const struct rings *nearest[NEIGHBOURS + 1];
        const size_t near = corner->bullseye ? 0 : find_neighbours(corner, rings, count, nearest);
        for (size_t i = 0; i < near * near && found < MOST_TRIPLES; i++) {
            const struct rings *right = nearest[i / near], *below = nearest[i % near];
            struct triple *triple = &triples[found];
            *triple = (struct triple){.finders = {corner, right, below},
                                      .centres = {corner->centre, right->centre, below->centre},
                                      .missing = -1};
            if (point_cross(point_minus(right->centre, corner->centre), point_minus(below->centre, corner->centre)) >
                    0 &&
                measure(triple)) {
                triple->misfit += 3 - corner->likeness - right->likeness - below->likeness;
                found++;
            }
        }
    }
    qsort(triples, found, sizeof *triples, by_misfit);
    return found;
}

/* Two finders are the ends of the top, of the left side or of the diagonal, and the third is supposed to be damaged. */
static void read_pair(struct pass *pass, const struct rings *first, const struct rings *second)
{
    const struct point a = first->centre, b = second->centre, turned = point_turned(point_minus(b, a));
    struct triple triples[3] = {
        {.finders = {first, second, first}, .centres = {a, b, point_add(a, turned)}, .missing = 2},
        {.finders = {first, first, second}, .centres = {a, point_minus(a, turned), b}, .missing = 1},
        {.finders = {first, first, second},
         .centres = {point_step(point_between(a, b, 0.5), turned, 0.5), a, b},
         .missing = 0}};
    for (size_t i = 0; i < COUNT(triples); i++)
        if (measure(&triples[i]) && read_triple(pass, &triples[i], false))
            return;
}

void locate_qr(struct pass *pass, const struct rings *rings, size_t count)
{
    const double clear_finder = 0.8;
    struct triple *triples = malloc(MOST_TRIPLES * sizeof *triples);
    if (!pass_check(pass, triples != NULL))
        return;
    const size_t found = find_triples(rings, count, triples);
    for (size_t i = 0; i < found && !pass_is_over(pass); i++)
        read_triple(pass, &triples[i], false);
    for (size_t i = 0, guesses = 0; i < found && guesses < MOST_GUESSES && triples[i].misfit < 1.2; i++)
        guesses += read_triple(pass, &triples[i], true);
    free(triples);

    for (const struct rings *finder = rings; finder < rings + count && !pass_is_over(pass); finder++) {
        const struct rings *nearest[NEIGHBOURS + 1];
        if (!finder->bullseye && finder->likeness > clear_finder && !pass_covers(pass, finder->centre) &&
            find_neighbours(finder, rings, count, nearest) > 0 && nearest[0]->likeness > clear_finder)
            read_pair(pass, finder, nearest[0]);
    }
}
