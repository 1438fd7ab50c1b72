/* An image divided into dark and light by a threshold that follows the lighting. */
#ifndef VERIFY_BINARY_H
#define VERIFY_BINARY_H

#include "verify/image.h"

/* Starts as {0}, and keeps its memory from one image to the next. */
struct binary {
    const struct image *image;
    int tiles_across;
    uint8_t *thresholds;
    int noise; /* differences of grey up to this mean nothing */

    /* Each row as the columns where its runs start, and then its width. The first run is light, and may be empty. */
    int32_t *starts;
    size_t start_count, start_capacity;
    size_t *rows; /* the index of each row's first start, and one more for the end */
};

enum { BINARY_TILE = 8 };

/* `level` places the threshold between the local dark (0) and light (1). Returns false if memory is short. */
bool binary_make(struct binary *binary, const struct image *image, double level);
void binary_free(struct binary *binary);

/* The pixel must lie in the image. */
static inline bool binary_is_dark(const struct binary *binary, int x, int y)
{
    return binary->image->pixels[(size_t)y * (size_t)binary->image->width + (size_t)x] <
           binary->thresholds[y / BINARY_TILE * binary->tiles_across + x / BINARY_TILE];
}

/* Whether a point has the colour of the ink, which is light in an inverted symbol. */
static inline bool binary_is_ink(const struct binary *binary, struct point p, bool inverted)
{
    return image_holds(binary->image, p) && binary_is_dark(binary, (int)p.x, (int)p.y) != inverted;
}

#endif
