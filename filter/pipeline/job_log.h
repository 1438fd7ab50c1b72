/* Counting a job's faults and warnings, and telling its report the first of them. */
#ifndef PIPELINE_JOB_LOG_H
#define PIPELINE_JOB_LOG_H

#include "pipeline/job.h"

/* Where the composer, the reader and a helper's notes each speak. */
struct compose_observer job_log_observer(struct job *job);
struct report job_log_of_reader(struct job *job);
struct report job_log_of_helper(struct job *job);

/* A warning about the job as a whole: `text`, a colon, and `detail`. */
void job_log_warning(struct job *job, const char *text, const char *detail);

void job_log_totals(const struct job *job);

#endif
