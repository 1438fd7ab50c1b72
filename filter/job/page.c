#include "job/page.h"

#include "base/buffer.h"
#include "base/job_limits.h"

#include <stdlib.h>
#include <string.h>

bool page_add_mark(struct page *page, const struct mark *mark, struct fault *fault)
{
    if (page->mark_count >= LIMIT_MARKS_PER_PAGE)
        return FAIL(fault, "the page is over the limit of %d glyphs and shapes; simplify it, or print it as a picture",
                    LIMIT_MARKS_PER_PAGE);
    struct mark *marks = array_reserve(page->marks, &page->mark_capacity, page->mark_count + 1, sizeof *marks);
    if (!marks)
        return FAIL_MEMORY(fault);
    page->marks = marks;
    marks[page->mark_count++] = *mark;
    return true;
}

static void quote_directive(struct slot *slot, const char *text, size_t length)
{
    static const char cut[] = "...]]";
    size_t kept = length;
    if (length >= sizeof slot->quote) {
        kept = sizeof slot->quote - sizeof cut;
        while (kept > 0 && (text[kept] & 0xC0) == 0x80)
            kept--;
        memcpy(slot->quote + kept, cut, sizeof cut);
    }
    for (size_t i = 0; i < kept; i++)
        slot->quote[i] = (char)(text[i] ? text[i] : '?');
}

struct slot *page_add_directive(struct page *page, const char *text, size_t length, enum line_breaks breaks,
                                const struct barcode_settings *settings, struct fault *fault)
{
    if (page->slot_count >= LIMIT_DIRECTIVES_PER_PAGE) {
        fault_describe(fault, "the page is over the limit of %d directives; spread them over more pages",
                       LIMIT_DIRECTIVES_PER_PAGE);
        return NULL;
    }
    struct slot *slots = array_reserve(page->slots, &page->slot_capacity, page->slot_count + 1, sizeof *slots);
    if (!slots) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    page->slots = slots;
    struct slot *slot = &slots[page->slot_count++];
    *slot = (struct slot){0};
    quote_directive(slot, text, length);
    slot->failed = !barcode_make(text, length, breaks, settings, &slot->barcode, &slot->fault);
    return slot;
}

void page_clear(struct page *page)
{
    for (size_t i = 0; i < page->slot_count; i++)
        barcode_free(&page->slots[i].barcode);
    *page = (struct page){.marks = page->marks,
                          .mark_capacity = page->mark_capacity,
                          .slots = page->slots,
                          .slot_capacity = page->slot_capacity};
}

void page_free(struct page *page)
{
    page_clear(page);
    free(page->marks);
    free(page->slots);
    *page = (struct page){0};
}
