/* A job's file as a row of pages, whatever its format. */
#ifndef JOB_SOURCE_H
#define JOB_SOURCE_H

#include "base/report.h"
#include "element/element.h"
#include "page/blanks.h"
#include "page/frame.h"
#include "symbol/shape.h"

#include <sys/types.h>

/* It and all that it points to outlive the source. */
struct source_request {
    int fd; /* a regular file, which stays the caller's */
    off_t size;
    const struct settings *settings;
    struct frame frame;
    struct typeface *typeface;
    struct elements *elements;
    const struct report *report; /* for warnings about the job as a whole */
    struct blanks *blanks;       /* If it is set, the file is a template, and a page's directives and fields go here. */
};

enum source_step { SOURCE_PAGE, SOURCE_END, SOURCE_FAILED };

/* A reader's own struct starts with this one. */
struct source {
    /*
     * Fills an empty `page`, which can be drawn until the next call. With `wanted` false the page is only counted
     * and may be left empty. The caller puts the page number in front of a fault.
     */
    enum source_step (*next)(struct source *source, bool wanted, struct page *page, struct fault *fault);
    void (*close)(struct source *source);
    size_t page_count; /* It is 0 unless it is known from the start. */
    size_t row_count;  /* of a template's data; else 0 */
};

/*
 * The printer language that the job is written in ("zpl", "epl2", "tspl" or "cpcl"), or NULL for a document.
 * Such a job has no pages.
 */
const char *source_printer_language(int fd, off_t size);

/* Whether the job is a CUPS command file, which has no pages either; and whether it only asks what needs no answer. */
bool source_is_cups_command(int fd, off_t size);
bool source_check_cups_command(int fd, off_t size, struct fault *fault);

enum source_format { FORMAT_OF_TEXT, FORMAT_OF_PDF, FORMAT_OF_POSTSCRIPT, FORMAT_OF_PICTURE, FORMAT_OF_RASTER };

bool source_find_format(int fd, off_t size, enum source_format *format, struct fault *fault);

/* Tells the format from the content, never from a name or a MIME type. Returns NULL on failure. */
struct source *source_open(const struct source_request *request, struct fault *fault);

/* The reader for whatever has no other format's signature. It refuses what is not text. */
struct source *text_source_open(const struct source_request *request, struct fault *fault);

/* A text template with one row's values in it. Its directives are listed, since a value may look like one. */
struct filled_text {
    struct buffer text;
    struct buffer
        spans; /* of struct directive_span, in order. One that starts with a brace is a field that has failed. */
    const struct filler *filler;
};

/* A reader of such texts, which ends after each until it is given the next. The text outlives its pages. */
struct source *filled_text_source_open(const struct source_request *request, struct fault *fault);
void filled_text_source_load(struct source *source, const struct filled_text *text);

#endif
