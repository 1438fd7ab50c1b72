/* The part of a page that makes one label. Lengths are the page's points. */
#ifndef PAGE_PART_H
#define PAGE_PART_H

#include "page/page.h"

struct page_part {
    bool trimmed;      /* Without this, the part is the whole page, margins and all. */
    bool is_label;     /* It was recognised as a label, so a stated portrait or landscape does not apply to it. */
    struct rect shown; /* Nothing outside this is drawn. */
    struct rect area;  /* This is fitted onto the label: `shown`, the quiet zones, and room for the directives. */
    bool has_upright;  /* Without this, the page is turned only to match or fit the label. */
    enum turn upright; /* This turn makes its text upright. */
};

static inline struct page_part page_whole(const struct page *page)
{
    const struct rect all = {0, 0, page->width, page->height};
    return (struct page_part){.shown = all, .area = all};
}

/* A page with only the marks and directives of one part. It borrows everything else. Starts as {0}. */
struct page_view {
    struct page page;
};

/* Returns the page as the part sees it, which holds until the next call; or NULL if memory is short. */
const struct page *page_view_of(struct page_view *view, const struct page *page, const struct page_part *part);

void page_view_free(struct page_view *view);

/* A point inside the directive's first character. */
struct point placeholder_point(const struct placeholder *placeholder);

#endif
