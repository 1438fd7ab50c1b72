/* Where everything in a barcode goes, as it stands upright: in dots, x along the reading direction and y down. */
#ifndef SYMBOL_LAYOUT_H
#define SYMBOL_LAYOUT_H

#include "symbol/postal.h"
#include "symbol/shape.h"

/* Sizes of type, in ems. */
#define CAPTION_LINE 1.15
#define CAPTION_BASELINE 0.9 /* from the top of a line */

struct layout {
    struct pitch pitch;
    int module_x, module_y;
    int wide;                  /* a wide bar or space, in a type with two widths; else 0 */
    int row;                   /* from one row of modules to the next; a linear symbol's bar height */
    int reduction;             /* taken off each bar */
    int bearer_x, bearer_y;    /* the thickness of the upright and of the level bearer bars */
    struct postal_bars postal; /* of a four-state symbol, whose module is half their pitch */
    int width, height;

    struct box body; /* every symbol with its quiet zone, inside the bearer bars */
    struct box grids[BARCODE_MOST_SYMBOLS];

    const char *text; /* of the human-readable line; NULL if it is off */
    struct point em;
    int text_top, line_height;
    bool overhangs;  /* it is wider than its 2D symbol, and starts at the symbol's left edge */
    double line_ems; /* the room in a line of `text` */
};

/* Reads the shape's turn, modules and bar height; not its size, which this finds. */
void layout_make(const struct barcode *barcode, const struct barcode_settings *settings,
                 const struct barcode_shape *shape, struct layout *layout);

/* The pitch along the axes of something that is turned on the canvas. */
static inline struct pitch pitch_upright(struct pitch pitch, enum turn turn)
{
    return turn_is_sideways(turn) ? (struct pitch){pitch.y, pitch.x} : pitch;
}

/* Whether the symbol is of bars whose height is free, in one row or stacked. */
static inline bool is_linear(const struct dotpitch_symbol *symbol)
{
    return symbol->layout == DOTPITCH_LAYOUT_LINEAR || symbol->layout == DOTPITCH_LAYOUT_STACKED;
}

static inline bool is_pdf417(enum dotpitch_type type)
{
    return type == DOTPITCH_PDF417 || type == DOTPITCH_PDF417_COMPACT || type == DOTPITCH_MICROPDF417;
}

/* Whether BarReduction applies. */
static inline bool has_bars(const struct dotpitch_symbol *symbol)
{
    return is_linear(symbol) || is_pdf417(symbol->type) || symbol->layout == DOTPITCH_LAYOUT_FOUR_STATE;
}

/* The height in modules that the standard gives a DataBar, separators included; 0 for most other types. */
int standard_height(const struct dotpitch_symbol *symbol);

/* The height of one row of modules, in dots. */
int row_height(const struct layout *layout, const struct dotpitch_symbol *symbol, size_t row);

/* The column after the run of equal modules that starts at `column`. */
size_t run_end(const uint8_t *row, size_t columns, size_t column);

/* The dots of a run of modules along a row. */
static inline int run_width(const struct layout *layout, size_t modules)
{
    return layout->wide && modules > 1 ? layout->wide : (int)modules * layout->module_x;
}

/* The bytes of `text` that go on a line with room for `ems`: at least one character, and whole words if it can. */
size_t caption_line(const char *text, double ems);

#endif
