/* SnapBarcodes: redrawing the barcodes that an application drew, with the same modules, in whole dots. */
#ifndef LABEL_SNAP_H
#define LABEL_SNAP_H

#include "job/page.h"

/* A barcode found on the page. */
struct snap_note {
    struct box box;      /* on the canvas, as it is now */
    const char *kind;    /* "linear", "pdf417", "datamatrix", "qr" or "aztec" */
    double drawn_module; /* as the application had it, in dots across the head */
    int module;          /* as it is now; 0 if it was left */
    const char *reason;  /* why it was left, or is at risk */
    bool at_risk;        /* it is too fine for the head: the job gets a warning */
};

struct snap_request {
    const struct page *page;
    struct transform transform; /* from the page to the canvas */
    struct box clip;            /* the part of the canvas that the page may have */
    struct rect shown;          /* the part of the page that is printed; empty for all of it */
    const struct barcode_settings *settings;
    const struct box *taken; /* the directives' symbols, which are drawn already */
    size_t taken_count;
    void (*note)(void *context, const struct snap_note *note);
    void *context;
};

/* Memory kept from page to page. */
struct snapper;
struct snapper *snapper_new(void);
void snapper_free(struct snapper *snapper);

/* `canvas` holds the page as drawn with PAINT_LABEL, before halftoning. Doubt about a barcode is no failure. */
bool snap_barcodes(struct snapper *snapper, const struct snap_request *request, struct canvas *canvas,
                   struct fault *fault);

#endif
