/* Clearing a tinted or coloured ground from under a symbol, where it would be dithered into the spaces. */
#ifndef SNAP_GROUND_H
#define SNAP_GROUND_H

#include "find/found.h"

/* Makes the symbol black and its spaces and quiet zone white, inside `clip`. Dark bars on white paper are left alone.
 */
void clear_ground(struct canvas *canvas, struct box clip, const struct found_symbol *symbol);

#endif
