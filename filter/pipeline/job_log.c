#include "pipeline/job_log.h"

#include "base/job_limits.h"

/* An error is a bad directive. */
static void log_line(void *context, enum report_level level, const char *text)
{
    struct job *job = context;
    if (level == REPORT_ERROR && job->faults == 0)
        fault_describe(&job->first_fault, "%s", text);
    const size_t count = level == REPORT_ERROR ? ++job->faults : level == REPORT_WARNING ? ++job->warnings : 0;
    const bool listed = count <= LIMIT_FAULTS_LISTED;
    if (job->helper.itself)
        helper_note(&job->helper, level, listed ? text : "");
    else if (listed)
        report_say(job->report, level == REPORT_ERROR && job->settings->mark_errors ? REPORT_WARNING : level, "%s",
                   text);
}

static void log_of_page(struct job *job, enum report_level level, const struct slot *slot, const char *text)
{
    struct fault line;
    fault_describe(&line, "page %zu: %s%s%s", job->page, slot ? slot->quote : "", slot ? ": " : "", text);
    log_line(job, level, line.text);
}

static void log_fault(void *context, const struct slot *slot, const char *text)
{
    log_of_page(context, REPORT_ERROR, slot, text);
}

static void log_warning(void *context, const struct slot *slot, const char *text)
{
    log_of_page(context, REPORT_WARNING, slot, text);
}

static void log_note(void *context, const char *summary)
{
    log_of_page(context, REPORT_INFO, NULL, summary);
}

/* A reader says such a thing once in a job, and a helper cannot know whether it has been said. */
static void log_from_reader(void *context, enum report_level level, const char *text)
{
    const struct job *job = context;
    if (job->helper.itself)
        helper_exit();
    job->report->emit(job->report->context, level, text);
}

struct compose_observer job_log_observer(struct job *job)
{
    return (struct compose_observer){.fault = log_fault, .warning = log_warning, .note = log_note, .context = job};
}

struct report job_log_of_reader(struct job *job)
{
    return (struct report){log_from_reader, job};
}

struct report job_log_of_helper(struct job *job)
{
    return (struct report){log_line, job};
}

void job_log_warning(struct job *job, const char *text, const char *detail)
{
    job->warnings++;
    report_say(job->report, REPORT_WARNING, "%s: %s", text, detail);
}

/* cupsd shows a job's last message, so that one must still name a fault. */
void job_log_totals(const struct job *job)
{
    const bool marked = job->settings->mark_errors;
    if (job->warnings > LIMIT_FAULTS_LISTED && (marked || !job->faults))
        report_say(job->report, REPORT_WARNING, "%zu warnings in all; dotpitch check lists them", job->warnings);
    if (job->faults > 1)
        report_say(job->report, marked ? REPORT_WARNING : REPORT_ERROR, "%zu faults in all, %s; the first is on %s",
                   job->faults, marked ? "each marked on its label" : "so nothing is printed", job->first_fault.text);
}
