/* Where a page's marks could make up a barcode. Only these regions are looked at. */
#ifndef FIND_REGIONS_H
#define FIND_REGIONS_H

#include "find/find.h"

enum region_kind {
    REGION_CELLS,        /* many small shapes with upright edges; first, since a grid explains the bars in it */
    REGION_BARS_ALONG_X, /* upright bars side by side, or glyphs that show as such */
    REGION_BARS_ALONG_Y,
    REGION_PICTURES, /* one picture, or several that adjoin */
    REGION_KINDS
};

/* Lengths are dots on the canvas. */
struct region {
    struct rect box;
    struct rect reach;  /* a piece that reaches into this belongs to the region */
    struct point grain; /* the finest detail along each axis: a narrow bar, a module, a pixel */
    size_t weight;      /* its bars, segments or pictures */
    size_t mark;        /* the first of them */
};

/* It bounds the work for each mark. Past it, the lightest region gives way. */
enum { MOST_REGIONS = 256 };

struct regions {
    struct region items[MOST_REGIONS];
    size_t count;
    struct region open; /* the one that took the last piece: most marks follow their neighbours */
};

/* Each list holds only regions with enough in them for a barcode. */
void regions_find(const struct find_request *request, const struct canvas *canvas, struct regions lists[REGION_KINDS]);

#endif
