#include "spool/worker.h"

#include "base/sibling.h"
#include "cli/models.h"
#include "printer/language.h"
#include "spool/delivery.h"
#include "spool/device.h"
#include "spool/recovery.h"
#include "spool/rendering.h"

#include <fcntl.h>
#include <poll.h>

enum { RETRY_MS = 1000, TICK_MS = 20, ASK_SECONDS = 2, GRACE_MS = 10000 };

/* A job that came by IPP is drawn only now. Returns the file of its labels, or -1. */
static int render(struct station *station, struct record *job, int document)
{
    struct fault fault;
    struct draft labels;
    const struct rendering rendering = {station->spool->first_filter, station->ppd, station->model.media.pitch,
                                        document, &station->abandon};
    int fd = -1;
    if (draft_open(&labels, &station->spool->state, &fault) &&
        rendering_store(&rendering, job, labels.fd, &fault) == OUTCOME_DONE &&
        (fd = fcntl(labels.fd, F_DUPFD_CLOEXEC, 0)) < 0)
        fault_describe(&fault, "the server has too many files open");
    draft_close(&labels);
    if (fd < 0 && !station->abandon)
        record_fail(job, fault.text);
    return fd;
}

static void deliver(struct station *station, struct record *job, int input)
{
    static void (*const ways[])(struct station *, struct record *, int) = {[STATION_DEVICE] = deliver_to_device,
                                                                           [STATION_PREVIEW] = deliver_to_pictures,
                                                                           [STATION_QUEUE] = deliver_to_queue};
    spool_publish(station, job);
    do {
        (void)lseek(input, 0, SEEK_SET);
        ways[station->kind](station, job, input);
        for (int waited = 0; waited < RETRY_MS && !job_has_ended(job) && !station->abandon; waited += TICK_MS)
            (void)poll(NULL, 0, TICK_MS);
    } while (!job_has_ended(job) && !station->abandon && !station->spool->stopping);
}

static void process(struct station *station, struct record *job)
{
    const int stored = open(record_path(&station->spool->state, job->id, "data").text, O_RDONLY | O_CLOEXEC);
    if (stored < 0) {
        record_fail(job, "the job's document is missing from the state folder; send the job again");
        return;
    }
    const int input = job->rendered || station->kind == STATION_QUEUE ? stored : render(station, job, stored);
    if (input >= 0)
        deliver(station, job, input);
    if (input >= 0 && input != stored)
        (void)close(input);
    (void)close(stored);
}

static void *work(void *argument)
{
    struct station *station = argument;
    while (!station->spool->stopping) {
        struct record job;
        if (spool_take(station, ASK_SECONDS, &job)) {
            process(station, &job);
            if (station->kind == STATION_DEVICE && spool_status(station).jobs == 1)
                spool_set_offline(station, ""); /* Without a job, nobody will look again. */
            spool_put_back(station, &job);
        } else if (station->kind == STATION_QUEUE) {
            ask_queue(station);
        } else if (!station->spool->stopping) {
            ask_device(station);
        }
    }
    return NULL;
}

static bool open_station(struct station *station, const struct printer_flag *flag, struct fault *fault)
{
    station->name = flag->name;
    station->model_id = flag->model;
    station->uri = flag->uri;
    station->kind = !flag->uri ? STATION_QUEUE : strcmp(flag->uri, PREVIEW_URI) == 0 ? STATION_PREVIEW : STATION_DEVICE;
    (void)pthread_cond_init(&station->wake, NULL);
    if (station->kind == STATION_QUEUE)
        return queue_station_open(station, fault);
    if (!model_find(flag->model, station->ppd, fault) || !description_open(&station->model, station->ppd, fault))
        return false;
    const struct language *language = printer_language(station->model.language);
    const bool two_way = language && language->confirmation == CONFIRM_BY_ASKING && !language->ask_status;
    return station->kind == STATION_PREVIEW || device_check(flag->uri, two_way, fault);
}

bool workers_prepare(struct spool *spool, const struct config *config, struct fault *fault)
{
    if (!sibling_find("jobtodotpitch", PROGRAM_DIRECTORY, FILTER_DIRECTORY, spool->first_filter) ||
        !sibling_find("rastertodotpitch", PROGRAM_DIRECTORY, FILTER_DIRECTORY, spool->second_filter))
        return FAIL(fault, "the filters are not in %s; install printer-driver-dotpitch", FILTER_DIRECTORY);
    if (!state_open(&spool->state, config->state, fault))
        return false;
    (void)pthread_mutex_init(&spool->lock, NULL);
    spool->stations = calloc(config->printer_count, sizeof *spool->stations);
    if (!spool->stations)
        return FAIL_MEMORY(fault);
    spool->station_count = config->printer_count;
    for (size_t i = 0; i < spool->station_count; i++) {
        spool->stations[i].spool = spool;
        if (!open_station(&spool->stations[i], &config->printers[i], fault))
            return FAIL(fault, "%s: %s", config->printers[i].name, fault->text);
    }
    return recovery_run(spool, fault);
}

bool workers_start(struct spool *spool, struct fault *fault)
{
    for (size_t i = 0; i < spool->station_count; i++)
        if (pthread_create(&spool->stations[i].worker, NULL, work, &spool->stations[i]) != 0)
            return FAIL(fault, "cannot start a thread for %s", spool->stations[i].name);
    return true;
}

/* Returns whether a job is still being sent. */
static bool urge(struct spool *spool, bool out_of_time)
{
    bool sending = false;
    (void)pthread_mutex_lock(&spool->lock);
    for (struct station *station = spool->stations; station < spool->stations + spool->station_count; station++) {
        const bool under_way = station->current.id && station->current.state == JOB_PROCESSING;
        station->abandon = station->abandon || out_of_time || !under_way;
        sending = sending || under_way;
        (void)pthread_cond_signal(&station->wake);
    }
    (void)pthread_mutex_unlock(&spool->lock);
    return sending && !out_of_time;
}

void workers_stop(struct spool *spool)
{
    spool->stopping = true;
    for (int waited = 0; urge(spool, waited >= GRACE_MS); waited += TICK_MS)
        (void)poll(NULL, 0, TICK_MS);
    for (size_t i = 0; i < spool->station_count; i++)
        (void)pthread_join(spool->stations[i].worker, NULL);
}
