#include "page/part.h"

#include "base/buffer.h"

#include <stdlib.h>

struct point placeholder_point(const struct placeholder *placeholder)
{
    const struct point inward = transform_point(transform_turn(placeholder->turn), (struct point){1, 1});
    return (struct point){placeholder->origin.x + inward.x, placeholder->origin.y + inward.y};
}

static bool reserve(struct page *own, const struct page *page)
{
    struct mark *marks = array_reserve(own->marks, &own->mark_capacity, page->mark_count + 1, sizeof *marks);
    if (marks)
        own->marks = marks;
    struct placeholder *placeholders =
        array_reserve(own->placeholders, &own->placeholder_capacity, page->placeholder_count + 1, sizeof *placeholders);
    if (placeholders)
        own->placeholders = placeholders;
    return marks && placeholders;
}

const struct page *page_view_of(struct page_view *view, const struct page *page, const struct page_part *part)
{
    struct page *own = &view->page;
    if (!part->trimmed)
        return page;
    if (!reserve(own, page))
        return NULL;
    const struct page memory = *own;
    *own = *page;
    own->marks = memory.marks;
    own->mark_capacity = memory.mark_capacity;
    own->placeholders = memory.placeholders;
    own->placeholder_capacity = memory.placeholder_capacity;
    own->mark_count = own->placeholder_count = 0;
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++) {
        if (!rects_overlap(mark->box, part->shown))
            continue;
        struct mark *copy = &own->marks[own->mark_count++];
        *copy = *mark;
        /* A picture's box says how large its pixels are, so it stays whole. */
        if (mark->kind != MARK_PICTURE)
            copy->box = rect_intersect(mark->box, part->shown);
    }
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (rect_has_point(part->shown, placeholder_point(&page->placeholders[i])))
            own->placeholders[own->placeholder_count++] = page->placeholders[i];
    return own;
}

void page_view_free(struct page_view *view)
{
    free(view->page.marks);
    free(view->page.placeholders);
}
