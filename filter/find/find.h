/* Finding the barcodes that an application drew on a page, and measuring their modules. */
#ifndef FIND_FIND_H
#define FIND_FIND_H

#include "find/found.h"
#include "page/page.h"

struct find_request {
    const struct page *page;
    struct transform transform; /* from the page to the canvas */
    struct box clip;            /* the part of the canvas that the page may have */
    struct rect shown;          /* the part of the page that is printed; empty for all of it */
    struct pitch pitch;         /* of the canvas */
};

/* Memory kept from page to page. */
struct symbol_finder;

/* Returns NULL if memory is short. */
struct symbol_finder *symbol_finder_new(void);
void symbol_finder_free(struct symbol_finder *finder);

/*
 * `canvas` holds the page as drawn with PAINT_LABEL, before halftoning. Returns the symbols from top to bottom, which
 * hold until the next call; or NULL on failure. Doubt about a symbol is no failure.
 */
struct found_symbols *find_symbols(struct symbol_finder *finder, const struct find_request *request,
                                   const struct canvas *canvas, struct fault *fault);

#endif
