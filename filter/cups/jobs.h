/* Jobs as cupsd holds them: submitting one, following it, and ending one that a filter has refused. */
#ifndef CUPS_JOBS_H
#define CUPS_JOBS_H

#include "base/fault.h"

struct submission {
    const char *queue, *title;
    const char *options; /* as `lp -o` takes them */
    const char *copies;  /* NULL leaves them to the options */
};

/* Sends the regular file `fd`, and gives the job's number. */
bool jobs_submit(const struct submission *submission, int fd, int *job, struct fault *fault);

enum job_stage { STAGE_WAITING, STAGE_HELD, STAGE_PRINTING, STAGE_DONE, STAGE_FAILED };

struct job_progress {
    enum job_stage stage;
    int labels;         /* that have been sent to the printer */
    char message[1024]; /* from the filters or the backend; it may be empty */
};

bool jobs_progress(int job, struct job_progress *progress, struct fault *fault);

/*
 * cupsd keeps the job of a failed filter "stopped" for ever, where it blocks remote clients and counts towards
 * MaxJobs. No exit status and no setting changes that, so a filter cancels its job once cupsd has read the error.
 * `argv` is the filter's. Nothing happens unless cupsd is printing the job with that number and that job-uuid.
 */
void jobs_end_refused(char *const *argv);

#endif
