/* A scan in grey, and the filtered copies in which symbols are sought. The top left pixel's centre is at 0.5, 0.5. */
#ifndef VERIFY_IMAGE_H
#define VERIFY_IMAGE_H

#include "base/canvas.h"

struct image {
    int width, height;
    uint8_t *pixels;
    uint8_t darkest, lightest;
    bool inverted; /* image_at() gives the negative */
};

enum image_filter {
    FILTER_SMOOTH,  /* against noise */
    FILTER_SHARPEN, /* against blur */
    FILTER_THICKEN, /* joins dark dots */
    FILTER_THIN     /* opens light gaps that have filled */
};

/* Each makes a new image, and returns false if memory is short. `channel` is 0 to 2, or -1 for the luma. */
bool image_from_canvas(const struct canvas *canvas, int channel, struct image *image);
bool image_halve(const struct image *from, struct image *to);
bool image_double(const struct image *from, struct image *to);
bool image_filter(const struct image *from, enum image_filter filter, struct image *to);
void image_free(struct image *image);

static inline bool image_holds(const struct image *image, struct point p)
{
    return p.x >= 0 && p.y >= 0 && p.x < image->width && p.y < image->height;
}

/* The four pixels around a point of a picture, and the weights of the right and the lower pair. */
struct neighbours {
    size_t first, right, down;
    double x, y;
};

static inline struct neighbours neighbours_of(struct point p, int width, int height)
{
    const double x = double_max(p.x - 0.5, 0), y = double_max(p.y - 0.5, 0);
    const int column = (int)x, row = (int)y;
    return (struct neighbours){(size_t)row * (size_t)width + (size_t)column, column + 1 < width,
                               row + 1 < height ? (size_t)width : 0, x - column, y - row};
}

static inline double neighbours_blend(struct neighbours n, double a, double b, double c, double d)
{
    const double upper = a + n.x * (b - a), lower = c + n.x * (d - c);
    return upper + n.y * (lower - upper);
}

/* From 0 to 255, interpolated. Blank paper lies around the image, so that a symbol may touch its edge. */
static inline double image_at(const struct image *image, struct point p)
{
    if (!image_holds(image, p))
        return image->inverted ? 255 - image->darkest : image->lightest;
    const struct neighbours n = neighbours_of(p, image->width, image->height);
    const uint8_t *at = image->pixels + n.first;
    const double grey = neighbours_blend(n, at[0], at[n.right], at[n.down], at[n.down + n.right]);
    return image->inverted ? 255 - grey : grey;
}

/* It shares the pixels. */
static inline struct image image_with_polarity(const struct image *image, bool inverted)
{
    struct image view = *image;
    view.inverted = inverted;
    return view;
}

#endif
