/* Running Ghostscript on a job, within limits. */
#ifndef JOB_GHOSTSCRIPT_H
#define JOB_GHOSTSCRIPT_H

#include "base/report.h"

struct conversion {
    int input, output;    /* PostScript and PDF: regular files, which stay the caller's */
    bool encapsulated;    /* the page is the BoundingBox */
    double width, height; /* in points, for a job that sets no page size */
    long pages_shown;     /* the result: how often the job called showpage; -1 if it quit before we could ask */
};

bool ghostscript_convert(struct conversion *conversion, struct fault *fault);

#endif
