/* Making labels from pages: fit, draw, place the symbols, snap. */
#ifndef LABEL_COMPOSE_H
#define LABEL_COMPOSE_H

#include "element/element.h"
#include "label/finish.h"
#include "label/place.h"
#include "label/snap/snap.h"

/* What happens to a page, told as it happens. `placeholder` is NULL in a fault or warning about the page as a whole.
 * `symbol`, which also hears of elements, and `found`, `part` and `left_out` may be NULL. */
struct compose_observer {
    void (*symbol)(void *context, const struct placeholder *placeholder, const struct placement *placement);
    void (*fault)(void *context, const struct placeholder *placeholder, const char *text);
    void (*warning)(void *context, const struct placeholder *placeholder, const char *text);
    void (*found)(void *context, const struct snap_note *note);
    void (*note)(void *context, const char *text);
    void (*part)(void *context, const struct page_part *part, const struct fit *fit);
    void (*left_out)(void *context, struct rect box, bool has_barcode);
    void *context;
};

struct composer;

/* All four outlive the composer. Returns NULL if memory is short. */
struct composer *composer_new(const struct settings *settings, struct typeface *typeface, struct elements *elements,
                              const struct compose_observer *observer);
void composer_free(struct composer *composer);

/* Adds a part of a page to the label; cell 0 starts a new one. A bad directive is told to the observer, and is no
 * failure. */
bool compose_page(struct composer *composer, const struct page *page, const struct page_part *part, int cell,
                  struct fault *fault);

/* Ends the label. Its bytes hold until the next page. */
bool compose_finish(struct composer *composer, struct raster *label, struct fault *fault);

#endif
