/* Grey pixels in which barcodes are measured, and the edges in them. Pixel i spans from i to i + 1. */
#ifndef FIND_VIEW_H
#define FIND_VIEW_H

#include "base/canvas.h"

#include <stddef.h>

/* The greys of a symbol's ink and of its paper. */
struct tones {
    int ink, paper;
};

static inline double tones_threshold(struct tones tones)
{
    return (tones.ink + tones.paper) / 2.0;
}

struct view {
    const uint8_t *pixels; /* at (0, 0) */
    ptrdiff_t step_x, step_y;
    int width, height;
    double threshold, contrast; /* halfway between ink and paper, and how far apart those are */
    bool sideways;              /* x runs down the canvas, and y across it */
    struct point origin, pixel; /* in dots along the view's axes: where it starts on the canvas, and a pixel's size */
};

/* A view of `pixels`, which `to_canvas` turns by quarters or mirrors at most. Its axes are those of the canvas. The
 * darkest and lightest pixels in `core` are taken for ink and paper. */
struct view view_of(const struct canvas *pixels, struct transform to_canvas, struct box core);

static inline struct tones view_tones(const struct view *view)
{
    return (struct tones){(int)(view->threshold - view->contrast / 2), (int)(view->threshold + view->contrast / 2)};
}

/* With x and y exchanged. */
struct view view_transposed(const struct view *view);

/* From the view's pixels to dots, along the view's axes. */
struct rect view_to_dots(const struct view *view, struct rect rect);

/* There is paper all around a view. */
static inline int view_at(const struct view *view, int x, int y)
{
    const bool inside = x >= 0 && y >= 0 && x < view->width && y < view->height;
    return inside ? view->pixels[x * view->step_x + y * view->step_y] : (int)(view->threshold + view->contrast / 2);
}

static inline bool view_is_dark(const struct view *view, int x, int y)
{
    return view_at(view, x, y) < view->threshold;
}

/* Interpolated between the pixels' centres: from about -1 for ink to 1 for paper. */
double view_lightness(const struct view *view, double x, double y);

/*
 * Where each dark run of row `y` starts and ends, between pixels x0 and x1, to a fraction of a pixel.
 * `edges` has room for the view's width and two more. Returns their number, which is even.
 */
size_t view_edges(const struct view *view, int y, int x0, int x1, double *edges);

/* floor() of a coordinate, without the call. */
static inline int pixel_of(double value)
{
    const int whole = (int)value;
    return whole - (value < whole);
}

#endif
