/* Interpreting a PDF page: its drawing, and what the file says about its text besides. */
#ifndef JOB_PDF_CONTENT_H
#define JOB_PDF_CONTENT_H

#include "base/buffer.h"
#include "job/drawing/drawing.h"

#include <mupdf/pdf.h>

/* The file's own word on what some glyphs stand for. */
struct remark {
    size_t first_step, end_step; /* of an ActualText span (ISO 32000-1, 14.9.4) */
    fz_rect box;                 /* of a form field */
    size_t text;                 /* where its UTF-8 string starts in `strings` */
};

struct remarks {
    struct remark *items;
    size_t count, capacity;
};

enum { MOST_NOTED_FONTS = 64 };

struct font_set {
    const fz_font *fonts[MOST_NOTED_FONTS];
    size_t count;
};

/* Starts as zeros, with `drawing` set up. */
struct content {
    struct drawing drawing;
    struct remarks actual_texts, fields;
    struct buffer strings;
    size_t field_steps; /* where the steps of the form fields start */
    /* Fonts with their own encoding and no ToUnicode map, whose characters MuPDF guesses. */
    struct font_set unmapped;
    /* Fonts in one of PostScript's own encodings, which show a typed - as a minus, or ' and ` as curly quotes. */
    struct font_set with_minus, with_quotes;
    bool has_type3;
    bool from_postscript;        /* Ghostscript made the file */
    const fz_font *missing_font; /* what stands in for a font that the file lacks */

    /* While a page is being read. */
    pdf_document *document;
    fz_device *device;
    fz_default_colorspaces *colorspaces;
    pdf_processor *processor, unhooked;
    pdf_page *annotated;
    size_t depth, actual_text_depth; /* of marked content */
};

/* `object` is the page of that index, from 0. */
void content_read(fz_context *context, struct content *content, pdf_document *document, pdf_obj *object, int index,
                  struct page *page);

/* Call it after content_read(), whatever the result. */
void content_release(struct content *content);

bool content_font_is_unmapped(const struct content *content, const fz_font *font);

/* The character that was typed to get the one that this font shows. */
uint32_t content_typed_character(const struct content *content, const fz_font *font, uint32_t shown);

static inline const char *content_string(const struct content *content, const struct remark *remark)
{
    return (const char *)content->strings.bytes + remark->text;
}

void content_free(struct content *content);

#endif
