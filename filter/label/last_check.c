#include "label/last_check.h"

#include <string.h>

/* The tips of letters beside a two-dimensional symbol do no harm; a rule along one side, a quarter, does. */
enum { CROWDED_PERCENT = 15 };

struct kept_symbol {
    struct box box;
    int margin_x, margin_y;
};

struct finished {
    const struct raster *label;
    struct finishing finishing;
};

/* Each row is kept as a flag that says whether it differs from the row above, and then its greys if it does. */
void last_check_add(struct last_check *check, const struct canvas *canvas, struct box box, int margin_x, int margin_y)
{
    box = box_intersect(box, canvas_box(canvas));
    if (box_is_empty(box))
        return;
    buffer_add(&check->symbols, &(struct kept_symbol){box, margin_x, margin_y}, sizeof(struct kept_symbol));
    const size_t width = (size_t)box_width(box);
    for (int y = box.y0; y < box.y1; y++) {
        const uint8_t *row = canvas_at(canvas, box.x0, y);
        const bool differs =
            y == box.y0 || memcmp(row, canvas_at(canvas, box.x0, y - 1), width * (size_t)canvas->channels) != 0;
        buffer_add_byte(&check->dots, differs);
        if (differs && canvas->channels == 1)
            buffer_add(&check->dots, row, width);
        for (int x = box.x0; differs && canvas->channels != 1 && x < box.x1; x++)
            buffer_add_byte(&check->dots, canvas_grey(canvas, x, y));
    }
}

static int finished_column(const struct finished *finished, int x)
{
    return (finished->finishing.mirror ? (int)finished->label->width - 1 - x : x) + finished->finishing.across;
}

/* The raster's row for a row of the canvas, or NULL if it is off the label. */
static const uint8_t *finished_row(const struct finished *finished, int y)
{
    y += finished->finishing.down;
    return y >= 0 && (size_t)y < finished->label->height ? raster_row(finished->label, (size_t)y) : NULL;
}

/* Nothing is printed off the label, so that is white. */
static inline int grey_in_row(const struct finished *finished, const uint8_t *row, int x)
{
    x = finished_column(finished, x);
    if (!row || x < 0 || (size_t)x >= finished->label->width)
        return 255;
    if (finished->label->format == RASTER_RGB)
        return color_grey((struct color){row[3 * x], row[3 * x + 1], row[3 * x + 2]});
    return row[x / 8] >> (7 - x % 8) & 1 ? 0 : 255;
}

static bool rows_are_equal(const struct finished *finished, struct box box, int a, int b)
{
    const uint8_t *first = finished_row(finished, a), *second = finished_row(finished, b);
    const int ends[] = {finished_column(finished, box.x0), finished_column(finished, box.x1 - 1)};
    const int from = int_max(int_min(ends[0], ends[1]), 0) / 8;
    const int to = int_min(int_max(ends[0], ends[1]), (int)finished->label->width - 1) / 8;
    return first && second && finished->label->format == RASTER_BLACK && from <= to &&
           memcmp(first + from, second + from, (size_t)(to - from) + 1) == 0;
}

/* Steps `dots` past the symbol's rows. A grey dot, as in a picture that needed no redrawing, may become either. */
static bool is_whole(const struct finished *finished, struct box box, const uint8_t **dots)
{
    bool whole = true;
    const uint8_t *drawn = NULL;
    for (int y = box.y0; y < box.y1; y++) {
        const bool differs = *(*dots)++;
        if (differs) {
            drawn = *dots;
            *dots += box_width(box);
        } else if (rows_are_equal(finished, box, y, y - 1)) {
            continue;
        }
        const uint8_t *row = finished_row(finished, y);
        for (int x = box.x0; drawn && x < box.x1; x++) {
            const int grey = drawn[x - box.x0];
            whole &= grey_in_row(finished, row, x) == grey || (grey != 0 && grey != 255);
        }
    }
    return whole;
}

static int count_dark(const struct finished *finished, struct box box)
{
    int count = 0;
    for (int y = box.y0; y < box.y1; y++) {
        const uint8_t *row = finished_row(finished, y);
        for (int x = box.x0; x < box.x1; x++)
            count += grey_in_row(finished, row, x) < 128;
    }
    return count;
}

/* One scan line that is clear at both ends is all that a linear symbol needs. */
static bool has_clear_line(const struct finished *finished, const struct kept_symbol *symbol)
{
    const struct box b = symbol->box;
    for (int y = b.y0; symbol->margin_x && y < b.y1; y++)
        if (!count_dark(finished, (struct box){b.x0 - symbol->margin_x, y, b.x0 - 1, y + 1}) &&
            !count_dark(finished, (struct box){b.x1 + 1, y, b.x1 + symbol->margin_x, y + 1}))
            return true;
    for (int x = b.x0; symbol->margin_y && x < b.x1; x++)
        if (!count_dark(finished, (struct box){x, b.y0 - symbol->margin_y, x + 1, b.y0 - 1}) &&
            !count_dark(finished, (struct box){x, b.y1 + 1, x + 1, b.y1 + symbol->margin_y}))
            return true;
    return false;
}

static bool is_crowded(const struct finished *finished, const struct kept_symbol *symbol)
{
    const int x = symbol->margin_x, y = symbol->margin_y;
    if (!x || !y)
        return (x || y) && !has_clear_line(finished, symbol);
    const struct box b = symbol->box;
    const struct box sides[] = {{b.x0, b.y0 - y, b.x1, b.y0},
                                {b.x0, b.y1, b.x1, b.y1 + y},
                                {b.x0 - x, b.y0, b.x0, b.y1},
                                {b.x1, b.y0, b.x1 + x, b.y1}};
    int dark = 0;
    for (size_t i = 0; i < COUNT(sides); i++)
        dark += count_dark(finished, sides[i]);
    return 100 * (int64_t)dark > CROWDED_PERCENT * 2 * ((int64_t)box_width(b) * y + (int64_t)box_height(b) * x);
}

bool last_check_run(struct last_check *check, const struct raster *label, struct finishing finishing,
                    struct last_findings *findings)
{
    *findings = (struct last_findings){0};
    if (check->symbols.failed || check->dots.failed)
        return false;
    const struct finished finished = {label, finishing};
    const uint8_t *dots = check->dots.bytes;
    for (size_t at = 0; at < check->symbols.length; at += sizeof(struct kept_symbol)) {
        struct kept_symbol symbol;
        memcpy(&symbol, check->symbols.bytes + at, sizeof symbol);
        if (!is_whole(&finished, symbol.box, &dots) && findings->damaged++ == 0)
            findings->first_damaged = symbol.box;
        if (is_crowded(&finished, &symbol) && findings->crowded++ == 0)
            findings->first_crowded = symbol.box;
    }
    check->symbols.length = check->dots.length = 0;
    return true;
}

void last_check_free(struct last_check *check)
{
    buffer_free(&check->symbols);
    buffer_free(&check->dots);
}
