/* A page of a PDF template with a row's values on it. The rest of the page is drawn once, for all rows. */
#ifndef TEMPLATE_FILLED_PAGE_H
#define TEMPLATE_FILLED_PAGE_H

#include "template/template.h"

struct page_filling;

/* Both outlive the result, which is NULL on failure. */
struct page_filling *page_filling_new(struct template_page *page, const struct filler *filler, struct fault *fault);
void page_filling_free(struct page_filling *filling);

/* Fills an empty `page`, which can be drawn until the next call. A bad value gives a placeholder that has failed. */
bool page_filling_fill(struct page_filling *filling, struct page *page, struct fault *fault);

#endif
