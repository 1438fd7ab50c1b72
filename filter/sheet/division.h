/* The pieces into which a sheet is divided, and the rules that divide it. A rule that does not apply adds no piece. */
#ifndef SHEET_DIVISION_H
#define SHEET_DIVISION_H

#include "sheet/region.h"

enum piece_kind {
    PIECE_LABEL,
    PIECE_REST,
    PIECE_UNDECIDED /* one side of a cut line, which no other rule divides */
};

struct piece {
    struct rect box;
    enum piece_kind kind;
};

enum { MOST_CUTS = 100 }; /* along one axis of a grid */

/* The lines along which a grid is cut, in order. */
struct cuts {
    double at[MOST_CUTS];
    size_t count;
};

struct division {
    struct ink *ink;
    struct point stock; /* the printable area's width and its greatest length, in points */
    struct piece *pieces;
    size_t count, capacity;
    struct cuts grid[2]; /* by axis: the cuts of the last grid, which the next page may share */
};

void division_add(struct division *division, struct rect box, enum piece_kind kind);

/* The largest scale, up to 1, at which `box` fits the stock in either direction. */
double division_scale(const struct division *division, struct rect box);

/* Whether a frame has the size of the stock, or of a 4x6 inch or A6 shipping label. */
bool division_is_stock_size(const struct division *division, struct rect box);

/* Adds the print of each cell that is not blank as a label. The outer cells reach to the edges of `region`. */
void division_add_cells(struct division *division, struct rect region, const struct cuts cuts[2]);

/* Whether any content in `region` lies across the line at `place` on `axis`. */
bool division_cuts_ink(const struct division *division, struct rect region, enum axis axis, double place);

/* ---- guides.c ---- */

/* Finds a cut or fold line across `region`, turns its blobs into guides, and gives the two sides. */
bool find_cut_line(struct division *division, struct rect region, struct rect sides[2]);

bool divide_at_crosses(struct division *division, struct rect region);

/* Turns into guides the short lines in the margins that show where a sheet of labels is cut. */
bool find_crop_marks(struct division *division);

/* Turns into guides the ruled lines that run from edge to edge of the page in both directions. */
bool find_page_ruling(struct division *division);

/* ---- grid.c, tiles.c and clusters.c ---- */

bool divide_grid(struct division *division, struct rect region);
bool divide_tiles(struct division *division);
bool divide_clusters(struct division *division, struct rect region);

/* ---- divide.c ---- */

/* Tries the rules in turn. Returns false, with no piece, if the page is not plainly meant to be cut. */
bool divide_page(struct division *division);

#endif
