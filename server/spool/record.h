/* All that is known of one job. It is stored as jobs/ID.json, and its document as jobs/ID.data. */
#ifndef SPOOL_RECORD_H
#define SPOOL_RECORD_H

#include "flags.h"
#include "server_limits.h"
#include "spool/state.h"

/* A job goes through these in order. From JOB_CANCELED on it has ended. */
enum job_state { JOB_INCOMING, JOB_HELD, JOB_PENDING, JOB_PROCESSING, JOB_CANCELED, JOB_FAILED, JOB_COMPLETED };

struct record {
    int64_t id;
    enum job_state state;
    char printer[NAME_SIZE], model[NAME_SIZE];
    char title[256], user[256];
    char options[MOST_OPTION_BYTES]; /* as the filters take them */
    int64_t copies;
    char key[DIGEST_SIZE], request[DIGEST_SIZE]; /* digests of the Idempotency-Key, and of what came with it */
    bool by_ipp;
    bool rendered;                   /* The document has been through the first filter. */
    bool hold;                       /* It is to be held once its document has come. */
    int64_t labels, total;           /* sent so far, and in all; both count copies */
    int64_t cups_job;                /* its number in a queue of CUPS, or 0 */
    int64_t created, started, ended; /* Unix times, or 0 */
    char message[1024];
    char warnings[4096]; /* Each ends with a line feed. */
};

const char *job_state_name(enum job_state state);

static inline bool job_has_ended(const struct record *job)
{
    return job->state >= JOB_CANCELED;
}

bool record_save(const struct state *state, const struct record *job, struct fault *fault);
bool record_load(const struct state *state, int64_t id, struct record *job);

/* `extension` is "json", "data", or "log" for what the second filter has said. */
struct path record_path(const struct state *state, int64_t id, const char *extension);

void record_warn(struct record *job, const char *text);
void record_say(struct record *job, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Fails the job. Its message gives the cause, and how many labels have gone to the printer. */
void record_fail(struct record *job, const char *cause);

#endif
