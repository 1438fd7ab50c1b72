/* Running Ghostscript on a job, within limits. */
#ifndef JOB_GHOSTSCRIPT_H
#define JOB_GHOSTSCRIPT_H

#include "base/report.h"

struct conversion {
    int input, output;    /* PostScript and PDF: regular files, which stay the caller's */
    bool encapsulated;    /* the page is the BoundingBox */
    double width, height; /* in points, for a job that sets no page size */
    bool spare_page;      /* the result: the PDF's last page holds what the job drew after its last showpage */
};

bool ghostscript_convert(struct conversion *conversion, struct fault *fault);

#endif
