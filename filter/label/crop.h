/* CropToLabel: finding the label on a Letter or A4 page. */
#ifndef LABEL_CROP_H
#define LABEL_CROP_H

#include "page/page.h"

struct crop {
    bool found;
    struct rect area;  /* on the page */
    enum turn turn;    /* that brings it upright onto the stock */
    char summary[256]; /* for the log: what was taken, and what was left out */
};

/* Finds nothing on a page of another size, or one without a frame or block of about the stock's shape. */
bool crop_find(const struct page *page, const struct media *media, struct crop *crop, struct fault *fault);

#endif
