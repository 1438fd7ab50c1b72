#include "verify/profile.h"

/* A turn of the greys makes an element if it reaches this share of the line's contrast. */
static const struct {
    float swing, sharpening;
} ways[PROFILE_READINGS] = {{0.16F, 0}, {0.11F, 1.5F}, {0.05F, 0}, {0.33F, 0}};

void profile_sample(struct profile *profile, const struct image *image, struct point from, struct point to,
                    size_t count, double width)
{
    profile->count = count < 2 ? 2 : count < MOST_SAMPLES ? count : MOST_SAMPLES;
    const struct point step = point_times(point_minus(to, from), 1 / (double)(profile->count - 1));
    const struct point across = point_turned(point_direction(from, to));
    for (size_t i = 0; i < profile->count; i++) {
        const struct point p = point_step(from, step, (double)i);
        const double middle = image_at(image, p);
        profile->values[i] = (float)(width > 0 ? (middle + image_at(image, point_step(p, across, width)) +
                                                  image_at(image, point_step(p, across, -width))) /
                                                     3
                                               : middle);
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

static const float *sharpen(struct profile *profile, float amount, size_t blur)
{
    const float *values = profile->values;
    for (size_t i = 0; i < profile->count; i++) {
        const float around = values[i >= blur ? i - blur : i] + values[i + blur < profile->count ? i + blur : i];
        profile->sharpened[i] = values[i] + amount * (values[i] - around / 2);
    }
    return profile->sharpened;
}

void profile_find_elements(struct profile *profile, int way, int blur)
{
    const float *values =
        ways[way].sharpening > 0 ? sharpen(profile, ways[way].sharpening, (size_t)blur) : profile->values;
    float darkest = 255, lightest = 0; /* of the middle, where the symbol is */
    for (size_t i = profile->count / 3; i <= 2 * profile->count / 3; i++) {
        darkest = values[i] < darkest ? values[i] : darkest;
        lightest = values[i] > lightest ? values[i] : lightest;
    }
    const float swing = ways[way].swing * (lightest - darkest) + 1;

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
    place_edges(profile, values);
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
