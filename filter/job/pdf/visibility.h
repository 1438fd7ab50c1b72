/* Whether a directive can be seen on its page. What cannot be seen must not become a barcode. */
#ifndef JOB_PDF_VISIBILITY_H
#define JOB_PDF_VISIBILITY_H

#include "job/drawing/paint.h"
#include "job/pdf/lines.h"

enum visibility { HIDDEN, PARTLY_COVERED, VISIBLE };

/* Memory kept from page to page. Starts as {0}. */
struct visibility_test {
    struct probe *probes;
    size_t probe_count, probe_capacity;
    struct canvas dark, light; /* the page with black probes, and with white ones */
};

enum visibility visibility_judge(fz_context *context, struct visibility_test *test, const struct glyph_run *run,
                                 struct drawing *drawing, const struct page *page);

void visibility_free(struct visibility_test *test);

#endif
