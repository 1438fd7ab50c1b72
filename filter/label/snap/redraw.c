/*
 * Redrawing a symbol by its plan: the old ink and the quiet zone are blanked, and the same modules are painted in whole
 * dots. Guard bars and bearer bars are carried over where they fit.
 */
#include "label/snap/redraw.h"

#include <string.h>

/* In modules. GS1 asks for a bearer bar of about five, and anything much thicker is a panel. */
enum { THICKEST_BEARER = 8 };

struct brush {
    struct canvas *canvas;
    struct surface surface;
    struct color ink, paper;
    int reduction;
};

static void fill(const struct brush *brush, struct box box, struct color color)
{
    canvas_fill(brush->canvas, surface_box(brush->surface, box), color);
}

bool symbol_is_shown(const struct canvas *canvas, const struct found_symbol *symbol)
{
    const struct surface surface = {canvas, symbol->sideways};
    int dark = 0, shown = 0;
    for (int row = 0; row < symbol->rows; row++)
        for (int column = row % 3; column < symbol->columns; column += 3)
            if (symbol->cells[row * symbol->columns + column]) {
                dark++;
                shown += surface_grey(surface, pixel_of(symbol->rect.x0 + (column + 0.5) * symbol->module.x),
                                      pixel_of(symbol->rect.y0 + (row + 0.5) * symbol->module.y)) < PAPER_GREY;
            }
    return 4 * shown >= 3 * dark;
}

/* On a colour label the symbol keeps its colours: the darkest and the lightest along its middle. */
static void pick_colors(struct brush *brush, struct box old)
{
    const struct box middle =
        surface_box(brush->surface, (struct box){old.x0, (old.y0 + old.y1) / 2, old.x1, (old.y0 + old.y1) / 2 + 1});
    brush->ink = COLOR_WHITE;
    brush->paper = COLOR_BLACK;
    for (int y = middle.y0; y < middle.y1; y++)
        for (int x = middle.x0; x < middle.x1; x++) {
            const uint8_t *dot = canvas_at(brush->canvas, x, y);
            const struct color color = {dot[0], dot[1], dot[2]};
            brush->ink = color_grey(color) < color_grey(brush->ink) ? color : brush->ink;
            brush->paper = color_grey(color) > color_grey(brush->paper) ? color : brush->paper;
        }
}

/* Copies the first row of a box on the canvas to its others. */
static void repeat_row(struct canvas *canvas, struct box box)
{
    for (int y = box.y0 + 1; y < box.y1; y++)
        memcpy(canvas_at(canvas, box.x0, y), canvas_at(canvas, box.x0, box.y0),
               (size_t)box_width(box) * (size_t)canvas->channels);
}

static void paint_grid(const struct brush *brush, const struct found_symbol *symbol, const struct plan *plan)
{
    for (int row = 0; row < symbol->rows; row++) {
        const uint8_t *cells = symbol->cells + row * symbol->columns;
        const int y = plan->box.y0 + row * plan->module_y, height = symbol->sideways ? plan->module_y : 1;
        for (int column = 0, end = 0; column < symbol->columns; column = end) {
            while (end < symbol->columns && cells[end] == cells[column])
                end++;
            if (cells[column])
                fill(brush,
                     (struct box){plan->box.x0 + column * plan->module_x, y,
                                  plan->box.x0 + end * plan->module_x - brush->reduction, y + height},
                     brush->ink);
        }
        if (!symbol->sideways)
            repeat_row(brush->canvas, (struct box){plan->box.x0, y, plan->box.x1, y + plan->module_y});
    }
}

/* `rows` of the columns from x0 to x1, above (`end` 0) or below the body. */
static struct box beyond(struct box body, int end, int x0, int x1, int rows)
{
    return end ? (struct box){x0, body.y1, x1, body.y1 + rows} : (struct box){x0, body.y0 - rows, x1, body.y0};
}

static void erase_tails(const struct brush *brush, const struct found_symbol *symbol, struct box old, int end)
{
    for (int i = 0; i < symbol->columns; i += 2) {
        const struct element *bar = &symbol->elements[i];
        const int x0 = pixel_of(bar->from) - 1, x1 = pixel_of(bar->to) + 2;
        fill(brush, beyond(old, end, x0, x1, bar->tail[end]), brush->paper);
        /* The pale row in which a bar ends would be dithered to specks. */
        const int y = end ? old.y1 + bar->tail[end] : old.y0 - 1 - bar->tail[end];
        for (int x = x0; x < x1; x++) {
            const int grey = surface_grey(brush->surface, x, y);
            if (grey >= 128 && grey < color_grey(brush->paper))
                fill(brush, (struct box){x, y, x + 1, y + 1}, brush->paper);
        }
    }
}

/* Tails carry no data, so they go where the new bars would run into the digits between them. */
static bool tails_fit(const struct brush *brush, const struct found_symbol *symbol, const struct plan *plan, int end)
{
    for (int i = 0, x = plan->box.x0; i < symbol->columns; x += plan_element(plan, &symbol->elements[i++])) {
        const struct element *bar = &symbol->elements[i];
        if (bar->tail[end] > RAGGED_ROWS &&
            !surface_is_blank(brush->surface,
                              beyond(plan->box, end, x - 1, x + plan_element(plan, bar) + 1, bar->tail[end])))
            return false;
    }
    return true;
}

/* A bearer bar that ends with the old bars must reach as far as the new ones, or a slanted scan could leave early. */
static void extend_bearer(const struct brush *brush, const struct plan *plan, int end)
{
    const int most = THICKEST_BEARER * plan->module_x;
    int rows = most;
    for (int x = plan->old.x0 + 1; rows && x < plan->old.x1 - 1; x++)
        for (int row = 0; row < rows; row++)
            if (surface_grey(brush->surface, x, end ? plan->old.y1 + row : plan->old.y0 - 1 - row) >= 128)
                rows = row;
    if (rows < most)
        fill(brush, beyond(plan->box, end, plan->box.x0, plan->box.x1, rows), brush->ink);
}

static void paint_bars(const struct brush *brush, const struct found_symbol *symbol, const struct plan *plan)
{
    const struct box box = plan->box;
    bool tails[2];
    for (int end = 0; end < 2; end++) {
        erase_tails(brush, symbol, plan->old, end);
        extend_bearer(brush, plan, end);
        tails[end] = tails_fit(brush, symbol, plan, end);
    }
    for (int i = 0, x = box.x0; i < symbol->columns; x += plan_element(plan, &symbol->elements[i++])) {
        const struct element *bar = &symbol->elements[i];
        const int x1 = x + plan_element(plan, bar) - brush->reduction;
        if (i % 2)
            continue;
        fill(brush, (struct box){x, box.y0, x1, symbol->sideways ? box.y1 : box.y0 + 1}, brush->ink);
        for (int end = 0; end < 2; end++)
            if (tails[end] && bar->tail[end] > RAGGED_ROWS)
                fill(brush, beyond(box, end, x, x1, bar->tail[end]), brush->ink);
    }
    if (!symbol->sideways)
        repeat_row(brush->canvas, box);
}

/* Whether the label has the planned bars already, in pure ink and paper. */
static bool has_bars(const struct brush *brush, const struct found_symbol *symbol, const struct plan *plan)
{
    const int y = (plan->box.y0 + plan->box.y1) / 2;
    for (int i = 0, x = plan->box.x0; i < symbol->columns; i++)
        for (const int end = x + plan_element(plan, &symbol->elements[i]); x < end; x++)
            if (surface_grey(brush->surface, x, y) != color_grey(i % 2 ? brush->paper : brush->ink))
                return false;
    return true;
}

void redraw_symbol(struct canvas *canvas, const struct found_symbol *symbol, const struct plan *plan, int reduction)
{
    const bool bars = symbol->kind == FOUND_LINEAR || symbol->kind == FOUND_PDF417;
    struct brush brush = {canvas,
                          {canvas, symbol->sideways},
                          COLOR_BLACK,
                          COLOR_WHITE,
                          bars ? int_min(reduction, plan->module_x - 1) : 0};
    if (canvas->channels == 3)
        pick_colors(&brush, plan->old);
    if (symbol->kind == FOUND_LINEAR && !brush.reduction && has_bars(&brush, symbol, plan))
        return;
    fill(&brush, plan->clear, brush.paper);
    if (symbol->kind == FOUND_LINEAR)
        paint_bars(&brush, symbol, plan);
    else
        paint_grid(&brush, symbol, plan);
}
