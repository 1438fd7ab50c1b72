/*
 * From finder patterns to a JAB Code. Three of the four give the primary symbol. Its trailer names the symbols docked
 * to it, and each of those is sampled by carrying its host's lattice on.
 */
#include "verify/colors.h"
#include "verify/jab_finders.h"

#include <stdlib.h>
#include <string.h>

enum {
    CORNERS = 4,
    SMALLEST_SIDE = 21,
    LONGEST_SIDE = 145,
    MOST_TRIED = 40 /* finders that a triple may start from */
};

static const double sharpenings[] = {0.4, 0, 1.5};

struct code {
    struct dp_jab_cascade cascade;
    struct lattice lattices[DOTPITCH_JAB_MOST_SYMBOLS]; /* in the pass's pixels */
    uint8_t modules[DOTPITCH_JAB_MOST_SYMBOLS][LONGEST_SIDE * LONGEST_SIDE];
    uint8_t corrected[LONGEST_SIDE * LONGEST_SIDE];
};

/* ---- One symbol after another ---- */

static bool read_symbol(struct pass *pass, struct code *code, size_t index, double sharpening)
{
    struct lattice lattice = code->lattices[index];
    lattice_scale(&lattice, pass->color_scale);
    struct dp_jab_area area = {code->modules[index], lattice.columns, lattice.rows, lattice.columns};
    pass->budget -= lattice.columns * lattice.rows;
    if (!pass_check(pass, colors_read(pass->colors, &lattice, &code->cascade.plan, index, sharpening, area)))
        return false;
    area.origin = memcpy(code->corrected, area.origin, (size_t)area.width * (size_t)area.height);
    const enum dp_outcome outcome = dp_jab_read_symbol(&code->cascade, index, area);
    pass_check(pass, outcome != DP_SHORT_OF_MEMORY);
    if (outcome == DP_DECODED)
        pass->budget += lattice.columns * lattice.rows;
    return outcome == DP_DECODED;
}

static bool read_docked(struct pass *pass, struct code *code, size_t index)
{
    const struct dp_jab_cascade *cascade = &code->cascade;
    const struct dp_jab_symbol *symbol = &cascade->plan.symbols[index];
    size_t host = 0;
    while (cascade->plan.symbols[host].docked[symbol->host_side ^ 1] != index)
        host++;
    const int columns = (int)dp_jab_side_length(symbol->version_x), rows = (int)dp_jab_side_length(symbol->version_y);
    const int x = cascade->places[index].left - cascade->places[host].left;
    const int y = cascade->places[index].top - cascade->places[host].top;
    const struct quad quad = lattice_quad(&code->lattices[host], (struct rect){x, y, x + columns, y + rows});
    const struct box beside_host[DP_JAB_SIDES] = {
        {0, 0, columns, 5}, {0, rows - 5, columns, rows}, {0, 0, 5, rows}, {columns - 5, 0, columns, rows}};
    const size_t count = cascade->plan.count;
    for (size_t way = 0; way < COUNT(sharpenings) && cascade->plan.count == count; way++) {
        struct lattice *lattice = &code->lattices[index];
        *lattice = (struct lattice){columns, rows, .map = perspective_onto((struct rect){0, 0, columns, rows}, &quad)};
        if (pass_check(pass, lattice_grow(lattice, pass->image, (struct seeds){1, {beside_host[symbol->host_side]}},
                                          way ? FIT_BENT : FIT_PERSPECTIVE)) &&
            read_symbol(pass, code, index, sharpenings[way]))
            return true;
    }
    return false;
}

/* Lays the symbols' modules out as one grid, for the engine to read as a whole. */
static bool add_code(struct pass *pass, const struct code *code)
{
    const struct dp_jab_cascade *cascade = &code->cascade;
    struct rect around = {0};
    for (size_t i = 0; i < cascade->plan.count; i++) {
        const int left = cascade->places[i].left, top = cascade->places[i].top;
        around = rect_union(around,
                            (struct rect){left, top, left + code->lattices[i].columns, top + code->lattices[i].rows});
    }
    const struct box box = box_round(around);
    const size_t columns = (size_t)box_width(box), rows = (size_t)box_height(box);
    uint8_t *modules = malloc(rows * columns + 1);
    if (!pass_check(pass, modules != NULL))
        return false;
    memset(modules, DOTPITCH_NO_MODULE, rows * columns);
    for (size_t i = 0; i < cascade->plan.count; i++)
        for (int y = 0, width = code->lattices[i].columns; y < code->lattices[i].rows; y++)
            memcpy(modules + (size_t)(cascade->places[i].top - box.y0 + y) * columns +
                       (cascade->places[i].left - box.x0),
                   code->modules[i] + y * width, (size_t)width);
    struct dotpitch_reading *reading;
    const struct dotpitch_grid grid = {DOTPITCH_JAB, rows, columns, modules};
    pass_check(pass, dotpitch_decode(&grid, &reading, NULL) != DOTPITCH_ERROR_MEMORY);

    const struct quad quad = lattice_quad(code->lattices, around);
    const struct lattice whole = {(int)columns, (int)rows,
                                  .map = perspective_onto(box_rect(box_shift(box, -box.x0, -box.y0)), &quad)};
    const size_t before = pass->symbols->count;
    const bool added =
        reading && add_grid_symbol(pass, cascade->plan.count > 1 ? &whole : code->lattices, false, reading);
    for (size_t i = 0; added && pass->symbols->count > before && i < rows * columns && !pass->failed; i++) {
        struct scanned_symbol *symbol = &pass->symbols->items[before];
        const size_t x = i % columns, y = i / columns;
        const struct rect module = {(double)x, (double)y, (double)x + 1, (double)y + 1};
        if (modules[i] != symbol->reading->modules[i])
            pass_check(pass, symbol_add_flaw(symbol, lattice_quad(&symbol->lattice, module),
                                             modules[i] != DOTPITCH_UNKNOWN_MODULE));
    }
    free(modules);
    return added;
}

static bool read_code(struct pass *pass, struct code *code)
{
    static const struct {
        unsigned colors;
        bool metadata;
    } modes[] = {{8, false}, {8, true}, {4, true}};
    const struct lattice *primary = code->lattices;
    for (size_t i = 0; i < COUNT(modes) * COUNT(sharpenings) && !pass_is_over(pass); i++) {
        dp_jab_begin(&code->cascade, (unsigned)(primary->columns - 17) / 4, (unsigned)(primary->rows - 17) / 4,
                     modes[i % COUNT(modes)].colors, modes[i % COUNT(modes)].metadata);
        bool read = read_symbol(pass, code, 0, sharpenings[i / COUNT(modes)]);
        for (size_t index = 1; read && index < code->cascade.plan.count; index++)
            read = read_docked(pass, code, index);
        dp_jab_end(&code->cascade);
        if (read && add_code(pass, code))
            return true;
    }
    return false;
}

/* ---- The primary symbol ---- */

/* How much more the colour changes across the modules' borders than across their middles, with so many on a side. */
static double side_likeness(const struct pass *pass, const struct perspective *unit, int axis, int side)
{
    enum { LINES = 12 };
    double sums[2] = {1, 1};
    for (int line = 0; line < LINES; line++) {
        struct rgb last = {0};
        for (int i = 0; i <= 2 * (side - 7); i++) {
            const double along = (i - 0.5) / (2 * (side - 7)), across = (line + 0.3) / LINES;
            const struct point p =
                perspective_point(unit, (struct point){axis ? across : along, axis ? along : across});
            const struct rgb color = rgb_at(pass->colors, point_times(p, pass->color_scale));
            sums[i % 2] += i ? rgb_distance(color, last) : 0;
            last = color;
        }
    }
    return (sums[0] - sums[1]) / (sums[0] + sums[1]);
}

/* A finder pattern's own size is only a rough measure of the module. Returns 0 if no size shows. */
static int choose_side(const struct pass *pass, const struct quad *centres, int axis, double pitch)
{
    const struct perspective unit = perspective_onto((struct rect){0, 0, 1, 1}, centres);
    const struct point *c = centres->corners;
    const double modules =
        (point_distance(c[0], c[axis ? 3 : 1]) + point_distance(c[2], c[axis ? 1 : 3])) / (2 * pitch);
    int best = 0;
    double most = 0.05;
    for (int side = SMALLEST_SIDE; side <= LONGEST_SIDE; side += 4) {
        const double score = fabs(log((side - 7) / modules)) < 0.25 ? side_likeness(pass, &unit, axis, side) : 0;
        best = score > most ? side : best;
        most = double_max(score, most);
    }
    return best;
}

static bool read_centres(struct pass *pass, struct code *code, const struct quad *centres, double pitch, int supposed)
{
    const int columns = choose_side(pass, centres, 0, pitch), rows = columns ? choose_side(pass, centres, 1, pitch) : 0;
    pass->budget -= 300;
    struct seeds seeds = {0};
    for (int i = 0; i < CORNERS; i++)
        if (i != supposed)
            seeds.boxes[seeds.count++] =
                box_shift((struct box){0, 0, 7, 7}, i == 1 || i == 2 ? columns - 7 : 0, i >= 2 ? rows - 7 : 0);
    for (enum lattice_freedom freedom = FIT_PERSPECTIVE; rows && freedom <= FIT_BENT && !pass_is_over(pass);
         freedom++) {
        code->lattices[0] = (struct lattice){
            columns, rows, .map = perspective_onto((struct rect){3.5, 3.5, columns - 3.5, rows - 3.5}, centres)};
        if (pass_check(pass, lattice_grow(code->lattices, pass->image, seeds, freedom)) && read_code(pass, code))
            return true;
    }
    return false;
}

static double pitch_of(const struct jab_finder *finder)
{
    return sqrt(point_dot(finder->axis, finder->axis));
}

/* Whether `other` can be the next corner, or the one before: of the same size, and in line with both their axes. */
static bool is_beside(const struct jab_finder *finder, const struct jab_finder *other, int step)
{
    const struct point way = point_direction(finder->centre, other->centre);
    const double modules = point_distance(finder->centre, other->centre) / pitch_of(finder);
    for (int i = 0; i < 2; i++) {
        const struct point axis = point_direction((struct point){0, 0}, (i ? other : finder)->axis);
        if (double_min(fabs(point_dot(way, axis)), fabs(point_cross(way, axis))) > 0.3)
            return false;
    }
    return other->corner == (finder->corner + step) % CORNERS && modules > 10 && modules < 1.25 * LONGEST_SIDE &&
           fabs(log(pitch_of(other) / pitch_of(finder))) < 0.4;
}

static bool read_triple(struct pass *pass, struct code *code, const struct jab_finder *const triple[3],
                        const struct jab_finder *finders, size_t count)
{
    const struct point corner = triple[0]->centre, next = triple[1]->centre, before = triple[2]->centre;
    if (fabs(point_dot(point_direction(corner, next), point_direction(corner, before))) > 0.4)
        return false;
    const int fourth = (triple[0]->corner + 2) % CORNERS;
    const double pitch = (pitch_of(triple[0]) + pitch_of(triple[1]) + pitch_of(triple[2])) / 3;
    const struct point supposed = point_minus(point_add(next, before), corner);
    struct quad centres = {0};
    for (int i = 0; i < 3; i++)
        centres.corners[triple[i]->corner] = triple[i]->centre;
    for (const struct jab_finder *finder = finders; finder < finders + count; finder++) {
        centres.corners[fourth] = finder->centre;
        if (is_beside(triple[1], finder, 1) && is_beside(triple[2], finder, 3) &&
            point_distance(finder->centre, supposed) < 0.25 * point_distance(next, before) &&
            read_centres(pass, code, &centres, pitch, -1))
            return true;
    }
    centres.corners[fourth] = supposed;
    return read_centres(pass, code, &centres, pitch, fourth);
}

void locate_jab(struct pass *pass)
{
    struct jab_finder finders[MOST_JAB_FINDERS + 1];
    const size_t count = find_jab_finders(pass, finders);
    struct code *code = count >= 3 ? malloc(sizeof *code) : NULL;
    if (count < 3 || !pass_check(pass, code != NULL))
        return;
    for (size_t i = 0, tried = 0; i < count && tried < MOST_TRIED; i++) {
        bool done = pass_covers(pass, finders[i].centre);
        tried += !done;
        for (size_t j = 0; j < count && !done; j++) {
            if (!is_beside(&finders[i], &finders[j], 1) || pass_covers(pass, finders[j].centre))
                continue;
            for (size_t k = 0; k < count && !done && !pass_is_over(pass); k++)
                done =
                    is_beside(&finders[i], &finders[k], 3) && !pass_covers(pass, finders[k].centre) &&
                    read_triple(pass, code, (const struct jab_finder *const[]){finders + i, finders + j, finders + k},
                                finders, count);
        }
    }
    free(code);
}
