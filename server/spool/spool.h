/*
 * The printers and their jobs, whether those came by IPP or by the API. A job is on the disk before its sender hears
 * that it was taken, and each printer takes its jobs in the order of their numbers.
 */
#ifndef SPOOL_SPOOL_H
#define SPOOL_SPOOL_H

#include "spool/ticket.h"

#include <pthread.h>
#include <stdatomic.h>

enum station_kind { STATION_DEVICE, STATION_PREVIEW, STATION_QUEUE };

/* What keeps a printer from printing. */
struct condition {
    unsigned troubles;      /* `enum trouble` */
    struct fault offline;   /* why it cannot be reached; empty if it can */
    bool paused, rejecting; /* by the administrator */
};

struct waiting_job {
    int64_t id;
    enum job_state state;
    int64_t since;
};

/* One of the server's printers. */
struct station {
    /* These do not change once the server runs. */
    struct spool *spool;
    const char *name, *model_id, *uri;
    enum station_kind kind;
    char ppd[PATH_MAX];
    struct description model;
    pthread_t worker;

    /* These are under the spool's lock. */
    pthread_cond_t wake;
    struct ticket defaults;
    struct condition condition;
    struct waiting_job *waiting;
    size_t waiting_count, waiting_capacity;
    int64_t ended[MOST_JOBS_LISTED]; /* the latest first */
    struct record current;           /* Its id is 0 if the printer is idle. */

    atomic_bool cancelled; /* the current job */
    atomic_bool abandon;   /* The current job is cancelled, or the server can wait for it no longer. */
};

struct spool {
    struct state state;
    char first_filter[PATH_MAX], second_filter[PATH_MAX];
    struct station *stations;
    size_t station_count;
    pthread_mutex_t lock;
    int64_t last_id;
    atomic_bool stopping;
};

enum admission {
    ADMITTED,
    ADMITTED_BEFORE, /* under the same key; the job's id is that of the first time */
    KEY_MISUSED,     /* The key came with another request before. */
    QUEUE_FULL,
    NOT_ACCEPTING,
    NOT_STORED
};

/* A printer's state at one moment. */
struct station_status {
    struct condition condition;
    bool stopped, busy;
    size_t jobs;
    const char *reasons[16]; /* IPP's printer-state-reasons; NULL follows the last */
    char message[512];
};

struct station *spool_station(struct spool *spool, const char *name);
struct station_status spool_status(struct station *station);

/* Applies ticket_resolve() with the printer's defaults, and enters the printer into the job. */
bool spool_resolve(struct station *station, const struct ticket *asked, struct record *job, struct fault *fault);
void spool_defaults(struct station *station, struct ticket *copy);
void spool_swap_defaults(struct station *station, struct ticket *defaults);
void spool_administer(struct station *station, bool paused, bool rejecting);

/* Says what spool_add() would answer now. */
enum admission spool_admits(struct station *station, struct record *job, struct fault *fault);

/* Gives the job its id and stores it. `document` is NULL for a job that is JOB_INCOMING. */
enum admission spool_add(struct station *station, struct record *job, struct draft *document, struct fault *fault);

/* Gives a job that is JOB_INCOMING its document. */
bool spool_attach(struct station *station, struct record *job, struct draft *document, struct fault *fault);

bool spool_find(struct spool *spool, int64_t id, struct record *job);

/* Lists ids, the oldest first if they are waiting and the latest first if they have ended. The caller frees them. */
int64_t *spool_list(struct station *station, bool waiting, bool ended, size_t *count);

/* Cancels, holds or releases a job. It fails if the job is past that. A job that is being sent ends a little later. */
bool spool_change(struct spool *spool, int64_t id, enum job_state state, struct fault *fault);

/* ---- For a printer's worker ---- */

/* Waits up to `seconds` for a job, and makes it the current one. */
bool spool_take(struct station *station, int seconds, struct record *job);

/* Lets others see the current job as it is now. */
void spool_publish(struct station *station, const struct record *job);
void spool_set_troubles(struct station *station, unsigned troubles);
/* `reason` is empty if the printer can be reached. */
void spool_set_offline(struct station *station, const char *reason);

/* Stores the current job if it has ended. If not, the server is stopping, and the job stays as it was stored. */
void spool_put_back(struct station *station, struct record *job);

/* ---- For the start ---- */

/* Enters a stored job into its printer's lists. */
bool spool_restore(struct spool *spool, const struct record *job);

/* Stores a job that has ended, and removes its other files. `station` may be NULL. The caller holds the lock. */
void spool_end(struct spool *spool, struct station *station, struct record *job);

#endif
