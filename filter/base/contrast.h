/*
 * Turns colour into greys that keep their contrast on a printer that has only black.
 *
 * The input is two colour renderings of the same place, one without some marks (the ground) and one with them. Where
 * the two differ, a mark shows. It is printed black if it is darker than the ground at that very dot, and white if it
 * is lighter. A ground that would be dithered is cleared around the mark, which gives the mark a halo.
 */
#ifndef BASE_CONTRAST_H
#define BASE_CONTRAST_H

#include "base/buffer.h"
#include "base/canvas.h"

/* Colours that differ by less than this in every channel, out of 255, look alike on a screen. */
enum { LEAST_CONTRAST = 12 };

struct halo {
    int x, y;           /* its width in dots, along each axis */
    int least_contrast; /* a fainter mark gets none */
};

/* Starts as {0}, and keeps its memory from page to page. */
struct contrast {
    struct canvas grey; /* the result */
    struct buffer states, distances, region;
};

/* Starts the result from an sRGB canvas of areas. An edge between two colours of the same grey gets a line. */
bool contrast_begin(struct contrast *contrast, const struct canvas *areas, struct fault *fault);

/* Adds what `marked` has and `ground` lacks as greys, which stand out at least nearly as much as its colours do. */
void contrast_add_tints(struct contrast *contrast, const struct canvas *ground, const struct canvas *marked);

/* Adds the marks that `marked` has and `ground` lacks. Both are sRGB, and as large as the result. A mark must differ
 * from its ground by `least_contrast`. */
bool contrast_add_marks(struct contrast *contrast, const struct canvas *ground, const struct canvas *marked,
                        int least_contrast, struct halo halo, struct fault *fault);

/*
 * For a barcode among the marks just added, which lie in `core`: makes them all black or all white, as most of them
 * are, and clears the ground in all of `zone` to the opposite.
 */
void contrast_clear_around(struct contrast *contrast, const struct canvas *ground, const struct canvas *marked,
                           struct box core, struct box zone);

void contrast_free(struct contrast *contrast);

#endif
