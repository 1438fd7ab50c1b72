/* Where a sheet has barcodes. They are told by their texture, so blurred ones and unknown types count too. */
#ifndef SHEET_BARCODES_H
#define SHEET_BARCODES_H

#include "base/settings.h"
#include "sheet/ink.h"

/* Adds a blob for each barcode that the sketch shows. */
void barcodes_find(struct ink *ink);

/*
 * The box on the page that a directive's symbol will take if the page is printed at `scale`: at its smallest, or
 * with `preferred` at its default size.
 */
struct rect directive_room(const struct placeholder *placeholder, const struct barcode_settings *settings, double scale,
                           bool preferred);

#endif
