#include "label/finish.h"

#include "label/halftone.h"

#include <string.h>

struct box finish_kept(const struct canvas *canvas, const struct settings *settings)
{
    const int across = settings->mirror ? -settings->offset_x : settings->offset_x;
    return box_intersect(canvas_box(canvas), box_shift(canvas_box(canvas), -across, -settings->offset_y));
}

bool finish_cuts_ink(const struct canvas *canvas, struct box box, const struct settings *settings)
{
    if (!settings->offset_x && !settings->offset_y)
        return false;
    const struct box ink = canvas_ink(canvas, box);
    return !box_is_empty(ink) && !box_contains(finish_kept(canvas, settings), ink);
}

static void mirror(struct canvas *canvas)
{
    for (int y = 0; y < canvas->height; y++)
        for (int x = 0; x < canvas->width / 2; x++) {
            uint8_t *left = canvas_at(canvas, x, y), *right = canvas_at(canvas, canvas->width - 1 - x, y);
            for (int i = 0; i < canvas->channels; i++) {
                const uint8_t kept = left[i];
                left[i] = right[i];
                right[i] = kept;
            }
        }
}

static void shift(struct canvas *canvas, int across, int down)
{
    const struct box whole = canvas_box(canvas), kept = box_intersect(whole, box_shift(whole, across, down));
    if (box_is_empty(kept)) {
        canvas_fill(canvas, whole, COLOR_WHITE);
        return;
    }
    for (int i = 0; i < box_height(kept); i++) {
        const int y = down > 0 ? kept.y1 - 1 - i : kept.y0 + i;
        memmove(canvas_at(canvas, kept.x0, y), canvas_at(canvas, kept.x0 - across, y - down),
                (size_t)box_width(kept) * (size_t)canvas->channels);
    }
    const struct box bared[] = {{0, 0, whole.x1, kept.y0},
                                {0, kept.y1, whole.x1, whole.y1},
                                {0, 0, kept.x0, whole.y1},
                                {kept.x1, 0, whole.x1, whole.y1}};
    for (size_t i = 0; i < COUNT(bared); i++)
        canvas_fill(canvas, bared[i], COLOR_WHITE);
}

bool finish_label(struct canvas *canvas, const struct settings *settings, struct buffer *bits, struct raster *label,
                  struct fault *fault)
{
    if (settings->mirror)
        mirror(canvas);
    if (settings->offset_x || settings->offset_y)
        shift(canvas, settings->offset_x, settings->offset_y);

    *label = (struct raster){canvas->channels == 3 ? RASTER_RGB : RASTER_BLACK, (size_t)canvas->width,
                             (size_t)canvas->height, canvas->pixels};
    if (label->format == RASTER_RGB)
        return true;
    uint8_t *packed = buffer_reuse(bits, raster_row_size(label) * label->height);
    if (!packed)
        return FAIL_MEMORY(fault);
    halftone(canvas, settings->halftone, packed);
    label->bytes = packed;
    return true;
}
