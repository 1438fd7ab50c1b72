/* Finding each directive's symbol its place and size on the label. */
#ifndef LABEL_PLACE_H
#define LABEL_PLACE_H

#include "label/fit.h"
#include "symbol/shape.h"

struct placement {
    bool failed;
    struct fault fault;
    bool covers_ink;            /* a rule, a dark fill or a picture lies under it */
    struct barcode_shape shape; /* of a failed one, only the turn */
    struct box box;             /* on the canvas; for a failed one, where BarcodeErrors=Mark draws its box */
    double type_size;           /* of a text directive, in points */
};

/*
 * Fills the placement of each placeholder that is a barcode; those of the elements are filled already. `canvas` holds
 * the page and its elements.
 */
bool place_barcodes(const struct page *page, const struct fit *fit, const struct barcode_settings *settings,
                    const struct canvas *canvas, struct placement *placements, struct fault *fault);

#endif
