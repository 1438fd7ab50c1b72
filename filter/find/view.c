#include "find/view.h"

#include <math.h>

enum {
    SAMPLED_ROWS = 16,
    FAINTEST_SYMBOL = 24 /* Yellow on white differs by 29 greys. Less than this is taken for blank paper. */
};

static void measure_contrast(struct view *view, const struct canvas *pixels, struct box core)
{
    core = box_intersect(core, canvas_box(pixels));
    int ink = 255, paper = 0;
    for (int y = core.y0; y < core.y1; y += 1 + box_height(core) / SAMPLED_ROWS) {
        const uint8_t *row = canvas_at(pixels, 0, y);
        for (int x = core.x0; x < core.x1; x++) {
            ink = int_min(ink, row[x]);
            paper = int_max(paper, row[x]);
        }
    }
    if (paper - ink < FAINTEST_SYMBOL)
        ink = 0, paper = 255;
    view->threshold = (ink + paper) / 2.0;
    view->contrast = paper - ink;
}

struct view view_of(const struct canvas *pixels, struct transform to_canvas, struct box core)
{
    const bool turned = fabs(to_canvas.b * to_canvas.c) > fabs(to_canvas.a * to_canvas.d);
    const struct rect place = transform_rect(to_canvas, box_rect(canvas_box(pixels)));
    struct view view = {.pixels = pixels->pixels,
                        .step_x = turned ? pixels->width : 1,
                        .step_y = turned ? 1 : pixels->width,
                        .width = turned ? pixels->height : pixels->width,
                        .height = turned ? pixels->width : pixels->height,
                        .origin = {place.x0, place.y0}};
    view.pixel = (struct point){(place.x1 - place.x0) / view.width, (place.y1 - place.y0) / view.height};
    if ((turned ? to_canvas.c : to_canvas.a) < 0) {
        view.pixels += (view.width - 1) * view.step_x;
        view.step_x = -view.step_x;
    }
    if ((turned ? to_canvas.b : to_canvas.d) < 0) {
        view.pixels += (view.height - 1) * view.step_y;
        view.step_y = -view.step_y;
    }
    measure_contrast(&view, pixels, core);
    return view;
}

struct view view_transposed(const struct view *view)
{
    struct view other = *view;
    other.step_x = view->step_y;
    other.step_y = view->step_x;
    other.width = view->height;
    other.height = view->width;
    other.sideways = !view->sideways;
    other.origin = (struct point){view->origin.y, view->origin.x};
    other.pixel = (struct point){view->pixel.y, view->pixel.x};
    return other;
}

struct rect view_to_dots(const struct view *view, struct rect r)
{
    return transform_rect((struct transform){view->pixel.x, 0, 0, view->pixel.y, view->origin.x, view->origin.y}, r);
}

double view_lightness(const struct view *view, double x, double y)
{
    const int left = pixel_of(x - 0.5), top = pixel_of(y - 0.5);
    const double right = x - 0.5 - left, down = y - 0.5 - top;
    const double upper = view_at(view, left, top) * (1 - right) + view_at(view, left + 1, top) * right;
    const double lower = view_at(view, left, top + 1) * (1 - right) + view_at(view, left + 1, top + 1) * right;
    return (upper * (1 - down) + lower * down - view->threshold) * 2 / view->contrast;
}

size_t view_edges(const struct view *view, int y, int x0, int x1, double *edges)
{
    x0 = int_max(x0, 0);
    x1 = int_min(x1, view->width);
    if (y < 0 || y >= view->height)
        return 0;
    const uint8_t *row = view->pixels + y * view->step_y;
    const ptrdiff_t step = view->step_x;
    const int paper = view_at(view, -1, -1), light = (int)ceil(view->threshold);
    size_t count = 0;
    for (int x = x0; x < x1;) {
        while (x < x1 && row[x * step] >= light)
            x++;
        if (x == x1)
            break;
        int outside = x > x0 ? row[(x - 1) * step] : paper;
        edges[count++] = x - 0.5 + (outside - view->threshold) / (outside - row[x * step]);
        while (x < x1 && row[x * step] < light)
            x++;
        outside = x < x1 ? row[x * step] : paper;
        edges[count++] = x + 0.5 - (outside - view->threshold) / (outside - row[(x - 1) * step]);
    }
    return count;
}
