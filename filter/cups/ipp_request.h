/* What every IPP request to cupsd has in common. */
#ifndef CUPS_IPP_REQUEST_H
#define CUPS_IPP_REQUEST_H

#include "base/fault.h"

#include <cups/cups.h>

ipp_t *ipp_request_for_queue(ipp_op_t operation, const char *queue);
ipp_t *ipp_request_for_job(ipp_op_t operation, int job, const char *user);

/* Whether cupsd accepted the last request. If not, `fault` says why. */
bool ipp_request_succeeded(struct fault *fault);

#endif
