/* Drawing the results on the scan. */
#ifndef VERIFY_MARKS_H
#define VERIFY_MARKS_H

#include "verify/symbols.h"

/* Outlines each symbol in the colour of its grade, with a dot at its top left corner, and tints its flaws. */
void marks_draw(struct canvas *canvas, const struct scanned_symbols *symbols);

/* Tints an area red. */
void marks_draw_fault(struct canvas *canvas, const struct quad *area);

#endif
