#include "base/canvas.h"

#include "base/job_limits.h"

#include <stdlib.h>
#include <string.h>

bool canvas_reset(struct canvas *canvas, int width, int height, int channels, struct fault *fault)
{
    if (width < 1 || height < 1 || (int64_t)width * height > LIMIT_PICTURE_PIXELS)
        return FAIL(fault, "a picture of %d x %d dots is outside the limit of 1 to %d dots", width, height,
                    LIMIT_PICTURE_PIXELS);
    const size_t size = (size_t)width * (size_t)height * (size_t)channels;
    if (size > canvas->capacity) {
        canvas_free(canvas);
        canvas->pixels = malloc(size);
        if (!canvas->pixels)
            return FAIL_MEMORY(fault);
        canvas->capacity = size;
    }
    canvas->width = width;
    canvas->height = height;
    canvas->channels = channels;
    memset(canvas->pixels, 255, size);
    return true;
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->pixels);
    *canvas = (struct canvas){0};
}

/* Most fills are bars and rules a few dots wide, for which two stores cost less than a call. */
static inline void fill_bytes(uint8_t *bytes, uint8_t value, size_t count)
{
    if (count > 8) {
        memset(bytes, value, count);
    } else if (count >= 4) {
        memset(bytes, value, 4);
        memset(bytes + count - 4, value, 4);
    } else {
        bytes[0] = bytes[count / 2] = bytes[count - 1] = value;
    }
}

void canvas_fill(struct canvas *canvas, struct box box, struct color color)
{
    box = box_intersect(box, canvas_box(canvas));
    if (box_is_empty(box))
        return;
    const size_t size = (size_t)box_width(box) * (size_t)canvas->channels;
    const bool grey = canvas->channels == 1 || (color.red == color.green && color.red == color.blue);
    const size_t stride = (size_t)canvas->width * (size_t)canvas->channels;
    uint8_t *row = canvas_at(canvas, box.x0, box.y0);
    for (size_t at = 0; at < stride * (size_t)box_height(box); at += stride) {
        if (grey)
            fill_bytes(row + at, color_grey(color), size);
        else
            for (size_t i = 0; i < size; i += 3)
                memcpy(row + at + i, (const uint8_t[]){color.red, color.green, color.blue}, 3);
    }
}

bool canvas_run_is_white(const struct canvas *canvas, int x, int y, int count)
{
    if (count < 1)
        return true;
    const uint8_t *run = canvas_at(canvas, x, y);
    return *run == 255 && memcmp(run, run + 1, (size_t)count * (size_t)canvas->channels - 1) == 0;
}

struct box canvas_ink(const struct canvas *canvas, struct box box)
{
    box = box_intersect(box, canvas_box(canvas));
    struct box ink = {box.x1, box.y1, box.x0, box.y0};
    for (int y = box.y0; y < box.y1; y++) {
        if (canvas_run_is_white(canvas, box.x0, y, box_width(box)))
            continue;
        ink.y0 = int_min(ink.y0, y);
        ink.y1 = y + 1;
        while (!canvas_run_is_white(canvas, box.x0, y, ink.x0 - box.x0))
            ink.x0--;
        while (!canvas_run_is_white(canvas, ink.x1, y, box.x1 - ink.x1))
            ink.x1++;
    }
    return box_is_empty(box) || box_is_empty(ink) ? (struct box){0} : ink;
}

struct box canvas_darker(const struct canvas *canvas, struct box box, int grey)
{
    box = canvas_ink(canvas, box);
    struct box ink = {box.x1, box.y1, box.x0, box.y0};
    for (int y = box.y0; y < box.y1; y++) {
        int from = box.x0, to = box.x1;
        while (from < to && canvas_grey(canvas, from, y) >= grey)
            from++;
        while (from < to && canvas_grey(canvas, to - 1, y) >= grey)
            to--;
        if (from < to)
            ink = (struct box){int_min(ink.x0, from), int_min(ink.y0, y), int_max(ink.x1, to), y + 1};
    }
    return box_is_empty(ink) ? (struct box){0} : ink;
}
