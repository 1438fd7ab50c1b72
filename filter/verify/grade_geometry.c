/*
 * A decoded symbol tells where every edge between ink and paper should be. Where the edges are gives the rest: their
 * outward shift is the print growth, and what remains is the displacement of the modules.
 */
#include "verify/grade.h"

#include <stdlib.h>

enum {
    STEPS = 12,      /* along a module */
    REACH = 9,       /* of the search for an edge, in steps */
    LEAST_EDGES = 6, /* of a kind, for their mean to be used */
    WINDOW = 2       /* a module's displacement is the mean over the edges this far along its borders */
};

static const struct scale axial_scale = {{0.06, 0.08, 0.10, 0.12}}, grid_scale = {{0.38, 0.50, 0.63, 0.75}};

/* An edge whose own level is off by this share of the contrast lies in a damaged place. */
static const double most_level_shift = 0.25;

/* The one before a module, along an axis. */
struct edge {
    bool found;
    int8_t direction; /* 1 if the ink comes first */
    int8_t room;      /* how many of its two sides are two modules deep or more */
    float offset;     /* from the lattice, in modules */
    float bend;       /* of the lattice from its plane */
};

struct survey {
    const struct scan *scan;
    const struct scanned_symbol *symbol;
    int columns, rows;
    double threshold, sign; /* `sign` is 1 if the paper is the lighter */
    struct edge *edges[2];  /* columns + 1 by rows + 1 */
    struct perspective to_plane;
    double contrast;
};

static struct edge *edge_at(const struct survey *survey, int axis, int x, int y)
{
    return &survey->edges[axis][y * (survey->columns + 1) + x];
}

static double reflectance_beside(const struct survey *survey, struct point p, struct point aside)
{
    return (scan_reflectance(survey->scan, point_add(p, aside)) +
            scan_reflectance(survey->scan, point_minus(p, aside))) /
           2;
}

static struct edge measure_edge(const struct survey *survey, int axis, int x, int y)
{
    const struct dotpitch_reading *reading = survey->symbol->reading;
    const int dx = !axis, dy = axis;
    const bool before = module_is_inked(reading, x - dx, y - dy), after = module_is_inked(reading, x, y);
    struct edge edge = {.direction = before ? 1 : -1};
    if (before == after)
        return edge;
    edge.room = (int8_t)((module_is_inked(reading, x - 2 * dx, y - 2 * dy) == before) +
                         (module_is_inked(reading, x + dx, y + dy) == after));
    const struct lattice *lattice = &survey->symbol->lattice;
    const struct point middle = lattice_point(lattice, x + 0.5 * dy, y + 0.5 * dx);
    const struct point step = point_times(point_minus(lattice_point(lattice, x + 0.5, y + 0.5), middle), 2.0 / STEPS);
    const struct point aside = point_times(point_turned(step), STEPS / 8.0);
    const struct point flat = perspective_point(&survey->to_plane, middle);
    edge.bend = (float)(axis ? flat.y - y : flat.x - x);
    /* Blur from the sides pales a thin line, so where there is room the level is taken from the line itself. */
    const double threshold = edge.room < 2 ? survey->threshold
                                           : (reflectance_beside(survey, point_step(middle, step, -STEPS), aside) +
                                              reflectance_beside(survey, point_step(middle, step, STEPS), aside)) /
                                                 2;
    if (fabs(threshold - survey->threshold) > most_level_shift * survey->contrast)
        return edge;
    double last = 0;
    for (int i = 0, way = 0; i * way <= REACH; i += way) {
        const struct point p = point_step(middle, step, i);
        const double past = (reflectance_beside(survey, p, aside) - threshold) * survey->sign * edge.direction;
        if (!image_holds(survey->scan->levels, p))
            break;
        if (way && (past > 0) == (way > 0)) {
            edge.found = true;
            edge.offset = (float)((i - way * past / (past - last)) / STEPS);
            break;
        }
        way = way ? way : past > 0 ? -1 : 1;
        last = past;
    }
    return edge;
}

/* Blur moves the edges of single modules, so those count only if there are too few others. */
static bool mean_growth(const struct survey *survey, int axis, double *growth)
{
    for (int room = 2; room >= 0; room--) {
        double sums[2] = {0}, counts[2] = {0};
        for (int i = 0; i < (survey->columns + 1) * (survey->rows + 1); i++) {
            const struct edge *edge = &survey->edges[axis][i];
            if (edge->found && edge->room >= room) {
                sums[edge->direction > 0] += edge->offset;
                counts[edge->direction > 0]++;
            }
        }
        if (double_min(counts[0], counts[1]) >= (room ? LEAST_EDGES / 2 : 1)) {
            *growth = sums[1] / counts[1] - sums[0] / counts[0];
            return true;
        }
    }
    return false;
}

/* Along one axis, from the lattice's plane. Where edges are scarce, the window grows until it has two. */
static double displacement(const struct survey *survey, int axis, int x, int y, double growth)
{
    double sum = 0, count = 0;
    for (int more = 0; more <= 2 * WINDOW && count < 2; more++) {
        const struct box window = axis ? box_grown((struct box){x, y, x + 1, y + 2}, WINDOW + more / 2, (more + 1) / 2)
                                       : box_grown((struct box){x, y, x + 2, y + 1}, (more + 1) / 2, WINDOW + more / 2);
        const struct box box = box_intersect(window, (struct box){0, 0, survey->columns + 1, survey->rows + 1});
        sum = count = 0;
        for (int j = box.y0; j < box.y1; j++)
            for (int i = box.x0; i < box.x1; i++) {
                const struct edge *edge = edge_at(survey, axis, i, j);
                sum += edge->found ? edge->bend + edge->offset - edge->direction * growth / 2 : 0;
                count += edge->found;
            }
    }
    return count > 0 ? sum / count : 0;
}

static struct point module_centre(const struct survey *survey, struct point growth, int x, int y)
{
    const struct point place = {x + 0.5 + displacement(survey, 0, x, y, growth.x),
                                y + 0.5 + displacement(survey, 1, x, y, growth.y)};
    return perspective_point(&survey->symbol->lattice.map, place);
}

/* The ideal grid divides the four corner modules evenly, in perspective. */
static void grade_grid(const struct survey *survey, struct point growth, struct scanned_symbol *symbol)
{
    const int right = survey->columns - 1, bottom = survey->rows - 1;
    const struct quad corners = {{module_centre(survey, growth, 0, 0), module_centre(survey, growth, right, 0),
                                  module_centre(survey, growth, right, bottom),
                                  module_centre(survey, growth, 0, bottom)}};
    const struct lattice ideal = {survey->columns, survey->rows,
                                  .map =
                                      perspective_onto((struct rect){0.5, 0.5, right + 0.5, bottom + 0.5}, &corners)};
    const struct point pitch = lattice_pitch(&ideal);
    double most = 0;
    for (int y = 0; y <= bottom; y++)
        for (int x = 0; x <= right; x++)
            most = double_max(
                most, point_distance(module_centre(survey, growth, x, y), lattice_point(&ideal, x + 0.5, y + 0.5)));
    symbol->outline = lattice_outline(&ideal);
    symbol->module = (pitch.x + pitch.y) / 2;
    symbol->parameters[PARAMETER_GRID_NONUNIFORMITY] = measurement_on(grid_scale, most / symbol->module);
    symbol->parameters[PARAMETER_AXIAL_NONUNIFORMITY] =
        measurement_on(axial_scale, fabs(pitch.x - pitch.y) / symbol->module);
}

bool grade_geometry(const struct scan *scan, const double inks[2], struct scanned_symbol *symbol)
{
    struct survey survey = {scan,
                            symbol,
                            symbol->lattice.columns,
                            symbol->lattice.rows,
                            (inks[0] + inks[1]) / 2,
                            symbol->inverted ? -1 : 1,
                            {NULL, NULL},
                            perspective_invert(symbol->lattice.map),
                            fabs(inks[0] - inks[1])};
    const size_t count = (size_t)(survey.columns + 1) * (size_t)(survey.rows + 1);
    survey.edges[0] = calloc(2 * count, sizeof *survey.edges[0]);
    if (!survey.edges[0])
        return false;
    survey.edges[1] = survey.edges[0] + count;
    for (int axis = 0; axis < 2; axis++)
        for (int y = 0; y <= survey.rows; y++)
            for (int x = 0; x <= survey.columns; x++)
                *edge_at(&survey, axis, x, y) = measure_edge(&survey, axis, x, y);
    struct point growth = {0, 0};
    symbol->has_growth = mean_growth(&survey, 0, &growth.x) && mean_growth(&survey, 1, &growth.y);
    symbol->growth = point_times(growth, survey.sign);
    grade_grid(&survey, growth, symbol);
    free(survey.edges[0]);
    return true;
}
