/* From the words in which a job asks for a label size to one of the PPD's sizes. */
#ifndef CUPS_PAGE_SIZE_H
#define CUPS_PAGE_SIZE_H

#include "base/fault.h"

#include <cups/ppd.h>

/* CUPS 2 marks the whole PPD API as deprecated, and has no other for a driver. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

/*
 * Marks the size that the job's `media` or `PageSize` names; either may be NULL. libcups would ignore an unknown one.
 * An office size that the printer cannot take is passed over, and `note` then says so.
 */
bool page_size_mark(ppd_file_t *ppd, const char *media, const char *page_size, struct fault *note, struct fault *fault);

bool page_size_is_roll(ppd_file_t *ppd, const ppd_size_t *size);

#endif
