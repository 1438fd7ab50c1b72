/* Where a sheet has barcodes. They are told by their texture, so blurred ones and unknown types count too. */
#ifndef SHEET_BARCODES_H
#define SHEET_BARCODES_H

#include "base/settings.h"
#include "sheet/ink.h"

/* Adds a blob for each barcode that the sketch shows. */
void barcodes_find(struct ink *ink);

#endif
