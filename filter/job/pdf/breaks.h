/* What the line breaks inside a directive stand for. */
#ifndef JOB_PDF_BREAKS_H
#define JOB_PDF_BREAKS_H

#include "job/pdf/lines.h"

/* Whether a line on the page ends in a space and goes on below. */
bool glyphs_keep_spaces(const struct glyphs *glyphs);

/* What the run's line breaks are known to be, given whether the page's producer keeps line-end spaces. */
enum line_breaks run_breaks(const struct glyph_run *run, bool keeps_spaces);

#endif
