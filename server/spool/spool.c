#include "spool/spool.h"

#include "cli/commands.h"
#include "cups/printing.h"
#include "printer/link.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

static void lock(struct spool *spool)
{
    (void)pthread_mutex_lock(&spool->lock);
}

static void unlock(struct spool *spool)
{
    (void)pthread_mutex_unlock(&spool->lock);
}

struct station *spool_station(struct spool *spool, const char *name)
{
    for (size_t i = 0; i < spool->station_count; i++)
        if (strcasecmp(spool->stations[i].name, name) == 0)
            return &spool->stations[i];
    return NULL;
}

struct station_status spool_status(struct station *station)
{
    lock(station->spool);
    struct station_status status = {.condition = station->condition,
                                    .busy = station->current.id != 0,
                                    .jobs = station->waiting_count + (station->current.id != 0)};
    unlock(station->spool);
    const struct condition *condition = &status.condition;
    size_t count = 0;
    for (unsigned trouble = 1; trouble <= TROUBLE_HOT; trouble <<= 1)
        if (condition->troubles & trouble && printing_reason(trouble))
            status.reasons[count++] = printing_reason(trouble);
    if (*condition->offline.text)
        status.reasons[count++] = "offline-report";
    if (condition->paused)
        status.reasons[count] = "paused";
    status.stopped = condition->paused || *condition->offline.text || condition->troubles & ~(unsigned)TROUBLE_HOT;
    (void)snprintf(status.message, sizeof status.message, "%s",
                   *condition->offline.text ? condition->offline.text
                   : condition->troubles    ? trouble_text(condition->troubles)
                   : condition->paused      ? "the printer is paused; its administrator can resume it"
                                            : "");
    return status;
}

void spool_defaults(struct station *station, struct ticket *copy)
{
    lock(station->spool);
    ticket_add_all(copy, &station->defaults);
    unlock(station->spool);
}

void spool_swap_defaults(struct station *station, struct ticket *defaults)
{
    lock(station->spool);
    const struct ticket before = station->defaults;
    station->defaults = *defaults;
    *defaults = before;
    unlock(station->spool);
}

void spool_administer(struct station *station, bool paused, bool rejecting)
{
    lock(station->spool);
    station->condition.paused = paused;
    station->condition.rejecting = rejecting;
    (void)pthread_cond_signal(&station->wake);
    unlock(station->spool);
}

bool spool_resolve(struct station *station, const struct ticket *asked, struct record *job, struct fault *fault)
{
    struct ticket defaults = {0};
    spool_defaults(station, &defaults);
    (void)snprintf(job->printer, sizeof job->printer, "%s", station->name);
    (void)snprintf(job->model, sizeof job->model, "%s", station->model_id);
    const bool ok = ticket_resolve(&station->model, &defaults, asked, job, fault);
    ticket_free(&defaults);
    return ok;
}

/* A key is a symbolic link whose target is the request's digest and the job's id. It outlasts the job's record. */
static bool remember_key(const struct spool *spool, const struct record *job)
{
    char target[DIGEST_SIZE + 24];
    (void)snprintf(target, sizeof target, "%s-%" PRId64, job->request, job->id);
    return !*job->key || symlink(target, state_path(&spool->state, "keys/%s", job->key).text) == 0 || errno == EEXIST;
}

static enum admission admit(const struct station *station, struct record *job, struct fault *fault)
{
    const struct spool *spool = station->spool;
    char target[DIGEST_SIZE + 24] = "";
    if (*job->key && readlink(state_path(&spool->state, "keys/%s", job->key).text, target, sizeof target - 1) > 0) {
        job->id = strtoll(target + DIGEST_SIZE, NULL, 10);
        fault_describe(fault,
                       "that Idempotency-Key came with another request, which is job %" PRId64
                       "; give each job a key of its own",
                       job->id);
        return strncmp(target, job->request, DIGEST_SIZE - 1) == 0 ? ADMITTED_BEFORE : KEY_MISUSED;
    }
    if (station->condition.rejecting || spool->stopping) {
        fault_describe(fault, "%s is not accepting jobs now; try again later", station->name);
        return NOT_ACCEPTING;
    }
    if (station->waiting_count >= MOST_JOBS_WAITING) {
        fault_describe(fault, "%s has the limit of %d jobs waiting; try again when it has printed some", station->name,
                       MOST_JOBS_WAITING);
        return QUEUE_FULL;
    }
    return ADMITTED;
}

enum admission spool_admits(struct station *station, struct record *job, struct fault *fault)
{
    lock(station->spool);
    const enum admission admission = admit(station, job, fault);
    unlock(station->spool);
    return admission;
}

static bool make_room(struct station *station)
{
    struct waiting_job *waiting =
        array_reserve(station->waiting, &station->waiting_capacity, station->waiting_count + 1, sizeof *waiting);
    station->waiting = waiting ? waiting : station->waiting;
    return waiting != NULL;
}

static void note_ended(struct station *station, int64_t id)
{
    memmove(station->ended + 1, station->ended, sizeof station->ended - sizeof *station->ended);
    station->ended[0] = id;
}

static void forget_old_record(const struct spool *spool, int64_t id)
{
    struct record old;
    if (id > 0 && record_load(&spool->state, id, &old) && job_has_ended(&old))
        (void)unlink(record_path(&spool->state, id, "json").text);
}

/* The record's arrival under its name is the moment from which the job exists. */
static bool store_new(struct station *station, struct record *job, struct draft *document, struct fault *fault)
{
    struct spool *spool = station->spool;
    if (!make_room(station))
        return FAIL_MEMORY(fault);
    job->id = ++spool->last_id;
    job->created = time(NULL);
    if ((document && !draft_keep(document, record_path(&spool->state, job->id, "data"), fault)) ||
        !record_save(&spool->state, job, fault) ||
        !(remember_key(spool, job) || FAIL(fault, "the server cannot store the key: %s", strerror(errno)))) {
        (void)unlink(record_path(&spool->state, job->id, "json").text);
        (void)unlink(record_path(&spool->state, job->id, "data").text);
        return false;
    }
    station->waiting[station->waiting_count++] = (struct waiting_job){job->id, job->state, job->created};
    (void)pthread_cond_signal(&station->wake);
    forget_old_record(spool, job->id - MOST_RECORDS);
    return true;
}

enum admission spool_add(struct station *station, struct record *job, struct draft *document, struct fault *fault)
{
    if (document && !draft_sync(document, fault))
        return NOT_STORED;
    lock(station->spool);
    enum admission admission = admit(station, job, fault);
    if (admission == ADMITTED && !store_new(station, job, document, fault))
        admission = NOT_STORED;
    unlock(station->spool);
    return admission;
}

bool spool_restore(struct spool *spool, const struct record *job)
{
    struct station *station = spool_station(spool, job->printer);
    if (station && job_has_ended(job))
        note_ended(station, job->id);
    else if (station && make_room(station))
        station->waiting[station->waiting_count++] = (struct waiting_job){job->id, job->state, job->created};
    else if (station)
        return false;
    return remember_key(spool, job);
}

static struct waiting_job *find_waiting(const struct station *station, int64_t id)
{
    for (size_t i = 0; station && i < station->waiting_count; i++)
        if (station->waiting[i].id == id)
            return &station->waiting[i];
    return NULL;
}

static void remove_waiting(struct station *station, struct waiting_job *entry)
{
    station->waiting_count--;
    memmove(entry, entry + 1, (size_t)(station->waiting + station->waiting_count - entry) * sizeof *entry);
}

void spool_end(struct spool *spool, struct station *station, struct record *job)
{
    struct fault fault;
    job->ended = time(NULL);
    report_say(&report_to_terminal, REPORT_INFO, "job %" PRId64 " on %s %s, %" PRId64 " label%s sent%s%s", job->id,
               job->printer, job_state_name(job->state), job->labels, job->labels == 1 ? "" : "s",
               *job->message ? ": " : "", job->message);
    /* The document goes even if the disk is full, so that the job cannot print again. Its log then tells of it. */
    const bool saved = record_save(&spool->state, job, &fault);
    (void)unlink(record_path(&spool->state, job->id, "data").text);
    if (saved || record_save(&spool->state, job, &fault))
        (void)unlink(record_path(&spool->state, job->id, "log").text);
    else
        report_say(&report_to_terminal, REPORT_ERROR, "%s", fault.text);
    struct waiting_job *entry = find_waiting(station, job->id);
    if (entry)
        remove_waiting(station, entry);
    if (station)
        note_ended(station, job->id);
}

bool spool_attach(struct station *station, struct record *job, struct draft *document, struct fault *fault)
{
    struct spool *spool = station->spool;
    if (!draft_sync(document, fault))
        return false;
    lock(spool);
    struct waiting_job *entry = find_waiting(station, job->id);
    bool ok = (entry && entry->state == JOB_INCOMING) || FAIL(fault, "the job no longer waits for a document");
    job->state = job->hold ? JOB_HELD : JOB_PENDING;
    ok = ok && draft_keep(document, record_path(&spool->state, job->id, "data"), fault) &&
         record_save(&spool->state, job, fault);
    if (ok)
        entry->state = job->state;
    (void)pthread_cond_signal(&station->wake);
    unlock(spool);
    return ok;
}

static bool find(struct spool *spool, int64_t id, struct record *job)
{
    for (size_t i = 0; id > 0 && i < spool->station_count; i++)
        if (spool->stations[i].current.id == id) {
            *job = spool->stations[i].current;
            return true;
        }
    return id > 0 && record_load(&spool->state, id, job);
}

bool spool_find(struct spool *spool, int64_t id, struct record *job)
{
    lock(spool);
    const bool found = find(spool, id, job);
    unlock(spool);
    if (!found || job_has_ended(job) || *job->message)
        return found;
    struct station *station = spool_station(spool, job->printer);
    if (station)
        record_say(job, "%s", spool_status(station).message);
    else
        record_say(job, "the server has no printer %s now; start it with that printer, or cancel the job",
                   job->printer);
    return true;
}

int64_t *spool_list(struct station *station, bool waiting, bool ended, size_t *count)
{
    lock(station->spool);
    int64_t *ids = calloc(1 + station->waiting_count + MOST_JOBS_LISTED, sizeof *ids);
    *count = 0;
    if (ids && waiting && station->current.id)
        ids[(*count)++] = station->current.id;
    for (size_t i = 0; ids && waiting && i < station->waiting_count; i++)
        ids[(*count)++] = station->waiting[i].id;
    for (size_t i = 0; ids && ended && i < MOST_JOBS_LISTED && station->ended[i]; i++)
        ids[(*count)++] = station->ended[i];
    unlock(station->spool);
    return ids;
}

static bool change(struct spool *spool, struct record *job, enum job_state state, struct fault *fault)
{
    struct station *station = spool_station(spool, job->printer);
    if (job_has_ended(job))
        return FAIL(fault, "job %" PRId64 " has already ended: it is %s", job->id, job_state_name(job->state));
    if (state == JOB_CANCELED && station && station->current.id == job->id) {
        station->cancelled = true;
        station->abandon = true;
        return true;
    }
    if (state == JOB_CANCELED) {
        job->state = state;
        spool_end(spool, station, job);
        return true;
    }
    struct waiting_job *entry = find_waiting(station, job->id);
    if (!entry || (state == JOB_PENDING && !job->hold))
        return FAIL(fault, "job %" PRId64 " is %s", job->id, entry ? "not held" : "at its printer already");
    job->hold = state == JOB_HELD;
    job->state = job->state == JOB_INCOMING ? JOB_INCOMING : state;
    if (!record_save(&spool->state, job, fault))
        return false;
    entry->state = job->state;
    (void)pthread_cond_signal(&station->wake);
    return true;
}

bool spool_change(struct spool *spool, int64_t id, enum job_state state, struct fault *fault)
{
    struct record job;
    lock(spool);
    const bool ok = find(spool, id, &job) ? change(spool, &job, state, fault) : FAIL(fault, "there is no such job");
    unlock(spool);
    return ok;
}

static bool take_next(struct station *station, struct record *job)
{
    struct spool *spool = station->spool;
    for (size_t i = 0; i < station->waiting_count && !station->condition.paused && !spool->stopping;) {
        const struct waiting_job entry = station->waiting[i];
        if (entry.state != JOB_PENDING &&
            (entry.state != JOB_INCOMING || time(NULL) - entry.since < DOCUMENT_SECONDS)) {
            i++;
            continue;
        }
        remove_waiting(station, &station->waiting[i]);
        if (!record_load(&spool->state, entry.id, job)) {
            report_say(&report_to_terminal, REPORT_ERROR, "the record of job %" PRId64 " cannot be read", entry.id);
        } else if (entry.state == JOB_INCOMING) {
            record_fail(job, "its document never came");
            spool_end(spool, station, job);
        } else {
            station->current = *job;
            station->cancelled = false;
            station->abandon = false;
            return true;
        }
    }
    return false;
}

bool spool_take(struct station *station, int seconds, struct record *job)
{
    struct timespec until = {0};
    (void)clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += seconds;
    lock(station->spool);
    bool taken;
    while (!(taken = take_next(station, job)) && !station->spool->stopping &&
           pthread_cond_timedwait(&station->wake, &station->spool->lock, &until) == 0)
        continue;
    unlock(station->spool);
    return taken;
}

void spool_publish(struct station *station, const struct record *job)
{
    lock(station->spool);
    station->current = *job;
    unlock(station->spool);
}

void spool_set_troubles(struct station *station, unsigned troubles)
{
    lock(station->spool);
    station->condition.troubles = troubles;
    unlock(station->spool);
}

void spool_set_offline(struct station *station, const char *reason)
{
    lock(station->spool);
    fault_describe(&station->condition.offline, "%s", reason);
    unlock(station->spool);
}

void spool_put_back(struct station *station, struct record *job)
{
    lock(station->spool);
    if (!job_has_ended(job) && station->cancelled)
        job->state = JOB_CANCELED;
    if (job_has_ended(job))
        spool_end(station->spool, station, job);
    station->current.id = 0;
    unlock(station->spool);
}
