#include "http/api.h"

#include "cli/models.h"
#include "spool/delivery.h"
#include "text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

/* A request whose body is a job. */
struct order {
    struct exchange *exchange;
    struct station *station;  /* NULL if the query names a model */
    struct description model; /* It is open only then. */
    char ppd[PATH_MAX];
    struct ticket asked;
    struct record job;
    struct rendering rendering;
};

static const struct description *model_of(const struct order *order)
{
    return order->station ? &order->station->model : &order->model;
}

static bool choose_printer(struct order *order, bool printing)
{
    struct exchange *exchange = order->exchange;
    struct spool *spool = &exchange->server->spool;
    const char *printer = exchange_argument(exchange, "printer"), *model = exchange_argument(exchange, "model");
    struct fault fault;
    if (model && printing)
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "model= is for checks and previews; name a printer with printer=");
    else if (model && printer)
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "give printer= or model=, not both");
    else if (model && !(model_find(model, order->ppd, &fault) && description_open(&order->model, order->ppd, &fault)))
        reply_error(exchange, MHD_HTTP_NOT_FOUND, "%s", fault.text);
    else if (printer)
        order->station = api_find_printer(exchange, printer);
    else if (printing && spool->station_count > 1)
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "name a printer with printer=; /api/printers lists them");
    else if (!model)
        order->station = &spool->stations[0];
    return !exchange->status;
}

/* A script's misspelt option would otherwise print the wrong labels, and report success. */
static enum MHD_Result take_argument(void *context, enum MHD_ValueKind kind, const char *name, size_t name_length,
                                     const char *value, size_t length)
{
    static const char *const not_options[] = {"printer", "model", "label", "title", "job-name"};
    (void)kind;
    struct order *order = context;
    for (size_t i = 0; i < COUNT(not_options); i++)
        if (strcmp(name, not_options[i]) == 0)
            return MHD_YES;
    if (!name_length)
        return MHD_YES;
    if (!ticket_knows(model_of(order), name))
        reply_error(order->exchange, MHD_HTTP_BAD_REQUEST, "there is no job option '%.60s'", name);
    else if (value && strlen(value) != length)
        reply_error(order->exchange, MHD_HTTP_BAD_REQUEST, "the value of %.60s has a NUL in it", name);
    else
        ticket_set(&order->asked, name, value ? value : "true");
    return order->exchange->status ? MHD_NO : MHD_YES;
}

/* Call order_close() whatever the result. */
static bool order_open(struct order *order, struct exchange *exchange, bool printing)
{
    *order = (struct order){.exchange = exchange};
    if (!choose_printer(order, printing))
        return false;
    (void)MHD_get_connection_values_n(exchange->connection, MHD_GET_ARGUMENT_KIND, take_argument, order);
    struct fault fault;
    if (!exchange->status &&
        !(order->station ? spool_resolve(order->station, &order->asked, &order->job, &fault)
                         : ticket_resolve(&order->model, &(struct ticket){0}, &order->asked, &order->job, &fault)))
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "%s", fault.text);
    order->rendering = (struct rendering){.filter = exchange->server->spool.first_filter,
                                          .ppd = order->station ? order->station->ppd : order->ppd,
                                          .pitch = model_of(order)->media.pitch,
                                          .document = exchange->body.fd};
    return !exchange->status;
}

static void order_close(struct order *order)
{
    ticket_free(&order->asked);
    description_close(&order->model);
}

/* Answers with the report of a check, and `error` in front. If there is no report, the error is its one fault. */
static void reply_faults(struct exchange *exchange, const struct buffer *report, const char *error)
{
    struct buffer *out = &exchange->content;
    buffer_free(out);
    buffer_add_byte(out, '{');
    json_text(out, "error", error);
    if (report->length) {
        buffer_add_byte(out, ',');
        buffer_add(out, report->bytes + 1, report->length - 1);
    } else {
        buffer_printf(out, ", \"faults\": [{\"page\": 0");
        json_text(out, "message", error);
        buffer_printf(out, "}], \"symbols\": [], \"drawn\": [], \"warnings\": [], \"notes\": [], \"parts\": [], "
                           "\"left_out\": [], \"labels\": 0, \"ready_made\": false, \"ok\": false}");
    }
    reply_json(exchange, MHD_HTTP_UNPROCESSABLE_CONTENT);
}

/* The filter gives only its last word on a job that it refuses, so a check follows to list every fault. */
static void reply_failure(struct order *order, enum outcome outcome, const struct fault *fault)
{
    if (outcome == OUTCOME_BROKEN) {
        reply_error(order->exchange, MHD_HTTP_INTERNAL_SERVER_ERROR, "%s", fault->text);
        return;
    }
    struct buffer report = {0};
    struct fault unread;
    if (rendering_check(&order->rendering, &order->job, &report, &unread) != OUTCOME_REFUSED)
        report.length = 0;
    reply_faults(order->exchange, &report, fault->text);
    buffer_free(&report);
}

void api_check(struct exchange *exchange)
{
    struct order order;
    if (order_open(&order, exchange, false) && api_begin_rendering(exchange)) {
        struct fault fault;
        const enum outcome outcome = rendering_check(&order.rendering, &order.job, &exchange->content, &fault);
        api_end_rendering(exchange);
        if (outcome == OUTCOME_BROKEN)
            reply_failure(&order, outcome, &fault);
        else if (exchange->content.length)
            reply_json(exchange, MHD_HTTP_OK);
        else
            reply_faults(exchange, &(struct buffer){0}, fault.text);
    }
    order_close(&order);
}

void api_preview(struct exchange *exchange)
{
    const char *label = exchange_argument(exchange, "label");
    const int64_t number = label ? text_number(label) : 1;
    if (!number) {
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "label= takes a whole number from 1, not '%.20s'", label);
        return;
    }
    struct order order;
    if (order_open(&order, exchange, false) && api_begin_rendering(exchange)) {
        struct fault fault;
        const enum outcome outcome = (*model_of(&order)->language ? rendering_picture : rendering_foreign_picture)(
            &order.rendering, &order.job, number, &exchange->content, &fault);
        if (outcome != OUTCOME_DONE)
            reply_failure(&order, outcome, &fault);
        else if (exchange->content.length)
            reply(exchange, MHD_HTTP_OK, "image/png");
        else
            reply_error(exchange, MHD_HTTP_NOT_FOUND, "the job has no label %" PRId64 "; /api/check counts them",
                        number);
        api_end_rendering(exchange);
    }
    order_close(&order);
}

/* The printer's defaults and the title are left out of the request's digest: a retry is the same job without them. */
static bool read_key(struct order *order)
{
    struct exchange *exchange = order->exchange;
    const char *key = exchange_header(exchange, "Idempotency-Key");
    if (!key)
        return true;
    if (!*key || strlen(key) > MOST_KEY_BYTES) {
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "an Idempotency-Key has from 1 to %d characters", MOST_KEY_BYTES);
        return false;
    }
    const size_t size = (size_t)exchange->size;
    void *body = size ? mmap(NULL, size, PROT_READ, MAP_SHARED, exchange->body.fd, 0) : MAP_FAILED;
    char of_body[DIGEST_SIZE] = "";
    if (body != MAP_FAILED) {
        digest_of(body, size, of_body);
        (void)munmap(body, size);
    }
    struct buffer request = {0};
    buffer_printf(&request, "%s %s ", of_body, order->station->name);
    ticket_write(&order->asked, &request);
    if (request.failed || (size && body == MAP_FAILED))
        reply_error(exchange, MHD_HTTP_INTERNAL_SERVER_ERROR, "out of memory");
    else
        digest_of(request.bytes, request.length, order->job.request);
    digest_of(key, strlen(key), order->job.key);
    buffer_free(&request);
    return !exchange->status;
}

static void reply_admission(struct exchange *exchange, enum admission admission, const struct record *job,
                            const struct fault *fault)
{
    static const unsigned statuses[] = {[KEY_MISUSED] = MHD_HTTP_CONFLICT,
                                        [QUEUE_FULL] = MHD_HTTP_TOO_MANY_REQUESTS,
                                        [NOT_ACCEPTING] = MHD_HTTP_SERVICE_UNAVAILABLE,
                                        [NOT_STORED] = MHD_HTTP_INSUFFICIENT_STORAGE};
    if (statuses[admission]) {
        reply_error(exchange, statuses[admission], "%s", fault->text);
        return;
    }
    char location[64];
    (void)snprintf(location, sizeof location, "/api/job?id=%" PRId64, job->id);
    reply_header(exchange, "Location", location);
    buffer_printf(&exchange->content, "{\"id\": %" PRId64 "}", job->id);
    reply_json(exchange, MHD_HTTP_ACCEPTED);
}

/* The labels are made before the answer, and it is they that wait. A queue of CUPS makes its own from the document. */
static bool make_labels(struct order *order, struct draft *labels)
{
    struct exchange *exchange = order->exchange;
    struct record *job = &order->job;
    struct fault fault;
    job->rendered = order->station->kind != STATION_QUEUE;
    if (job->rendered && !draft_open(labels, &exchange->server->spool.state, &fault)) {
        reply_admission(exchange, NOT_STORED, job, &fault);
        return false;
    }
    if (!api_begin_rendering(exchange))
        return false;
    const enum outcome outcome = rendering_store(&order->rendering, job, labels->fd, &fault);
    if (outcome != OUTCOME_DONE)
        reply_failure(order, outcome, &fault);
    else if (order->station->kind == STATION_PREVIEW && !pictures_fit(job, &fault))
        reply_error(exchange, MHD_HTTP_CONTENT_TOO_LARGE, "%s", fault.text);
    api_end_rendering(exchange);
    return !exchange->status;
}

void api_print(struct exchange *exchange)
{
    struct order order;
    struct draft labels = {.fd = -1};
    if (order_open(&order, exchange, true) && read_key(&order)) {
        struct record *job = &order.job;
        const char *title = exchange_argument(exchange, "title");
        title = title ? title : exchange_argument(exchange, "job-name");
        text_copy(job->title, sizeof job->title, title && *title ? title : "Untitled");
        text_copy(job->user, sizeof job->user, "api");
        job->state = JOB_PENDING;
        struct fault fault;
        enum admission admission = spool_admits(order.station, job, &fault);
        if (admission == ADMITTED && make_labels(&order, &labels))
            admission = spool_add(order.station, job, job->rendered ? &labels : &exchange->body, &fault);
        if (!exchange->status)
            reply_admission(exchange, admission, job, &fault);
    }
    draft_close(&labels);
    order_close(&order);
}
