#include "find/surface.h"

#include <string.h>

/* True only if all are paper; a yellow, say, is paper without passing. */
static bool bytes_are_light(const uint8_t *bytes, size_t count)
{
    _Static_assert(PAPER_GREY == 0xC0, "the two top bits tell");
    const uint64_t top_bits = 0xC0C0C0C0C0C0C0C0U;
    uint64_t all = top_bits, word;
    size_t i = 0;
    for (; i + sizeof word <= count; i += sizeof word) {
        memcpy(&word, bytes + i, sizeof word);
        all &= word;
    }
    for (; i < count; i++)
        if (bytes[i] < PAPER_GREY)
            return false;
    return all == top_bits;
}

bool surface_is_blank(struct surface surface, struct box box)
{
    const struct canvas *canvas = surface.canvas;
    box = box_intersect(surface_box(surface, box), canvas_box(canvas));
    for (int y = box.y0; box.x0 < box.x1 && y < box.y1; y++)
        if (!bytes_are_light(canvas_at(canvas, box.x0, y), (size_t)box_width(box) * (size_t)canvas->channels))
            for (int x = box.x0; x < box.x1; x++)
                if (canvas_grey(canvas, x, y) < PAPER_GREY)
                    return false;
    return true;
}

int surface_count(struct surface surface, int x, int y, int direction, int darkest, int lightest, int most)
{
    const struct canvas *canvas = surface.canvas;
    const struct box all = surface_box(surface, canvas_box(canvas));
    if (x < 0 || y < 0 || x >= all.x1 || y >= all.y1)
        return 0;
    most = int_min(most, direction > 0 ? all.y1 - y : y + 1);
    const uint8_t *start = surface.sideways ? canvas_at(canvas, y, x) : canvas_at(canvas, x, y);
    const ptrdiff_t step = (ptrdiff_t)direction * canvas->channels * (surface.sideways ? 1 : canvas->width);
    int count = 0;
    /* Most often a bar is one colour from end to end. */
    while (canvas->channels == 1 && *start >= darkest && *start <= lightest && count < most &&
           start[count * step] == *start)
        count++;
    for (; count < most; count++) {
        const int grey = surface_grey(surface, x, y + count * direction);
        if (grey < darkest || grey > lightest)
            break;
    }
    return count;
}
