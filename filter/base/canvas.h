/* A label while it is being drawn, and when it is finished. */
#ifndef BASE_CANVAS_H
#define BASE_CANVAS_H

#include "base/fault.h"
#include "base/geometry.h"

#include <stdint.h>

/* 8 bits a channel, 0 black and 255 white, rows without padding. Starts as {0}. */
struct canvas {
    int width, height;
    int channels; /* 1 (grey) or 3 (sRGB) */
    uint8_t *pixels;
    size_t capacity;
};

struct color {
    uint8_t red, green, blue;
};

#define COLOR_BLACK ((struct color){0, 0, 0})
#define COLOR_WHITE ((struct color){255, 255, 255})

static inline uint8_t color_grey(struct color c)
{
    return (uint8_t)((77 * c.red + 150 * c.green + 29 * c.blue) >> 8);
}

/* Makes the canvas this size and white, reusing its memory. */
bool canvas_reset(struct canvas *canvas, int width, int height, int channels, struct fault *fault);
void canvas_free(struct canvas *canvas);

static inline struct box canvas_box(const struct canvas *canvas)
{
    return (struct box){0, 0, canvas->width, canvas->height};
}

static inline uint8_t *canvas_at(const struct canvas *canvas, int x, int y)
{
    return canvas->pixels + ((size_t)y * (size_t)canvas->width + (size_t)x) * (size_t)canvas->channels;
}

static inline uint8_t canvas_grey(const struct canvas *canvas, int x, int y)
{
    const uint8_t *p = canvas_at(canvas, x, y);
    return canvas->channels == 1 ? *p : color_grey((struct color){p[0], p[1], p[2]});
}

/* Whether `count` dots from (x, y) to the right are all pure white. */
bool canvas_run_is_white(const struct canvas *canvas, int x, int y, int count);

/* The smallest box around all in `box` that is not pure white; {0} if there is none. */
struct box canvas_ink(const struct canvas *canvas, struct box box);

/* Likewise, around all that is darker than `grey`. */
struct box canvas_darker(const struct canvas *canvas, struct box box, int grey);

/* Fills what lies on the canvas. */
void canvas_fill(struct canvas *canvas, struct box box, struct color color);

enum raster_format {
    RASTER_BLACK, /* 1 bit a dot, top bit first, 1 black; the spare bits of a row are 0 */
    RASTER_RGB    /* 8-bit sRGB */
};

/* A finished label. It does not own its bytes. */
struct raster {
    enum raster_format format;
    size_t width, height;
    const uint8_t *bytes; /* `height` rows of raster_row_size() bytes */
};

static inline size_t raster_row_size(const struct raster *raster)
{
    return raster->format == RASTER_RGB ? raster->width * 3 : (raster->width + 7) / 8;
}

static inline const uint8_t *raster_row(const struct raster *raster, size_t y)
{
    return raster->bytes + y * raster_row_size(raster);
}

#endif
