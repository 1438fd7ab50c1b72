/* Finding the lines of a template's page that hold fields outside any directive. */
#ifndef JOB_PDF_FIELD_LINES_H
#define JOB_PDF_FIELD_LINES_H

#include "job/pdf/visibility.h"
#include "page/blanks.h"

struct line_search {
    struct glyph_run *run; /* It has been started on the page, and the directives own their glyphs. */
    struct buffer *text;
    struct visibility_test *visibility;
    struct content *content;
    const struct page *page;
    struct blanks *blanks;
};

/* Adds the lines to the blanks, and takes their glyphs out of the drawing. */
void find_field_lines(fz_context *context, const struct line_search *search);

#endif
