/*
 * Finding concentric squares. At any angle, a line through the centre meets runs of 1:1:3:1:1 in a QR Code's finder
 * pattern, and seven equal runs in an Aztec Code's bullseye, whose centre is an island in three lakes (ISO/IEC 24778,
 * 14.2). Widths are taken from each edge to the next like one, so that print growth cancels. A picture of the pattern
 * is then turned and stretched until it fits, which gives its axes and pitch (14.3) even if a part is damaged.
 */
#include "verify/locate.h"

enum { MOST_RUNS = 7, MOST_CANDIDATES = 4000, ANGLES = 9 };

static const double least_first_likeness = 0.3, least_likeness = 0.62;

/* In pixels. A larger pattern is found in a smaller level. */
static const double least_pitch = 1.3, most_pitch = 12;

/* A pair of runs may be off by this many modules, and by half a pixel more. */
static const double run_tolerance = 0.6;

struct candidate {
    struct point centre;
    double pitch; /* along the rows and columns, which is too much for a turned pattern */
    bool dark_centre;
    int runs; /* 5 or 7 */
};

/* Returns the pitch, or 0 if the runs between these edges are not the pattern's. */
static double pitch_of_runs(const int32_t *edges, int runs)
{
    const double pitch = (edges[runs - 1] - edges[0] + edges[runs] - edges[1]) / 12.0;
    for (int i = 0; i + 2 <= runs; i++) {
        const int modules = runs == 5 && (i == 1 || i == 2) ? 4 : 2;
        if (fabs(edges[i + 2] - edges[i] - modules * pitch) > run_tolerance * pitch * (modules == 4 ? 1.3 : 1) + 0.5)
            return 0;
    }
    return runs == 7 || 2 * (edges[3] - edges[2]) > 3 * pitch ? pitch : 0;
}

/* Measures the pattern along a line through the candidate, and moves the candidate to its middle. */
static double cross(const struct binary *binary, struct candidate *candidate, int dx, int dy)
{
    const int x = (int)candidate->centre.x, y = (int)candidate->centre.y, half = candidate->runs / 2;
    int32_t edges[MOST_RUNS + 1] = {0};
    if (!binary_is_ink(binary, candidate->centre, !candidate->dark_centre))
        return 0;
    for (int sign = -1; sign <= 1; sign += 2)
        for (int run = 0, i = 0; run <= half; run++) {
            const bool light = candidate->dark_centre == run % 2;
            const int longest = i + 2 + (int)(candidate->pitch * (run == 0 && half == 2 ? 4.5 : 2.5));
            while (i < longest && binary_is_ink(binary, (struct point){x + sign * i * dx, y + sign * i * dy}, light))
                i++;
            if (i == longest && run < half)
                return 0;
            edges[sign < 0 ? half - run : half + 1 + run] = sign < 0 ? 1 - i : i;
        }
    const double pitch = pitch_of_runs(edges, candidate->runs);
    const double shift = (edges[half - 1] + edges[half] + edges[half + 1] + edges[half + 2]) / 4.0;
    if (pitch > 0 && dy == 0)
        candidate->centre.x = x + shift;
    if (pitch > 0 && dx == 0)
        candidate->centre.y = y + shift;
    return pitch;
}

static bool confirm(const struct binary *binary, struct candidate *candidate)
{
    const double down = cross(binary, candidate, 0, 1);
    if (2.2 * down < candidate->pitch || down > 2.2 * candidate->pitch)
        return false;
    const double across = cross(binary, candidate, 1, 0);
    if (cross(binary, candidate, 1, 1) == 0 && cross(binary, candidate, 1, -1) == 0)
        return false;
    candidate->pitch = sqrt(down * (across > 0 ? across : candidate->pitch));
    return true;
}

/* Each module is sampled off its centre in turn, so that the likeness has a peak and no plateau. */
static double likeness(const struct image *image, const struct perspective *map, bool bullseye)
{
    struct correlation correlation = {0};
    for (int y = -4; y <= 4; y++)
        for (int x = -4; x <= 4; x++) {
            const int ring = int_max(int_max(x, -x), int_max(y, -y));
            const bool dark = bullseye ? ring % 2 == 0 : ring != 2 && ring != 4;
            const struct point at = {x + (y % 2 ? 0.15 : -0.15), y + (x % 2 ? 0.15 : -0.15)};
            correlation_add(&correlation, !dark, image_at(image, perspective_point(map, at)));
        }
    return correlation_of(&correlation);
}

static void choose_angle(const struct image *image, const struct candidate *candidate, struct rings *rings)
{
    for (int i = 0; i < ANGLES; i++) {
        const double angle = (i - (ANGLES - 1) / 2.0) * M_PI_2 / ANGLES;
        const struct point across = point_times((struct point){cos(angle), sin(angle)}, candidate->pitch * cos(angle));
        const struct perspective map = perspective_affine(candidate->centre, across, point_turned(across));
        const double score = likeness(image, &map, rings->bullseye);
        if (score > rings->likeness) {
            rings->likeness = score;
            rings->map = map;
        }
    }
}

static void climb(const struct image *image, struct rings *rings)
{
    enum { MOST_ROUNDS = 8 };
    double step = 0.4;
    for (int round = 0; round < MOST_ROUNDS && step > 0.15; round++) {
        const double before = rings->likeness;
        for (int i = 0; i < 2 * AFFINE_CHANGES; i++) {
            double change[PERSPECTIVE_CHANGES] = {0};
            change[i / 2] = i % 2 ? step : -step;
            const struct perspective map = perspective_changed(rings->map, (struct rect){-4, -4, 4, 4}, change);
            const double score = likeness(image, &map, rings->bullseye);
            if (score > rings->likeness) {
                rings->likeness = score;
                rings->map = map;
            }
        }
        step /= rings->likeness > before + 0.01 ? 1 : 2;
    }
}

static bool fit_rings(struct pass *pass, const struct candidate *candidate, bool bullseye, struct rings *rings)
{
    /* A bullseye whose centre module has vanished looks like a finder pattern of the other polarity. */
    const bool inverted = candidate->dark_centre == (bullseye && candidate->runs == 5);
    const struct image image = image_with_polarity(pass->image, inverted);
    *rings = (struct rings){.inverted = inverted, .bullseye = bullseye};
    choose_angle(&image, candidate, rings);
    if (rings->likeness < least_first_likeness)
        return false;
    climb(&image, rings);
    if (rings->likeness < least_likeness)
        return false;
    const struct perspective shift = {{{1, 0, -4.5}, {0, 1, -4.5}, {0, 0, 1}}};
    struct lattice lattice = {.columns = 9, .rows = 9, .map = perspective_then(shift, rings->map)};
    const struct seeds all = lattice_all(&lattice);
    pass_check(pass, lattice_fit(&lattice, &image, &all, FIT_AFFINE, 3));
    rings->map = perspective_then(perspective_invert(shift), lattice.map);
    rings->centre = lattice_point(&lattice, 4.5, 4.5);
    const struct point pitch = lattice_pitch(&lattice);
    rings->pitch = sqrt(pitch.x * pitch.y);
    return true;
}

struct search {
    struct candidate tried[MOST_CANDIDATES];
    size_t tried_count, count;
    struct rings *found;
};

static void try_candidate(struct pass *pass, struct search *search, struct candidate candidate)
{
    enum { RECENT = 200 };
    if (search->tried_count == MOST_CANDIDATES || !confirm(pass->binary, &candidate) ||
        pass_covers(pass, candidate.centre))
        return;
    for (size_t i = search->tried_count; i-- > 0 && i + RECENT > search->tried_count;)
        if (search->tried[i].runs == candidate.runs && search->tried[i].dark_centre == candidate.dark_centre &&
            point_distance(search->tried[i].centre, candidate.centre) < candidate.pitch)
            return;
    search->tried[search->tried_count++] = candidate;
    for (int bullseye = candidate.runs == 7; bullseye < 2 && search->count < MOST_RINGS; bullseye++)
        search->count += fit_rings(pass, &candidate, bullseye, &search->found[search->count]);
}

size_t find_rings(struct pass *pass, struct rings found[MOST_RINGS])
{
    struct search search;
    search.tried_count = search.count = 0;
    search.found = found;
    const struct binary *binary = pass->binary;
    for (int y = 0; y < pass->image->height; y++) {
        const int32_t *edges = binary->starts + binary->rows[y];
        const int runs = (int)(binary->rows[y + 1] - binary->rows[y]) - 1;
        for (int middle = 2; middle + 2 < runs; middle++)
            for (int half = 2; half <= 3 && half <= middle && middle + half < runs; half++) {
                const double pitch = pitch_of_runs(edges + middle - half, 2 * half + 1);
                const struct point centre = {(edges[middle] + edges[middle + 1]) / 2.0, y + 0.5};
                if (pitch >= least_pitch && pitch <= most_pitch)
                    try_candidate(pass, &search, (struct candidate){centre, pitch, middle % 2, 2 * half + 1});
            }
    }
    return search.count;
}
