#include "cups/scheduler.h"

#include "base/io.h"
#include "cups/ppd_text.h"

#include <cups/cups.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_NAME = 127 };

static ipp_t *new_request(ipp_op_t operation, const char *queue)
{
    char uri[HTTP_MAX_URI];
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s", queue);
    ipp_t *request = ippNewRequest(operation);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, cupsUser());
    return request;
}

static ipp_t *get_attributes(const char *queue)
{
    return cupsDoRequest(CUPS_HTTP_DEFAULT, new_request(IPP_OP_GET_PRINTER_ATTRIBUTES, queue), "/");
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

static bool upload(const char *queue, int fd, struct fault *fault)
{
    ipp_t *request = new_request(IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue);
    ippDelete(cupsDoIORequest(CUPS_HTTP_DEFAULT, request, "/admin/", fd, -1));
    const ipp_status_t status = cupsLastError();
    if (status == IPP_STATUS_ERROR_FORBIDDEN || status == IPP_STATUS_ERROR_NOT_AUTHORIZED ||
        status == IPP_STATUS_ERROR_NOT_AUTHENTICATED || status == IPP_STATUS_ERROR_CUPS_AUTHENTICATION_CANCELED)
        return FAIL(fault, "only an administrator may change a queue; use sudo, or join the lpadmin group");
    return status <= IPP_STATUS_OK_CONFLICTING || FAIL(fault, "CUPS refuses the PPD: %s", cupsLastErrorString());
}

bool scheduler_put_ppd(const char *queue, const struct buffer *ppd, struct fault *fault)
{
    const int fd = ppd_text_file(ppd, fault);
    if (fd < 0)
        return false;
    const bool done = upload(queue, fd, fault);
    close(fd);
    return done;
}

bool scheduler_accepts(const char *queue, const char *type)
{
    ipp_t *attributes = get_attributes(queue);
    ipp_attribute_t *types = ippFindAttribute(attributes, "document-format-supported", IPP_TAG_MIMETYPE);
    const bool accepts = ippContainsString(types, type);
    ippDelete(attributes);
    return accepts;
}
