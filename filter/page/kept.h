/* A page that is drawn again and again in the same way, and so is rendered only once. */
#ifndef PAGE_KEPT_H
#define PAGE_KEPT_H

#include "page/page.h"

/* Starts as {0}. */
struct kept_page {
    struct page page;
    struct {
        bool valid;
        struct transform transform;
        struct canvas pixels;
    } drawings[2]; /* in grey and in colour, since a black and red roll needs both */
};

/* The page's `draw` for PAINT_LABEL. It darkens what the canvas holds, unless that is known to be `blank`. */
bool kept_page_draw(struct kept_page *kept, struct transform transform, bool blank, struct canvas *canvas,
                    struct box clip, struct fault *fault);

void kept_page_free(struct kept_page *kept);

#endif
