/* Keeping a page's print inside the printable area, and finding what is cut where that cannot be done. */
#ifndef LABEL_EDGE_H
#define LABEL_EDGE_H

#include "find/find.h"
#include "label/fit.h"

/* What must not be lost of a page, in its points. A border or background that bleeds off the page is not part of it. */
struct print {
    struct rect text;  /* its glyphs */
    struct rect other; /* its shapes, and the ink of its pictures */
    struct rect all;   /* both, and the places of its directives */
};

/* The tools for looking at a page apart from its label. */
struct edge_tools {
    struct symbol_finder *finder;
    struct canvas scratch;
    struct pitch pitch;
};

/* Looks into a picture only if it reaches out of `visible`, a box on the canvas. */
bool edge_measure_print(struct edge_tools *tools, const struct page *page, const struct fit *fit, struct box visible,
                        struct print *print, struct fault *fault);

/* Whether a part of `area` of the page falls outside `visible` by more than rounding. */
bool edge_cuts(const struct fit *fit, struct rect area, struct box visible);

/* Moves the page, and shrinks it if that is not enough, until its print lies inside the fit's cell. */
bool edge_move_inside(struct edge_tools *tools, const struct page *page, const struct print *print, struct fit *fit,
                      struct fault *fault);

/*
 * Finds the application's barcodes in a drawing of all the page, whatever the label shows of it. `corner` is where that
 * drawing lies on the label's canvas. Returns NULL on failure.
 */
const struct found_symbols *edge_find_all(struct edge_tools *tools, const struct page *page, const struct fit *fit,
                                          struct box *corner, struct fault *fault);

enum { MOST_CUT_SYMBOLS = 16 };

struct cut_symbols {
    struct box boxes[MOST_CUT_SYMBOLS]; /* on the canvas, and beyond it */
    size_t count;
};

/* Finds the application's barcodes that are not wholly inside `visible`. */
bool edge_find_cut_symbols(struct edge_tools *tools, const struct page *page, const struct fit *fit, struct box visible,
                           struct cut_symbols *cut, struct fault *fault);

#endif
