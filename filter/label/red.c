#include "label/red.h"

/*
 * A dot's tint is how far its red exceeds its green and its blue. Printed dots turn red at a faint tint, which takes in
 * the soft edges of red text and the dither of a pink area. Unprinted dots turn red only at a strong one, which makes a
 * red area solid. A dot with less red than the least is the edge of black text on red.
 */
enum { FAINT_TINT = 20, STRONG_TINT = 110, LEAST_RED = 110 };

static bool is_red(const uint8_t *color, bool printed)
{
    return color[0] >= LEAST_RED && color[0] - int_max(color[1], color[2]) >= (printed ? FAINT_TINT : STRONG_TINT);
}

/* A thin stroke is widened on the label, to dots that the colour drawing leaves white. They take a neighbour's ink. */
static bool is_beside_red(const struct raster *colors, size_t x, size_t y)
{
    enum { NEARLY_WHITE = 230 };
    if (raster_row(colors, y)[3 * x + 1] < NEARLY_WHITE)
        return false;
    for (size_t row = y - (y > 0); row <= y + 1 && row < colors->height; row++)
        for (size_t column = x - (x > 0); column <= x + 1 && column < colors->width; column++)
            if (is_red(raster_row(colors, row) + 3 * column, true))
                return true;
    return false;
}

bool red_apply(struct raster *label, const struct raster *colors, struct buffer *bytes)
{
    uint8_t *const all = buffer_reuse(bytes, raster_row_size(colors) * colors->height), *dot = all;
    if (!all)
        return false;
    bool has_red = false;
    for (size_t y = 0; y < label->height; y++)
        for (size_t x = 0; x < label->width; x++, dot += 3) {
            const bool printed = raster_row(label, y)[x / 8] & 0x80 >> x % 8,
                       red = is_red(raster_row(colors, y) + 3 * x, printed) || (printed && is_beside_red(colors, x, y));
            dot[0] = printed && !red ? 0 : 255;
            dot[1] = dot[2] = printed || red ? 0 : 255;
            has_red |= red;
        }
    if (has_red)
        *label = (struct raster){RASTER_RGB, label->width, label->height, all};
    return true;
}
