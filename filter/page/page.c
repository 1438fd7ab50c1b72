#include "page/page.h"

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

static void quote_directive(struct placeholder *placeholder, const char *text, size_t length)
{
    const char *cut = text[0] == '[' ? "...]]" : "...";
    const size_t cut_size = strlen(cut) + 1;
    size_t kept = length;
    if (length >= sizeof placeholder->quote) {
        kept = sizeof placeholder->quote - cut_size;
        while (kept > 0 && (text[kept] & 0xC0) == 0x80)
            kept--;
        memcpy(placeholder->quote + kept, cut, cut_size);
    }
    for (size_t i = 0; i < kept; i++)
        placeholder->quote[i] = (char)(text[i] ? text[i] : '?');
}

static struct placeholder *add_placeholder(struct page *page, const char *text, size_t length, struct fault *fault)
{
    if (page->placeholder_count >= LIMIT_DIRECTIVES_PER_PAGE) {
        fault_describe(fault, "the page is over the limit of %d directives; spread them over more pages",
                       LIMIT_DIRECTIVES_PER_PAGE);
        return NULL;
    }
    struct placeholder *placeholders = array_reserve(page->placeholders, &page->placeholder_capacity,
                                                     page->placeholder_count + 1, sizeof *placeholders);
    if (!placeholders) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    page->placeholders = placeholders;
    struct placeholder *placeholder = &placeholders[page->placeholder_count++];
    *placeholder = (struct placeholder){0};
    quote_directive(placeholder, text, length);
    return placeholder;
}

struct placeholder *page_add_directive(struct page *page, const char *text, size_t length, enum line_breaks breaks,
                                       const struct barcode_settings *settings, const struct filler *filler,
                                       struct fault *fault)
{
    struct placeholder *placeholder = add_placeholder(page, text, length, fault);
    if (!placeholder)
        return NULL;
    struct directive *directive = &placeholder->barcode.directive;
    placeholder->failed = !directive_parse_filled(text, length, breaks, filler, directive, &placeholder->fault) ||
                          (directive->kind == DIRECTIVE_BARCODE &&
                           !barcode_encode(&placeholder->barcode, settings->color, &placeholder->fault));
    return placeholder;
}

struct placeholder *page_add_bad_field(struct page *page, const char *text, size_t length, const char *reason,
                                       struct fault *fault)
{
    struct placeholder *placeholder = add_placeholder(page, text, length, fault);
    if (placeholder)
        placeholder->failed = !FAIL(&placeholder->fault, "%s", reason);
    return placeholder;
}

void placeholder_settle(struct placeholder *placeholder, struct point origin, enum turn turn, const char *doubt)
{
    placeholder->origin = origin;
    placeholder->turn = turn;
    if (doubt)
        placeholder->failed = !FAIL(&placeholder->fault, "%s", doubt);
}

void page_clear(struct page *page)
{
    for (size_t i = 0; i < page->placeholder_count; i++)
        barcode_free(&page->placeholders[i].barcode);
    *page = (struct page){.marks = page->marks,
                          .mark_capacity = page->mark_capacity,
                          .placeholders = page->placeholders,
                          .placeholder_capacity = page->placeholder_capacity};
}

void page_free(struct page *page)
{
    page_clear(page);
    free(page->marks);
    free(page->placeholders);
    *page = (struct page){0};
}
