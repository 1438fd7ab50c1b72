#include "http/api.h"

#include "base/json.h"
#include "spool/delivery.h"
#include "text.h"

#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum { CANCEL_WAIT_MS = 1000, TICK_MS = 10, JOBS_SHOWN = 20 };

static void add_job(struct buffer *out, const struct record *job)
{
    json_next(out, NULL);
    buffer_add_byte(out, '{');
    json_number(out, "id", job->id);
    json_text(out, "state", job_state_name(job->state));
    json_text(out, "message", job->message);
    json_next(out, "warnings");
    buffer_add_byte(out, '[');
    for (const char *line = job->warnings, *end; (end = strchr(line, '\n')); line = end + 1) {
        json_next(out, NULL);
        json_add_string(out, line, (size_t)(end - line));
    }
    buffer_add_byte(out, ']');
    json_number(out, "labels", job->labels);
    json_number(out, "total", job->total);
    json_text(out, "printer", job->printer);
    json_text(out, "title", job->title);
    json_number(out, "created", job->created);
    buffer_add_byte(out, '}');
}

static bool find_job(struct exchange *exchange, struct record *job)
{
    const int64_t id = text_number(exchange_argument(exchange, "id"));
    if (!id)
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "id= takes the number that /api/print gave");
    else if (!spool_find(&exchange->server->spool, id, job))
        reply_error(exchange, MHD_HTTP_NOT_FOUND, "there is no job %" PRId64 " among the last %d", id, MOST_RECORDS);
    else
        return true;
    return false;
}

void api_job(struct exchange *exchange)
{
    struct record job;
    if (!find_job(exchange, &job))
        return;
    add_job(&exchange->content, &job);
    reply_json(exchange, MHD_HTTP_OK);
}

static int latest_first(const void *first, const void *second)
{
    const int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a < b) - (a > b);
}

void api_jobs(struct exchange *exchange)
{
    struct spool *spool = &exchange->server->spool;
    const char *name = exchange_argument(exchange, "printer");
    const struct station *only = name ? api_find_printer(exchange, name) : NULL;
    if (name && !only)
        return;
    struct buffer all = {0};
    for (struct station *station = spool->stations; station < spool->stations + spool->station_count; station++) {
        size_t count = 0;
        int64_t *ids = !only || station == only ? spool_list(station, true, true, &count) : NULL;
        if (count)
            buffer_add(&all, ids, count * sizeof *ids);
        free(ids);
    }
    int64_t *ids = (void *)all.bytes;
    const size_t count = all.failed ? 0 : all.length / sizeof *ids;
    if (count)
        qsort(ids, count, sizeof *ids, latest_first);
    buffer_add_byte(&exchange->content, '[');
    struct record job;
    for (size_t i = 0; i < count && i < JOBS_SHOWN; i++)
        if (spool_find(spool, ids[i], &job))
            add_job(&exchange->content, &job);
    buffer_add_byte(&exchange->content, ']');
    buffer_free(&all);
    reply_json(exchange, MHD_HTTP_OK);
}

void api_cancel(struct exchange *exchange)
{
    struct spool *spool = &exchange->server->spool;
    struct record job;
    struct fault fault;
    if (!find_job(exchange, &job))
        return;
    const int64_t id = job.id;
    if (job.state != JOB_CANCELED && !spool_change(spool, id, JOB_CANCELED, &fault)) {
        reply_error(exchange, MHD_HTTP_CONFLICT, "%s", fault.text);
        return;
    }
    for (int waited = 0; spool_find(spool, id, &job) && !job_has_ended(&job) && waited < CANCEL_WAIT_MS;
         waited += TICK_MS)
        (void)poll(NULL, 0, TICK_MS);
    add_job(&exchange->content, &job);
    reply_json(exchange, MHD_HTTP_OK);
}

void api_label(struct exchange *exchange)
{
    struct record job;
    if (!find_job(exchange, &job))
        return;
    const char *label = exchange_argument(exchange, "label");
    const struct path path = picture_path(&exchange->server->spool.state, job.id, label ? text_number(label) : 1);
    if (file_read(path.text, &exchange->content))
        reply(exchange, MHD_HTTP_OK, "image/png");
    else
        reply_error(exchange, MHD_HTTP_NOT_FOUND,
                    "there is no such picture; only a preview printer keeps its labels, and only the last %d",
                    MOST_PICTURES);
}
