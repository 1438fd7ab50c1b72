/*
 * The scanner reads scan lines (rows) across a view. A row is the list of its edges, where dark runs start and end. An
 * element is the bar or space between two edges. Each symbology's function gets every row, and follows up what it sees
 * there.
 */
#ifndef FIND_SCANNER_H
#define FIND_SCANNER_H

#include "find/found.h"
#include "find/grid_axis.h"

struct numbers {
    double *items;
    size_t count, capacity;
};

/* Starts as {0}, and keeps its memory from view to view. */
struct scanner {
    const struct canvas *canvas; /* the label */
    struct found_symbols found;
    struct numbers row;   /* the edges of the row in hand */
    struct numbers probe; /* those of another row */
    struct numbers pool;  /* all of a grid's along one axis */
    double work;          /* the pixels looked at on this page */
    bool out_of_memory;
};

enum sought { SEEK_ALONG_X = 1, SEEK_ALONG_Y = 2, SEEK_GRIDS = 4, SEEK_ALL = 7 };

/* In pixels looked at. A label at 600 dpi takes a twentieth of it. Past it, the rest of the page is left as it is. */
#define MOST_WORK 4e8

static inline bool scanner_may_go_on(const struct scanner *scanner)
{
    return scanner->work < MOST_WORK && scanner->found.count < MOST_FOUND_SYMBOLS && !scanner->out_of_memory;
}

/* No module is lower than `step` pixels. */
void scanner_search(struct scanner *scanner, const struct view *view, enum sought sought, int step);
void scanner_free(struct scanner *scanner);

struct row {
    const struct view *view;
    int y;
    int direction;       /* 1, or -1 when the row is read from right to left */
    const double *edges; /* multiplied by the direction, so that they rise */
    size_t count;
};

static inline double row_width(const struct row *row, size_t element)
{
    return row->edges[element + 1] - row->edges[element];
}

/* Whether the elements from `first` on are as wide as the digits say. Gives the width of a module. */
bool row_matches(const struct row *row, size_t first, const char *widths, double *module);

/* Whether a confirmed symbol is known at this place in the row. */
bool row_is_taken(const struct scanner *scanner, const struct row *row, double edge);

void find_linear(struct scanner *scanner, const struct row *row);
void find_pdf417(struct scanner *scanner, const struct row *row);
void find_datamatrix(struct scanner *scanner, const struct row *row);
void find_qr(struct scanner *scanner, const struct row *row);
void find_aztec(struct scanner *scanner, const struct row *row);

/* Returns false, and notes it in `scanner`, if memory is short. */
bool scanner_reserve(struct scanner *scanner, struct numbers *numbers, size_t count);

/* The edges of row `y` from x0 to x1, in search->probe. */
struct row scanner_probe(struct scanner *scanner, const struct view *view, double y, double x0, double x1);

#endif
