/*
 * A finder pattern is two opposite quarters of a bullseye. At any angle, either the row or the column through its
 * centre runs through those quarters and meets five runs in two colours, of which the inner three are equal.
 */
#include "verify/jab_finders.h"

#include "verify/colors.h"

enum { ANGLES = 24 };

static const double least_first_likeness = 0.52, least_likeness = 0.62;

/* Black against cyan or yellow. Returns the corner whose pattern has these colours, or -1. */
static int corner_of(const struct rgb runs[5])
{
    const double contrast = rgb_distance(runs[2], runs[1]);
    if (rgb_distance(runs[1], runs[3]) > 0.45 * contrast || rgb_distance(runs[0], runs[2]) > 0.55 * contrast ||
        rgb_distance(runs[4], runs[2]) > 0.55 * contrast)
        return -1;
    const bool black_core = runs[2].of[1] < runs[1].of[1];
    const double *dark = runs[black_core ? 2 : 1].of, *bright = runs[black_core ? 1 : 2].of;
    const double red = bright[0] - dark[0], green = bright[1] - dark[1], blue = bright[2] - dark[2];
    if (fabs(red - blue) < 0.35 * green || double_max(red, blue) < 0.55 * green || double_min(red, blue) < -0.4 * green)
        return -1;
    return red > blue ? (black_core ? 1 : 2) : (black_core ? 0 : 3);
}

/* 1 if the 17 modules have just two colours, in the pattern's order. */
static double likeness(const struct pass *pass, struct point centre, struct point axis)
{
    struct rgb sums[2] = {0};
    double squares = 0;
    for (int i = -8; i <= 8; i++) {
        const int x = i % 3, y = i / 3, ring = i != 0 && x * x < 4 && y * y < 4;
        const struct point p = point_step(point_step(centre, axis, x), point_turned(axis), y);
        const struct rgb color = rgb_at(pass->colors, point_times(p, pass->color_scale));
        for (int k = 0; k < 3; k++) {
            sums[ring].of[k] += color.of[k];
            squares += color.of[k] * color.of[k];
        }
    }
    double between = 0, mean = 0;
    for (int k = 0; k < 3; k++) {
        between += sums[0].of[k] * sums[0].of[k] / 11 + sums[1].of[k] * sums[1].of[k] / 6;
        mean += (sums[0].of[k] + sums[1].of[k]) * (sums[0].of[k] + sums[1].of[k]) / 17;
    }
    return (between - mean) / (squares - mean + 1000);
}

/* The mean over four places around the centre has a peak where a single likeness has a plateau. */
static double steady_likeness(const struct pass *pass, struct point centre, struct point axis)
{
    double sum = 0;
    struct point off = point_times(point_add(axis, point_turned(axis)), 0.2);
    for (int i = 0; i < 4; i++, off = point_turned(off))
        sum += likeness(pass, point_add(centre, off), axis);
    return sum / 4;
}

static void climb(const struct pass *pass, struct jab_finder *finder)
{
    finder->likeness = steady_likeness(pass, finder->centre, finder->axis);
    for (int round = 0; round < 6; round++)
        for (int move = 0; move < 8; move++) {
            const double step = (round < 2 ? 0.24 : round < 4 ? 0.12 : 0.06) * (move % 2 ? 1 : -1);
            const struct point way = move & 2 ? point_turned(finder->axis) : finder->axis;
            const struct point centre = point_step(finder->centre, way, move < 4 ? step : 0);
            const struct point axis = point_step(finder->axis, way, move < 4 ? 0 : step / 2);
            const double score = steady_likeness(pass, centre, axis);
            if (score > finder->likeness)
                *finder = (struct jab_finder){finder->corner, centre, axis, score};
        }
}

struct search {
    const struct pass *pass;
    struct jab_finder *found;
    size_t count;
};

static void try_runs(struct search *search, struct point centre, struct point along, double run)
{
    const struct pass *pass = search->pass;
    struct rgb runs[5];
    for (int i = 0; i < 5; i++)
        runs[i] = rgb_at(pass->colors, point_times(point_step(centre, along, (i - 2) * run), pass->color_scale));
    struct jab_finder finder = {.corner = corner_of(runs), .centre = centre};
    if (finder.corner < 0 || pass_covers(pass, centre))
        return;
    for (size_t i = 0; i < search->count; i++)
        if (point_distance(search->found[i].centre, centre) < run)
            return;
    for (int i = 0; i < ANGLES; i++) {
        const double c = cos(i * M_PI / ANGLES), s = sin(i * M_PI / ANGLES);
        const struct point axis = point_times((struct point){c, s}, run * double_max(fabs(c), s));
        const double score = likeness(pass, centre, axis);
        if (score > finder.likeness) {
            finder.likeness = score;
            finder.axis = axis;
        }
    }
    if (finder.likeness < least_first_likeness)
        return;
    climb(pass, &finder);
    if (likeness(pass, finder.centre, finder.axis) < least_likeness)
        return;
    size_t place = search->count;
    for (; place > 0 && search->found[place - 1].likeness < finder.likeness; place--)
        search->found[place] = search->found[place - 1];
    search->found[place] = finder;
    search->count += search->count < MOST_JAB_FINDERS;
}

/* `edges` are those of three runs on a line that starts at `start`. */
static void try_edges(struct search *search, const int32_t edges[4], struct point start, struct point along)
{
    const double first = edges[2] - edges[0], second = edges[3] - edges[1], run = (first + second) / 4;
    const double middle = edges[2] - edges[1];
    if (run >= 1.8 && run < 14 && fabs(first - second) <= 0.4 * run + 1 && fabs(middle - run) <= 0.5 * run + 0.5)
        try_runs(search, point_step(start, along, (edges[0] + edges[1] + edges[2] + edges[3]) / 4.0), along, run);
}

size_t find_jab_finders(const struct pass *pass, struct jab_finder found[MOST_JAB_FINDERS + 1])
{
    const struct binary *binary = pass->binary;
    struct search search = {pass, found, 0};
    for (int y = 0; y < pass->image->height; y++)
        for (size_t i = binary->rows[y] + 1; i + 4 < binary->rows[y + 1]; i++)
            try_edges(&search, binary->starts + i, (struct point){0, y + 0.5}, (struct point){1, 0});

    /* Columns are followed a band at a time, so that the image is still read row by row. */
    enum { BAND = 64 };
    for (int left = 0; left < pass->image->width; left += BAND) {
        int32_t edges[BAND][4] = {{0}};
        bool dark[BAND] = {false};
        for (int y = 0; y < pass->image->height; y++)
            for (int i = 0; i < int_min(BAND, pass->image->width - left); i++) {
                if (binary_is_dark(binary, left + i, y) == dark[i])
                    continue;
                dark[i] = !dark[i];
                for (int k = 0; k < 4; k++)
                    edges[i][k] = k < 3 ? edges[i][k + 1] : y;
                try_edges(&search, edges[i], (struct point){left + i + 0.5, 0}, (struct point){0, 1});
            }
    }
    return search.count;
}
