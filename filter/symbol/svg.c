/* Painting as SVG. One unit is one dot. */
#include "symbol/paint.h"

struct svg_painter {
    struct painter painter;
    struct buffer *file;
};

static struct buffer *file_of(struct painter *painter)
{
    return ((struct svg_painter *)painter)->file;
}

static void end_figure(struct buffer *file, struct color color)
{
    if (color.red || color.green || color.blue)
        buffer_printf(file, " fill=\"#%02x%02x%02x\"", color.red, color.green, color.blue);
    buffer_printf(file, "/>\n");
}

static void write_box(struct painter *painter, struct box box, struct color color)
{
    buffer_printf(file_of(painter), "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"", box.x0, box.y0,
                  box_width(box), box_height(box));
    end_figure(file_of(painter), color);
}

static void write_hexagon(struct painter *painter, struct rect bounds)
{
    const double half = (bounds.x1 - bounds.x0) / 2, quarter = (bounds.y1 - bounds.y0) / 4;
    buffer_printf(file_of(painter), "<path d=\"M%.2f %.2fl%.2f %.2fv%.2fl%.2f %.2fl%.2f %.2fv%.2fz\"/>\n",
                  bounds.x0 + half, bounds.y0, half, quarter, 2 * quarter, -half, quarter, -half, -quarter,
                  -2 * quarter);
}

static void write_ellipse(struct painter *painter, struct rect bounds, struct color color)
{
    const double half_width = (bounds.x1 - bounds.x0) / 2, half_height = (bounds.y1 - bounds.y0) / 2;
    buffer_printf(file_of(painter), "<ellipse cx=\"%.2f\" cy=\"%.2f\" rx=\"%.2f\" ry=\"%.2f\"", bounds.x0 + half_width,
                  bounds.y0 + half_height, half_width, half_height);
    end_figure(file_of(painter), color);
}

/* The data stays text: whatever could be markup, and all beyond ASCII, is written as a character reference. */
static void write_legend(struct painter *painter, const struct legend *legend)
{
    struct buffer *file = file_of(painter);
    buffer_printf(file, "<text x=\"%.1f\" y=\"%d\" font-size=\"%.1f\" text-anchor=\"%s\" xml:space=\"preserve\">",
                  legend->flush_left ? legend->left : (legend->left + legend->right) / 2.0, legend->baseline,
                  legend->em.y, legend->flush_left ? "start" : "middle");
    for (size_t at = 0; at < legend->length;) {
        const uint32_t c = legend_next(legend, &at);
        if (c > '~' || c == '<' || c == '>' || c == '&' || c == '"' || c == '\'')
            buffer_printf(file, "&#%u;", c);
        else
            buffer_add_byte(file, (uint8_t)c);
    }
    buffer_printf(file, "</text>\n");
}

bool barcode_svg(const struct barcode *barcode, const struct barcode_settings *settings,
                 const struct barcode_shape *shape, struct buffer *file, struct fault *fault)
{
    struct layout layout;
    layout_make(barcode, settings, shape, &layout);
    const struct transform turn = transform_upright(shape->turn, layout.width, layout.height);
    buffer_printf(
        file,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.3fmm\" height=\"%.3fmm\" viewBox=\"0 0 %d %d\">\n"
        "<g transform=\"translate(%d %d) rotate(%d)\" shape-rendering=\"%s\" "
        "font-family=\"Helvetica, Arial, sans-serif\">\n",
        shape->width / settings->pitch.x * MM_PER_INCH, shape->height / settings->pitch.y * MM_PER_INCH, shape->width,
        shape->height, dots_round(turn.e), dots_round(turn.f), 90 * (int)shape->turn,
        barcode->symbols[0]->layout == DOTPITCH_LAYOUT_HEXAGONS ? "auto" : "crispEdges");
    struct svg_painter svg = {{write_box, write_hexagon, write_ellipse, write_legend}, file};
    paint_barcode(barcode, &layout, &svg.painter);
    buffer_printf(file, "</g>\n</svg>\n");
    return !file->failed || FAIL_MEMORY(fault);
}
