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
};

/* Fills one placement for each of the page's placeholders. `canvas` holds the page without its symbols. */
bool place_barcodes(const struct page *page, const struct fit *fit, const struct barcode_settings *settings,
                    const struct canvas *canvas, struct placement *placements, struct fault *fault);

#endif
