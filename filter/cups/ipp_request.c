#include "cups/ipp_request.h"

#include <stdio.h>

static ipp_t *new_request(ipp_op_t operation, const char *target, const char *uri, const char *user)
{
    ipp_t *request = ippNewRequest(operation);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, target, NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, user);
    return request;
}

ipp_t *ipp_request_for_queue(ipp_op_t operation, const char *queue)
{
    char uri[HTTP_MAX_URI];
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s", queue);
    return new_request(operation, "printer-uri", uri, cupsUser());
}

ipp_t *ipp_request_for_job(ipp_op_t operation, int job, const char *user)
{
    char uri[HTTP_MAX_URI];
    (void)snprintf(uri, sizeof uri, "ipp://localhost/jobs/%d", job);
    return new_request(operation, "job-uri", uri, user);
}

bool ipp_request_succeeded(struct fault *fault)
{
    const ipp_status_t status = cupsLastError();
    if (status == IPP_STATUS_ERROR_FORBIDDEN || status == IPP_STATUS_ERROR_NOT_AUTHORIZED ||
        status == IPP_STATUS_ERROR_NOT_AUTHENTICATED || status == IPP_STATUS_ERROR_CUPS_AUTHENTICATION_CANCELED)
        return FAIL(fault, "only an administrator may do this; use sudo, or join the lpadmin group");
    if (status == IPP_STATUS_ERROR_SERVICE_UNAVAILABLE)
        return FAIL(fault, "CUPS does not answer at %s; is it running?", cupsServer());
    return status <= IPP_STATUS_OK_CONFLICTING || FAIL(fault, "CUPS says: %s", cupsLastErrorString());
}
