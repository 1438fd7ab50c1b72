/* Finding the directives on a PDF page, and taking their glyphs out of its drawing. */
#ifndef JOB_PDF_DIRECTIVES_H
#define JOB_PDF_DIRECTIVES_H

#include "job/pdf/visibility.h"
#include "page/blanks.h"

/* Memory kept from page to page. Starts as {0}. */
struct finder {
    struct glyphs glyphs;
    struct glyph_run run;
    struct buffer text;
    struct visibility_test visibility;
    bool selective_spaces; /* the producer keeps line-end spaces in some paragraphs and drops them in others */
    bool unreadable;       /* most of the page's text is, and it has no directive */
};

/* Gives `page`, whose marks are listed, its placeholders. Its marks are then those of the rest. In a template the
 * directives go to `blanks` instead, and so do the lines with fields. */
void finder_run(fz_context *context, struct finder *finder, struct content *content, const struct settings *settings,
                struct blanks *blanks, struct page *page);

void finder_free(struct finder *finder);

#endif
