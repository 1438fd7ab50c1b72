/* Grading a two-dimensional symbol by the reflectance at each module's centre. */
#include "verify/grade.h"

#include <stdlib.h>
#include <string.h>

static const struct scale modulation_scale = {{0.50, 0.40, 0.30, 0.20}};
static const double aperture_share = 0.8;

static double reflectance_in_aperture(const struct scan *scan, struct point centre, double aperture)
{
    const double spacing = aperture / (2 * APERTURE_RADIUS + 0.86); /* The 37 points have the disc's area. */
    double sum = 0;
    for (int y = -APERTURE_RADIUS; y <= APERTURE_RADIUS; y++)
        for (int x = -aperture_rows[y + APERTURE_RADIUS]; x <= aperture_rows[y + APERTURE_RADIUS]; x++)
            sum += scan_reflectance(scan, (struct point){centre.x + x * spacing, centre.y + y * spacing});
    return sum / APERTURE_POINTS;
}

/* How well the image matches the decoded symbol, near the corners of each module. */
static double likeness(const struct image *image, const struct lattice *lattice, const struct dotpitch_reading *reading)
{
    struct correlation correlation = {0};
    for (int y = -1; y <= lattice->rows; y++)
        for (int x = -1; x <= lattice->columns; x++)
            correlation_add(&correlation, !module_is_inked(reading, x, y),
                            image_at(image, lattice_point(lattice, x + (y % 2 ? 0.3 : 0.7), y + (x % 2 ? 0.3 : 0.7))));
    return correlation_of(&correlation);
}

/* A plane through the middle of a lattice, grown to the whole symbol and then bent. */
static bool regrow(const struct lattice *old, const struct image *image, bool tilted, struct lattice *lattice)
{
    enum { SEED_REACH = 4 };
    const int x = old->columns / 2, y = old->rows / 2;
    const struct box middle = box_grow((struct box){x, y, x, y}, SEED_REACH);
    const struct quad quad = lattice_quad(old, box_rect(middle));
    const struct point *c = quad.corners;
    const struct point across =
        point_times(point_minus(point_add(c[1], c[2]), point_add(c[0], c[3])), 0.25 / SEED_REACH);
    const struct point down = point_times(point_minus(point_add(c[3], c[2]), point_add(c[0], c[1])), 0.25 / SEED_REACH);
    const struct point origin = point_step(point_step(lattice_point(old, x, y), across, -x), down, -y);
    *lattice = (struct lattice){old->columns, old->rows, .map = perspective_affine(origin, across, down)};
    const struct seeds all = lattice_all(lattice);
    return lattice_grow(lattice, image, (struct seeds){1, {middle}}, tilted ? FIT_PERSPECTIVE : FIT_AFFINE) &&
           lattice_fit(lattice, image, &all, tilted ? FIT_BENT : FIT_BENT_UNTILTED, 4);
}

/*
 * Error correction may have read the symbol from a lattice that is wrong in places, and that must not be held against
 * the print. So it is fitted afresh, and the simplest lattice that matches about as well as any is kept.
 */
static bool refit(const struct scan *scan, struct scanned_symbol *symbol)
{
    const double simplicity = 0.004;
    const int level = scan_level_for(scan, symbol->module, 5);
    const struct image image = image_with_polarity(&scan->levels[level], symbol->inverted);
    struct lattice *best = &symbol->lattice, fresh;
    const struct seeds all = lattice_all(best);
    lattice_scale(best, 1.0 / (1 << level));
    bool ok = lattice_fit(best, &image, &all, FIT_BENT, 3);
    const struct lattice read = *best;
    double most = likeness(&image, best, symbol->reading);
    for (int tilted = 1; ok && tilted >= 0; tilted--) {
        ok = regrow(&read, &image, tilted, &fresh);
        const double score = likeness(&image, &fresh, symbol->reading);
        if (score > most - simplicity)
            *best = fresh;
        most = double_max(most, score);
    }
    lattice_scale(best, 1 << level);
    return ok;
}

/* The grade of the error correction that would be left if the codewords below `level` were erasures. */
static int grade_with_erasures(const struct dotpitch_reading *reading, const int8_t *word_levels, int level)
{
    double least = 1;
    for (const struct dotpitch_block *block = reading->blocks; block < reading->blocks + reading->block_count;
         block++) {
        size_t used = 0;
        for (size_t i = 0; i < block->words; i++, word_levels++)
            used += *word_levels == WRONG_COLOR ? 2 : *word_levels < level;
        least = double_min(least, used ? 1 - (double)used / double_max((double)block->capacity, 1) : 1);
    }
    return grade_on(margin_scale, least);
}

/* Error correction makes up for a few weak codewords, so the best level that it can carry stands. */
static int overlay(const struct dotpitch_reading *reading, const int8_t *word_levels)
{
    int best = 0;
    for (int level = 1; level <= 4; level++)
        best = int_max(best, int_min(level, grade_with_erasures(reading, word_levels, level)));
    return best;
}

static double unused_correction(const struct dotpitch_reading *reading, const int8_t *word_levels)
{
    double least = 1;
    for (const struct dotpitch_block *block = reading->blocks; block < reading->blocks + reading->block_count;
         block++) {
        double errors = 0;
        for (size_t i = 0; i < block->words; i++)
            errors += *word_levels++ == WRONG_COLOR;
        least = double_min(least, 1 - 2 * errors / double_max((double)block->capacity, 1));
    }
    return double_max(least, 0);
}

struct grader {
    const struct scan *scan;
    struct scanned_symbol *symbol;
    struct graded_modules modules;
    float *reflectances; /* negative outside the picture */
    double darkest, lightest;
    size_t word_count;
    int8_t *word_levels[2]; /* for modulation, which ignores the colour, and for the reflectance margin */
};

static void sample_modules(const struct scan *scan, struct grader *grader)
{
    const struct scanned_symbol *symbol = grader->symbol;
    grader->darkest = 1;
    for (int y = -1, i = 0; y <= grader->modules.rows; y++)
        for (int x = -1; x <= grader->modules.columns; x++, i++) {
            const struct point centre = lattice_point(&symbol->lattice, x + 0.5, y + 0.5);
            grader->reflectances[i] = -1;
            if (!image_holds(scan->levels, centre))
                continue;
            const double value = reflectance_in_aperture(scan, centre, symbol->aperture);
            grader->reflectances[i] = (float)value;
            grader->darkest = double_min(grader->darkest, value);
            grader->lightest = double_max(grader->lightest, value);
        }
}

static bool grade_modules(struct grader *grader)
{
    struct scanned_symbol *symbol = grader->symbol;
    const struct dotpitch_reading *reading = symbol->reading;
    const double contrast = double_max(grader->lightest - grader->darkest, 1e-6);
    const double threshold = (grader->lightest + grader->darkest) / 2;
    double least[2] = {1, 1};
    bool ok = true;
    for (int y = -1, i = 0; y <= grader->modules.rows; y++)
        for (int x = -1; x <= grader->modules.columns; x++, i++) {
            const double above = 2 * (grader->reflectances[i] - threshold) / contrast;
            const double margin = module_is_inked(reading, x, y) != symbol->inverted ? -above : above;
            const int own[2] = {grade_on(modulation_scale, fabs(above)),
                                margin < 0 ? WRONG_COLOR : grade_on(modulation_scale, margin)};
            grader->modules.levels[i] = (int8_t)(grader->reflectances[i] < 0 ? OUTSIDE_PICTURE : own[1]);
            if (x < 0 || y < 0 || x == grader->modules.columns || y == grader->modules.rows)
                continue;
            if (own[1] < 2)
                ok = ok && symbol_add_flaw(symbol, lattice_quad(&symbol->lattice, (struct rect){x, y, x + 1, y + 1}),
                                           own[1] == WRONG_COLOR);
            const uint32_t word = reading->words[y * grader->modules.columns + x];
            for (int kind = 0; kind < 2 && word != DOTPITCH_NO_WORD; kind++) {
                grader->word_levels[kind][word] = (int8_t)int_min(grader->word_levels[kind][word], own[kind]);
                least[kind] = double_min(least[kind], kind ? double_max(margin, 0) : fabs(above));
            }
        }
    struct measurement *parameters = symbol->parameters;
    parameters[PARAMETER_SYMBOL_CONTRAST] = measurement_on(contrast_scale, contrast);
    parameters[PARAMETER_MODULATION] = (struct measurement){true, least[0], overlay(reading, grader->word_levels[0])};
    parameters[PARAMETER_REFLECTANCE_MARGIN] =
        (struct measurement){true, least[1], overlay(reading, grader->word_levels[1])};
    parameters[PARAMETER_UNUSED_ERROR_CORRECTION] =
        measurement_on(margin_scale, unused_correction(reading, grader->word_levels[1]));
    parameters[PARAMETER_FIXED_PATTERN_DAMAGE] = grade_fixed_patterns(&grader->modules);
    return ok;
}

/* The reflectances of paper and of ink, from the modules that have most neighbours of their own colour. */
static void find_inks(const struct grader *grader, double inks[2])
{
    const struct dotpitch_reading *reading = grader->symbol->reading;
    double weights[2] = {1e-9, 1e-9};
    inks[0] = inks[1] = 0;
    for (int y = 0; y < grader->modules.rows; y++)
        for (int x = 0; x < grader->modules.columns; x++) {
            const int i = module_index(&grader->modules, x, y), inked = module_is_inked(reading, x, y);
            double weight = grader->modules.levels[i] == WRONG_COLOR || grader->reflectances[i] < 0 ? 1e-6 : 1;
            for (int side = 0; side < 4; side++)
                if (module_is_inked(reading, x + (side == 0) - (side == 1), y + (side == 2) - (side == 3)) == inked)
                    weight *= 10;
            const struct point centre = lattice_point(&grader->symbol->lattice, x + 0.5, y + 0.5);
            inks[inked] += weight * scan_reflectance(grader->scan, centre);
            weights[inked] += weight;
        }
    inks[0] /= weights[0];
    inks[1] /= weights[1];
}

bool grade_matrix(const struct scan *scan, struct scanned_symbol *symbol)
{
    const struct dotpitch_reading *reading = symbol->reading;
    if (symbol->type == DOTPITCH_JAB) {
        symbol->parameters[PARAMETER_UNUSED_ERROR_CORRECTION] =
            (struct measurement){true, dotpitch_unused_correction(reading), 0};
        return true;
    }
    struct grader grader = {
        .scan = scan, .symbol = symbol, .modules = {reading, (int)reading->columns, (int)reading->rows, NULL}};
    for (size_t i = 0; i < reading->block_count; i++)
        grader.word_count += reading->blocks[i].words;
    const size_t area = (reading->columns + 2) * (reading->rows + 2);
    grader.reflectances = calloc(area, sizeof *grader.reflectances);
    grader.modules.levels = calloc(area + 2 * grader.word_count, 1);
    bool ok = grader.reflectances && grader.modules.levels && refit(scan, symbol);
    if (ok) {
        grader.word_levels[0] = memset(grader.modules.levels + area, 4, 2 * grader.word_count);
        grader.word_levels[1] = grader.word_levels[0] + grader.word_count;
        symbol->aperture = aperture_share * symbol->module;
        sample_modules(scan, &grader);
        double inks[2];
        ok = grade_modules(&grader);
        find_inks(&grader, inks);
        ok = ok && grade_geometry(scan, inks, symbol);
    }
    symbol->graded = true;
    symbol->grade = 4;
    symbol->parameters[PARAMETER_DECODE] = (struct measurement){true, 1, 4};
    for (int i = 0; i < PARAMETER_COUNT; i++)
        if (symbol->parameters[i].measured)
            symbol->grade = double_min(symbol->grade, symbol->parameters[i].grade);
    free(grader.reflectances);
    free(grader.modules.levels);
    return ok;
}
