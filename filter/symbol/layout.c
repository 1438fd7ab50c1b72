#include "symbol/layout.h"

#include "base/utf8.h"

#include <math.h>
#include <string.h>

enum {
    BEARER_MODULES = 3, /* GS1 asks for at least two where no printing plate is used */
    SPLIT_GAP_MODULES = 4
};

#define SMALLEST_EM_MM 2.0
#define MATRIX_EM_MM 2.5
#define LARGEST_EM_MM 3.5
#define MATRIX_LINE_EMS 10.0   /* a line under a small 2D symbol may grow to this: "(01)" and 14 digits */
#define RETAIL_EM_MODULES 11.0 /* digits about 8 modules high, and narrower than their 7 modules */

size_t run_end(const uint8_t *row, size_t columns, size_t column)
{
    const uint8_t value = row[column];
    while (column < columns && row[column] == value)
        column++;
    return column;
}

/* Near enough to lay out without opening a font; drawing narrows a line that comes out wider. */
static double guess_ems(uint32_t c)
{
    if (c == '(' || c == ')' || c == ' ' || c == '-' || c == '.' || c == '/' || c == ':')
        return 0.34;
    if (character_cells(c) == 2)
        return 1;
    return c >= 'A' && c <= 'Z' ? 0.7 : 0.58;
}

static double text_ems(const char *text)
{
    double ems = 0;
    for (size_t at = 0, length = strlen(text); at < length;)
        ems += guess_ems(utf8_next(text, length, &at));
    return ems;
}

size_t caption_line(const char *text, double ems)
{
    size_t at = 0, word = 0;
    while (text[at]) {
        if (at > 0 && (text[at] == '(' || text[at - 1] == ' '))
            word = at;
        size_t next = at;
        ems -= guess_ems(utf8_next(text, at + strnlen(text + at, UTF8_LONGEST), &next));
        if (ems < -0.01 && at > 0)
            return word ? word : at;
        at = next;
    }
    return at;
}

int standard_height(const struct dotpitch_symbol *symbol)
{
    int modules = 0;
    for (size_t row = 0; row < COUNT(symbol->row_heights); row++)
        modules += symbol->row_heights[row];
    return modules;
}

/* A separator is always a module high. The rows of bars share what is left, in the standard's proportions. */
static int stacked_row_height(const struct layout *layout, const struct dotpitch_symbol *symbol, size_t row)
{
    int separators = 0;
    for (size_t i = 0; i < symbol->rows; i++)
        separators += symbol->row_heights[i] == 1;
    if (symbol->row_heights[row] == 1)
        return layout->module_y;
    const int left = layout->row - separators * layout->module_y;
    return int_max(left * symbol->row_heights[row] / (standard_height(symbol) - separators), layout->module_y);
}

int row_height(const struct layout *layout, const struct dotpitch_symbol *symbol, size_t row)
{
    if (symbol->layout == DOTPITCH_LAYOUT_STACKED)
        return stacked_row_height(layout, symbol, row);
    if (symbol->layout == DOTPITCH_LAYOUT_FOUR_STATE)
        return row == 1 ? layout->postal.tracker : layout->postal.extension;
    return layout->row;
}

/* The modules serve only to measure the quiet zone, so they are rounded up. barcode_fit() reports any fault. */
static void set_postal_steps(const struct barcode *barcode, struct layout *layout)
{
    struct fault unread;
    (void)postal_bars_choose(barcode->type, layout->pitch, &layout->postal, &unread);
    layout->module_x = (layout->postal.pitch + 1) / 2;
    layout->module_y = (int)ceil(layout->postal.pitch / 2.0 * layout->pitch.y / layout->pitch.x);
}

static void set_steps(const struct barcode *barcode, const struct barcode_settings *settings,
                      const struct barcode_shape *shape, struct layout *layout)
{
    const struct dotpitch_symbol *symbol = barcode->symbols[0];
    const bool sideways = turn_is_sideways(shape->turn);
    const int module_x = layout->module_x = sideways ? shape->module_along : shape->module;
    const int module_y = layout->module_y = sideways ? shape->module : shape->module_along;
    layout->wide = (module_x * (int)symbol->ratio_tenths + 5) / 10;
    if (symbol->layout == DOTPITCH_LAYOUT_FOUR_STATE)
        set_postal_steps(barcode, layout);
    else if (is_linear(symbol))
        layout->row = shape->bar_height;
    else if (symbol->layout == DOTPITCH_LAYOUT_HEXAGONS)
        layout->row = int_max(
            1, dots_round(barcode->type->module_um.normal / 1000.0 * sqrt(3) / 2 / MM_PER_INCH * layout->pitch.y));
    else
        layout->row = module_y * (int)symbol->row_height;

    /* The same off every bar, so that the distances from edge to like edge, which readers measure, are kept. */
    if (has_bars(symbol)) {
        const int asked = dots_round(settings->bar_reduction * layout->pitch.x / settings->pitch.x);
        layout->reduction = int_min(asked, (layout->postal.width ? layout->postal.width : module_x) - 1);
    }
    layout->bearer_x = symbol->bearer == DOTPITCH_BEARER_BOX ? BEARER_MODULES * module_x : 0;
    layout->bearer_y = layout->bearer_x || symbol->bearer == DOTPITCH_BEARER_BARS ? BEARER_MODULES * module_y : 0;
}

static int grid_width(const struct layout *layout, const struct dotpitch_symbol *symbol)
{
    if (symbol->layout == DOTPITCH_LAYOUT_FOUR_STATE)
        return (int)symbol->columns / 2 * layout->postal.pitch + layout->postal.width;
    if (!layout->wide)
        return run_width(layout, symbol->columns);
    int width = 0;
    for (size_t column = 0, end; column < symbol->columns; column = end) {
        end = run_end(symbol->modules, symbol->columns, column);
        width += run_width(layout, end - column);
    }
    return width;
}

static int grid_height(const struct layout *layout, const struct dotpitch_symbol *symbol)
{
    int height = 0;
    for (size_t row = 0; row < symbol->rows; row++)
        height += row_height(layout, symbol, row);
    /* A hexagon is a third higher than its row, and reaches in between those of the next. */
    return height + (symbol->layout == DOTPITCH_LAYOUT_HEXAGONS ? (layout->row + 2) / 3 : 0);
}

/* In modules. The digits beside a retail symbol keep their room even under a smaller quiet=. */
static struct box quiet_zone(const struct barcode *barcode, const struct dotpitch_symbol *symbol)
{
    const int stated = barcode->directive.quiet, level = is_linear(symbol) ? 0 : stated;
    struct box quiet = {stated, level, stated, level};
    if (stated < 0)
        quiet = (struct box){(int)symbol->quiet.left, (int)symbol->quiet.top, (int)symbol->quiet.right,
                             (int)symbol->quiet.bottom};
    for (size_t i = 0; barcode->directive.caption && i < symbol->caption_count; i++) {
        quiet.x0 = int_max(quiet.x0, -symbol->captions[i].span.first);
        quiet.x1 = int_max(quiet.x1, symbol->captions[i].span.end - (int)symbol->columns);
    }
    return quiet;
}

static void place_grids(const struct barcode *barcode, struct layout *layout)
{
    struct box *body = &layout->body;
    *body = (struct box){layout->bearer_x, layout->bearer_y, layout->bearer_x, layout->bearer_y};
    for (size_t i = 0; i < barcode->symbol_count; i++) {
        const struct dotpitch_symbol *symbol = barcode->symbols[i];
        const struct box quiet = quiet_zone(barcode, symbol);
        const int x = body->x1 + (quiet.x0 + (i ? SPLIT_GAP_MODULES : 0)) * layout->module_x;
        const int y = body->y0 + quiet.y0 * layout->module_y;
        layout->grids[i] = (struct box){x, y, x + grid_width(layout, symbol), y + grid_height(layout, symbol)};
        body->x1 = layout->grids[i].x1 + quiet.x1 * layout->module_x;
        body->y1 = int_max(body->y1, layout->grids[i].y1 + quiet.y1 * layout->module_y);
    }
    layout->width = body->x1 + layout->bearer_x;
    layout->height = body->y1 + layout->bearer_y;
}

/* The size of the type, in dots along the line. A long line gets smaller type before it wraps. */
static double caption_em(const struct dotpitch_symbol *symbol, const struct layout *layout, double ems)
{
    const double mm = layout->pitch.x / MM_PER_INCH;
    if (symbol->caption_count)
        return RETAIL_EM_MODULES * layout->module_x;
    if (!is_linear(symbol))
        return MATRIX_EM_MM * mm;
    const double em = fmin(fmax(9.0 * layout->module_x, MATRIX_EM_MM * mm), LARGEST_EM_MM * mm);
    return fmax(fmin(em, layout->width / ems), SMALLEST_EM_MM * mm);
}

static void place_caption(const struct barcode *barcode, struct layout *layout)
{
    const struct dotpitch_symbol *symbol = barcode->symbols[0];
    layout->text = symbol->text ? symbol->text : barcode->directive.text;
    const double ems = text_ems(layout->text);
    layout->em.x = fmax(1, floor(caption_em(symbol, layout, ems)));
    layout->em.y = layout->em.x * layout->pitch.y / layout->pitch.x;
    layout->line_height = (int)ceil(CAPTION_LINE * layout->em.y);
    /* Type must not touch a 2D symbol that has no quiet zone of its own. */
    layout->text_top =
        is_linear(symbol) ? layout->height : int_max(layout->height, layout->grids[0].y1 + 2 * layout->module_y);
    const int wanted = (int)ceil(fmin(ems, MATRIX_LINE_EMS) * layout->em.x);
    layout->overhangs =
        symbol->layout != DOTPITCH_LAYOUT_LINEAR && !barcode->directive.w.unit && wanted > layout->width;
    if (layout->overhangs)
        layout->width = layout->grids[0].x0 + wanted;
    layout->line_ems = symbol->caption_count ? ems : (layout->overhangs ? wanted : layout->width) / layout->em.x;

    layout->height = layout->text_top;
    for (const char *rest = layout->text; *rest; rest += caption_line(rest, layout->line_ems))
        layout->height += layout->line_height;
}

void layout_make(const struct barcode *barcode, const struct barcode_settings *settings,
                 const struct barcode_shape *shape, struct layout *layout)
{
    *layout = (struct layout){.pitch = pitch_upright(settings->pitch, shape->turn)};
    set_steps(barcode, settings, shape, layout);
    place_grids(barcode, layout);
    if (barcode->directive.caption)
        place_caption(barcode, layout);
}
