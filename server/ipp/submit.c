#include "ipp/operations.h"

#include "base/io.h"
#include "base/job_limits.h"
#include "ipp/driver.h"
#include "text.h"

#include <zlib.h>

static void take_media_col(struct ticket *ticket, const struct description *model, ipp_t *media)
{
    ipp_t *size = ippGetCollection(ippFindAttribute(media, "media-size", IPP_TAG_BEGIN_COLLECTION), 0);
    const char *name = ippGetString(ippFindAttribute(media, "media-size-name", IPP_TAG_ZERO), 0, NULL);
    if (size)
        driver_set_media(ticket, model,
                         (struct size){ippGetInteger(ippFindAttribute(size, "x-dimension", IPP_TAG_INTEGER), 0),
                                       ippGetInteger(ippFindAttribute(size, "y-dimension", IPP_TAG_INTEGER), 0)});
    else if (name)
        ticket_set(ticket, "media", name);
}

/* ippAttributeString() would give an enum its name, and escape a text. */
static void take_option(struct ticket *ticket, ipp_attribute_t *attribute)
{
    char value[MOST_OPTION_BYTES];
    const char *name = ippGetName(attribute),
               *text = ippGetCount(attribute) == 1 ? ippGetString(attribute, 0, NULL) : NULL;
    if (ippGetValueTag(attribute) == IPP_TAG_ENUM) {
        ticket_set_number(ticket, name, ippGetInteger(attribute, 0));
    } else if (ippGetValueTag(attribute) >= IPP_TAG_INTEGER) {
        (void)ippAttributeString(attribute, value, sizeof value);
        ticket_set(ticket, name, text ? text : value);
    }
}

/* An attribute that means nothing to a label is passed over, since print dialogs send many unasked. */
static bool read_job(struct message *message, struct record *job)
{
    const struct description *model = &message->station->model;
    struct ticket asked = {0};
    for (ipp_attribute_t *attribute = ippFirstAttribute(message->request); attribute;
         attribute = ippNextAttribute(message->request)) {
        const char *name = ippGetName(attribute);
        if (name && strcmp(name, "media-col") == 0)
            take_media_col(&asked, model, ippGetCollection(attribute, 0));
        else if (name && ticket_knows(model, name))
            take_option(&asked, attribute);
    }
    *job = (struct record){.by_ipp = true,
                           .hold = strcmp(message_text(message, "job-hold-until", "no-hold"), "no-hold") != 0};
    text_copy(job->title, sizeof job->title,
              message_text(message, "job-name", message_text(message, "document-name", "Untitled")));
    text_copy(job->user, sizeof job->user, message_text(message, "requesting-user-name", "guest"));
    struct fault fault;
    const bool ok = spool_resolve(message->station, &asked, job, &fault) ||
                    message_refuse(message, IPP_STATUS_ERROR_ATTRIBUTES_OR_VALUES, fault.text);
    ticket_free(&asked);
    return ok;
}

static bool check_document(struct message *message)
{
    const char *compression = message_text(message, "compression", "none");
    if (strcmp(compression, "none") != 0 && strcmp(compression, "gzip") != 0 && strcmp(compression, "deflate") != 0)
        return message_refuse_attribute(message, IPP_STATUS_ERROR_COMPRESSION_NOT_SUPPORTED, "compression");
    return driver_takes(message_text(message, "document-format", "application/octet-stream")) ||
           message_refuse_attribute(message, IPP_STATUS_ERROR_DOCUMENT_FORMAT_NOT_SUPPORTED, "document-format");
}

static off_t document_size(const struct message *message)
{
    return message->exchange->size - lseek(message->exchange->body.fd, 0, SEEK_CUR);
}

static ipp_status_t copy_document(int from, int to, z_stream *zip, struct fault *fault)
{
    uint8_t in[32768], out[32768];
    int result = zip ? Z_OK : Z_STREAM_END;
    for (ssize_t got; (got = read(from, in, sizeof in)) != 0;) {
        if (got < 0 || (!zip && !io_write(to, in, (size_t)got, fault)))
            return IPP_STATUS_ERROR_INTERNAL;
        if (!zip)
            continue;
        zip->next_in = in;
        zip->avail_in = (uInt)got;
        do {
            zip->next_out = out;
            zip->avail_out = sizeof out;
            result = inflate(zip, Z_NO_FLUSH);
            if (!io_write(to, out, sizeof out - zip->avail_out, fault))
                return IPP_STATUS_ERROR_INTERNAL;
            if (zip->total_out >> 20 >= MOST_IPP_BODY_MIB) {
                fault_describe(fault, "the document is over the limit of %d MiB; print it in parts", MOST_IPP_BODY_MIB);
                return IPP_STATUS_ERROR_REQUEST_ENTITY;
            }
        } while (result == Z_OK && zip->avail_out == 0);
        if (result != Z_OK && result != Z_BUF_ERROR)
            break;
    }
    fault_describe(fault, "the document's compression is damaged; send it again");
    return result == Z_STREAM_END ? IPP_STATUS_OK : IPP_STATUS_ERROR_COMPRESSION_ERROR;
}

/* Call draft_close() whatever the result. */
static bool take_document(struct message *message, struct draft *document)
{
    enum { GZIP_HEADER = 16 };
    const char *compression = message_text(message, "compression", "none");
    const bool packed = strcmp(compression, "none") != 0;
    struct fault fault = {"the server cannot store the document"};
    z_stream zip = {0};
    ipp_status_t status = IPP_STATUS_ERROR_INTERNAL;
    if (draft_open(document, &message->station->spool->state, &fault) &&
        (!packed ||
         inflateInit2(&zip, strcmp(compression, "gzip") == 0 ? MAX_WBITS + GZIP_HEADER : -MAX_WBITS) == Z_OK))
        status = copy_document(message->exchange->body.fd, document->fd, packed ? &zip : NULL, &fault);
    (void)inflateEnd(&zip);
    return status == IPP_STATUS_OK || message_refuse(message, status, fault.text);
}

static void add(struct message *message, struct record *job, struct draft *document)
{
    struct fault fault;
    const enum admission admission = spool_add(message->station, job, document, &fault);
    if (admission == ADMITTED)
        ipp_add_receipt(message, job);
    else
        (void)message_refuse(message,
                             admission == QUEUE_FULL      ? IPP_STATUS_ERROR_BUSY
                             : admission == NOT_ACCEPTING ? IPP_STATUS_ERROR_NOT_ACCEPTING_JOBS
                                                          : IPP_STATUS_ERROR_INTERNAL,
                             fault.text);
}

void ipp_validate_job(struct message *message)
{
    struct record job;
    (void)(check_document(message) && read_job(message, &job));
}

void ipp_print_job(struct message *message)
{
    struct record job;
    struct draft document = {.fd = -1};
    if (document_size(message) <= 0) {
        (void)message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST, "the request has no document");
    } else if (check_document(message) && read_job(message, &job) && take_document(message, &document)) {
        job.state = job.hold ? JOB_HELD : JOB_PENDING;
        add(message, &job, &document);
    }
    draft_close(&document);
}

void ipp_create_job(struct message *message)
{
    struct record job;
    if (document_size(message) > 0)
        (void)message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST, "Create-Job takes no document; use Print-Job");
    else if (read_job(message, &job))
        add(message, &job, NULL);
}

/* A job has one document, so it is complete as soon as that has come. One that is closed without any is cancelled. */
static void close_job(struct message *message, struct record *job)
{
    struct fault unread;
    if (job->state == JOB_INCOMING && spool_change(message->station->spool, job->id, JOB_CANCELED, &unread))
        job->state = JOB_CANCELED;
    ipp_add_receipt(message, job);
}

void ipp_send_document(struct message *message)
{
    struct record job;
    struct draft document = {.fd = -1};
    struct fault fault;
    if (!ipp_find_job(message, true, &job))
        return;
    ipp_attribute_t *last = ippFindAttribute(message->request, "last-document", IPP_TAG_BOOLEAN);
    if (!last) {
        (void)message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST, "the request lacks last-document");
    } else if (document_size(message) <= 0) {
        if (ippGetBoolean(last, 0))
            close_job(message, &job);
    } else if (job.state != JOB_INCOMING) {
        (void)message_refuse(message,
                             job.state == JOB_CANCELED ? IPP_STATUS_ERROR_NOT_POSSIBLE
                                                       : IPP_STATUS_ERROR_MULTIPLE_JOBS_NOT_SUPPORTED,
                             "the job takes no further document; send each as a job of its own");
    } else if (check_document(message) && take_document(message, &document)) {
        job.message[0] = '\0'; /* It told of the printer, not of the job. */
        if (spool_attach(message->station, &job, &document, &fault))
            ipp_add_receipt(message, &job);
        else
            (void)message_refuse(message, IPP_STATUS_ERROR_NOT_POSSIBLE, fault.text);
    }
    draft_close(&document);
}

void ipp_close_job(struct message *message)
{
    struct record job;
    if (!ipp_find_job(message, true, &job))
        return;
    if (job.state == JOB_CANCELED || job.state == JOB_FAILED)
        (void)message_refuse(message, IPP_STATUS_ERROR_NOT_POSSIBLE, "the job has already ended");
    else
        close_job(message, &job);
}
