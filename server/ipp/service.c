#include "ipp/service.h"

#include "cli/commands.h"
#include "http/guard.h"
#include "ipp/application.h"
#include "ipp/operations.h"
#include "text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MOST_ATTRIBUTE_BYTES = 256 * 1024 };

static void get_printer(struct message *message);
static void get_printers(struct message *message);

/* The printers have no display of their own, so the server's log stands in for it. */
static void identify(struct message *message)
{
    report_say(&report_to_terminal, REPORT_INFO, "%s is asked to identify itself: %.200s", message->station->name,
               message_text(message, "message", "no message"));
}

static void administer(struct message *message)
{
    struct server *server = message->exchange->server;
    const bool defaults = ippGetOperation(message->request) == IPP_OP_SET_PRINTER_ATTRIBUTES;
    struct fault fault;
    /* With one of these, PAPPL would take the request for one about its own jobs, or about the whole system. */
    if (message->job_id || ippFindAttribute(message->request, "system-uri", IPP_TAG_ZERO)) {
        (void)message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST, "this operation is for a printer");
        return;
    }
    application_begin_change(server);
    ipp_t *response = application_ask(server, message->station, message->request);
    message->request = NULL;
    if (!application_end_change(server, message->station, defaults ? &fault : NULL)) {
        (void)message_refuse(message, IPP_STATUS_ERROR_ATTRIBUTES_OR_VALUES, fault.text);
    } else if (!response) {
        (void)message_refuse(message, IPP_STATUS_ERROR_INTERNAL, "PAPPL does not answer");
    } else {
        ipp_t *unused = message->response;
        message->response = response;
        response = unused;
    }
    ippDelete(response);
}

static const struct operation {
    void (*answer)(struct message *message);
    ipp_op_t id;
    bool for_administrator;
} operations[] = {{ipp_print_job, IPP_OP_PRINT_JOB, false},
                  {ipp_validate_job, IPP_OP_VALIDATE_JOB, false},
                  {ipp_create_job, IPP_OP_CREATE_JOB, false},
                  {ipp_send_document, IPP_OP_SEND_DOCUMENT, false},
                  {ipp_close_job, IPP_OP_CLOSE_JOB, false},
                  {ipp_change_job, IPP_OP_CANCEL_JOB, false},
                  {ipp_change_job, IPP_OP_HOLD_JOB, false},
                  {ipp_change_job, IPP_OP_RELEASE_JOB, false},
                  {ipp_cancel_jobs, IPP_OP_CANCEL_MY_JOBS, false},
                  {ipp_get_job_attributes, IPP_OP_GET_JOB_ATTRIBUTES, false},
                  {ipp_get_jobs, IPP_OP_GET_JOBS, false},
                  {get_printer, IPP_OP_GET_PRINTER_ATTRIBUTES, false},
                  {get_printer, IPP_OP_GET_PRINTER_SUPPORTED_VALUES, false},
                  {get_printer, IPP_OP_CUPS_GET_DEFAULT, false},
                  {get_printers, IPP_OP_CUPS_GET_PRINTERS, false},
                  {identify, IPP_OP_IDENTIFY_PRINTER, false},
                  {ipp_cancel_jobs, IPP_OP_CANCEL_JOBS, true},
                  {administer, IPP_OP_SET_PRINTER_ATTRIBUTES, true},
                  {administer, IPP_OP_PAUSE_PRINTER, true},
                  {administer, IPP_OP_RESUME_PRINTER, true},
                  {administer, IPP_OP_ENABLE_PRINTER, true},
                  {administer, IPP_OP_DISABLE_PRINTER, true}};

static void get_printer(struct message *message)
{
    int ids[COUNT(operations)];
    for (size_t i = 0; i < COUNT(operations); i++)
        ids[i] = (int)operations[i].id;
    ipp_add_printer(message, message->station, ids, COUNT(ids));
}

static void get_printers(struct message *message)
{
    struct spool *spool = &message->exchange->server->spool;
    for (size_t i = 0; i < spool->station_count && ippGetStatusCode(message->response) == IPP_STATUS_OK; i++) {
        if (i)
            ippAddSeparator(message->response);
        message->station = &spool->stations[i];
        get_printer(message);
    }
}

static bool is_named(ipp_attribute_t *attribute, const char *name, ipp_tag_t tag)
{
    return ippGetName(attribute) && strcmp(ippGetName(attribute), name) == 0 && ippGetValueTag(attribute) == tag;
}

/* RFC 8011, 4.1.1 to 4.1.8. */
static bool check_form(struct message *message)
{
    const int major = ippGetVersion(message->request, NULL);
    if (major < 1 || major > 2)
        return message_refuse(message, IPP_STATUS_ERROR_VERSION_NOT_SUPPORTED, "the server speaks IPP 1.1 and 2.0");
    ipp_attribute_t *charset = ippFirstAttribute(message->request), *language = ippNextAttribute(message->request);
    if (ippGetRequestId(message->request) <= 0 || !is_named(charset, "attributes-charset", IPP_TAG_CHARSET) ||
        !is_named(language, "attributes-natural-language", IPP_TAG_LANGUAGE))
        return message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST,
                              "a request starts with its id, its charset and its language");
    const char *name = message_text(message, "attributes-charset", "");
    return strcasecmp(name, "utf-8") == 0 || strcasecmp(name, "us-ascii") == 0 ||
           message_refuse(message, IPP_STATUS_ERROR_CHARSET, "the charset of a request must be utf-8");
}

/* PAPPL announces a printer under a name of its own making, if ours starts with a digit or has two underscores. */
static struct station *station_at(struct server *server, const char *name)
{
    char folder[HTTP_MAX_URI + 2];
    (void)snprintf(folder, sizeof folder, "/%s/", name);
    struct station *station = spool_station(&server->spool, name);
    return station ? station : *name ? application_page_owner(server, folder) : &server->spool.stations[0];
}

/* A printer is at /ipp/print/NAME, the first also at /ipp/print, and a job one step below its printer. */
static bool find_target(struct message *message)
{
    static const char root[] = "/ipp/print";
    struct server *server = message->exchange->server;
    const ipp_op_t operation = ippGetOperation(message->request);
    const char *of_printer = message_text(message, "printer-uri", NULL),
               *uri = of_printer ? of_printer : message_text(message, "job-uri", NULL);
    message->station = &server->spool.stations[0];
    if (operation == IPP_OP_CUPS_GET_DEFAULT || operation == IPP_OP_CUPS_GET_PRINTERS)
        return true;
    char scheme[32], user[256], host[256], path[HTTP_MAX_URI];
    if (!uri || httpSeparateURI(HTTP_URI_CODING_ALL, uri, scheme, sizeof scheme, user, sizeof user, host, sizeof host,
                                &(int){0}, path, sizeof path) < HTTP_URI_STATUS_OK)
        return message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST, "the request lacks a printer-uri");
    path[strcspn(path, "?")] = '\0';
    char *slash = of_printer ? NULL : strrchr(path, '/');
    message->job_id = slash ? text_number(slash + 1)
                            : ippGetInteger(ippFindAttribute(message->request, "job-id", IPP_TAG_INTEGER), 0);
    if (slash)
        *slash = '\0';
    const char *rest = text_starts(path, root) ? path + sizeof root - 1 : strcmp(path, "/") == 0 ? "" : NULL;
    message->station = rest && (!*rest || *rest == '/') ? station_at(server, rest + (*rest == '/')) : NULL;
    return message->station || message_refuse(message, IPP_STATUS_ERROR_NOT_FOUND, "there is no such printer");
}

static void answer(struct message *message)
{
    const struct operation *operation = operations;
    while (operation < operations + COUNT(operations) && operation->id != ippGetOperation(message->request))
        operation++;
    if (!check_form(message))
        return;
    if (operation == operations + COUNT(operations))
        (void)message_refuse(message, IPP_STATUS_ERROR_OPERATION_NOT_SUPPORTED, "the server lacks this operation");
    else if (find_target(message) && (!operation->for_administrator || guard_needs_administrator(message->exchange)))
        operation->answer(message);
}

struct reading {
    int fd;
    size_t length;
};

/* libcups sets no limit to a request's attributes. */
static ssize_t read_attributes(void *context, ipp_uchar_t *bytes, size_t length)
{
    struct reading *reading = context;
    reading->length += length;
    return reading->length > MOST_ATTRIBUTE_BYTES ? -1 : read(reading->fd, bytes, length);
}

void ipp_serve(struct exchange *exchange)
{
    struct message message = {.exchange = exchange, .request = ippNew()};
    (void)lseek(exchange->body.fd, 0, SEEK_SET);
    if (ippReadIO(&(struct reading){exchange->body.fd, 0}, read_attributes, 1, NULL, message.request) !=
            IPP_STATE_DATA ||
        !(message.response = ippNewResponse(message.request)))
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "the body is no IPP request");
    else
        answer(&message);
    if (!exchange->status && message_write(message.response, &exchange->content))
        reply(exchange, MHD_HTTP_OK, "application/ipp");
    else if (!exchange->status)
        reply_error(exchange, MHD_HTTP_INTERNAL_SERVER_ERROR, "the IPP response cannot be written");
    ippDelete(message.request);
    ippDelete(message.response);
}

static bool fetch_page(struct exchange *exchange, http_t *http)
{
    const char *type = exchange_header(exchange, "Content-Type");
    struct buffer form = {0};
    bool ok;
    httpClearFields(http); /* This sets Host. */
    if (exchange_is(exchange, "POST")) {
        ok = file_read_open(exchange->body.fd, &form) && form.length;
        httpSetField(http, HTTP_FIELD_CONTENT_TYPE, type ? type : "");
        httpSetLength(http, form.length);
        ok = ok && httpPost(http, exchange->path) == 0 && httpWrite2(http, (const char *)form.bytes, form.length) >= 0;
    } else {
        ok = httpGet(http, exchange->path) == 0;
    }
    buffer_free(&form);
    http_status_t status = HTTP_STATUS_CONTINUE;
    while (ok && status == HTTP_STATUS_CONTINUE)
        status = httpUpdate(http);
    char block[8192];
    for (ssize_t got; status == HTTP_STATUS_OK && (got = httpRead2(http, block, sizeof block)) > 0;)
        buffer_add(&exchange->content, block, (size_t)got);
    return status == HTTP_STATUS_OK;
}

void ipp_serve_page(struct exchange *exchange)
{
    struct server *server = exchange->server;
    struct station *changed = exchange_is(exchange, "POST") ? application_page_owner(server, exchange->path) : NULL;
    struct fault fault;
    if (changed)
        application_begin_change(server);
    http_t *http = application_connect(server);
    const bool fetched = http && fetch_page(exchange, http);
    if (changed && !application_end_change(server, changed, &fault))
        reply_error(exchange, MHD_HTTP_UNPROCESSABLE_CONTENT, "nothing was changed: %s", fault.text);
    else if (fetched)
        reply(exchange, MHD_HTTP_OK, httpGetField(http, HTTP_FIELD_CONTENT_TYPE));
    else
        reply_error(exchange, MHD_HTTP_BAD_GATEWAY, "PAPPL does not give that page");
    httpClose(http);
}
