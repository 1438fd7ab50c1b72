/*
 * A symbol shows each colour near each of its corners. Those samples make a first palette for every place, weighted by
 * distance. Then all the modules, as they were first sorted, make a better one.
 */
#include "verify/colors.h"

#include <stdlib.h>

enum { CORNERS = 4, MOST_COLORS = 8, ROUNDS = 3 };

/* A module that is this near to its second colour, compared with its first, counts as unknown. */
static const double doubtful_ratio = 1.12;

struct rgb rgb_at(const struct canvas *canvas, struct point p)
{
    struct rgb rgb = {{255, 255, 255}};
    if (!(p.x >= 0 && p.y >= 0 && p.x < canvas->width && p.y < canvas->height))
        return rgb;
    const struct neighbours n = neighbours_of(p, canvas->width, canvas->height);
    const uint8_t *at = canvas->pixels + 3 * n.first;
    for (int i = 0; i < 3; i++, at++) {
        const double value = neighbours_blend(n, at[0], at[3 * n.right], at[3 * n.down], at[3 * (n.down + n.right)]);
        rgb.of[i] = value * value / 255;
    }
    return rgb;
}

static void rgb_add(struct rgb *sum, struct rgb color, double weight)
{
    for (int i = 0; i < 3; i++)
        sum->of[i] += weight * color.of[i];
}

static void sample(const struct canvas *canvas, const struct lattice *lattice, double sharpening, struct rgb *colors)
{
    const double inset = sharpening > 0 ? 0.35 : 0.27; /* Without sharpening the aim is to even out noise. */
    for (int y = 0; y < lattice->rows; y++)
        for (int x = 0; x < lattice->columns; x++, colors++) {
            const struct quad inner =
                lattice_quad(lattice, rect_grown((struct rect){x, y, x + 1, y + 1}, -inset, -inset));
            for (int i = 0; i < 4; i++)
                rgb_add(colors, rgb_at(canvas, inner.corners[i]), (1 + sharpening) / 4);
            for (int i = 0; i < 4 && sharpening > 0; i++) {
                const struct point beside =
                    lattice_point(lattice, x + 0.5 + (i == 0) - (i == 1), y + 0.5 + (i == 2) - (i == 3));
                rgb_add(colors, rgb_at(canvas, beside), -sharpening / 4);
            }
        }
}

static double corner_weight(struct dp_jab_area area, int place, int corner)
{
    const int row = place / area.width;
    const double x = (place % area.width + 0.5) / area.width, y = (row + 0.5) / area.height;
    return (corner % 2 ? x : 1 - x) * (corner / 2 ? y : 1 - y);
}

static void make_palettes(struct dp_jab_area area, const struct rgb *colors, const uint8_t *indices,
                          struct rgb palettes[CORNERS][MOST_COLORS])
{
    for (int corner = 0; corner < CORNERS; corner++) {
        struct rgb sums[MOST_COLORS] = {0};
        double weights[MOST_COLORS] = {0};
        for (int i = 0; i < area.width * area.height; i++)
            if (indices[i] < MOST_COLORS) {
                const double near = corner_weight(area, i, corner), weight = near * near + 0.02;
                rgb_add(&sums[indices[i]], colors[i], weight);
                weights[indices[i]] += weight;
            }
        for (int color = 0; color < MOST_COLORS; color++)
            if (weights[color] > 0) {
                palettes[corner][color] = (struct rgb){0};
                rgb_add(&palettes[corner][color], sums[color], 1 / weights[color]);
            }
    }
}

static uint8_t nearest(struct dp_jab_area area, int place, struct rgb color, struct rgb palettes[CORNERS][MOST_COLORS],
                       unsigned count)
{
    double weights[CORNERS], least = INFINITY, second = INFINITY;
    uint8_t best = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        weights[corner] = corner_weight(area, place, corner);
    for (unsigned index = 0; index < count; index++) {
        struct rgb off = color;
        for (int corner = 0; corner < CORNERS; corner++)
            rgb_add(&off, palettes[corner][index], -weights[corner]);
        const double distance = off.of[0] * off.of[0] + off.of[1] * off.of[1] + off.of[2] * off.of[2];
        second = double_min(second, double_max(least, distance));
        best = distance < least ? (uint8_t)index : best;
        least = double_min(least, distance);
    }
    return second < doubtful_ratio * least ? DOTPITCH_UNKNOWN_MODULE : best;
}

bool colors_read(const struct canvas *canvas, const struct lattice *lattice, const struct dp_jab_plan *plan,
                 size_t index, double sharpening, struct dp_jab_area area)
{
    struct rgb *colors = calloc((size_t)area.width * (size_t)area.height, sizeof *colors);
    if (!colors)
        return false;
    struct rgb palettes[CORNERS][MOST_COLORS] = {0};
    sample(canvas, lattice, sharpening, colors);
    dp_jab_draw_fixed(plan, index, area);
    for (int round = 0; round < ROUNDS; round++) {
        make_palettes(area, colors, area.origin, palettes);
        for (int i = 0; i < area.width * area.height; i++)
            area.origin[i] = nearest(area, i, colors[i], palettes, plan->colors);
    }
    free(colors);
    return true;
}
