/* PostScript and EPS, by way of PDF. Ghostscript takes the end of the file for the end of the job; we do not. */
#include "job/formats.h"

#include "base/io.h"
#include "base/job_limits.h"
#include "base/length.h"
#include "job/ghostscript.h"

#include <ctype.h>
#include <cups/cups.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What the job's structuring comments (Adobe Technical Note 5001) say about it. */
struct comments {
    bool encapsulated;
    struct point size; /* in points, for a job whose code sets none: the stated one, or else the label's */
    long pages;        /* 0 if not stated */
};

static bool cut_short(const char *detail, struct fault *fault)
{
    return FAIL(fault, "the PostScript is damaged or cut short (%s); print it again, or as PDF", detail);
}

/* What follows a comment's colon, from the trailer if the header says "(atend)"; or "" if the job lacks it. */
static const char *comment_value(const struct excerpt *head, const struct excerpt *tail, const char *name)
{
    const char *comment = excerpt_find(head, name), *embedded = excerpt_find(head, "%%BeginDocument");
    if (!comment || (embedded && embedded < comment))
        return "";
    comment += strlen(name) + strspn(comment + strlen(name), " \t");
    if (strncmp(comment, "(atend)", 7) != 0)
        return comment;
    comment = excerpt_find_last(tail, name);
    return comment ? comment + strlen(name) + strspn(comment + strlen(name), " \t") : "";
}

static bool scan_numbers(const char *text, double *numbers, size_t count)
{
    for (size_t i = 0; text && i < count; i++)
        text = number_scan(text + strspn(text, " \t"), &numbers[i]);
    return text != NULL;
}

/* "%%DocumentMedia: A4 595 842 0 () ()"; a name with spaces stands in brackets. */
static struct point size_of_media(const char *value)
{
    double size[2];
    const char *rest = value + strcspn(value, *value == '(' ? ")\r\n" : " \t\r\n");
    return scan_numbers(rest + (*rest == ')'), size, 2) ? (struct point){size[0], size[1]} : (struct point){0, 0};
}

/* "%%DocumentPaperSizes: a4", as version 2 of the conventions and dvips have it. */
static struct point size_of_paper(const char *value)
{
    char name[32] = "";
    for (size_t i = 0; i + 1 < sizeof name && isalnum((unsigned char)value[i]); i++)
        name[i] = (char)(i ? tolower((unsigned char)value[i]) : toupper((unsigned char)value[i]));
    const pwg_media_t *media = isalpha((unsigned char)*name) ? pwgMediaForPPD(name) : NULL;
    return media ? (struct point){media->width * POINTS_PER_MM / 100, media->length * POINTS_PER_MM / 100}
                 : (struct point){0, 0};
}

/* A bounding box says only where the print is. If the label would cut it, the page holds it with even margins. */
static struct point size_of_print(const char *value, const struct media *label)
{
    double box[4];
    if (!scan_numbers(value, box, 4) || (box[2] <= label->width + 1 && box[3] <= label->height + 1))
        return (struct point){0, 0};
    const double margin = double_max(double_min(box[0], box[1]), 0);
    return (struct point){box[2] + double_min(margin, POINTS_PER_INCH), box[3] + double_min(margin, POINTS_PER_INCH)};
}

static struct point stated_size(const struct excerpt *head, const struct excerpt *tail, const struct media *label)
{
    const struct point sizes[] = {size_of_media(comment_value(head, tail, "%%DocumentMedia:")),
                                  size_of_paper(comment_value(head, tail, "%%DocumentPaperSizes:")),
                                  size_of_paper(comment_value(head, tail, "%%PaperSize:")),
                                  size_of_print(comment_value(head, tail, "%%BoundingBox:"), label),
                                  size_of_print(comment_value(head, tail, "%%PageBoundingBox:"), label)};
    for (size_t i = 0; i < COUNT(sizes); i++)
        if (double_min(sizes[i].x, sizes[i].y) >= 1 &&
            double_max(sizes[i].x, sizes[i].y) <= LIMIT_PAGE_MM * POINTS_PER_MM)
            return sizes[i];
    return (struct point){label->width, label->height};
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
    comments->size = stated_size(&head, &tail, &request->settings->media);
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
                                    .width = comments.size.x,
                                    .height = comments.size.y};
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
