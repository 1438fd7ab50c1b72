/* Painting on the dot grid: barcodes, and the crossed box that stands for a bad directive. */
#include "symbol/paint.h"

#include <math.h>

#define FAULT_LINE_MM 0.4
#define FAULT_EM_MM 2.5

struct dot_painter {
    struct painter painter;
    struct canvas *canvas;
    struct transform to_canvas;
    struct box clip;
    struct typeface *typeface;
    struct fault *fault;
    bool failed;
};

static struct dot_painter *own(struct painter *painter)
{
    return (struct dot_painter *)painter;
}

static void draw_box(struct painter *painter, struct box box, struct color color)
{
    const struct dot_painter *dots = own(painter);
    canvas_fill(dots->canvas, box_intersect(box_round(transform_rect(dots->to_canvas, box_rect(box))), dots->clip),
                color);
}

/* Fills the dots whose centres lie in a figure. `width_at` gives its width at a height from -1 to 1, as a part of 1. */
static void draw_figure(struct painter *painter, struct rect bounds, double (*width_at)(double), struct color color)
{
    const double middle = (bounds.x0 + bounds.x1) / 2;
    for (int y = dots_round(bounds.y0); y < dots_round(bounds.y1); y++) {
        const double height = 2 * (y + 0.5 - bounds.y0) / (bounds.y1 - bounds.y0) - 1;
        const double half = width_at(height) * (bounds.x1 - middle);
        draw_box(painter, (struct box){dots_round(middle - half), y, dots_round(middle + half), y + 1}, color);
    }
}

static double hexagon_width(double height)
{
    return fmin(1, 2 * (1 - fabs(height)));
}

static double ellipse_width(double height)
{
    return sqrt(fmax(0, 1 - height * height));
}

static void draw_hexagon(struct painter *painter, struct rect bounds)
{
    draw_figure(painter, bounds, hexagon_width, COLOR_BLACK);
}

static void draw_ellipse(struct painter *painter, struct rect bounds, struct color color)
{
    draw_figure(painter, bounds, ellipse_width, color);
}

/* Moves the pen along the legend, in type `em` dots wide, and draws it if `inked`. Returns where the pen ends. */
static int run_pen(struct dot_painter *dots, const struct legend *legend, double em, int pen, bool inked)
{
    const struct lettering lettering = {FACE_SANS, transform_then(transform_scale(em, legend->em.y), dots->to_canvas)};
    for (size_t at = 0; at < legend->length && !dots->failed;) {
        const struct glyph *glyph = typeface_glyph(dots->typeface, &lettering, legend_next(legend, &at), dots->fault);
        if (!glyph) {
            dots->failed = true;
            break;
        }
        const struct point place = transform_point(dots->to_canvas, (struct point){pen, legend->baseline});
        if (inked)
            stamp_paint(&glyph->stamp, dots->canvas, dots->clip, dots_round(place.x), dots_round(place.y));
        pen += dots_round(glyph->advance * em);
    }
    return pen;
}

static void draw_legend(struct painter *painter, const struct legend *legend)
{
    const int room = legend->right - legend->left;
    double em = legend->em.x;
    int width;
    while ((width = run_pen(own(painter), legend, em, 0, false)) > room && em >= 2)
        em = fmax(1, fmin(em - 1, ceil(em * room / width)));
    run_pen(own(painter), legend, em, legend->left + (legend->flush_left ? 0 : (room - width) / 2), true);
}

static struct dot_painter dot_painter(struct canvas *canvas, struct box box, enum turn turn, struct typeface *typeface,
                                      struct fault *fault)
{
    const bool sideways = turn_is_sideways(turn);
    const struct transform upright = transform_upright(turn, sideways ? box_height(box) : box_width(box),
                                                       sideways ? box_width(box) : box_height(box));
    return (struct dot_painter){.painter = {draw_box, draw_hexagon, draw_ellipse, draw_legend},
                                .canvas = canvas,
                                .to_canvas = transform_then(upright, transform_shift(box.x0, box.y0)),
                                .clip = box,
                                .typeface = typeface,
                                .fault = fault};
}

bool barcode_draw(const struct barcode *barcode, const struct barcode_settings *settings,
                  const struct barcode_shape *shape, struct typeface *typeface, struct canvas *canvas, int x, int y,
                  struct fault *fault)
{
    struct layout layout;
    layout_make(barcode, settings, shape, &layout);
    struct dot_painter dots =
        dot_painter(canvas, (struct box){x, y, x + shape->width, y + shape->height}, shape->turn, typeface, fault);
    paint_barcode(barcode, &layout, &dots.painter);
    return !dots.failed;
}

static void draw_crossed_box(struct painter *painter, int width, int height, int line_x, int line_y)
{
    draw_box(painter, (struct box){0, 0, width, height}, COLOR_BLACK);
    draw_box(painter, (struct box){line_x, line_y, width - line_x, height - line_y}, COLOR_WHITE);
    for (int y = 0; y < height; y++) {
        const int from = dots_round((double)y * width / height), to = dots_round((y + 1.0) * width / height) + line_x;
        draw_box(painter, (struct box){from, y, to, y + 1}, COLOR_BLACK);
        draw_box(painter, (struct box){width - to, y, width - from, y + 1}, COLOR_BLACK);
    }
}

bool barcode_draw_fault(const char *message, struct pitch pitch, enum turn turn, struct typeface *typeface,
                        struct canvas *canvas, struct box box, struct fault *fault)
{
    struct dot_painter dots = dot_painter(canvas, box, turn, typeface, fault);
    const int width = turn_is_sideways(turn) ? box_height(box) : box_width(box);
    const int height = turn_is_sideways(turn) ? box_width(box) : box_height(box);
    pitch = pitch_upright(pitch, turn);
    const struct point mm = {pitch.x / MM_PER_INCH, pitch.y / MM_PER_INCH};
    const int line_x = (int)ceil(FAULT_LINE_MM * mm.x), line_y = (int)ceil(FAULT_LINE_MM * mm.y);
    draw_crossed_box(&dots.painter, width, height, line_x, line_y);

    /* The message goes on a white band, and leaves the corners of the cross to be seen. */
    struct legend line = {.text = message,
                          .left = 2 * line_x,
                          .right = width - 2 * line_x,
                          .em = {FAULT_EM_MM * mm.x, FAULT_EM_MM * mm.y}};
    const double ems = (line.right - line.left) / line.em.x;
    const int line_height = (int)ceil(CAPTION_LINE * line.em.y);
    int lines = 0;
    for (const char *rest = message; *rest && ems >= 1 && (lines + 1) * line_height <= height - 6 * line_y; lines++)
        rest += caption_line(rest, ems);
    const int top = (height - lines * line_height) / 2;
    draw_box(&dots.painter, (struct box){line_x, top, width - line_x, top + lines * line_height}, COLOR_WHITE);
    for (int i = 0; i < lines; i++, line.text += line.length) {
        line.length = caption_line(line.text, ems);
        line.baseline = top + i * line_height + dots_round(CAPTION_BASELINE * line.em.y);
        draw_legend(&dots.painter, &line);
    }
    return !dots.failed;
}
