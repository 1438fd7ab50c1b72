#include "spool/delivery.h"

#include "cups/attachment.h"
#include "cups/destination.h"
#include "cups/ipp_request.h"
#include "cups/jobs.h"
#include "cups/scheduler.h"
#include "spool/process.h"
#include "text.h"

#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { POLL_MS = 100 };

static bool cups_is_away(void)
{
    return cupsLastError() == IPP_STATUS_ERROR_SERVICE_UNAVAILABLE || cupsLastError() == IPP_STATUS_ERROR_INTERNAL;
}

/* The queue's own defaults count for a preview as they will for the job. */
static void adopt_defaults(struct station *station, struct buffer *options)
{
    struct ticket all = {0};
    buffer_add_byte(options, 0);
    all.count = options->failed ? 0 : cupsParseOptions((const char *)options->bytes, 0, &all.options);
    for (int i = 0; i < all.count; i++)
        if (ticket_knows(&station->model, all.options[i].name))
            ticket_set(&station->defaults, all.options[i].name, all.options[i].value);
    ticket_free(&all);
}

bool queue_station_open(struct station *station, struct fault *fault)
{
    const struct path path = state_path(&station->spool->state, "printers/%s.ppd", station->name);
    memcpy(station->ppd, path.text, sizeof station->ppd);
    struct destination to;
    struct buffer options = {0}, ppd = {0};
    bool ok = destination_find(station->name, &to, &options, fault);
    if (ok)
        ok = scheduler_get_ppd(to.printer, &ppd, fault) &&
             (attachment_present(&ppd) || (ppd.length && memmem(ppd.bytes, ppd.length, "*dotpitchLanguage", 17)) ||
              FAIL(fault, "it has another driver; run dotpitch attach %s first", station->name)) &&
             state_write(&station->spool->state, path, &ppd, fault);
    else
        ok = cups_is_away() && access(path.text, R_OK) == 0;
    ok = ok && description_open(&station->model, station->ppd, fault);
    if (ok)
        adopt_defaults(station, &options);
    buffer_free(&options);
    buffer_free(&ppd);
    return ok;
}

static bool read_condition(struct station *station)
{
    ipp_t *request = ipp_request_for_queue(IPP_OP_GET_PRINTER_ATTRIBUTES, station->name);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, "printer-state-reasons");
    ipp_t *reply = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/");
    struct fault fault = {""};
    const bool reached = ipp_request_succeeded(&fault);
    ipp_attribute_t *reasons = ippFindAttribute(reply, "printer-state-reasons", IPP_TAG_KEYWORD);
    unsigned troubles = 0;
    for (int i = 0; i < ippGetCount(reasons); i++) {
        const char *reason = ippGetString(reasons, i, NULL);
        troubles |= trouble_of_reason(reason);
        if (strcmp(reason, "paused") == 0)
            fault_describe(&fault, "the queue is paused in CUPS; cupsenable %s starts it", station->name);
        else if (text_starts(reason, "offline"))
            fault_describe(&fault, "the printer cannot be reached; check its power and cable. Its jobs wait for it");
    }
    ippDelete(reply);
    spool_set_troubles(station, troubles);
    spool_set_offline(station, fault.text);
    return reached;
}

void ask_queue(struct station *station)
{
    (void)read_condition(station);
}

static bool submit(struct station *station, struct record *job, int document, struct fault *fault)
{
    const int log = delivery_begin(station, job, fault);
    if (log < 0)
        return false;
    (void)close(log);
    char copies[24];
    (void)snprintf(copies, sizeof copies, "%" PRId64, job->copies);
    const struct submission submission = {station->name, job->title, job->options, copies};
    int number;
    if (!jobs_submit(&submission, document, &number, fault))
        return false;
    job->cups_job = number;
    /* If this fails, only a restart is affected: it would not follow the job, but fail it. */
    (void)record_save(&station->spool->state, job, fault);
    return true;
}

static void take_progress(struct record *job, const struct job_progress *progress, bool cancelled)
{
    job->labels = progress->labels;
    job->state = progress->stage == STAGE_DONE ? JOB_COMPLETED : JOB_PROCESSING;
    if (progress->stage == STAGE_DONE)
        job->total = job->labels;
    else if (progress->stage == STAGE_FAILED && cancelled)
        job->state = JOB_CANCELED;
    else if (progress->stage == STAGE_FAILED)
        record_fail(job, *progress->message ? progress->message : "the job failed or was cancelled in CUPS");
}

void deliver_to_queue(struct station *station, struct record *job, int document)
{
    struct fault fault;
    if (!read_condition(station))
        return;
    if (!job->cups_job && !submit(station, job, document, &fault))
        record_fail(job, fault.text);
    /* CUPS goes on with the job while the server is stopped, and the next start follows it again. */
    for (bool told = false; !job_has_ended(job) && !station->spool->stopping;) {
        const int number = (int)job->cups_job;
        if (station->cancelled && !told) {
            ippDelete(
                cupsDoRequest(CUPS_HTTP_DEFAULT, ipp_request_for_job(IPP_OP_CANCEL_JOB, number, cupsUser()), "/jobs/"));
            told = !cups_is_away();
        }
        struct job_progress progress;
        if (jobs_progress(number, &progress, &fault))
            take_progress(job, &progress, told);
        else if (!cups_is_away())
            record_fail(job, fault.text);
        ask_queue(station);
        if (!job_has_ended(job)) {
            spool_publish(station, job);
            (void)poll(NULL, 0, POLL_MS);
        }
    }
}
