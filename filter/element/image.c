/* The image directive. A picture keeps its shape. */
#include "element/kinds.h"

#include <math.h>

/* In millimetres. A picture that its room would make smaller than this is as good as lost. */
static const double least_side_mm = 2;

static bool is_empty(const struct directive *directive)
{
    return !*directive->text && !directive->message.length;
}

static struct kept_page *find(const struct upright *upright, struct fault *fault)
{
    const struct picture_shelf *shelf = &upright->elements->pictures;
    return shelf->find(shelf->context, upright->directive, fault);
}

/* At its own size. */
static struct point size_in_dots(const struct upright *upright, const struct page *page)
{
    return (struct point){page->width * upright->pitch.x / POINTS_PER_INCH,
                          page->height * upright->pitch.y / POINTS_PER_INCH};
}

/* Where the picture lies in a box of the upright's size, if it is enlarged at most so many times. */
static struct box place(const struct upright *upright, const struct page *page, double most_scale)
{
    const struct point own = size_in_dots(upright, page);
    const double scale = fmin(fmin(upright->width / own.x, upright->height / own.y), most_scale);
    const int width = int_max(dots_round(own.x * scale), 1), height = int_max(dots_round(own.y * scale), 1);
    const enum align align = upright->directive->align;
    const int spare = upright->width - width, left = align == ALIGN_RIGHT    ? spare
                                                     : align == ALIGN_CENTER ? spare / 2
                                                                             : 0;
    return (struct box){left, 0, left + width, height};
}

bool image_element_fit(const struct upright *upright, struct element_shape *shape, struct fault *fault)
{
    const struct directive *directive = upright->directive;
    *shape = (struct element_shape){
        .width = directive->w.unit ? upright->width : 0, .height = directive->h.unit ? upright->height : 0, .size = 1};
    if (is_empty(directive))
        return true;
    const struct kept_page *picture = find(upright, fault);
    if (!picture)
        return false;
    const double most_scale = directive->w.unit || directive->h.unit ? INFINITY : 1;
    const struct box box = place(upright, &picture->page, most_scale);
    shape->width = directive->w.unit ? upright->width : box_width(box);
    shape->height = directive->h.unit ? upright->height : box_height(box);
    shape->ink = directive->w.unit ? box : box_shift(box, -box.x0, 0);
    shape->size = box_width(box);

    const struct point own = size_in_dots(upright, &picture->page),
                       mm = {MM_PER_INCH / upright->pitch.x, MM_PER_INCH / upright->pitch.y};
    const double wanted = directive->w.unit   ? length_dots(directive->w, upright->pitch.x) * mm.x
                          : directive->h.unit ? length_dots(directive->h, upright->pitch.y) * mm.y
                                              : fmax(own.x * mm.x, own.y * mm.y);
    return (upright->width > 0 && upright->height > 0 &&
            fmax(box_width(box) * mm.x, box_height(box) * mm.y) >= fmin(least_side_mm, wanted / 2)) ||
           FAIL(fault, "the picture does not fit: there is only %.1f x %.1f mm; give it more room",
                upright->width * mm.x, upright->height * mm.y);
}

bool image_element_draw(const struct upright *upright, struct transform to_canvas, struct canvas *canvas,
                        struct fault *fault)
{
    if (is_empty(upright->directive))
        return true;
    struct kept_page *picture = find(upright, fault);
    if (!picture)
        return false;
    /* A side that w= or h= did not state has been rounded to the picture, which is to fill it again. */
    struct box box = place(upright, &picture->page, INFINITY);
    if (!upright->directive->w.unit)
        box = (struct box){0, box.y0, upright->width, box.y1};
    if (!upright->directive->h.unit)
        box.y1 = upright->height;
    const struct transform to_box = {box_width(box) / picture->page.width,   0,      0,
                                     box_height(box) / picture->page.height, box.x0, box.y0};
    return kept_page_draw(picture, transform_then(to_box, to_canvas), false, canvas,
                          box_round(transform_rect(to_canvas, box_rect(box))), fault);
}
