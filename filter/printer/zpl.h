/* The parts of ZPL II that have a file of their own, or that ESC/Label shares. */
#ifndef PRINTER_ZPL_H
#define PRINTER_ZPL_H

#include "printer/language.h"

enum { ZPL_MOST_COPIES = 99999999 };

/* Adds the label's dots as ^GF fields. */
bool zpl_graphic(struct printer *printer, const struct raster *label, struct fault *fault);

/* Ends a format: what happens after printing, the copies, and ^XZ. */
bool zpl_print(struct printer *printer, struct batch batch, struct fault *fault);

#endif
