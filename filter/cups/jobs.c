#include "cups/jobs.h"

#include "base/cancel.h"
#include "cups/ipp_request.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int integer_of(ipp_t *attributes, const char *name)
{
    return ippGetInteger(ippFindAttribute(attributes, name, IPP_TAG_ZERO), 0);
}

static const char *text_of(ipp_t *attributes, const char *name)
{
    const char *text = ippGetString(ippFindAttribute(attributes, name, IPP_TAG_ZERO), 0, NULL);
    return text ? text : "";
}

bool jobs_submit(const struct submission *submission, int fd, int *job, struct fault *fault)
{
    cups_option_t *options = NULL;
    int count = cupsParseOptions(submission->options, 0, &options);
    if (submission->copies)
        count = cupsAddOption("copies", submission->copies, count, &options);
    ipp_t *request = ipp_request_for_queue(IPP_OP_PRINT_JOB, submission->queue);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "job-name", NULL, submission->title);
    cupsEncodeOptions2(request, count, options, IPP_TAG_OPERATION);
    cupsEncodeOptions2(request, count, options, IPP_TAG_JOB);
    cupsFreeOptions(count, options);
    ipp_t *reply = cupsDoIORequest(CUPS_HTTP_DEFAULT, request, "/", fd, -1);
    *job = integer_of(reply, "job-id");
    ippDelete(reply);
    return *job > 0 || FAIL(fault, "CUPS does not take the job: %s", cupsLastErrorString());
}

static ipp_t *get_job(int job, const char *user)
{
    return cupsDoRequest(CUPS_HTTP_DEFAULT, ipp_request_for_job(IPP_OP_GET_JOB_ATTRIBUTES, job, user), "/");
}

bool jobs_progress(int job, struct job_progress *progress, struct fault *fault)
{
    ipp_t *reply = get_job(job, cupsUser());
    const int state = integer_of(reply, "job-state");
    *progress = (struct job_progress){.stage = state == IPP_JSTATE_PENDING      ? STAGE_WAITING
                                               : state == IPP_JSTATE_HELD       ? STAGE_HELD
                                               : state == IPP_JSTATE_PROCESSING ? STAGE_PRINTING
                                               : state == IPP_JSTATE_COMPLETED  ? STAGE_DONE
                                                                                : STAGE_FAILED,
                                      .labels = integer_of(reply, "job-impressions-completed")};
    (void)snprintf(progress->message, sizeof progress->message, "%s", text_of(reply, "job-printer-state-message"));
    ippDelete(reply);
    return ipp_request_succeeded(fault);
}

static const char *no_password(const char *prompt, http_t *http, const char *method, const char *resource, void *data)
{
    (void)prompt, (void)http, (void)method, (void)resource, (void)data;
    return NULL;
}

void jobs_end_refused(char *const *argv)
{
    cups_option_t *options = NULL;
    const int count = cupsParseOptions(argv[5], 0, &options);
    const char *uuid = cupsGetOption("job-uuid", count, options), *user = argv[2];
    const long job = strtol(argv[1], NULL, 10);
    if (uuid && *uuid && job > 0 && job <= INT_MAX && getenv("CUPS_SERVER") && !cancel_requested()) {
        cupsSetPasswordCB2(no_password, NULL);
        ipp_t *reply = get_job((int)job, user);
        if (integer_of(reply, "job-state") == IPP_JSTATE_PROCESSING && strcmp(text_of(reply, "job-uuid"), uuid) == 0)
            ippDelete(
                cupsDoRequest(CUPS_HTTP_DEFAULT, ipp_request_for_job(IPP_OP_CANCEL_JOB, (int)job, user), "/jobs/"));
        ippDelete(reply);
    }
    cupsFreeOptions(count, options);
}
