/* PostScript and EPS, by way of PDF. Ghostscript takes the end of the file for the end of the job; we do not. */
#include "job/formats.h"

#include "base/io.h"
#include "job/ghostscript.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What the job's structuring comments (Adobe Technical Note 5001) say about it. */
struct comments {
    bool encapsulated;
    long pages; /* 0 if not stated */
};

static bool cut_short(const char *detail, struct fault *fault)
{
    return FAIL(fault, "the PostScript is damaged or cut short (%s); print it again, or as PDF", detail);
}

static bool read_comments(const struct source_request *request, struct comments *comments, struct fault *fault)
{
    static const char pages[] = "%%Pages:";
    struct excerpt head, tail;
    if (!excerpt_head(request->fd, request->size, &head, fault) ||
        !excerpt_tail(request->fd, request->size, &tail, fault))
        return false;
    const char *start = excerpt_document(&head);
    const bool previewed = *start != '%'; /* the preview comes last, and hides the trailer */
    *comments = (struct comments){.encapsulated = previewed || memmem(start, strcspn(start, "\r\n"), "EPSF", 4)};
    if (previewed)
        return true;

    /* A program that writes these ends its job with a trailer or with showpage. A job typed by hand need not. */
    const bool generated =
        excerpt_find(&head, "(atend)") || excerpt_find(&head, "%%BeginProlog") || excerpt_find(&head, "%%EndProlog");
    const char *trailer = excerpt_find_last(&tail, "%%Trailer"), *page = excerpt_find_last(&tail, "%%Page:");
    const char *end = trailer ? trailer : excerpt_find_last(&tail, "%%EOF");
    const char *shown = excerpt_find_last(&tail, "showpage");
    const bool finished = shown && !excerpt_find(&head, "(atend)") && !shown[8 + strspn(shown + 8, " \r\n\004")];
    if (generated && !finished && (!end || (page && page > end)))
        return cut_short("its trailer is missing", fault);

    const char *count = excerpt_find(&head, pages), *body = excerpt_find(&head, "%%EndComments");
    if (count && body && count > body)
        count = NULL;
    if (count && trailer && strncmp(count + strlen(pages), " (atend)", 8) == 0)
        count = strstr(trailer, pages);
    comments->pages = count && !comments->encapsulated ? strtol(count + strlen(pages), NULL, 10) : 0;
    return true;
}

static bool check_pages(struct source *source, const struct comments *comments, bool spare_page, struct fault *fault)
{
    bool blank = true;
    if (spare_page && !pdf_source_drop_last(source, &blank, fault))
        return false;
    if (!blank)
        return cut_short("its last page has no showpage", fault);
    const size_t count = source->page_count;
    if (count == 0)
        return cut_short("it has no page", fault);
    return comments->pages <= (long)count || cut_short("it has fewer pages than it announces", fault);
}

struct source *postscript_source_open(const struct source_request *request, struct fault *fault)
{
    struct comments comments;
    if (!read_comments(request, &comments, fault))
        return NULL;
    struct conversion conversion = {.input = request->fd,
                                    .output = io_temporary(fault),
                                    .encapsulated = comments.encapsulated,
                                    .width = request->settings->media.width,
                                    .height = request->settings->media.height};
    if (conversion.output < 0)
        return NULL;
    if (!ghostscript_convert(&conversion, fault)) {
        (void)close(conversion.output);
        return NULL;
    }
    struct source *source = pdf_source_adopt(request, conversion.output, fault);
    if (source && !check_pages(source, &comments, conversion.spare_page, fault)) {
        source->close(source);
        return NULL;
    }
    return source;
}
