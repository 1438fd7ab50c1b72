/* Choosing a symbol's whole module and its place. */
#ifndef SNAP_PLAN_H
#define SNAP_PLAN_H

#include "find/found.h"
#include "find/surface.h"
#include "label/snap/snap.h"

/* In dots, along the symbol's own axes. */
struct plan {
    int module_x, module_y;
    int wide;         /* a wide element */
    struct box old;   /* the ink that is replaced */
    struct box box;   /* the new symbol */
    struct box clear; /* all that may be blanked: both of those, and the quiet zone as far as it is free */
};

static inline int plan_element(const struct plan *plan, const struct element *element)
{
    return element->width == 'w' ? plan->wide : (element->width - '0') * plan->module_x;
}

/* How many of the symbol's dots along x are as long as a dot across the head. */
double plan_density(const struct found_symbol *symbol, struct pitch pitch);

/* Returns NULL, or why `symbol`, one of `all`, must be left. */
const char *plan_symbol(const struct snap_request *request, const struct canvas *canvas,
                        const struct found_symbols *all, const struct found_symbol *symbol, struct plan *plan);

#endif
