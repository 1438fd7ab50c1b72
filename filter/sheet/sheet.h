/*
 * From a page to its labels. A page that is larger than the stock is divided where it is plainly meant to be cut, and
 * each part is trimmed and given the turn that makes it upright. Every piece of ink ends up either in a part or in the
 * list of what is left out. When no rule is sure, the one part is all of the page's ink.
 */
#ifndef SHEET_SHEET_H
#define SHEET_SHEET_H

#include "base/settings.h"
#include "element/element.h"
#include "sheet/by_hand.h"

struct left_out {
    struct rect box;
    bool has_barcode;
};

struct sheet_plan {
    const struct page_part *parts; /* the labels in reading order, and then any of the rest that is printed */
    size_t part_count, label_count;
    const struct left_out *left_out;
    size_t left_out_count;
    enum cut_damage damage;
};

/* Memory kept from page to page, and the grid of the last sheet. */
struct sheet;

/* Both outlive the sheet. Returns NULL if memory is short. */
struct sheet *sheet_new(const struct settings *settings, struct elements *elements);
void sheet_free(struct sheet *sheet);

/* The plan holds until the next call. It has no part only if SheetGrid finds a blank page. */
bool sheet_divide(struct sheet *sheet, const struct page *page, struct sheet_plan *plan, struct fault *fault);

#endif
