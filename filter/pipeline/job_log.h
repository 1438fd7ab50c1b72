/* Counting a job's faults and warnings, and telling its report the first of them. */
#ifndef PIPELINE_JOB_LOG_H
#define PIPELINE_JOB_LOG_H

#include "base/report.h"
#include "label/compose.h"

struct job_log {
    const struct report *report;
    bool mark_errors;        /* With BarcodeErrors=Mark, a fault is told as a warning. */
    size_t page;             /* the one being read, from 1 */
    size_t row, row_in_file; /* that a template's page is filled from, or 0 */
    size_t faults, warnings;
    struct fault first_fault;
};

/* "page 3", or for a template "row 2 (row 3 of the file)". */
struct log_place {
    char text[64];
};
struct log_place job_log_place(const struct job_log *log);

struct compose_observer job_log_observer(struct job_log *log);

/* Gives a warning about the job as a whole: `text`, a colon, and `detail`. */
void job_log_warning(struct job_log *log, const char *text, const char *detail);

void job_log_totals(const struct job_log *log);

#endif
