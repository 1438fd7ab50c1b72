#include "ipp/operations.h"

#include "http/guard.h"
#include "ipp/application.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static bool is_senders(const struct message *message, const struct record *job)
{
    return job->by_ipp && strcmp(job->user, message_text(message, "requesting-user-name", "guest")) == 0;
}

/* IPP needs no token, so it must not be a way to the jobs of those who have one. */
static bool load_visible(const struct message *message, int64_t id, struct record *job)
{
    return spool_find(message->station->spool, id, job) && strcmp(job->printer, message->station->name) == 0 &&
           (job->by_ipp || guard_is_administrator(message->exchange));
}

bool ipp_find_job(struct message *message, bool own, struct record *job)
{
    *job = (struct record){0};
    if (!message->job_id)
        return message_refuse(message, IPP_STATUS_ERROR_BAD_REQUEST, "the request names no job");
    if (!load_visible(message, message->job_id, job))
        return message_refuse(message, IPP_STATUS_ERROR_NOT_FOUND, "there is no such job");
    return !own || is_senders(message, job) || guard_needs_administrator(message->exchange);
}

static void add_state(ipp_t *to, const struct message *message, const struct record *job)
{
    static const struct {
        ipp_jstate_t state;
        const char *reason;
    } states[] = {[JOB_INCOMING] = {IPP_JSTATE_HELD, "job-incoming"},
                  [JOB_HELD] = {IPP_JSTATE_HELD, "job-hold-until-specified"},
                  [JOB_PENDING] = {IPP_JSTATE_PENDING, "job-queued"},
                  [JOB_PROCESSING] = {IPP_JSTATE_PROCESSING, "job-printing"},
                  [JOB_CANCELED] = {IPP_JSTATE_CANCELED, "job-canceled-by-user"},
                  [JOB_FAILED] = {IPP_JSTATE_ABORTED, "aborted-by-system"},
                  [JOB_COMPLETED] = {IPP_JSTATE_COMPLETED, "job-completed-successfully"}};
    const struct exchange *exchange = message->exchange;
    char uri[sizeof(struct uri) + 24], warning[sizeof job->message];
    (void)snprintf(uri, sizeof uri, "%s/%" PRId64,
                   application_uri(exchange, exchange->secure ? "ipps" : "ipp", message->station).text, job->id);
    (void)snprintf(warning, sizeof warning, "%.*s", (int)strcspn(job->warnings, "\n"), job->warnings);
    const bool warned = job->state == JOB_COMPLETED && *warning;
    ippAddInteger(to, IPP_TAG_JOB, IPP_TAG_INTEGER, "job-id", (int)job->id);
    ippAddString(to, IPP_TAG_JOB, IPP_TAG_URI, "job-uri", NULL, uri);
    ippAddInteger(to, IPP_TAG_JOB, IPP_TAG_ENUM, "job-state", (int)states[job->state].state);
    ippAddString(to, IPP_TAG_JOB, IPP_TAG_KEYWORD, "job-state-reasons", NULL,
                 warned ? "job-completed-with-warnings" : states[job->state].reason);
    ippAddString(to, IPP_TAG_JOB, IPP_TAG_TEXT, "job-state-message", NULL, *job->message ? job->message : warning);
}

void ipp_add_receipt(struct message *message, const struct record *job)
{
    add_state(message->response, message, job);
}

/* The printer's up-time is Unix time, as in CUPS, so that a job's times hold across a restart. */
static void add_time(ipp_t *to, const char *event, int64_t when)
{
    char count[64], date[64];
    (void)snprintf(count, sizeof count, "time-at-%s", event);
    (void)snprintf(date, sizeof date, "date-time-at-%s", event);
    if (when) {
        ippAddInteger(to, IPP_TAG_JOB, IPP_TAG_INTEGER, count, (int)when);
        ippAddDate(to, IPP_TAG_JOB, date, ippTimeToDate(when));
    } else {
        ippAddOutOfBand(to, IPP_TAG_JOB, IPP_TAG_NOVALUE, count);
        ippAddOutOfBand(to, IPP_TAG_JOB, IPP_TAG_NOVALUE, date);
    }
}

static void add_job(struct message *message, const struct record *job)
{
    const struct exchange *exchange = message->exchange;
    ipp_t *all = ippNew();
    add_state(all, message, job);
    ippAddString(all, IPP_TAG_JOB, IPP_TAG_URI, "job-printer-uri", NULL,
                 application_uri(exchange, exchange->secure ? "ipps" : "ipp", message->station).text);
    ippAddStringf(all, IPP_TAG_JOB, IPP_TAG_URI, "job-uuid", NULL, "urn:uuid:%08x-0000-8000-8000-%012x",
                  (unsigned)job->created, (unsigned)job->id);
    ippAddString(all, IPP_TAG_JOB, IPP_TAG_NAME, "job-name", NULL, job->title);
    ippAddString(all, IPP_TAG_JOB, IPP_TAG_NAME, "job-originating-user-name", NULL, job->user);
    ippAddInteger(all, IPP_TAG_JOB, IPP_TAG_INTEGER, "copies", (int)job->copies);
    ippAddInteger(all, IPP_TAG_JOB, IPP_TAG_INTEGER, "job-impressions", (int)job->total);
    ippAddInteger(all, IPP_TAG_JOB, IPP_TAG_INTEGER, "job-impressions-completed", (int)job->labels);
    ippAddInteger(all, IPP_TAG_JOB, IPP_TAG_INTEGER, "job-media-sheets-completed", (int)job->labels);
    ippAddInteger(all, IPP_TAG_JOB, IPP_TAG_INTEGER, "job-printer-up-time", (int)time(NULL));
    if (job->hold)
        ippAddString(all, IPP_TAG_JOB, IPP_TAG_KEYWORD, "job-hold-until", NULL, "indefinite");
    add_time(all, "creation", job->created);
    add_time(all, "processing", job->started);
    add_time(all, "completed", job->ended);
    message_add_requested(message, all, IPP_TAG_JOB);
    ippDelete(all);
}

void ipp_get_job_attributes(struct message *message)
{
    struct record job;
    if (ipp_find_job(message, false, &job))
        add_job(message, &job);
}

static bool is_chosen(const struct message *message, const struct record *job, bool only_own)
{
    ipp_attribute_t *ids = ippFindAttribute(message->request, "job-ids", IPP_TAG_INTEGER);
    return (!only_own || is_senders(message, job)) && (!ids || ippContainsInteger(ids, (int)job->id));
}

void ipp_get_jobs(struct message *message)
{
    const char *which =
        message_text(message, "which-jobs",
                     ippFindAttribute(message->request, "job-ids", IPP_TAG_INTEGER) ? "all" : "not-completed");
    const bool all = strcmp(which, "all") == 0, ended = all || strcmp(which, "completed") == 0;
    const bool waiting = all || strcmp(which, "not-completed") == 0;
    if (!waiting && !ended) {
        (void)message_refuse_attribute(message, IPP_STATUS_ERROR_ATTRIBUTES_OR_VALUES, "which-jobs");
        return;
    }
    const bool only_own = ippGetBoolean(ippFindAttribute(message->request, "my-jobs", IPP_TAG_BOOLEAN), 0);
    const int limit = ippGetInteger(ippFindAttribute(message->request, "limit", IPP_TAG_INTEGER), 0);
    size_t count;
    int64_t *ids = spool_list(message->station, waiting, ended, &count);
    int listed = 0;
    for (size_t i = 0; i < count && (limit <= 0 || listed < limit); i++) {
        struct record job;
        if (!load_visible(message, ids[i], &job) || !is_chosen(message, &job, only_own) ||
            (job_has_ended(&job) && !ended))
            continue;
        if (listed++)
            ippAddSeparator(message->response);
        add_job(message, &job);
    }
    free(ids);
}

void ipp_change_job(struct message *message)
{
    const ipp_op_t operation = ippGetOperation(message->request);
    const enum job_state state = operation == IPP_OP_CANCEL_JOB ? JOB_CANCELED
                                 : operation == IPP_OP_HOLD_JOB ? JOB_HELD
                                                                : JOB_PENDING;
    struct record job;
    struct fault fault;
    if (ipp_find_job(message, true, &job) && !spool_change(message->station->spool, job.id, state, &fault))
        (void)message_refuse(message, IPP_STATUS_ERROR_NOT_POSSIBLE, fault.text);
}

void ipp_cancel_jobs(struct message *message)
{
    const bool only_own = ippGetOperation(message->request) == IPP_OP_CANCEL_MY_JOBS;
    size_t count;
    int64_t *ids = spool_list(message->station, true, false, &count);
    /* The last goes first, or the printer would start on the next job as soon as one was cancelled. */
    while (count-- > 0) {
        struct record job;
        struct fault unread;
        if (load_visible(message, ids[count], &job) && is_chosen(message, &job, only_own))
            (void)spool_change(message->station->spool, job.id, JOB_CANCELED, &unread);
    }
    free(ids);
}
