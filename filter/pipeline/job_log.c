#include "pipeline/job_log.h"

#include "base/job_limits.h"

#include <stdio.h>

struct log_place job_log_place(const struct job_log *log)
{
    struct log_place place;
    if (log->row_in_file)
        (void)snprintf(place.text, sizeof place.text, "row %zu (row %zu of the file)", log->row, log->row_in_file);
    else
        (void)snprintf(place.text, sizeof place.text, "%s %zu", log->row ? "row" : "page",
                       log->row ? log->row : log->page);
    return place;
}

static void log_of_page(struct job_log *log, enum report_level level, const struct placeholder *placeholder,
                        const char *text)
{
    struct fault line;
    fault_describe(&line, "%s: %s%s%s", job_log_place(log).text, placeholder ? placeholder->quote : "",
                   placeholder ? ": " : "", text);
    if (level == REPORT_ERROR && log->faults == 0)
        log->first_fault = line;
    const size_t count = level == REPORT_ERROR ? ++log->faults : level == REPORT_WARNING ? ++log->warnings : 0;
    if (count <= LIMIT_FAULTS_LISTED)
        report_say(log->report, level == REPORT_ERROR && log->mark_errors ? REPORT_WARNING : level, "%s", line.text);
}

static void log_fault(void *context, const struct placeholder *placeholder, const char *text)
{
    log_of_page(context, REPORT_ERROR, placeholder, text);
}

static void log_warning(void *context, const struct placeholder *placeholder, const char *text)
{
    log_of_page(context, REPORT_WARNING, placeholder, text);
}

/* What is said of a template's page is the same for every row. */
static void log_note(void *context, const char *summary)
{
    if (((const struct job_log *)context)->row <= 1)
        log_of_page(context, REPORT_INFO, NULL, summary);
}

struct compose_observer job_log_observer(struct job_log *log)
{
    return (struct compose_observer){.fault = log_fault, .warning = log_warning, .note = log_note, .context = log};
}

void job_log_warning(struct job_log *log, const char *text, const char *detail)
{
    log->warnings++;
    report_say(log->report, REPORT_WARNING, "%s: %s", text, detail);
}

/* cupsd shows a job's last message, so that one must still name a fault. */
void job_log_totals(const struct job_log *log)
{
    const bool marked = log->mark_errors;
    if (log->warnings > LIMIT_FAULTS_LISTED && (marked || !log->faults))
        report_say(log->report, REPORT_WARNING, "%zu warnings in all; dotpitch check lists them", log->warnings);
    if (log->faults > 1)
        report_say(log->report, marked ? REPORT_WARNING : REPORT_ERROR, "%zu faults in all, %s; the first is on %s",
                   log->faults, marked ? "each marked on its label" : "so nothing is printed", log->first_fault.text);
}
