#include "verify/profile.h"

/* Blur keeps a narrow element from reaching its full tone, which moves the point halfway between it and its neighbour.
 */
enum edge_rule {
    HALFWAY,  /* between the two elements' peaks */
    AT_LEVEL, /* halfway between the full tones nearby */
    BY_AREA,  /* where the ink between the two peaks would end if it were at full tone */
    ONE_THRESHOLD
};

static const struct {
    enum edge_rule rule;
    float swing; /* A turn of the values makes an element if it reaches this share of the line's contrast. */
    float sharpening;
} ways[PROFILE_READINGS] = {{AT_LEVEL, 0.12F, 0.7F}, {BY_AREA, 0.04F, 0}, {AT_LEVEL, 0.06F, 2},
                            {BY_AREA, 0.06F, 1.2F},  {HALFWAY, 0.16F, 0}, {ONE_THRESHOLD, 0, 0},
                            {AT_LEVEL, 0.33F, 0}};

void profile_sample(struct profile *profile, const struct image *image, struct point from, struct point to,
                    size_t count, struct point aside, int reach)
{
    profile->count = count < 2 ? 2 : count < MOST_SAMPLES ? count : MOST_SAMPLES;
    const struct point step = point_times(point_minus(to, from), 1 / (double)(profile->count - 1));
    for (size_t i = 0; i < profile->count; i++) {
        const struct point p = point_step(from, step, (double)i);
        double sum = 0;
        for (int row = -reach; row <= reach; row++)
            sum += image_at(image, point_step(p, aside, row));
        profile->values[i] = (float)(sum / (2 * reach + 1));
    }
}

/* Noise or shading can cross the level more than once, and then the steepest crossing is the edge. */
double profile_crossing(const struct profile *profile, const float *values, size_t i, double level)
{
    double place = (double)(profile->peaks[i - 1] + profile->peaks[i]) / 2, steepest = 0;
    const double sign = profile_is_dark(profile, i) ? -1 : 1;
    for (size_t at = profile->peaks[i - 1]; at < profile->peaks[i]; at++) {
        const double slope = values[at + 1] - values[at];
        if ((values[at] < level) != (values[at + 1] < level) && sign * slope > steepest) {
            steepest = sign * slope;
            place = (double)at + (level - values[at]) / slope;
        }
    }
    return place;
}

static void place_edges(struct profile *profile, const float *values)
{
    profile->edges[0] = 0;
    for (size_t i = 1; i < profile->element_count; i++)
        profile->edges[i] =
            profile_crossing(profile, values, i, (values[profile->peaks[i - 1]] + values[profile->peaks[i]]) / 2.0);
    profile->edges[profile->element_count] = (double)profile->count - 1;
}

static void place_blurred_edges(struct profile *profile, const float *values, enum edge_rule rule)
{
    enum { NEARBY = 7 };
    const size_t count = profile->element_count, *peaks = profile->peaks;
    profile->edges[0] = 0;
    profile->edges[count] = (double)profile->count - 1;
    for (size_t i = 1; i < count; i++) {
        const double from = values[peaks[i - 1]], to = values[peaks[i]];
        double dark = double_min(from, to), light = double_max(from, to);
        for (size_t k = i > NEARBY ? i - NEARBY : 1; k < i + NEARBY && k + 1 < count; k++) {
            dark = double_min(dark, values[peaks[k]]);
            light = double_max(light, values[peaks[k]]);
        }
        const double share = double_min(double_max(((dark + light) / 2 - from) / (to - from), 0.12), 0.88);
        const double crossing = profile_crossing(profile, values, i, from + share * (to - from));
        profile->edges[i] = crossing;
        if (rule != BY_AREA)
            continue;
        /* A quiet zone's peak may lie far off, so the sum reaches no further on one side than it needs. */
        const double reach = 2 + 2.5 * double_min(crossing - (double)peaks[i - 1], (double)peaks[i] - crossing);
        const size_t first = (size_t)double_max((double)peaks[i - 1], crossing - reach);
        const size_t last = (size_t)double_min((double)peaks[i], ceil(crossing + reach));
        double lightness = 0;
        for (size_t at = first; at < last; at++)
            lightness += ((values[at] + values[at + 1]) / 2 - dark) / (light - dark);
        profile->edges[i] = to < from ? (double)first + lightness : (double)last - lightness;
    }
}

/* A lens blurs light, not greys, and the square of a grey is near enough to its light. */
static const float *sharpen(struct profile *profile, float amount, double blur)
{
    const float *values = profile->values;
    const size_t reach = (size_t)int_max(1, dots_round(blur));
    for (size_t i = 0; i < profile->count; i++) {
        const float before = values[i >= reach ? i - reach : i],
                    after = values[i + reach < profile->count ? i + reach : i];
        const float own = values[i] * values[i];
        profile->sharpened[i] = (own + amount * (own - (before * before + after * after) / 2)) / 255;
    }
    return profile->sharpened;
}

void profile_find_elements(struct profile *profile, int way, int blur)
{
    const float *values = ways[way].rule == HALFWAY ? profile->values : sharpen(profile, ways[way].sharpening, blur);
    float darkest = 255, lightest = 0; /* of the middle, where the symbol is */
    for (size_t i = profile->count / 3; i <= 2 * profile->count / 3; i++) {
        darkest = values[i] < darkest ? values[i] : darkest;
        lightest = values[i] > lightest ? values[i] : lightest;
    }
    if (ways[way].rule == ONE_THRESHOLD) {
        profile_divide(profile, sqrtf(255 * (darkest + lightest) / 2));
        return;
    }
    const float swing = ways[way].swing * (lightest - darkest) + 0.3F;

    /* The first element is taken to be a space, and has no width if it is not. */
    profile->starts_dark = false;
    size_t *peak = profile->peaks;
    float sign = 1;
    *peak = 0;
    for (size_t i = 1; i < profile->count && peak + 1 < profile->peaks + MOST_EDGES; i++) {
        const float beyond = sign * (values[i] - values[*peak]);
        if (beyond < -swing) {
            *++peak = i;
            sign = -sign;
        } else if (beyond > 0) {
            *peak = i;
        }
    }
    profile->element_count = (size_t)(peak - profile->peaks) + 1;
    if (ways[way].rule == HALFWAY)
        place_edges(profile, values);
    else
        place_blurred_edges(profile, values, ways[way].rule);
}

void profile_divide(struct profile *profile, double threshold)
{
    const float *values = profile->values;
    size_t *peak = profile->peaks;
    *peak = 0;
    profile->starts_dark = values[0] < threshold;
    for (size_t i = 1; i < profile->count && peak + 1 < profile->peaks + MOST_EDGES; i++) {
        const bool dark = values[i] < threshold;
        if (dark != (values[*peak] < threshold))
            *++peak = i;
        else if (dark ? values[i] < values[*peak] : values[i] > values[*peak])
            *peak = i;
    }
    profile->element_count = (size_t)(peak - profile->peaks) + 1;
    place_edges(profile, values);
}

void profile_reverse_edges(struct profile *profile)
{
    const size_t count = profile->element_count;
    const double end = (double)profile->count - 1;
    for (size_t i = 0; i <= count / 2; i++) {
        const double first = profile->edges[i], last = profile->edges[count - i];
        profile->edges[i] = end - last;
        profile->edges[count - i] = end - first;
    }
    profile->starts_dark = profile_is_dark(profile, count - 1);
}
