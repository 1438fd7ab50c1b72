#include "symbol/paint.h"

#include "base/utf8.h"

#include <math.h>

enum {
    GUARD_MODULES = 5, /* by which guard bars reach below the others (ISO/IEC 15420) */
    DIGIT_MODULES = 7
};

#define SMALL_DIGIT 0.75
#define HEXAGON_INK 0.92 /* of its cell: ISO/IEC 16023 prints them a little smaller than their pitch */

uint32_t legend_next(const struct legend *legend, size_t *at)
{
    const uint32_t c = utf8_next(legend->text, legend->length, at);
    return c < ' ' || (c >= 0x7F && c <= 0xA0) || c == 0xFFFE || c == 0xFFFF || c == UTF8_INVALID ? ' ' : c;
}

struct transform transform_upright(enum turn turn, int width, int height)
{
    const struct rect turned = transform_rect(transform_turn(turn), (struct rect){0, 0, width, height});
    return transform_then(transform_turn(turn), transform_shift(-turned.x0, -turned.y0));
}

static struct color module_color(const struct dotpitch_symbol *symbol, uint8_t value)
{
    if (!symbol->colors)
        return value ? COLOR_BLACK : COLOR_WHITE;
    return (struct color){symbol->palette[value][0], symbol->palette[value][1], symbol->palette[value][2]};
}

static void paint_matrix(const struct dotpitch_symbol *symbol, const struct layout *layout, struct box grid,
                         struct painter *painter)
{
    const uint8_t ground = symbol->colors ? DOTPITCH_NO_MODULE : symbol->inverted;
    int y = grid.y0;
    for (size_t row = 0; row < symbol->rows; row++) {
        const uint8_t *modules = symbol->modules + row * symbol->columns;
        const int height = row_height(layout, symbol, row);
        for (size_t column = 0, end; column < symbol->columns; column = end) {
            end = run_end(modules, symbol->columns, column);
            const struct box run = {grid.x0 + (int)column * layout->module_x, y,
                                    grid.x0 + (int)end * layout->module_x - layout->reduction, y + height};
            if (modules[column] != ground)
                painter->box(painter, run, module_color(symbol, modules[column]));
        }
        y += height;
    }
}

static void paint_four_state(const struct dotpitch_symbol *symbol, const struct layout *layout, struct box grid,
                             struct painter *painter)
{
    const struct postal_bars *bars = &layout->postal;
    const uint8_t *ascenders = symbol->modules, *descenders = symbol->modules + 2 * symbol->columns;
    for (size_t column = 0; column < symbol->columns; column += 2) {
        const int x = grid.x0 + (int)column / 2 * bars->pitch;
        painter->box(painter,
                     (struct box){x, grid.y0 + (ascenders[column] ? 0 : bars->extension),
                                  x + bars->width - layout->reduction,
                                  grid.y1 - (descenders[column] ? 0 : bars->extension)},
                     COLOR_BLACK);
    }
}

static struct rect rect_around(struct point centre, double half_width, double half_height)
{
    return (struct rect){centre.x - half_width, centre.y - half_height, centre.x + half_width, centre.y + half_height};
}

/* Rows and columns are whole dots apart, so that every hexagon has the same dots. */
static struct point hexagon_centre(const struct layout *layout, struct box grid, size_t row, size_t column)
{
    const int x = grid.x0 + (int)column * layout->module_x + (row % 2 ? layout->module_x / 2 : 0);
    return (struct point){x + layout->module_x / 2.0, grid.y0 + ((double)row + 2.0 / 3) * layout->row};
}

static void paint_hexagons(const struct dotpitch_symbol *symbol, const struct layout *layout, struct box grid,
                           struct painter *painter)
{
    for (size_t row = 0; row < symbol->rows; row++)
        for (size_t column = 0; column < symbol->columns; column++)
            if (symbol->modules[row * symbol->columns + column])
                painter->hexagon(painter,
                                 rect_around(hexagon_centre(layout, grid, row, column),
                                             HEXAGON_INK * layout->module_x / 2, HEXAGON_INK * layout->row * 2 / 3));

    /* The bull's eye: the radii of its three dark rings, outside and inside, in modules of 0.88 mm. */
    static const double radii[] = {4.40, 3.64, 2.88, 2.11, 1.34, 0.58};
    const struct point centre = hexagon_centre(layout, grid, 16, 14);
    for (size_t i = 0; i < COUNT(radii); i++)
        painter->ellipse(painter,
                         rect_around(centre, radii[i] * layout->module_x, radii[i] * layout->row * 2 / sqrt(3)),
                         i % 2 ? COLOR_WHITE : COLOR_BLACK);
}

static bool is_guard(const struct dotpitch_symbol *symbol, int column)
{
    for (size_t i = 0; i < symbol->guard_count; i++)
        if (column >= symbol->guards[i].first && column < symbol->guards[i].end)
            return true;
    return false;
}

/* The first column of an add-on: the first after the last guard that lies left of the add-on's digits. */
static int add_on_start(const struct dotpitch_symbol *symbol)
{
    for (size_t i = 0; i < symbol->caption_count; i++)
        for (size_t g = symbol->guard_count; symbol->captions[i].above && g-- > 0;)
            if (symbol->guards[g].end <= symbol->captions[i].span.first)
                return symbol->guards[g].end;
    return (int)symbol->columns;
}

/* An add-on's digits take the top of its bars; where those are too low for that, they go below like the others. */
static bool add_on_digits_above(const struct layout *layout)
{
    return layout->row >= 2 * layout->line_height;
}

static void paint_bars(const struct dotpitch_symbol *symbol, const struct layout *layout, struct box grid,
                       struct painter *painter)
{
    const int add_on = add_on_start(symbol);
    int x = grid.x0;
    for (size_t column = 0, end; column < symbol->columns; column = end) {
        end = run_end(symbol->modules, symbol->columns, column);
        const int width = run_width(layout, end - column);
        struct box bar = {x, grid.y0, x + width - layout->reduction, grid.y1};
        x += width;
        if (!symbol->modules[column])
            continue;
        const bool lowered = layout->text && (int)column >= add_on && add_on_digits_above(layout);
        if (lowered)
            bar.y0 += layout->line_height;
        if (lowered || (layout->text && is_guard(symbol, (int)column)))
            bar.y1 += GUARD_MODULES * layout->module_y;
        painter->box(painter, bar, COLOR_BLACK);
    }
}

/* Each digit of a retail symbol stands under its own bars. */
static void paint_digits(const struct dotpitch_symbol *symbol, const struct layout *layout, struct painter *painter)
{
    for (size_t i = 0; i < symbol->caption_count; i++) {
        const struct dotpitch_caption *caption = &symbol->captions[i];
        const int room = (caption->span.end - caption->span.first) * layout->module_x, count = (int)caption->length;
        const int step = (int)fmin(room / (double)count, (DIGIT_MODULES + 2) * layout->module_x);
        const int left = layout->grids[0].x0 + caption->span.first * layout->module_x + (room - step * count) / 2;
        const int top = caption->above && add_on_digits_above(layout) ? layout->grids[0].y0 : layout->text_top;
        const double scale = caption->small ? SMALL_DIGIT : 1;
        for (int digit = 0; digit < count; digit++)
            painter->legend(painter, &(struct legend){.text = layout->text + caption->offset + digit,
                                                      .length = 1,
                                                      .left = left + digit * step,
                                                      .right = left + (digit + 1) * step,
                                                      .baseline = top + dots_round(CAPTION_BASELINE * layout->em.y),
                                                      .em = {layout->em.x * scale, layout->em.y * scale}});
    }
}

static void paint_lines(const struct layout *layout, struct painter *painter)
{
    struct legend line = {.text = layout->text,
                          .left = layout->overhangs ? layout->grids[0].x0 : 0,
                          .right = layout->width,
                          .flush_left = layout->overhangs,
                          .baseline = layout->text_top + dots_round(CAPTION_BASELINE * layout->em.y),
                          .em = layout->em};
    for (; *line.text; line.text += line.length, line.baseline += layout->line_height) {
        line.length = caption_line(line.text, layout->line_ems);
        painter->legend(painter, &line);
    }
}

void paint_barcode(const struct barcode *barcode, const struct layout *layout, struct painter *painter)
{
    const struct dotpitch_symbol *first = barcode->symbols[0];
    const struct box body = layout->body;
    painter->box(painter, (struct box){0, 0, layout->width, layout->height}, COLOR_WHITE);
    if (layout->bearer_y) {
        painter->box(painter,
                     (struct box){body.x0 - layout->bearer_x, body.y0 - layout->bearer_y, body.x1 + layout->bearer_x,
                                  body.y1 + layout->bearer_y},
                     COLOR_BLACK);
        painter->box(painter, body, COLOR_WHITE);
    }
    if (first->inverted)
        painter->box(painter, body, COLOR_BLACK);

    for (size_t i = 0; i < barcode->symbol_count; i++)
        if (first->layout == DOTPITCH_LAYOUT_LINEAR)
            paint_bars(barcode->symbols[i], layout, layout->grids[i], painter);
        else if (first->layout == DOTPITCH_LAYOUT_HEXAGONS)
            paint_hexagons(barcode->symbols[i], layout, layout->grids[i], painter);
        else if (first->layout == DOTPITCH_LAYOUT_FOUR_STATE)
            paint_four_state(barcode->symbols[i], layout, layout->grids[i], painter);
        else
            paint_matrix(barcode->symbols[i], layout, layout->grids[i], painter);

    if (layout->text && first->caption_count)
        paint_digits(first, layout, painter);
    else if (layout->text)
        paint_lines(layout, painter);
}
