/*
 * A page's ink as a list of blobs. The page is drawn in grey (the sketch), so that text, shapes and pictures are all
 * treated alike. A blob is a connected piece of ink, a barcode, or the room that a directive needs. A page is only ever
 * cut between blobs. Lengths are the page's points.
 */
#ifndef SHEET_INK_H
#define SHEET_INK_H

#include "page/part.h"
#include "sheet/components.h"

#define MM(length) ((length)*POINTS_PER_MM)

enum blob_kind {
    BLOB_INK,
    BLOB_BARS,    /* a linear or postal barcode */
    BLOB_MODULES, /* a two-dimensional barcode, or a directive */
    BLOB_GUIDE    /* a cut line or cutting cross, which is not content */
};

struct blob {
    struct rect box;
    enum blob_kind kind;
    float area;         /* of its ink */
    struct point quiet; /* a barcode's quiet zone */
};

/* Starts as {0}, and keeps its memory from page to page. */
struct ink {
    const struct page *page;
    double scale;         /* from points to the sketch's pixels */
    int ink_grey;         /* Anything darker is ink. */
    struct canvas sketch; /* at 8 pixels a millimetre, or fewer on a very large page */
    struct canvas coarse; /* half as fine; each pixel has the darkest of four */
    struct components components;
    struct blob *blobs;
    size_t count, capacity;
    bool out_of_memory;
};

/* Draws the sketch alone. */
bool ink_draw(struct ink *ink, const struct page *page, struct fault *fault);

/* Lists the blobs of the sketch's ink. Barcodes are added by sheet/barcodes.h. */
void ink_find_blobs(struct ink *ink);

void ink_add(struct ink *ink, struct blob blob);

/* From the pixels of the coarse sketch to points. */
struct rect ink_coarse_rect(const struct ink *ink, struct box box);

/* From points to the pixels of the sketch. */
struct box ink_pixels(const struct ink *ink, struct rect rect);

/* Whether a line, which may be dashed or have round corners, runs along all four sides of `box`. */
bool ink_is_framed(const struct ink *ink, struct rect box);

void ink_free(struct ink *ink);

static inline bool blob_is_barcode(const struct blob *blob)
{
    return blob->kind == BLOB_BARS || blob->kind == BLOB_MODULES;
}

#endif
