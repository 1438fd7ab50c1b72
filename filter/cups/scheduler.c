#include "cups/scheduler.h"

#include "base/io.h"
#include "cups/ipp_request.h"
#include "cups/ppd_text.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_NAME = 127 };

static ipp_t *get_attributes(const char *queue)
{
    return cupsDoRequest(CUPS_HTTP_DEFAULT, ipp_request_for_queue(IPP_OP_GET_PRINTER_ATTRIBUTES, queue), "/");
}

static bool check_queue(const char *queue, struct fault *fault)
{
    ipp_t *attributes = get_attributes(queue);
    const int type = ippGetInteger(ippFindAttribute(attributes, "printer-type", IPP_TAG_ENUM), 0);
    const bool answered = attributes != NULL;
    ippDelete(attributes);
    if (!answered)
        return FAIL(fault, "CUPS does not answer at %s; is it running?", cupsServer());
    if (cupsLastError() == IPP_STATUS_ERROR_NOT_FOUND || strlen(queue) > LONGEST_NAME || strpbrk(queue, "/?#"))
        return FAIL(fault, "there is no such queue; lpstat -p lists them");
    if (cupsLastError() > IPP_STATUS_OK_CONFLICTING)
        return FAIL(fault, "CUPS says: %s", cupsLastErrorString());
    if (type & CUPS_PRINTER_CLASS)
        return FAIL(fault, "it is a class; name each of its members instead");
    return true;
}

/* Not cupsGetPPD(), which looks in /etc/cups first, whichever local server is meant. */
static bool download(const char *queue, int fd, struct fault *fault)
{
    char resource[HTTP_MAX_URI];
    (void)snprintf(resource, sizeof resource, "/printers/%s.ppd", queue);
    const http_status_t status = cupsGetFd(CUPS_HTTP_DEFAULT, resource, fd);
    if (status == HTTP_STATUS_NOT_FOUND)
        return FAIL(fault, "it is a raw queue, without a driver; give it a model that `dotpitch models` lists");
    return status == HTTP_STATUS_OK || FAIL(fault, "cannot fetch its PPD: %s", httpStatus(status));
}

bool scheduler_get_ppd(const char *queue, struct buffer *ppd, struct fault *fault)
{
    const int fd = check_queue(queue, fault) ? io_temporary(fault) : -1;
    if (fd < 0)
        return false;
    const bool done = download(queue, fd, fault) && ppd_text_read(fd, ppd, fault);
    close(fd);
    return done;
}

/* Frees the request. */
static bool upload(ipp_t *request, const struct buffer *ppd, struct fault *fault)
{
    const int fd = ppd_text_file(ppd, fault);
    if (fd < 0) {
        ippDelete(request);
        return false;
    }
    ippDelete(cupsDoIORequest(CUPS_HTTP_DEFAULT, request, "/admin/", fd, -1));
    close(fd);
    return ipp_request_succeeded(fault);
}

bool scheduler_put_ppd(const char *queue, const struct buffer *ppd, struct fault *fault)
{
    return upload(ipp_request_for_queue(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue), ppd, fault);
}

bool scheduler_name_is_free(const char *queue, struct fault *fault)
{
    if (!*queue || strlen(queue) > LONGEST_NAME || strpbrk(queue, " \t/\\?#'\""))
        return FAIL(fault, "a queue's name may not hold spaces, quotes, slashes, ? or #");
    ippDelete(get_attributes(queue));
    return cupsLastError() == IPP_STATUS_ERROR_NOT_FOUND ||
           (ipp_request_succeeded(fault) &&
            FAIL(fault, "there is a queue called %s already; choose another name", queue));
}

bool scheduler_add_queue(const char *queue, const char *device_uri, const struct buffer *ppd, struct fault *fault)
{
    ipp_t *request = ipp_request_for_queue(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue);
    ippAddString(request, IPP_TAG_PRINTER, IPP_TAG_URI, "device-uri", NULL, device_uri);
    ippAddInteger(request, IPP_TAG_PRINTER, IPP_TAG_ENUM, "printer-state", IPP_PSTATE_IDLE);
    ippAddBoolean(request, IPP_TAG_PRINTER, "printer-is-accepting-jobs", 1);
    if (!upload(request, ppd, fault))
        return false;
    return scheduler_accepts(queue, "application/pdf") ||
           FAIL(
               fault,
               "the queue %s is made, but CUPS does not know dotpitch's filters yet; install dotpitch and restart CUPS",
               queue);
}

bool scheduler_accepts(const char *queue, const char *type)
{
    ipp_t *attributes = get_attributes(queue);
    ipp_attribute_t *types = ippFindAttribute(attributes, "document-format-supported", IPP_TAG_MIMETYPE);
    const bool accepts = ippContainsString(types, type);
    ippDelete(attributes);
    return accepts;
}
