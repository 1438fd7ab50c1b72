/* Print quality, in the manner of ISO/IEC 15415 and 15416. doc/verify.md gives the formulas and their standing. */
#ifndef VERIFY_GRADE_H
#define VERIFY_GRADE_H

#include "verify/scan.h"
#include "verify/symbols.h"

/* The worst value for each of the grades 4, 3, 2 and 1. They fall if more is better, and rise if less is. */
struct scale {
    double limits[4];
};

static const struct scale contrast_scale = {{0.70, 0.55, 0.40, 0.20}};
static const struct scale margin_scale = {{0.62, 0.50, 0.37, 0.25}}; /* decodability, and unused error correction */

static inline int grade_on(struct scale scale, double value)
{
    const double sign = scale.limits[0] > scale.limits[3] ? 1 : -1;
    int grade = 4;
    while (grade > 0 && sign * (value - scale.limits[4 - grade]) < -1e-9)
        grade--;
    return grade;
}

static inline struct measurement measurement_on(struct scale scale, double value)
{
    return (struct measurement){true, value, grade_on(scale, value)};
}

/* The aperture is a disc, sampled on a square of 7 by 7 points. This is how far each of its rows reaches. */
enum { APERTURE_RADIUS = 3, APERTURE_POINTS = 37 };
static const int aperture_rows[2 * APERTURE_RADIUS + 1] = {1, 2, 3, 3, 3, 2, 1};

/* Each fills in a symbol's parameters, grade, growth and flaws. They return false if memory is short. */
bool grade_linear(const struct scan *scan, struct scanned_symbol *symbol);
bool grade_matrix(const struct scan *scan, struct scanned_symbol *symbol);

/* ---- What the parts of a matrix symbol's grading share ---- */

enum { WRONG_COLOR = -1, OUTSIDE_PICTURE = 5 };

/* A decoded symbol's modules with a ring of its quiet zone, from -1 to `columns` and to `rows`. */
struct graded_modules {
    const struct dotpitch_reading *reading;
    int columns, rows;
    int8_t *levels; /* each module's grade for modulation, or WRONG_COLOR or OUTSIDE_PICTURE */
};

static inline int module_index(const struct graded_modules *modules, int x, int y)
{
    return (y + 1) * (modules->columns + 2) + x + 1;
}

/* Whether the module should have the colour of the ink. */
static inline bool module_is_inked(const struct dotpitch_reading *reading, int x, int y)
{
    return x >= 0 && y >= 0 && x < (int)reading->columns && y < (int)reading->rows &&
           reading->modules[(size_t)y * reading->columns + (size_t)x];
}

/* Its value is the share of wrong modules in the worst segment. */
struct measurement grade_fixed_patterns(const struct graded_modules *modules);

/* Measures print growth and both non-uniformities. `inks` are the reflectances of paper and of ink. */
bool grade_geometry(const struct scan *scan, const double inks[2], struct scanned_symbol *symbol);

#endif
