/* SnapBarcodes: redrawing the barcodes that an application drew, with the same modules, in whole dots. */
#ifndef LABEL_SNAP_H
#define LABEL_SNAP_H

#include "base/settings.h"
#include "find/found.h"

/* A head cannot keep bars and spaces apart below two dots. The fraction allows for the error in measuring. */
#define FINEST_MODULE 1.995

/* A barcode found on the page. */
struct snap_note {
    struct box box;         /* on the canvas, as it is now */
    const char *kind;       /* "linear", "pdf417", "datamatrix", "qr" or "aztec" */
    double drawn_module;    /* as the application had it, in dots across the head */
    int module;             /* as it is now; 0 if it was left */
    const char *reason;     /* why it was left, or is at risk */
    struct box body;        /* of a snapped one: its new modules */
    int margin_x, margin_y; /* of a snapped one: the least blank space beside them that a scanner needs */
    bool at_risk;           /* it is too fine for the head: the job gets a warning */
};

struct snap_request {
    struct box clip; /* the part of the canvas that the page may have */
    const struct barcode_settings *settings;
    const struct box *taken; /* the directives' symbols, which are drawn already */
    size_t taken_count;
    void (*note)(void *context, const struct snap_note *note);
    void *context;
};

/* `canvas` holds the page before halftoning, and `found` its symbols, which are changed to where they end up. */
void snap_barcodes(const struct snap_request *request, struct found_symbols *found, struct canvas *canvas);

#endif
