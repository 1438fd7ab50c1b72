/* Looking for barcodes in a view. Each finder is given the edges of one row, and follows up what it sees there. */
#ifndef FIND_SEARCH_H
#define FIND_SEARCH_H

#include "find/comb.h"
#include "find/sighting.h"

struct numbers {
    double *items;
    size_t count, capacity;
};

/* Starts as {0}, and keeps its memory from view to view. */
struct search {
    const struct canvas *canvas; /* the label */
    struct sightings found;
    struct numbers row;   /* the edges of the row in hand */
    struct numbers probe; /* those of another row */
    struct numbers pool;  /* all of a grid's along one axis */
    double work;          /* the pixels looked at on this page */
    bool out_of_memory;
};

enum sought { SEEK_ALONG_X = 1, SEEK_ALONG_Y = 2, SEEK_GRIDS = 4, SEEK_ALL = 7 };

/* Some twenty times what a label at 600 dpi takes. Past it, the rest of the page is left as it is. */
static inline bool search_may_go_on(const struct search *search)
{
    return search->work < 4e8 && search->found.count < MOST_SIGHTINGS && !search->out_of_memory;
}

/* No module is lower than `step` pixels. */
void search_view(struct search *search, const struct view *view, enum sought sought, int step);
void search_free(struct search *search);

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
bool row_is_taken(const struct search *search, const struct row *row, double edge);

void find_linear(struct search *search, const struct row *row);
void find_pdf417(struct search *search, const struct row *row);
void find_datamatrix(struct search *search, const struct row *row);
void find_qr(struct search *search, const struct row *row);
void find_aztec(struct search *search, const struct row *row);

/* Returns false, and notes it in `search`, if memory is short. */
bool search_reserve(struct search *search, struct numbers *numbers, size_t count);

/* The edges of row `y` from x0 to x1, in search->probe. */
struct row search_probe(struct search *search, const struct view *view, double y, double x0, double x1);

#endif
