/* The edit that puts jobtodotpitch in front of another driver's filter, and its undoing. */
#ifndef CUPS_ATTACHMENT_H
#define CUPS_ATTACHMENT_H

#include "base/buffer.h"
#include "base/report.h"

bool attachment_present(const struct buffer *ppd);

/* Our queue options are copied from `own_ppd`, any of our models'. Fails, with the reason, if we cannot serve `ppd`. */
bool attachment_add(const struct buffer *ppd, const struct buffer *own_ppd, struct buffer *result, struct fault *fault);

/* Gives back the very bytes, but for defaults that were changed in the meantime. */
bool attachment_remove(const struct buffer *ppd, struct buffer *result, struct fault *fault);

#endif
