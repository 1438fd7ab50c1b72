#include "page/kept.h"

#include "base/buffer.h"

#include <math.h>
#include <string.h>

static bool is_same(struct transform s, struct transform t)
{
    const double rounding = 1e-6;
    return s.a == t.a && s.b == t.b && s.c == t.c && s.d == t.d && fabs(s.e - t.e) < rounding &&
           fabs(s.f - t.f) < rounding;
}

bool kept_page_draw(struct kept_page *kept, struct transform transform, bool blank, struct canvas *canvas,
                    struct box clip, struct fault *fault)
{
    clip = box_intersect(clip, canvas_box(canvas));
    if (box_is_empty(clip))
        return true;
    transform = transform_then(transform, transform_shift(-clip.x0, -clip.y0));
    const size_t slot = canvas->channels == 3;
    struct canvas *pixels = &kept->drawings[slot].pixels;
    if (!kept->drawings[slot].valid || !is_same(kept->drawings[slot].transform, transform) ||
        pixels->width != box_width(clip) || pixels->height != box_height(clip)) {
        kept->drawings[slot].transform = transform;
        kept->drawings[slot].valid =
            canvas_reset(pixels, box_width(clip), box_height(clip), canvas->channels, fault) &&
            kept->page.draw(&kept->page, transform, PAINT_LABEL, pixels, canvas_box(pixels), fault);
        if (!kept->drawings[slot].valid)
            return false;
    }
    const size_t size = (size_t)pixels->width * (size_t)pixels->channels;
    for (int y = 0; y < pixels->height; y++) {
        uint8_t *to = canvas_at(canvas, clip.x0, clip.y0 + y);
        const uint8_t *from = canvas_at(pixels, 0, y);
        if (blank)
            memcpy(to, from, size);
        for (size_t i = 0; !blank && i < size; i++)
            to[i] = from[i] < to[i] ? from[i] : to[i];
    }
    return true;
}

void kept_page_free(struct kept_page *kept)
{
    page_free(&kept->page);
    for (size_t i = 0; i < COUNT(kept->drawings); i++)
        canvas_free(&kept->drawings[i].pixels);
    *kept = (struct kept_page){0};
}
