/*
 * Two neighbouring modules of unlike colour have an edge between them, which should lie halfway between their centres.
 * Each round of a fit measures how far every such edge is off, and changes the lattice by least squares. Growing the
 * fitted area step by step from a finder pattern is the "crystal growing" of ISO/IEC 24778, 14.4.2, and serves the
 * other symbologies as well.
 */
#include "verify/lattice.h"

#include <stdlib.h>

enum {
    NODE_SPACING = 4,                  /* in modules, at least */
    UNKNOWNS = PERSPECTIVE_CHANGES + 2 /* and the print growth along each axis */
};

/* A difference between neighbours is an edge from this share of the typical one, and counts in full from the other. */
static const double faintest_edge = 0.35, full_edge = 1.2;

/* So many edges, all in place, hold each unknown where it is. It keeps a fit to a few modules steady. */
static const double affine_inertia = 0.2, tilt_inertia = 1.5, bend_inertia = 1.5;

static int nodes_along(int modules)
{
    return int_max(2, int_min(MOST_NODES, modules / NODE_SPACING + 1));
}

/* The node before a place, and the weight of the one after it. */
static int node_before(double place, int modules, double *share)
{
    const int gaps = nodes_along(modules) - 1;
    const double at = double_min(double_max(place * gaps / modules, 0), gaps - 1e-6);
    *share = at - (int)at;
    return (int)at;
}

struct point lattice_point(const struct lattice *lattice, double x, double y)
{
    struct point p = {x, y};
    if (lattice->bent) {
        struct neighbours n;
        const int i = node_before(x, lattice->columns, &n.x), j = node_before(y, lattice->rows, &n.y);
        p.x += neighbours_blend(n, lattice->bends[j][i].x, lattice->bends[j][i + 1].x, lattice->bends[j + 1][i].x,
                                lattice->bends[j + 1][i + 1].x);
        p.y += neighbours_blend(n, lattice->bends[j][i].y, lattice->bends[j][i + 1].y, lattice->bends[j + 1][i].y,
                                lattice->bends[j + 1][i + 1].y);
    }
    return perspective_point(&lattice->map, p);
}

struct quad lattice_quad(const struct lattice *lattice, struct rect r)
{
    return (struct quad){{lattice_point(lattice, r.x0, r.y0), lattice_point(lattice, r.x1, r.y0),
                          lattice_point(lattice, r.x1, r.y1), lattice_point(lattice, r.x0, r.y1)}};
}

struct point lattice_pitch(const struct lattice *lattice)
{
    const struct quad outline = lattice_outline(lattice);
    const struct point *c = outline.corners;
    return (struct point){(point_distance(c[0], c[1]) + point_distance(c[3], c[2])) / (2 * lattice->columns),
                          (point_distance(c[0], c[3]) + point_distance(c[1], c[2])) / (2 * lattice->rows)};
}

void lattice_scale(struct lattice *lattice, double factor)
{
    lattice->map = perspective_then(lattice->map, (struct perspective){{{factor, 0, 0}, {0, factor, 0}, {0, 0, 1}}});
}

struct lattice lattice_upright(const struct lattice *lattice, unsigned quarter_turns, bool mirrored)
{
    const struct point corners[4] = {
        {0, 0}, {lattice->columns, 0}, {lattice->columns, lattice->rows}, {0, lattice->rows}};
    struct quad turned;
    for (unsigned i = 0; i < 4; i++)
        turned.corners[i] = corners[((i ^ mirrored) + quarter_turns) % 4];
    struct lattice upright = {.columns = quarter_turns % 2 ? lattice->rows : lattice->columns,
                              .rows = quarter_turns % 2 ? lattice->columns : lattice->rows,
                              .bent = lattice->bent};
    const struct perspective turn = perspective_onto((struct rect){0, 0, upright.columns, upright.rows}, &turned);
    upright.map = perspective_then(turn, lattice->map);
    const struct perspective back = perspective_invert(upright.map);
    const int across = nodes_along(upright.columns), down = nodes_along(upright.rows);
    for (int j = 0; lattice->bent && j < down; j++)
        for (int i = 0; i < across; i++) {
            const struct point node = {(double)i * upright.columns / (across - 1),
                                       (double)j * upright.rows / (down - 1)};
            const struct point old = perspective_point(&turn, node);
            const struct point moved = perspective_point(&back, lattice_point(lattice, old.x, old.y));
            upright.bends[j][i].x = (float)(moved.x - node.x);
            upright.bends[j][i].y = (float)(moved.y - node.y);
        }
    return upright;
}

void lattice_bow(struct lattice *lattice, const double bows[4])
{
    const int across = nodes_along(lattice->columns), down = nodes_along(lattice->rows);
    lattice->bent = true;
    for (int j = 0; j < down; j++)
        for (int i = 0; i < across; i++) {
            const double x = (double)i / (across - 1), y = (double)j / (down - 1);
            lattice->bends[j][i].x = (float)(4 * y * (1 - y) * ((1 - x) * bows[3] - x * bows[1]));
            lattice->bends[j][i].y = (float)(4 * x * (1 - x) * ((1 - y) * bows[0] - y * bows[2]));
        }
}

/* ---- Edges ---- */

struct cell {
    struct point centre;
    double grey; /* negative outside the seeds */
};

struct edge {
    struct point place;
    int axis;      /* 0 between neighbours in a row, 1 in a column */
    int direction; /* 1 from dark to light, else -1 */
    double offset, weight;
};

struct survey {
    struct box box;
    struct cell *cells;
    struct edge *edges;
    size_t edge_count;
};

/* Returns the root mean square of the differences between neighbours in a row. */
static double sample_cells(const struct lattice *lattice, const struct image *image, const struct seeds *seeds,
                           const struct survey *survey)
{
    double sum = 0, count = 1;
    struct cell *cell = survey->cells;
    for (int y = survey->box.y0; y < survey->box.y1; y++)
        for (int x = survey->box.x0; x < survey->box.x1; x++, cell++) {
            cell->grey = -1;
            for (int i = 0; i < seeds->count && cell->grey < 0; i++)
                if (box_contains(seeds->boxes[i], (struct box){x, y, x + 1, y + 1})) {
                    cell->centre = lattice_point(lattice, x + 0.5, y + 0.5);
                    cell->grey = image_at(image, cell->centre);
                }
            if (x > survey->box.x0 && cell->grey >= 0 && cell[-1].grey >= 0) {
                sum += (cell->grey - cell[-1].grey) * (cell->grey - cell[-1].grey);
                count++;
            }
        }
    return sqrt(sum / count);
}

/* The share of the way that has the first module's colour tells where the edge is. */
static void measure_edge(const struct image *image, const struct cell *from, const struct cell *to, double typical,
                         struct edge edge, struct survey *survey)
{
    const double step = to->grey - from->grey;
    if (from->grey < 0 || to->grey < 0 || fabs(step) <= faintest_edge * typical)
        return;
    double passed = 0.5;
    for (int i = 1; i < 4; i++) {
        const double grey = image_at(image, point_between(from->centre, to->centre, i / 4.0));
        passed += double_min(double_max((grey - from->grey) / step, 0), 1);
    }
    const double strength = double_min(fabs(step) / (full_edge * typical), 1);
    edge.direction = step > 0 ? 1 : -1;
    edge.offset = 0.5 - passed / 4;
    edge.weight = strength * strength;
    survey->edges[survey->edge_count++] = edge;
}

static void find_edges(const struct image *image, double typical, struct survey *survey)
{
    const struct box box = survey->box;
    const struct cell *cell = survey->cells;
    survey->edge_count = 0;
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++, cell++) {
            if (x > box.x0)
                measure_edge(image, cell - 1, cell, typical, (struct edge){.place = {x, y + 0.5}, .axis = 0}, survey);
            if (y > box.y0)
                measure_edge(image, cell - box_width(box), cell, typical,
                             (struct edge){.place = {x + 0.5, y}, .axis = 1}, survey);
        }
}

/* ---- Least squares ---- */

enum { TERMS = 6 };

/* How far each of the unknowns that bear on an edge would move it. */
static void terms_of(const struct edge *edge, struct rect area, int unknowns[TERMS], double terms[TERMS])
{
    const struct point p = point_times(point_minus(edge->place, rect_centre(area)), 2 / rect_long_side(area));
    const double along = edge->axis ? p.y : p.x;
    const double values[TERMS] = {1, p.x, p.y, along * p.x, along * p.y, edge->direction};
    for (int i = 0; i < TERMS; i++) {
        unknowns[i] = i < 3 ? 3 * edge->axis + i : i < 5 ? AFFINE_CHANGES + i - 3 : PERSPECTIVE_CHANGES + edge->axis;
        terms[i] = values[i];
    }
}

/* Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
static void solve(double equations[UNKNOWNS][UNKNOWNS + 1], double solution[UNKNOWNS])
{
    for (int pivot = 0; pivot < UNKNOWNS; pivot++)
        for (int row = 0; row < UNKNOWNS; row++) {
            const double factor = row == pivot ? 0 : equations[row][pivot] / equations[pivot][pivot];
            for (int column = pivot; column <= UNKNOWNS; column++)
                equations[row][column] -= factor * equations[pivot][column];
        }
    for (int i = 0; i < UNKNOWNS; i++)
        solution[i] = equations[i][UNKNOWNS] / equations[i][i];
}

/* Leaves in each edge the offset that the new perspective and the print growth do not explain. */
static void fit_perspective(struct lattice *lattice, struct survey *survey, enum lattice_freedom freedom)
{
    const struct rect area = box_rect(survey->box);
    double equations[UNKNOWNS][UNKNOWNS + 1] = {{0}}, change[UNKNOWNS], terms[TERMS];
    int unknowns[TERMS];
    for (int i = 0; i < UNKNOWNS; i++) {
        const bool tilt = i >= AFFINE_CHANGES && i < PERSPECTIVE_CHANGES;
        equations[i][i] = !tilt                                                   ? affine_inertia
                          : freedom == FIT_AFFINE || freedom == FIT_BENT_UNTILTED ? 1e9
                                                                                  : tilt_inertia;
    }
    for (const struct edge *edge = survey->edges; edge < survey->edges + survey->edge_count; edge++) {
        terms_of(edge, area, unknowns, terms);
        for (int i = 0; i < TERMS; i++) {
            for (int j = 0; j < TERMS; j++)
                equations[unknowns[i]][unknowns[j]] += edge->weight * terms[i] * terms[j];
            equations[unknowns[i]][UNKNOWNS] += edge->weight * terms[i] * edge->offset;
        }
    }
    solve(equations, change);
    lattice->map = perspective_changed(lattice->map, area, change);
    for (struct edge *edge = survey->edges; freedom >= FIT_BENT && edge < survey->edges + survey->edge_count; edge++) {
        terms_of(edge, area, unknowns, terms);
        for (int i = 0; i < TERMS; i++)
            edge->offset -= terms[i] * change[unknowns[i]];
    }
}

struct pull {
    double sum[2], weight[2];
};

/* A node that no edge bears on yet follows the nodes around it. */
static void follow_neighbours(struct lattice *lattice, struct pull pulls[MOST_NODES][MOST_NODES], int i, int j)
{
    double x = 0, y = 0, weight = 0;
    for (int l = int_max(j - 1, 0); l <= int_min(j + 1, nodes_along(lattice->rows) - 1); l++)
        for (int k = int_max(i - 1, 0); k <= int_min(i + 1, nodes_along(lattice->columns) - 1); k++) {
            const double known = pulls[l][k].weight[0] + pulls[l][k].weight[1] + 1e-3;
            x += known * lattice->bends[l][k].x;
            y += known * lattice->bends[l][k].y;
            weight += known;
        }
    lattice->bends[j][i].x = (float)(x / weight);
    lattice->bends[j][i].y = (float)(y / weight);
}

static void fit_bends(struct lattice *lattice, const struct survey *survey)
{
    struct pull pulls[MOST_NODES][MOST_NODES] = {0};
    for (const struct edge *edge = survey->edges; edge < survey->edges + survey->edge_count; edge++) {
        double x, y;
        const int i = node_before(edge->place.x, lattice->columns, &x),
                  j = node_before(edge->place.y, lattice->rows, &y);
        for (int corner = 0; corner < 4; corner++) {
            const double weight = edge->weight * (corner % 2 ? x : 1 - x) * (corner / 2 ? y : 1 - y);
            pulls[j + corner / 2][i + corner % 2].sum[edge->axis] += weight * edge->offset;
            pulls[j + corner / 2][i + corner % 2].weight[edge->axis] += weight;
        }
    }
    lattice->bent = true;
    for (int j = 0; j < nodes_along(lattice->rows); j++)
        for (int i = 0; i < nodes_along(lattice->columns); i++) {
            lattice->bends[j][i].x += (float)(pulls[j][i].sum[0] / (pulls[j][i].weight[0] + bend_inertia));
            lattice->bends[j][i].y += (float)(pulls[j][i].sum[1] / (pulls[j][i].weight[1] + bend_inertia));
        }
    for (int j = 0; j < nodes_along(lattice->rows); j++)
        for (int i = 0; i < nodes_along(lattice->columns); i++)
            if (pulls[j][i].weight[0] + pulls[j][i].weight[1] < bend_inertia)
                follow_neighbours(lattice, pulls, i, j);
}

bool lattice_fit(struct lattice *lattice, const struct image *image, const struct seeds *seeds,
                 enum lattice_freedom freedom, int rounds)
{
    struct rect around = {0};
    for (int i = 0; i < seeds->count; i++)
        around = rect_union(around, box_rect(seeds->boxes[i]));
    /* The quiet zone's first modules give the outer edges. */
    struct survey survey = {
        .box = box_intersect(box_round(around), (struct box){-1, -1, lattice->columns + 1, lattice->rows + 1})};
    if (box_is_empty(survey.box))
        return true;
    const size_t area = (size_t)box_width(survey.box) * (size_t)box_height(survey.box);
    survey.cells = calloc(area, sizeof *survey.cells);
    survey.edges = malloc(2 * area * sizeof *survey.edges);
    const bool ok = survey.cells && survey.edges;
    while (ok && rounds-- > 0) {
        find_edges(image, sample_cells(lattice, image, seeds, &survey), &survey);
        fit_perspective(lattice, &survey, freedom);
        if (freedom >= FIT_BENT)
            fit_bends(lattice, &survey);
    }
    free(survey.cells);
    free(survey.edges);
    return ok;
}

bool lattice_grow(struct lattice *lattice, const struct image *image, struct seeds seeds, enum lattice_freedom freedom)
{
    const struct box whole = {0, 0, lattice->columns, lattice->rows};
    for (int reach = 0; reach < 2 * int_max(lattice->columns, lattice->rows);) {
        /* Every module is near a seed once the corners and the centre are. */
        int reached = 0;
        for (int place = 0; place < 5; place++) {
            const int x = place == 4 ? whole.x1 / 2 : place % 2 * (whole.x1 - 1);
            const int y = place == 4 ? whole.y1 / 2 : place / 2 * (whole.y1 - 1);
            bool near = false;
            for (int i = 0; i < seeds.count; i++)
                near = near || box_contains(seeds.boxes[i], (struct box){x, y, x + 1, y + 1});
            reached += near;
        }
        if (!lattice_fit(lattice, image, &seeds, freedom, 2))
            return false;
        if (reached == 5)
            break;
        const int step = freedom >= FIT_BENT ? 2 + reach / 6 : 2 + reach / 2;
        reach += step;
        for (int i = 0; i < seeds.count; i++)
            seeds.boxes[i] = box_grow(seeds.boxes[i], step);
    }
    seeds = lattice_all(lattice);
    return lattice_fit(lattice, image, &seeds, freedom, 2);
}
