/*
 * A PDF file as a source of pages. This file opens the document and walks its page tree. Each page is then read in
 * three steps. content.c interprets it into a drawing, which is a list of painting steps (job/drawing/). glyphs.c and
 * rows.c list the drawing's glyphs with their characters and places. directives.c finds the directives among those
 * glyphs and takes them out of the drawing.
 */
#include "job/formats.h"

#include "base/io.h"
#include "base/job_limits.h"
#include "job/pdf/checksums.h"
#include "job/pdf/directives.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEEPEST_TREE = 64, PAGES_BETWEEN_SWEEPS = 256 };

struct pdf_source {
    struct source source;
    const struct source_request *request;
    int fd;
    off_t size;
    bool converted;  /* from PostScript; the file is ours */
    bool only_looks; /* at whether a page is blank */
    bool warned;
    unsigned char block[4096];

    struct mupdf mupdf;
    fz_stream *stream;
    pdf_document *document;
    int *pages; /* their object numbers */
    size_t page_capacity, next_page, next_sweep, nodes_seen;
    pdf_obj *object; /* of the page being read */
    struct content content;
    struct finder finder;
    struct page *page;
};

static int read_block(fz_context *context, fz_stream *stream, size_t wanted FZ_UNUSED)
{
    struct pdf_source *pdf = stream->state;
    const int64_t left = pdf->size - stream->pos;
    const size_t length = left < (int64_t)sizeof pdf->block ? (size_t)left : sizeof pdf->block;
    struct fault fault;
    mupdf_poll(context);
    if (length == 0)
        return EOF;
    if (!io_read_at(pdf->fd, pdf->block, length, stream->pos, &fault))
        mupdf_refuse(context, "%s", fault.text);
    stream->pos += (int64_t)length;
    stream->rp = pdf->block;
    stream->wp = pdf->block + length;
    return *stream->rp++;
}

/* fz_seek() has turned SEEK_CUR into SEEK_SET. A page's objects tend to lie together, so the block often serves. */
static void seek_block(fz_context *context FZ_UNUSED, fz_stream *stream, int64_t offset, int whence)
{
    struct pdf_source *pdf = stream->state;
    offset += whence == SEEK_END ? pdf->size : 0;
    offset = offset < 0 ? 0 : fz_mini64(offset, pdf->size);
    if (stream->wp && offset <= stream->pos && stream->pos - offset <= stream->wp - pdf->block) {
        stream->rp = stream->wp - (stream->pos - offset);
    } else {
        stream->pos = offset;
        stream->rp = stream->wp = pdf->block;
    }
}

/*
 * MuPDF would rebuild a file that is cut short from what is left, or fall back on an earlier revision. A wrong
 * cross-reference table, which is common, and stray output after the end are harmless.
 */
static void check_ending(fz_context *context, const struct pdf_source *pdf)
{
    struct excerpt tail;
    struct fault fault;
    if (!excerpt_tail(pdf->fd, pdf->size, &tail, &fault))
        mupdf_refuse(context, "%s", fault.text);
    const char *end = excerpt_find_last(&tail, "%%EOF"), *pointer = excerpt_find_last(&tail, "startxref");
    if (!end || (pointer && pointer > end))
        end = pointer;
    const char *object = excerpt_find_last(&tail, " 0 obj");
    if (!end || (object && object > end))
        mupdf_damaged(context, "its end is missing");
}

/* MuPDF keeps every object that it has parsed. In a repaired file it may have corrected them too, so they stay. */
static void forget_object(fz_context *context, const struct pdf_source *pdf, int number)
{
    pdf_xref_entry *entry = pdf_cache_object(context, pdf->document, number);
    if (!pdf_was_repaired(context, pdf->document) && pdf_obj_refs(context, entry->obj) == 1) {
        pdf_drop_obj(context, entry->obj);
        entry->obj = NULL;
    }
}

/* Walks the whole tree once: MuPDF trusts the counts, and searches from the root for every page. */
static void list_pages(fz_context *context, struct pdf_source *pdf, pdf_obj *node, int depth)
{
    mupdf_poll(context);
    if (depth > DEEPEST_TREE || ++pdf->nodes_seen > 2 * (size_t)pdf_xref_len(context, pdf->document) + LIMIT_PAGES)
        mupdf_damaged(context, "its page tree is circular or too deep");
    pdf_obj *kids = pdf_dict_get(context, node, PDF_NAME(Kids));
    pdf_obj *type = pdf_dict_get(context, node, PDF_NAME(Type));
    if (pdf_is_array(context, kids) && !pdf_name_eq(context, type, PDF_NAME(Page))) {
        for (int i = 0; i < pdf_array_len(context, kids); i++)
            list_pages(context, pdf, pdf_array_get(context, kids, i), depth + 1);
        return;
    }
    const bool page =
        type ? pdf_name_eq(context, type, PDF_NAME(Page)) : !!pdf_dict_get(context, node, PDF_NAME(Parent));
    if (!page || !pdf_is_indirect(context, node))
        mupdf_damaged(context, "a page is missing");
    if (pdf->source.page_count == LIMIT_PAGES)
        mupdf_refuse(context, "the job is over the limit of %d pages; print it in parts", LIMIT_PAGES);
    pdf->pages =
        mupdf_reserve(context, pdf->pages, &pdf->page_capacity, pdf->source.page_count + 1, sizeof *pdf->pages);
    pdf->pages[pdf->source.page_count++] = pdf_to_num(context, node);
    if (pdf->source.page_count > PAGES_BETWEEN_SWEEPS)
        forget_object(context, pdf, pdf_to_num(context, node));
}

static bool lacks_only_checksums(fz_context *context, void *argument)
{
    const struct pdf_source *pdf = argument;
    return pdf->object && page_lacks_only_checksums(context, pdf->object);
}

static void open_document(fz_context *context, void *argument)
{
    struct pdf_source *pdf = argument;
    check_ending(context, pdf);
    pdf->stream = fz_new_stream(context, pdf, read_block, NULL);
    pdf->stream->seek = seek_block;
    pdf->document = pdf_open_document_with_stream(context, pdf->stream);
    if (pdf_needs_password(context, pdf->document))
        mupdf_refuse(context, "the PDF is locked with a password; open it in a viewer and print from there, or save "
                              "a copy without the password");
    pdf_obj *root = pdf_dict_getp(context, pdf_trailer(context, pdf->document), "Root/Pages");
    list_pages(context, pdf, root, 0);
    if (pdf_dict_get_int(context, root, PDF_NAME(Count)) > (int)pdf->source.page_count)
        mupdf_damaged(context, "a page is missing");

    /* In Chromium's PDFs it depends on the style sheet. */
    pdf_obj *producer = pdf_dict_getp(context, pdf_trailer(context, pdf->document), "Info/Producer");
    pdf->finder.selective_spaces = strstr(pdf_to_text_string(context, producer), "Skia");
    pdf->content.from_postscript = strstr(pdf_to_text_string(context, producer), "Ghostscript");
    /* Whatever was repaired, each page is checked as it is read. */
    mupdf_forgive(context);
    pdf->mupdf.lacks_only_checksums = lacks_only_checksums;
    pdf->mupdf.owner = pdf;
}

/* Forgets the objects of the pages done, now and then: it takes a pass over the whole index. */
static void sweep(fz_context *context, struct pdf_source *pdf)
{
    if (pdf->next_page < pdf->next_sweep || pdf_was_repaired(context, pdf->document))
        return;
    if (pdf->next_sweep > 0)
        pdf_clear_xref(context, pdf->document);
    pdf->next_sweep = pdf->next_page + PAGES_BETWEEN_SWEEPS + pdf->source.page_count / PAGES_BETWEEN_SWEEPS;
}

static void read_content(fz_context *context, struct pdf_source *pdf)
{
    pdf_obj *object = pdf_cache_object(context, pdf->document, pdf->pages[pdf->next_page])->obj;
    pdf_drop_obj(context, pdf->object);
    pdf->object = pdf_keep_obj(context, object);
    content_read(context, &pdf->content, pdf->document, object, (int)pdf->next_page, pdf->page);
}

/* See the prologue in ghostscript.c. */
static void read_copies(fz_context *context, const struct pdf_source *pdf)
{
    const int copies = pdf_dict_get_int(context, pdf->object, PDF_NAME(Count));
    pdf->page->copies = copies > 1 ? (unsigned)copies : 0;
    pdf->page->collate = pdf_to_bool(context, pdf_dict_gets(context, pdf->object, "Collate"));
}

static void read_page(fz_context *context, void *argument)
{
    struct pdf_source *pdf = argument;
    const struct settings *settings = pdf->request->settings;
    struct blanks *blanks = pdf->only_looks ? NULL : pdf->request->blanks;
    sweep(context, pdf);
    const bool repaired = pdf_was_repaired(context, pdf->document);
    read_content(context, pdf);
    /* A wrong offset came to light only now. The complaints about it say nothing of the page. */
    if (!repaired && pdf_was_repaired(context, pdf->document)) {
        mupdf_forgive(context);
        read_content(context, pdf);
    }
    mupdf_poll(context);
    if (pdf->converted) {
        read_copies(context, pdf);
        pdf->page->lost_marks = true; /* Ghostscript drops what lies off the page without a word. */
    }
    drawing_list_marks(context, &pdf->content.drawing, pdf->page);
    if (settings->directives || blanks)
        finder_run(context, &pdf->finder, &pdf->content, settings, blanks, pdf->page);
}

static enum source_step next_page(struct source *source, bool wanted, struct page *page, struct fault *fault)
{
    struct pdf_source *pdf = (struct pdf_source *)source;
    if (pdf->next_page == pdf->source.page_count)
        return SOURCE_END;
    pdf->page = page;
    const bool read = !wanted || mupdf_run(&pdf->mupdf, read_page, pdf, fault);
    content_release(&pdf->content);
    pdf->next_page++;
    if (read && pdf->finder.unreadable && !pdf->warned) {
        pdf->warned = true;
        report_say(pdf->request->report, pdf->converted ? REPORT_WARNING : REPORT_INFO,
                   "page %zu: the text is unreadable, as its fonts have no Unicode values, so no directive in it can "
                   "be seen; %s",
                   pdf->next_page, pdf->converted ? "printing it as PDF would work" : "other fonts may work");
    }
    return read ? SOURCE_PAGE : SOURCE_FAILED;
}

static void close_source(struct source *source)
{
    struct pdf_source *pdf = (struct pdf_source *)source;
    fz_context *context = pdf->mupdf.context;
    finder_free(&pdf->finder);
    content_free(&pdf->content);
    if (context) {
        pdf_drop_obj(context, pdf->object);
        pdf_drop_document(context, pdf->document);
        fz_drop_stream(context, pdf->stream);
    }
    mupdf_close(&pdf->mupdf);
    if (pdf->converted)
        (void)close(pdf->fd);
    free(pdf->pages);
    free(pdf);
}

static struct pdf_source *open_source(const struct source_request *request, int fd, off_t size, struct fault *fault)
{
    struct pdf_source *pdf = calloc(1, sizeof *pdf);
    if (!pdf) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    pdf->source = (struct source){.next = next_page, .close = close_source};
    pdf->request = request;
    pdf->fd = fd;
    pdf->size = size;
    pdf->content.drawing = (struct drawing){.mupdf = &pdf->mupdf, .halftone = request->settings->halftone};
    if (mupdf_open(&pdf->mupdf, "PDF", request->report, fault) && mupdf_run(&pdf->mupdf, open_document, pdf, fault))
        return pdf;
    close_source(&pdf->source);
    return NULL;
}

struct source *pdf_source_open(const struct source_request *request, struct fault *fault)
{
    return (struct source *)open_source(request, request->fd, request->size, fault);
}

struct source *pdf_source_adopt(const struct source_request *request, int fd, struct fault *fault)
{
    struct pdf_source *pdf = open_source(request, fd, lseek(fd, 0, SEEK_END), fault);
    if (!pdf) {
        (void)close(fd);
        return NULL;
    }
    pdf->converted = pdf->content.from_postscript = true;
    return &pdf->source;
}

bool pdf_source_drop_last(struct source *source, bool *blank, struct fault *fault)
{
    struct pdf_source *pdf = (struct pdf_source *)source;
    if (pdf->source.page_count == 0)
        return true;
    struct page page = {0};
    pdf->page = &page;
    pdf->next_page = --pdf->source.page_count;
    pdf->only_looks = true;
    const bool read = mupdf_run(&pdf->mupdf, read_page, pdf, fault);
    pdf->only_looks = false;
    content_release(&pdf->content);
    *blank = page.placeholder_count == 0;
    for (size_t i = 0; i < page.mark_count; i++)
        *blank &= page.marks[i].grey == 255;
    page_free(&page);
    pdf->page = NULL;
    pdf->next_page = pdf->next_sweep = 0;
    return read;
}
