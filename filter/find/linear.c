/*
 * Linear symbols. A scan line's elements are taken from a wide space up to the next one, and widths.c confirms them.
 * The height of the bars is then measured on the label itself. The rows that hold every bar are the body; a bar that
 * goes on beyond them, as a guard bar does, has a tail.
 */
#include "find/scanner.h"
#include "find/surroundings.h"
#include "find/widths.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/*
 * In modules. It is between the mean element of an EAN, 1.6, and of a Code 128, 1.83, and is used for unknown bars.
 */
static const double mean_element = 1.8;

/* In pixels. Rounding alone makes equal bars differ by one. */
static const double least_width_change = 1.1;

enum {
    LEAST_HEIGHT = 8,          /* in dots */
    LEAST_UNKNOWN_HEIGHT = 24, /* of bars that are worth a note although they cannot be read */
    OPENING = 12               /* elements, enough for a mean width */
};

/* In mean widths of an element, which is 1.5 to 2 modules: no space inside a symbol is wider than 4. */
static const double LEAST_MARGIN = 2.6, MOST_SPACE = 3;

/* How many rows from `y` on, up to `most`, are as dark or as light in column x as row `reference` is. */
static int count_alike(struct surface surface, struct tones tones, int x, int reference, int y, int direction, int most)
{
    const int grey = surface_grey(surface, x, reference);
    const bool dark = grey < tones_threshold(tones);
    return surface_count(surface, x, y, direction, dark ? 0 : (grey + tones.ink + 1) / 2,
                         dark ? (grey + tones.paper) / 2 : 255, most);
}

/* The column in which an element shows plainly on the label, or -1: a narrow one may not. */
static int column_of(struct surface surface, const struct found_symbol *symbol, int index, int row)
{
    const int x = pixel_of((symbol->elements[index].from + symbol->elements[index].to) / 2);
    const int grey = surface_grey(surface, x, row);
    return (grey < tones_threshold(symbol->tones)) == (index % 2 == 0) ? x : -1;
}

/* The rows beside `row` that hold every bar and space. */
static int measure_body(struct surface surface, const struct found_symbol *symbol, int row, int direction)
{
    int rows = -1;
    for (int parity = 0; parity < 2 && (parity == 0 || rows > 0); parity++)
        for (int i = parity; i < symbol->columns; i += 2) {
            const int x = column_of(surface, symbol, i, row);
            if (x >= 0)
                rows =
                    count_alike(surface, symbol->tones, x, row, row + direction, direction, rows < 0 ? INT_MAX : rows);
        }
    return rows;
}

/* The rows from `y` on in which a bar goes on with paper on both sides. */
static int measure_tail(struct surface surface, const struct found_symbol *symbol, int index, int row, int y,
                        int direction)
{
    const struct element *bar = &symbol->elements[index];
    const int x = column_of(surface, symbol, index, row);
    const double aside = fmax(1, symbol->module.x / 2);
    const int sides[] = {pixel_of(bar->from - aside), pixel_of(bar->to + aside)};
    int rows = x < 0 ? 0 : count_alike(surface, symbol->tones, x, row, y, direction, INT_MAX);
    for (int side = 0; side < 2; side++)
        if (sides[side] >= 0 && surface_grey(surface, sides[side], row) >= tones_threshold(symbol->tones))
            rows = count_alike(surface, symbol->tones, sides[side], row, y, direction, rows);
    return rows;
}

/* Guard bars, and the bars beside a notch for text, include the outer ones. Other long tails are text that touches. */
static void measure_tails(struct surface surface, struct found_symbol *symbol, int row, int end)
{
    const int y = end ? (int)symbol->rect.y1 : (int)symbol->rect.y0 - 1, last = symbol->columns - 1;
    for (int i = 0; i <= last; i += 2)
        symbol->elements[i].tail[end] = measure_tail(surface, symbol, i, row, y, end ? 1 : -1);
    const int outer = int_max(symbol->elements[0].tail[end], symbol->elements[last].tail[end]);
    for (int i = 0; i <= last; i += 2) {
        int *tail = &symbol->elements[i].tail[end];
        if (*tail > outer + RAGGED_ROWS)
            *tail = outer > RAGGED_ROWS ? outer : 0;
        symbol->tail[end] = int_max(symbol->tail[end], *tail);
    }
}

/* Sets the symbol's top and bottom, and returns its height. */
static int measure_height(struct surface surface, struct found_symbol *symbol, int row)
{
    symbol->rect.y0 = row - measure_body(surface, symbol, row, -1);
    symbol->rect.y1 = row + 1 + measure_body(surface, symbol, row, 1);
    if (rect_is_empty(symbol->rect))
        return 0;
    if (symbol_follow_slant(surface, symbol, row)) {
        symbol->doubt = symbol->doubt ? symbol->doubt : "it is slanted";
        return (int)(symbol->rect.y1 - symbol->rect.y0);
    }
    const int height = (int)(symbol->rect.y1 - symbol->rect.y0);
    measure_tails(surface, symbol, row, 0);
    measure_tails(surface, symbol, row, 1);
    if (!symbol->doubt && 3 * int_max(symbol->tail[0], symbol->tail[1]) > 2 * height)
        symbol->doubt = "something is drawn over it";
    symbol->composite = !symbol->doubt && symbol_has_separator(surface, symbol, row);
    if (symbol->composite)
        symbol->doubt = COMPOSITE_DOUBT;
    return height;
}

/* The elements from `first` on, which are the same down to row `below`. */
static void add_symbol(struct scanner *scanner, const struct row *row, size_t first, int below,
                       const struct widths *widths, const char *doubt)
{
    const struct view *view = row->view;
    struct element *elements = calloc(widths->count, sizeof *elements);
    if (!elements) {
        scanner->out_of_memory = true;
        return;
    }
    for (size_t i = 0; i < widths->count; i++) {
        const double a = view->origin.x + view->pixel.x * row->direction * row->edges[first + i];
        const double b = view->origin.x + view->pixel.x * row->direction * row->edges[first + i + 1];
        elements[row->direction > 0 ? i : widths->count - 1 - i] =
            (struct element){.width = doubt ? '1' : widths->of[i], .from = fmin(a, b), .to = fmax(a, b)};
    }
    struct found_symbol symbol = {.kind = FOUND_LINEAR,
                                  .sideways = view->sideways,
                                  .rect = {.x0 = elements[0].from, .x1 = elements[widths->count - 1].to},
                                  .module = {.x = widths->module * view->pixel.x},
                                  .quiet = widths->retail ? 11 : 10,
                                  .fringe = fringe_for(view->pixel.x),
                                  .tones = view_tones(view),
                                  .doubt = doubt,
                                  .columns = (int)widths->count,
                                  .elements = elements,
                                  .ratio = widths->ratio,
                                  .unchecked = widths->unchecked,
                                  .retail = widths->retail};
    const int middle = pixel_of(view->origin.y + view->pixel.y * (row->y + below + 1) / 2);
    const int height = measure_height((struct surface){scanner->canvas, view->sideways}, &symbol, middle);
    scanner->work += (double)height * symbol.columns;
    if (height >= (doubt ? LEAST_UNKNOWN_HEIGHT : LEAST_HEIGHT) && height >= 4 * symbol.module.x)
        found_symbols_add(&scanner->found, &symbol);
    else
        free(elements);
}

static bool continues_down(const struct row *row, size_t element, int below)
{
    const int x = pixel_of(row->direction * (row->edges[element] + row->edges[element + 1]) / 2);
    return abs(view_at(row->view, x, row->y) - view_at(row->view, x, below)) < row->view->contrast / 2;
}

static double mean_width(const struct row *row, size_t first, size_t count)
{
    return (row->edges[first + count] - row->edges[first]) / (double)count;
}

/* How many elements from the bar `first` on continue down to row `below`, up to the last bar before a margin. */
static size_t count_elements(const struct row *row, size_t first, int below)
{
    size_t count = 1;
    for (size_t space = first + 1; space + 1 < row->count && count + 2 < MOST_ELEMENTS; space += 2, count += 2)
        if (row_width(row, space) > MOST_SPACE * mean_width(row, first, count > OPENING ? count : OPENING) ||
            !continues_down(row, space, below) || !continues_down(row, space + 1, below))
            break;
    return count;
}

/* Plain stripes and four-state codes have bars of one width. */
static bool looks_like_barcode(const struct row *row, size_t first, size_t count)
{
    size_t changes = 0;
    for (size_t i = first; i + 2 < first + count; i += 2)
        changes += fabs(row_width(row, i) - row_width(row, i + 2)) >
                   fmax(mean_width(row, first, count) / 3, least_width_change);
    return changes >= count / 6;
}

/* Returns the elements that it has dealt with. */
static size_t read_bars(struct scanner *scanner, const struct row *row, size_t first, int below)
{
    const struct found_symbol *known =
        found_symbols_at(&scanner->found, row->view, row->direction * row->edges[first + OPENING], row->y + 0.5);
    const int known_columns = known && !known->doubt ? known->columns : 0;
    /* Another row of a retail symbol may cross its add-on. */
    const size_t count = known_columns && !known->retail ? 0 : count_elements(row, first, below);
    scanner->work += 16 * (double)count;
    if (count < LEAST_ELEMENTS)
        return 0;

    /* A rule may stand too close to either end to be told from a bar. */
    struct widths widths;
    for (size_t before = 0; before <= 2; before += 2)
        for (size_t after = 0; after <= 2 && count - before - after >= LEAST_ELEMENTS; after += 2) {
            const size_t start = first + before;
            if (!widths_read(row->edges + start, count - before - after, &widths))
                continue;
            if (widths.retail)
                widths_read_add_on(row->edges + start, row->count - start, &widths);
            if ((int)widths.count > known_columns)
                add_symbol(scanner, row, start, below, &widths, NULL);
            return before + widths.count;
        }
    if (!known && row->direction < 0 && looks_like_barcode(row, first, count)) {
        widths = (struct widths){.count = count, .module = mean_width(row, first, count) / mean_element};
        add_symbol(scanner, row, first, below, &widths, "its bars pass the checks of no known symbology");
    }
    return 0;
}

void find_linear(struct scanner *scanner, const struct row *row)
{
    const int below = (int)fmin(row->y + ceil(LEAST_HEIGHT / row->view->pixel.y), row->view->height - 1);
    for (size_t first = 0; first + LEAST_ELEMENTS < row->count; first += 2)
        if (first == 0 || row_width(row, first - 1) > LEAST_MARGIN * mean_width(row, first, OPENING))
            first += read_bars(scanner, row, first, below) / 2 * 2;
}
