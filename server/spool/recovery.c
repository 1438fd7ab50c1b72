#include "spool/recovery.h"

#include "cli/commands.h"
#include "spool/process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A job's log is made before its first byte is sent, and the second filter enters each label into it. */
static bool was_being_sent(const struct spool *spool, struct record *job)
{
    struct process_log log = {.fd = open(record_path(&spool->state, job->id, "log").text, O_RDONLY | O_CLOEXEC)};
    if (log.fd < 0)
        return false;
    struct stat status;
    job->started = fstat(log.fd, &status) == 0 ? status.st_mtime : job->created;
    job->labels = 0;
    (void)process_log_read(&log, job);
    (void)close(log.fd);
    return true;
}

static const char *obstacle(struct spool *spool, struct record *job)
{
    const struct station *station = spool_station(spool, job->printer);
    if (job->state == JOB_INCOMING)
        return "the server stopped before the job's document had come; send the job again";
    if (!job->cups_job && was_being_sent(spool, job))
        return "the server stopped while it was sending the job";
    if (access(record_path(&spool->state, job->id, "data").text, R_OK) != 0)
        return "the job's document is missing from the state folder; send the job again";
    if (station && strcmp(station->model_id, job->model) != 0)
        return "the printer has been given another model since the job came; send the job again";
    return NULL;
}

static bool recover(struct spool *spool, int64_t id)
{
    struct record job;
    if (!record_load(&spool->state, id, &job)) {
        report_say(&report_to_terminal, REPORT_WARNING, "the record of job %" PRId64 " cannot be read", id);
        return true;
    }
    const char *cause = job_has_ended(&job) ? NULL : obstacle(spool, &job);
    if (cause) {
        record_fail(&job, cause);
        spool_end(spool, NULL, &job);
    }
    job.state = job.state == JOB_PROCESSING ? JOB_PENDING : job.state;
    return spool_restore(spool, &job);
}

/* A crash can leave a document whose record was never written, or one whose job has ended. */
static void drop_if_stray(const struct spool *spool, int64_t id, const char *extension)
{
    struct record job;
    if (record_load(&spool->state, id, &job) ? job_has_ended(&job)
                                             : access(record_path(&spool->state, id, "json").text, F_OK) != 0)
        (void)unlink(record_path(&spool->state, id, extension).text);
}

bool recovery_run(struct spool *spool, struct fault *fault)
{
    struct dirent **entries = NULL;
    const int count = scandir(state_path(&spool->state, "jobs").text, &entries, NULL, versionsort);
    bool ok = count >= 0;
    for (int i = 0; i < count; i++) {
        char *rest;
        const int64_t id = strtoll(entries[i]->d_name, &rest, 10);
        if (id > 0 && strcmp(rest, ".json") == 0) {
            spool->last_id = id > spool->last_id ? id : spool->last_id;
            ok = ok && recover(spool, id);
        } else if (id > 0 && (strcmp(rest, ".data") == 0 || strcmp(rest, ".log") == 0)) {
            drop_if_stray(spool, id, rest + 1);
        }
        free(entries[i]);
    }
    free(entries);
    return ok || FAIL(fault, "cannot take up the jobs in %.300s: %s", spool->state.path, strerror(errno));
}
