/* The parts of ZPL II that have a file of their own, or that ESC/Label shares. */
#ifndef PRINTER_ZPL_H
#define PRINTER_ZPL_H

#include "printer/language.h"

enum { ZPL_MOST_COPIES = 99999999 };

/* Adds `size` bytes of rows as the data of a ^GF or ~DG. */
bool zpl_bitmap(struct printer *printer, const uint8_t *rows, size_t row_size, size_t size, struct fault *fault);

/* Before a format: brings the stored background up to date, and points `label` to the dots that it lacks. */
bool zpl_background_split(struct printer *printer, struct raster *label, struct fault *fault);

/* Inside the format: draws the background, if one is stored. */
void zpl_background_recall(struct printer *printer);

void zpl_background_delete(struct printer *printer);

/* Adds the label's dots as ^GF fields. */
bool zpl_graphic(struct printer *printer, const struct raster *label, struct fault *fault);

/* Ends a format: what happens after printing, the copies, and ^XZ. */
bool zpl_print(struct printer *printer, struct batch batch, struct fault *fault);

#endif
