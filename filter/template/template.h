/* A template, read once: its text, or its pages with what is left to fill in on them. */
#ifndef TEMPLATE_TEMPLATE_H
#define TEMPLATE_TEMPLATE_H

#include "base/job_limits.h"
#include "job/data/names.h"
#include "job/source.h"

/* A reader holds one page at a time, so each page has a reader of its own. */
struct template_page {
    struct source_request request;
    struct source *source;
    struct kept_page kept;
    struct blanks blanks;
};

/* Starts as {0}, and must not move. */
struct template
{
    enum source_format format;
    struct buffer text;       /* of a text template, with a line end after it */
    struct buffer directives; /* in that text, as struct directive_span */
    struct template_page *pages[LIMIT_TEMPLATE_PAGES];
    size_t page_count;
    struct buffer fields; /* all of them, as struct slice */
};

/* `request` gives the template's file. Call template_free() whatever the result. */
bool template_read(struct template *template, const struct source_request *request, struct fault *fault);
void template_free(struct template *template);

/*
 * Adds the names of the columns that the fields need, as struct slice and each once, and says whether one is
 * {{serial}}. Fails if a field is malformed.
 */
bool template_columns(const struct template *template, struct buffer *names, bool *uses_serial, struct fault *fault);

/* Puts a row's values into a text template's ordinary text. Those in its directives wait until each is parsed. */
bool template_fill_text(const struct template *template, const struct filler *filler, struct filled_text *filled,
                        struct fault *fault);

#endif
