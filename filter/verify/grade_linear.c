/* Grading a linear symbol by ten scan reflectance profiles. */
#include "verify/bars.h"
#include "verify/grade.h"
#include "verify/profile.h"

#include <stdlib.h>
#include <string.h>

enum { SCANS = 10, DISC = 2 * APERTURE_RADIUS + 1, LONGEST_QUIET = 11 };

static const struct scale modulation_scale = {{0.70, 0.60, 0.50, 0.40}}, defects_scale = {{0.15, 0.20, 0.25, 0.30}};
static const double most_minimum_reflectance = 0.5, least_edge_contrast = 0.15;

/* In modules. A quiet zone is not failed for less than this, which is within what print growth takes from it. */
static const double quiet_slack = 0.5;

struct grader {
    const struct scan *scan;
    struct scanned_symbol *symbol;
    struct point start, step; /* of the profile's samples */
    double module;            /* in samples */
    double first_edge, last_edge;
    struct profile profile;
    struct bars_reading reading;
    struct measurement parameters[PARAMETER_COUNT];

    double growth_sum, module_sum;
    int growth_count, module_count;
};

/* In pixels. Without a resolution that can be believed, it is the share of a module that the table gives on average. */
static double aperture_for(const struct scan *scan, const struct scanned_symbol *symbol)
{
    const double x = scan_millimetres(scan, symbol->module);
    if (symbol->identifier[1] == 'E')
        return symbol->module * (x >= 0.2 && x <= 0.7 ? 0.15 / x : 0.15 / 0.33);
    if (x < 0.09 || x > 1.3)
        return symbol->module / 2;
    return symbol->module / x * (x < 0.18 ? 0.075 : x < 0.33 ? 0.125 : x < 0.635 ? 0.25 : 0.5);
}

static void quiet_zones(const struct scanned_symbol *symbol, double quiet[2])
{
    const enum dotpitch_type type = symbol->type;
    const bool retail = symbol->identifier[1] == 'E';
    quiet[0] = !retail ? 10 : type == DOTPITCH_EAN13 ? 11 : type == DOTPITCH_EAN8 ? 7 : 9;
    quiet[1] = !retail ? 10 : type == DOTPITCH_UPCA ? 9 : 7;
}

/* A picture may be cropped to the bars. Beyond its edge, the row's own paper is taken to go on. */
static void sample_row(const struct grader *grader, struct point start, float *row, size_t count)
{
    const bool inverted = grader->symbol->inverted;
    float paper = inverted ? 1 : 0;
    for (size_t i = 0; i < count; i++) {
        row[i] = (float)scan_reflectance(grader->scan, point_step(start, grader->step, (double)i));
        paper = (row[i] < paper) == inverted ? row[i] : paper;
    }
    for (size_t i = 0; i < count; i++)
        if (!image_holds(grader->scan->levels, point_step(start, grader->step, (double)i)))
            row[i] = paper;
}

/* The profile covers the quiet zones as far as the picture does. The disc is summed row by row. */
static void take_profile(struct grader *grader, struct point from, struct point to)
{
    const struct scanned_symbol *symbol = grader->symbol;
    const struct point along = point_direction(from, to);
    const double length = point_distance(from, to), spacing = symbol->aperture / (DISC - 0.14);
    double quiet[2];
    quiet_zones(symbol, quiet);
    for (int end = 0; end < 2; end++) {
        quiet[end] = (quiet[end] - quiet_slack) * symbol->module - symbol->aperture;
        while (quiet[end] > symbol->module &&
               !image_holds(grader->scan->levels, point_step(end ? to : from, along, end ? quiet[end] : -quiet[end])))
            quiet[end] -= symbol->module / 2;
    }
    const double step = double_max(spacing, (length + quiet[0] + quiet[1]) / (MOST_SAMPLES - DISC));
    struct profile *profile = &grader->profile;
    profile->count = (size_t)((length + quiet[0] + quiet[1]) / step);
    grader->start = point_step(from, along, -quiet[0]);
    grader->step = point_times(along, step);
    grader->module = symbol->module / step;
    grader->first_edge = quiet[0] / step;
    grader->last_edge = (quiet[0] + length) / step;

    memset(profile->values, 0, profile->count * sizeof *profile->values);
    float *row = profile->sharpened;
    for (int y = 0; y < DISC; y++) {
        const struct point start = point_step(grader->start, point_turned(along), (y - APERTURE_RADIUS) * spacing);
        sample_row(grader, point_step(start, grader->step, -APERTURE_RADIUS), row, profile->count + DISC - 1);
        for (int i = 0; i < (int)profile->count; i++)
            for (int x = -aperture_rows[y]; x <= aperture_rows[y]; x++)
                profile->values[i] += row[i + APERTURE_RADIUS + x] / APERTURE_POINTS;
    }
}

static bool add_flaw(struct grader *grader, double from, double to, bool wrong)
{
    const struct point across = point_times(point_turned(grader->step), grader->module);
    const struct point a = point_step(grader->start, grader->step, from),
                       b = point_step(grader->start, grader->step, to);
    const struct quad place = {
        {point_minus(a, across), point_minus(b, across), point_add(b, across), point_add(a, across)}};
    return symbol_add_flaw(grader->symbol, place, wrong);
}

/* The highest peak less the lowest valley inside an element. The slopes at its edges do not count. */
static double nonuniformity(const struct profile *profile, size_t element, size_t *where)
{
    const float *values = profile->values, extreme = values[profile->peaks[element]];
    const float sign = profile_is_dark(profile, element) ? -1 : 1;
    size_t first = (size_t)ceil(profile->edges[element]), last = (size_t)profile->edges[element + 1];
    while (element > 0 && first < last && sign * (values[first + 1] - values[first]) >= 0)
        first++;
    while (element + 1 < profile->element_count && first < last && sign * (values[last - 1] - values[last]) >= 0)
        last--;
    double most = 0;
    for (size_t i = *where = first; i <= last; i++)
        if (sign * (extreme - values[i]) > most) {
            most = sign * (extreme - values[i]);
            *where = i;
        }
    return most;
}

static struct measurement pass_or_fail(double value, bool passes)
{
    return (struct measurement){true, value, passes ? 4 : 0};
}

static bool grade_reflectances(struct grader *grader, double darkest, double lightest)
{
    const struct profile *profile = &grader->profile;
    const double contrast = double_max(lightest - darkest, 1e-6);
    double edge_contrast = profile->element_count > 1 ? contrast : 0, defect = 0;
    bool ok = true;
    for (size_t i = 0; i < profile->element_count; i++) {
        size_t where;
        const double own = nonuniformity(profile, i, &where), at = (double)where;
        const double step = i ? fabsf(profile->values[profile->peaks[i]] - profile->values[profile->peaks[i - 1]]) : 1;
        defect = double_max(defect, own);
        edge_contrast = double_min(edge_contrast, step);
        if (grade_on(defects_scale, own / contrast) < 2)
            ok = ok && add_flaw(grader, at - grader->module / 2, at + grader->module / 2, true);
        if (grade_on(modulation_scale, step / contrast) < 2)
            ok = ok && add_flaw(grader, profile->edges[i] - grader->module / 2, profile->edges[i] + grader->module / 2,
                                false);
    }
    struct measurement *parameters = grader->parameters;
    const double ratio = darkest / double_max(lightest, 1e-6);
    parameters[PARAMETER_SYMBOL_CONTRAST] = measurement_on(contrast_scale, contrast);
    parameters[PARAMETER_MINIMUM_REFLECTANCE] = pass_or_fail(ratio, ratio <= most_minimum_reflectance);
    parameters[PARAMETER_EDGE_CONTRAST] = pass_or_fail(edge_contrast, edge_contrast >= least_edge_contrast);
    parameters[PARAMETER_MODULATION] = measurement_on(modulation_scale, edge_contrast / contrast);
    parameters[PARAMETER_DEFECTS] = measurement_on(defects_scale, defect / contrast);
    return ok;
}

/*
 * Blur moves the edges of a narrow element, so only the wider ones are measured, at the level halfway between their
 * own reflectances. Print growth is half of what their bars gain over their spaces.
 */
static void measure_growth(struct grader *grader, size_t first)
{
    const struct profile *profile = &grader->profile;
    const struct bars_reading *reading = &grader->reading;
    double levels[2] = {0}, excess[2] = {0}, counts[2] = {0};
    for (int round = 0; round < 2; round++)
        for (size_t i = 0, element = first; i < reading->count; i++, element++) {
            const char width = reading->widths[i];
            const bool dark = profile_is_dark(profile, element);
            if (width == '1' || width == '-')
                continue;
            if (round == 0) {
                levels[dark] += profile->values[profile->peaks[element]];
                counts[dark]++;
                continue;
            }
            if (counts[0] == 0 || counts[1] == 0)
                return;
            const double level = (levels[0] / counts[0] + levels[1] / counts[1]) / 2;
            const double span = profile_crossing(profile, profile->values, element + 1, level) -
                                profile_crossing(profile, profile->values, element, level);
            excess[dark] += (span / reading->module - (width == 'w' ? 0 : width - '0')) / counts[dark];
        }
    grader->growth_sum += (excess[1] - excess[0]) / 2;
    grader->growth_count++;
}

/* Returns the symbol's first element, or 0 if the profile does not give the symbol's data. */
static size_t decode_profile(struct grader *grader)
{
    struct profile *profile = &grader->profile;
    const struct buffer *data = &grader->symbol->data;
    const struct bars_message *message = &grader->reading.message;
    /* Where the picture ends, the quiet zone is taken to go on. */
    const double end = profile->edges[profile->element_count];
    profile->edges[0] = -LONGEST_QUIET * grader->module;
    profile->edges[profile->element_count] += LONGEST_QUIET * grader->module;
    size_t first = 0;
    for (size_t i = 1;
         !first && i < profile->element_count && profile->edges[i] < grader->first_edge + 2 * grader->module; i++)
        if (profile_is_dark(profile, i) != grader->symbol->inverted &&
            bars_read((struct bars){profile->edges + i, profile->element_count - i}, &grader->reading) &&
            message->length == data->length && memcmp(message->bytes, data->bytes, data->length) == 0)
            first = i;
    profile->edges[0] = 0;
    profile->edges[profile->element_count] = end;
    return first;
}

/* The share of the quiet zones that is clear, at the worse end. */
static double clear_share(const struct grader *grader)
{
    const struct profile *profile = &grader->profile;
    double quiet[2], share = 1;
    quiet_zones(grader->symbol, quiet);
    for (size_t i = 1; i < profile->element_count; i++) {
        const double before = (grader->first_edge - profile->edges[i]) / grader->module;
        const double after = (profile->edges[i] - grader->last_edge) / grader->module;
        if (double_max(before, after) > 1.5)
            share = double_min(share, before > after ? before / quiet[0] : after / quiet[1]);
    }
    return share;
}

static bool grade_profile(struct grader *grader)
{
    struct profile *profile = &grader->profile;
    double darkest = 1, lightest = 0;
    for (size_t i = 0; i < profile->count; i++) {
        darkest = double_min(darkest, profile->values[i]);
        lightest = double_max(lightest, profile->values[i]);
    }
    profile_divide(profile, (darkest + lightest) / 2);
    struct measurement *parameters = memset(grader->parameters, 0, sizeof grader->parameters);
    const size_t first = decode_profile(grader);
    const bool decodes = first && grader->reading.decodability > 0;
    const double clear = clear_share(grader);
    parameters[PARAMETER_DECODE] = pass_or_fail(decodes, decodes);
    parameters[PARAMETER_QUIET_ZONE] = pass_or_fail(clear, clear == 1);
    if (first) {
        parameters[PARAMETER_DECODABILITY] = measurement_on(margin_scale, double_max(grader->reading.decodability, 0));
        grader->module_sum += grader->reading.module / grader->module;
        grader->module_count++;
        measure_growth(grader, first);
    }
    return grade_reflectances(grader, darkest, lightest);
}

/* A profile gets its lowest grade. The symbol, and each parameter, gets the mean over the profiles. */
bool grade_linear(const struct scan *scan, struct scanned_symbol *symbol)
{
    struct grader *grader = calloc(1, sizeof *grader);
    if (!grader)
        return false;
    grader->scan = scan;
    grader->symbol = symbol;
    symbol->aperture = aperture_for(scan, symbol);
    const struct point *c = symbol->outline.corners;
    int counts[PARAMETER_COUNT] = {0}, grades = 0;
    bool ok = true;
    for (int line = 0; ok && line < SCANS; line++) {
        const double share = 0.1 + 0.8 * line / (SCANS - 1);
        take_profile(grader, point_between(c[0], c[3], share), point_between(c[1], c[2], share));
        ok = grade_profile(grader);
        int lowest = 4;
        for (int i = 0; i < PARAMETER_COUNT; i++) {
            const struct measurement own = grader->parameters[i];
            symbol->parameters[i].value += own.value;
            symbol->parameters[i].grade += own.grade;
            counts[i] += own.measured;
            lowest = own.measured ? int_min(lowest, (int)own.grade) : lowest;
        }
        grades += lowest;
    }
    for (int i = 0; i < PARAMETER_COUNT; i++) {
        struct measurement *mean = &symbol->parameters[i];
        const int count = int_max(counts[i], 1);
        *mean = (struct measurement){counts[i] > 0 || i == PARAMETER_DECODABILITY, mean->value / count,
                                     mean->grade / count};
    }
    symbol->graded = true;
    symbol->grade = (double)grades / SCANS;
    symbol->has_growth = grader->growth_count > 0;
    symbol->growth.x = symbol->growth.y = grader->growth_sum / int_max(grader->growth_count, 1);
    symbol->module *= grader->module_count ? grader->module_sum / grader->module_count : 1;
    free(grader);
    return ok;
}
