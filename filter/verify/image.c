#include "verify/image.h"

#include <stdlib.h>

static bool allocate(struct image *image, int width, int height, const struct image *like)
{
    *image = *like;
    image->width = width;
    image->height = height;
    image->pixels = malloc((size_t)width * (size_t)height);
    return image->pixels != NULL;
}

/* A few stray pixels do not count. */
static void find_extremes(struct image *image)
{
    enum { STRIDE = 7, STRAYS_IN = 200 };
    const size_t size = (size_t)image->width * (size_t)image->height, strays = size / STRIDE / STRAYS_IN;
    size_t counts[256] = {0};
    for (size_t i = 0; i < size; i += STRIDE)
        counts[image->pixels[i]]++;
    image->darkest = 0;
    image->lightest = 255;
    for (size_t sum = counts[0]; sum <= strays;)
        sum += counts[++image->darkest];
    for (size_t sum = counts[255]; sum <= strays;)
        sum += counts[--image->lightest];
}

bool image_from_canvas(const struct canvas *canvas, int channel, struct image *image)
{
    if (!allocate(image, canvas->width, canvas->height, &(struct image){0}))
        return false;
    const uint8_t *from = canvas->pixels;
    uint8_t *to = image->pixels, *const end = to + (size_t)canvas->width * (size_t)canvas->height;
    if (canvas->channels == 3 && channel < 0)
        for (; to < end; from += 3)
            *to++ = color_grey((struct color){from[0], from[1], from[2]});
    for (const int offset = canvas->channels == 3 ? channel : 0, step = canvas->channels; to < end; from += step)
        *to++ = from[offset];
    find_extremes(image);
    return true;
}

bool image_halve(const struct image *from, struct image *to)
{
    const int width = from->width / 2;
    if (!allocate(to, width, from->height / 2, from))
        return false;
    uint8_t *out = to->pixels;
    for (int y = 0; y < to->height; y++) {
        const uint8_t *upper = from->pixels + (size_t)(2 * y) * (size_t)from->width, *lower = upper + from->width;
        for (int x = 0; x < width; x++, upper += 2, lower += 2)
            *out++ = (uint8_t)((upper[0] + upper[1] + lower[0] + lower[1] + 2) / 4);
    }
    return true;
}

bool image_double(const struct image *from, struct image *to)
{
    if (!allocate(to, 2 * from->width, 2 * from->height, from))
        return false;
    uint8_t *out = to->pixels;
    for (int y = 0; y < to->height; y++)
        for (int x = 0; x < to->width; x++)
            *out++ = (uint8_t)dots_round(image_at(from, (struct point){(x + 0.5) / 2, (y + 0.5) / 2}));
    return true;
}

/* Each filter works on three pixels down, and then on three of those results across. */
static inline int combine(enum image_filter filter, int a, int b, int c)
{
    return filter == FILTER_THICKEN ? int_min(a, int_min(b, c))
           : filter == FILTER_THIN  ? int_max(a, int_max(b, c))
                                    : a + 2 * b + c;
}

static inline void filter_row(enum image_filter filter, const uint8_t *above, const uint8_t *row, const uint8_t *below,
                              int width, uint8_t *out)
{
    int left = combine(filter, above[0], row[0], below[0]), middle = left;
    for (int x = 0; x < width; x++) {
        const int next = int_min(x + 1, width - 1), right = combine(filter, above[next], row[next], below[next]);
        const int value = combine(filter, left, middle, right);
        out[x] = (uint8_t)(filter == FILTER_SMOOTH    ? (value + 8) / 16
                           : filter == FILTER_SHARPEN ? int_max(0, int_min(255, 4 * row[x] - 3 * value / 16))
                                                      : value);
        left = middle;
        middle = right;
    }
}

bool image_filter(const struct image *from, enum image_filter filter, struct image *to)
{
    if (!allocate(to, from->width, from->height, from))
        return false;
    const size_t width = (size_t)from->width;
    for (int y = 0; y < from->height; y++) {
        const uint8_t *row = from->pixels + (size_t)y * width;
        filter_row(filter, y > 0 ? row - width : row, row, y + 1 < from->height ? row + width : row, from->width,
                   to->pixels + (size_t)y * width);
    }
    return true;
}

void image_free(struct image *image)
{
    free(image->pixels);
    image->pixels = NULL;
}
