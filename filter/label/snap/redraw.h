/* Painting a symbol anew. */
#ifndef SNAP_REDRAW_H
#define SNAP_REDRAW_H

#include "label/snap/plan.h"

/* Whether the label shows ink where the symbol has it: a picture can be hidden, or nearly transparent. */
bool symbol_is_shown(const struct canvas *canvas, const struct found_symbol *symbol);

/* `reduction` is the dots to take off each bar. */
void redraw_symbol(struct canvas *canvas, const struct found_symbol *symbol, const struct plan *plan, int reduction);

#endif
