/* Placing and drawing a page's text, image and box directives. They come before the barcodes, which keep off their
 * text. */
#ifndef LABEL_ELEMENTS_H
#define LABEL_ELEMENTS_H

#include "element/element.h"
#include "label/place.h"

/* Fills the placement of each placeholder that is an element, and leaves the others alone. */
bool draw_elements(const struct page *page, const struct fit *fit, struct elements *elements, struct canvas *canvas,
                   struct placement *placements, struct fault *fault);

#endif
