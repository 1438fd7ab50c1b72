/* What lies just above and below a linear symbol's bars, and may forbid moving them. */
#ifndef FIND_SURROUNDINGS_H
#define FIND_SURROUNDINGS_H

#include "find/found.h"
#include "find/surface.h"

/*
 * Whether the bars go on beyond the symbol's rows, but drift sideways. If so, its rectangle grows to hold all of them.
 * `row` is one that shows every bar.
 */
bool symbol_follow_slant(struct surface surface, struct found_symbol *symbol, int row);

/* Whether the separator pattern of a GS1 Composite symbol (ISO/IEC 24723) stands on either end of the bars. */
bool symbol_has_separator(struct surface surface, const struct found_symbol *symbol, int row);

#endif
