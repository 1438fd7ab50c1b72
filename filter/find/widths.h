/* The widths of a linear symbol's bars and spaces, confirmed by the rules of its symbology. */
#ifndef FIND_WIDTHS_H
#define FIND_WIDTHS_H

#include <stdbool.h>
#include <stddef.h>

enum { LEAST_ELEMENTS = 25, MOST_ELEMENTS = 1024 };

struct widths {
    size_t count;
    char of[MOST_ELEMENTS]; /* as in struct element */
    double module;          /* in the edges' unit */
    double ratio;           /* of wide to narrow */
    bool unchecked, retail; /* as in struct found_symbol */
};

/* Reads `count` elements, from the bar that starts the symbol to the one that ends it; `edges` has one more. */
bool widths_read(const double *edges, size_t count, struct widths *widths);

/* Adds to a retail symbol the add-on that follows it, if there is one. `edge_count` is that of the whole row. */
void widths_read_add_on(const double *edges, size_t edge_count, struct widths *widths);

#endif
