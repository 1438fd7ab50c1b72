#include "verify/marks.h"

static const struct color good = {0, 170, 60}, fair = {255, 160, 0}, bad = {235, 0, 0}, ungraded = {0, 110, 255};

static void paint(struct canvas *canvas, const struct quad *quad, struct color color, double opacity)
{
    struct rect around = {0};
    for (const struct point *p = quad->corners; p < quad->corners + 4; p++)
        around = rect_union(around, rect_grown((struct rect){p->x, p->y, p->x, p->y}, 1, 1));
    const struct box box = box_intersect(box_round(around), canvas_box(canvas));
    const uint8_t channels[3] = {color.red, color.green, color.blue};
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++) {
            uint8_t *pixel = canvas_at(canvas, x, y);
            for (int i = quad_holds(quad, (struct point){x + 0.5, y + 0.5}) ? 0 : 3; i < canvas->channels; i++)
                pixel[i] = (uint8_t)(pixel[i] + opacity * (channels[i] - pixel[i]));
        }
}

static void stroke(struct canvas *canvas, struct point from, struct point to, double width, struct color color)
{
    const struct point along = point_times(point_direction(from, to), width / 2), aside = point_turned(along);
    from = point_minus(from, along);
    to = point_add(to, along);
    const struct quad line = {
        {point_minus(from, aside), point_minus(to, aside), point_add(to, aside), point_add(from, aside)}};
    paint(canvas, &line, color, 1);
}

static void outline(struct canvas *canvas, const struct scanned_symbol *symbol)
{
    const struct color color = !symbol->graded        ? ungraded
                               : symbol->grade >= 2.5 ? good
                               : symbol->grade >= 1.5 ? fair
                                                      : bad;
    const double width = double_max(2, double_max(symbol->module / 3, canvas->width / 600.0));
    const struct point *c = symbol->outline.corners;
    struct point outer[4];
    for (int i = 0; i < 4; i++)
        outer[i] = point_step(
            c[i], point_add(point_direction(c[(i + 1) % 4], c[i]), point_direction(c[(i + 3) % 4], c[i])), 1.5 * width);
    for (int i = 0; i < 4; i++)
        stroke(canvas, outer[i], outer[(i + 1) % 4], width, color);
    stroke(canvas, outer[0], point_step(outer[0], point_direction(c[0], c[1]), 0.1), 3 * width, color);
}

void marks_draw(struct canvas *canvas, const struct scanned_symbols *symbols)
{
    for (size_t i = 0; i < symbols->count; i++) {
        const struct scanned_symbol *symbol = &symbols->items[i];
        outline(canvas, symbol);
        for (size_t k = 0; k < symbol->flaw_count; k++)
            paint(canvas, &symbol->flaws[k].place, symbol->flaws[k].wrong ? bad : fair, 0.7);
    }
}

void marks_draw_fault(struct canvas *canvas, const struct quad *area)
{
    paint(canvas, area, bad, 0.7);
}
