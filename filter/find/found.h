/* The barcodes found on a page, each with its modules or its elements, and its place on the canvas. */
#ifndef FIND_FOUND_H
#define FIND_FOUND_H

#include "find/view.h"

enum found_kind { FOUND_LINEAR, FOUND_PDF417, FOUND_DATAMATRIX, FOUND_QR, FOUND_AZTEC };

/* Rounding and blur make bars differ in length by up to this. */
enum { RAGGED_ROWS = 2 };

/* A bar or a space. */
struct element {
    char width;      /* in modules, counted from '0'; or 'w' for a wide one of Code 39, ITF or Codabar */
    double from, to; /* where it was drawn */
    int tail[2];     /* the rows by which a bar passes the others at the top and at the bottom, as guard bars do */
};

/* Lengths are dots. x runs along the symbol's rows, which is down the canvas if it is sideways. */
struct found_symbol {
    enum found_kind kind;
    bool sideways;
    struct rect rect;    /* without the quiet zone; of a linear symbol, the rows that hold all its bars */
    struct point module; /* as drawn */
    int quiet;           /* the modules that its standard asks for */
    int fringe;          /* how far its blurred edge may reach past `rect` */
    struct tones tones;  /* on the page */
    size_t view;         /* in which it was found */
    const char *doubt;   /* why it must be left; NULL once it is confirmed */

    int columns, rows; /* of a grid; a linear symbol has a column for each element */
    uint8_t *cells;    /* a grid's modules, 1 for dark */

    struct element *elements; /* from left to right, a bar first */
    double ratio;             /* of wide to narrow */
    bool unchecked;           /* a part of such a symbol can pass for a whole one */
    bool composite;           /* it is the linear part of a GS1 Composite symbol */
    bool retail;              /* an add-on may belong to it */
    int tail[2];              /* the longest of its bars' tails */
};

#define COMPOSITE_DOUBT "it is part of a GS1 Composite symbol, whose two parts must stay in line"

/* A pixel that is only partly ink shows in full, and a picture's edges are rounded to dots. */
static inline int fringe_for(double pixel)
{
    return 2 + dots_round(pixel);
}

/* More than fit on any label; it bounds the work for a page. */
enum { MOST_FOUND_SYMBOLS = 256 };

struct found_symbols {
    struct found_symbol items[MOST_FOUND_SYMBOLS];
    size_t count;
    size_t view; /* the number of the one being searched */
};

const char *found_kind_name(enum found_kind kind);

/* In the canvas's axes, tails included. */
struct rect found_symbol_area(const struct found_symbol *symbol);

/* Likewise, but with the quiet zone that its standard asks for. */
struct box found_symbol_zone(const struct found_symbol *symbol);

/* The symbol at a point of a view, or NULL. */
const struct found_symbol *found_symbols_at(const struct found_symbols *found, const struct view *view, double x,
                                            double y);

/* Takes over the symbol's memory. Of two in one place, the confirmed one stays, or else the one with more columns. */
void found_symbols_add(struct found_symbols *found, const struct found_symbol *symbol);

/* The last one takes its place. */
void found_symbols_remove(struct found_symbols *found, size_t index);

void found_symbols_clear(struct found_symbols *found);

#endif
