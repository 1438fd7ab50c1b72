#include "cups/scheduler.h"

#include "base/io.h"
#include "cups/ppd_text.h"

#include <cups/cups.h>
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_NAME = 127 };

/* clang-format off */
#define CLIENT_FUNCTIONS(EACH) \
    EACH(cupsDoIORequest) EACH(cupsDoRequest) EACH(cupsGetFd) EACH(cupsLastError) EACH(cupsLastErrorString) \
    EACH(cupsServer) EACH(cupsUser) EACH(httpAssembleURIf) EACH(httpStatus) EACH(ippAddString) \
    EACH(ippContainsString) EACH(ippDelete) EACH(ippFindAttribute) EACH(ippGetInteger) EACH(ippNewRequest)
/* clang-format on */

/* The libcups that is linked in may lack TLS and Kerberos (left_out.awk), so the system's own talks to cupsd. */
struct client {
#define DECLARE(name) __typeof__(name) *(name);
    CLIENT_FUNCTIONS(DECLARE)
};

static bool load_client(struct client *cups, struct fault *fault)
{
#define LIST(name) {#name, &cups->name},
    const struct {
        const char *name;
        void *place;
    } functions[] = {CLIENT_FUNCTIONS(LIST)};
    void *library = dlopen("libcups.so.2", RTLD_LAZY);
    for (size_t i = 0; i < COUNT(functions); i++) {
        const void *address = library ? dlsym(library, functions[i].name) : NULL;
        if (!address)
            return FAIL(fault, "%s; install CUPS' client library", dlerror());
        memcpy(functions[i].place, &address, sizeof address);
    }
    return true;
}

static ipp_t *new_request(const struct client *cups, ipp_op_t operation, const char *queue)
{
    char uri[HTTP_MAX_URI];
    cups->httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/printers/%s", queue);
    ipp_t *request = cups->ippNewRequest(operation);
    cups->ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    cups->ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, cups->cupsUser());
    return request;
}

static ipp_t *get_attributes(const struct client *cups, const char *queue)
{
    return cups->cupsDoRequest(CUPS_HTTP_DEFAULT, new_request(cups, IPP_OP_GET_PRINTER_ATTRIBUTES, queue), "/");
}

static bool check_queue(const struct client *cups, const char *queue, struct fault *fault)
{
    ipp_t *attributes = get_attributes(cups, queue);
    const int type = cups->ippGetInteger(cups->ippFindAttribute(attributes, "printer-type", IPP_TAG_ENUM), 0);
    const bool answered = attributes != NULL;
    cups->ippDelete(attributes);
    if (!answered)
        return FAIL(fault, "CUPS does not answer at %s; is it running?", cups->cupsServer());
    if (cups->cupsLastError() == IPP_STATUS_ERROR_NOT_FOUND || strlen(queue) > LONGEST_NAME || strpbrk(queue, "/?#"))
        return FAIL(fault, "there is no such queue; lpstat -p lists them");
    if (cups->cupsLastError() > IPP_STATUS_OK_CONFLICTING)
        return FAIL(fault, "CUPS says: %s", cups->cupsLastErrorString());
    if (type & CUPS_PRINTER_CLASS)
        return FAIL(fault, "it is a class; name each of its members instead");
    return true;
}

/* Not cupsGetPPD(), which looks in /etc/cups first, whichever local server is meant. */
static bool download(const struct client *cups, const char *queue, int fd, struct fault *fault)
{
    char resource[HTTP_MAX_URI];
    (void)snprintf(resource, sizeof resource, "/printers/%s.ppd", queue);
    const http_status_t status = cups->cupsGetFd(CUPS_HTTP_DEFAULT, resource, fd);
    if (status == HTTP_STATUS_NOT_FOUND)
        return FAIL(fault, "it is a raw queue, without a driver; give it a model that `dotpitch models` lists");
    return status == HTTP_STATUS_OK || FAIL(fault, "cannot fetch its PPD: %s", cups->httpStatus(status));
}

bool scheduler_get_ppd(const char *queue, struct buffer *ppd, struct fault *fault)
{
    struct client cups;
    const int fd = load_client(&cups, fault) && check_queue(&cups, queue, fault) ? io_temporary(fault) : -1;
    if (fd < 0)
        return false;
    const bool done = download(&cups, queue, fd, fault) && ppd_text_read(fd, ppd, fault);
    close(fd);
    return done;
}

static bool upload(const struct client *cups, const char *queue, int fd, struct fault *fault)
{
    ipp_t *request = new_request(cups, IPP_OP_CUPS_ADD_MODIFY_PRINTER, queue);
    cups->ippDelete(cups->cupsDoIORequest(CUPS_HTTP_DEFAULT, request, "/admin/", fd, -1));
    const ipp_status_t status = cups->cupsLastError();
    if (status == IPP_STATUS_ERROR_FORBIDDEN || status == IPP_STATUS_ERROR_NOT_AUTHORIZED ||
        status == IPP_STATUS_ERROR_NOT_AUTHENTICATED || status == IPP_STATUS_ERROR_CUPS_AUTHENTICATION_CANCELED)
        return FAIL(fault, "only an administrator may change a queue; use sudo, or join the lpadmin group");
    return status <= IPP_STATUS_OK_CONFLICTING || FAIL(fault, "CUPS refuses the PPD: %s", cups->cupsLastErrorString());
}

bool scheduler_put_ppd(const char *queue, const struct buffer *ppd, struct fault *fault)
{
    struct client cups;
    const int fd = load_client(&cups, fault) ? ppd_text_file(ppd, fault) : -1;
    if (fd < 0)
        return false;
    const bool done = upload(&cups, queue, fd, fault);
    close(fd);
    return done;
}

bool scheduler_accepts(const char *queue, const char *type)
{
    struct client cups;
    struct fault unread;
    if (!load_client(&cups, &unread))
        return false;
    ipp_t *attributes = get_attributes(&cups, queue);
    ipp_attribute_t *types = cups.ippFindAttribute(attributes, "document-format-supported", IPP_TAG_MIMETYPE);
    const bool accepts = cups.ippContainsString(types, type);
    cups.ippDelete(attributes);
    return accepts;
}
