#include "spool/delivery.h"

#include "base/io.h"
#include "printer/language.h"
#include "spool/device.h"
#include "spool/process.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>

enum { TICK_MS = 5, CANCEL_MS = 10000 };

struct sending {
    struct station *station;
    struct record *job;
    struct device device;
    struct process filter;
    struct process_log log;
    int back;             /* our end of the filter's back channel, or -1 */
    int64_t cancelled_at; /* or 0 */
};

int delivery_begin(struct station *station, struct record *job, struct fault *fault)
{
    const struct path path = record_path(&station->spool->state, job->id, "log");
    const int log = open(path.text, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (log < 0) {
        fault_describe(fault, "the server cannot write to its state folder: %s", strerror(errno));
    } else if (!file_sync_name(path, fault)) {
        (void)close(log);
        return -1;
    } else {
        job->state = JOB_PROCESSING;
        job->started = time(NULL);
        spool_publish(station, job);
    }
    return log;
}

static void close_back(struct sending *sending)
{
    if (sending->back >= 0)
        (void)close(sending->back);
    sending->back = -1;
}

/*
 * After its last label the filter listens a moment for the printer's status. If the next job is waiting, that one can
 * hear it just as well, unless the printer is one that drops labels.
 */
static bool listens_in_vain(const struct sending *sending)
{
    const struct record *job = sending->job;
    const struct language *language = printer_language(sending->station->model.language);
    return job->total && job->labels >= job->total && language && language->confirmation == CONFIRM_NOTHING &&
           spool_status(sending->station).jobs > 1;
}

static void read_news(struct sending *sending)
{
    if (!process_log_read(&sending->log, sending->job))
        return;
    if (sending->log.has_status)
        spool_set_troubles(sending->station, sending->log.troubles);
    if (sending->job->id)
        spool_publish(sending->station, sending->job);
}

/* The filter stops at the end of a label. If the printer takes no more bytes, it never gets there. */
static void pass_cancel_on(struct sending *sending)
{
    if (!sending->cancelled_at) {
        sending->cancelled_at = link_clock();
        (void)kill(sending->filter.pid, SIGTERM);
    } else if (link_clock() - sending->cancelled_at > CANCEL_MS) {
        (void)kill(sending->filter.pid, SIGKILL);
    }
}

static int follow(struct sending *sending)
{
    struct device *device = &sending->device;
    for (bool hearing = device->in >= 0, running = true; running;) {
        struct pollfd fds[] = {{.fd = sending->filter.ended, .events = POLLIN},
                               {.fd = hearing ? device->in : -1, .events = POLLIN},
                               {.fd = device->feed, .events = POLLIN}};
        (void)poll(fds, COUNT(fds), TICK_MS);
        running = !fds[0].revents;
        if (fds[1].revents)
            hearing = device_hear(device, sending->back);
        if (fds[2].revents)
            device_pump(device);
        read_news(sending);
        if (!hearing || listens_in_vain(sending))
            close_back(sending);
        if (sending->job->id && sending->station->abandon)
            pass_cancel_on(sending);
    }
    return process_wait(&sending->filter);
}

static bool run_filter(struct sending *sending, const char *const *arguments, int labels, struct fault *fault)
{
    const struct station *station = sending->station;
    int ends[2] = {-1, -1};
    if (sending->device.in >= 0 && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL(fault, "the server cannot start a filter: %s", strerror(errno));
    const struct launch launch = {station->spool->second_filter, arguments,       station->ppd, labels,
                                  sending->device.out,           sending->log.fd, ends[1]};
    const bool started = process_start(&sending->filter, &launch, fault);
    if (ends[1] >= 0)
        (void)close(ends[1]);
    sending->back = ends[0];
    const int status = started ? follow(sending) : 0;
    close_back(sending);
    if (status == 1 && *sending->log.error.text)
        *fault = sending->log.error;
    else if (status != 0)
        process_describe_crash(status, fault);
    return started && status == 0;
}

void deliver_to_device(struct station *station, struct record *job, int labels)
{
    struct sending sending = {.station = station, .job = job};
    struct fault fault, of_device;
    const bool reached = device_open(&sending.device, station->uri, job->id, &station->abandon, &fault);
    spool_set_offline(station, reached ? "" : fault.text);
    if (!reached)
        return;
    if (station->abandon) {
        (void)device_close(&sending.device, &station->abandon, &of_device);
        return;
    }
    sending.log.fd = delivery_begin(station, job, &fault);
    const char *const arguments[] = {"rastertodotpitch", "1", "", "", "1", job->options, NULL};
    const bool sent = sending.log.fd >= 0 && run_filter(&sending, arguments, labels, &fault);
    const bool arrived = device_close(&sending.device, &station->abandon, &of_device);
    if (sending.log.fd >= 0)
        (void)close(sending.log.fd);
    if (station->cancelled)
        job->state = JOB_CANCELED;
    else if (station->abandon)
        record_fail(job, "the server stopped while it was sending the job");
    else if (!sent || !arrived)
        record_fail(job, sent ? of_device.text : fault.text);
    else
        job->state = JOB_COMPLETED;
    /* A LabelWriter 550 cannot be asked between jobs, so its trouble is shown only while a job waits for it. */
    const struct language *language = printer_language(station->model.language);
    if (!language || !language->ask_status)
        spool_set_troubles(station, 0);
}

void ask_device(struct station *station)
{
    struct record no_job = {0};
    struct sending sending = {.station = station, .job = &no_job};
    struct fault fault;
    if (!spool_status(station).condition.troubles ||
        !device_open(&sending.device, station->uri, 0, &station->spool->stopping, &fault))
        return;
    sending.log.fd = io_temporary(&fault);
    if (sending.log.fd >= 0) {
        (void)run_filter(&sending, (const char *[]){"rastertodotpitch", "--status", NULL}, -1, &fault);
        (void)close(sending.log.fd);
    }
    const atomic_bool at_once = true;
    (void)device_close(&sending.device, &at_once, &fault);
}
