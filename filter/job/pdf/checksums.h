/* Telling compressed data that only lacks the end of its checksum from data that is cut short. */
#ifndef JOB_PDF_CHECKSUMS_H
#define JOB_PDF_CHECKSUMS_H

#include "job/drawing/mupdf.h"

#include <mupdf/pdf.h>

/*
 * Whether every Flate stream that the page uses holds its last block, and at least one of them ends inside its
 * checksum. What there is of each checksum must be right.
 */
bool page_lacks_only_checksums(fz_context *context, pdf_obj *page);

#endif
