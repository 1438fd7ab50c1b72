#include "job/drawing/watchdog.h"

#include "base/cancel.h"
#include "base/job_limits.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

enum { TICKS_PER_SECOND = 20, GRACE_TICKS = TICKS_PER_SECOND, NANOSECONDS = 1000 * 1000 * 1000, DISARMED = -1 };

void watchdog_explain(struct fault *fault)
{
    if (cancel_requested())
        fault_describe(fault, CANCELLED_TEXT);
    else
        fault_describe(fault, "a page is over the limit of %d seconds of work; simplify it, or print it as a picture",
                       LIMIT_PAGE_SECONDS);
}

static bool await_tick(struct watchdog *watchdog)
{
    struct timespec until;
    (void)clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += NANOSECONDS / TICKS_PER_SECOND;
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;
    (void)pthread_mutex_lock(&watchdog->mutex);
    while (!watchdog->quit && pthread_cond_clockwait(&watchdog->wake, &watchdog->mutex, CLOCK_MONOTONIC, &until) == 0)
        continue;
    const bool quit = watchdog->quit;
    (void)pthread_mutex_unlock(&watchdog->mutex);
    return !quit;
}

/* Counts ticks rather than reading the clock, so that time spent suspended is not held against a page. */
static void *watch(void *argument)
{
    struct watchdog *watchdog = argument;
    for (int overdue = 0; await_tick(watchdog);) {
        int ticks = atomic_load(&watchdog->ticks);
        const bool working = ticks != DISARMED && atomic_compare_exchange_strong(&watchdog->ticks, &ticks, ticks + 1);
        overdue = working && (ticks >= LIMIT_PAGE_SECONDS * TICKS_PER_SECOND || cancel_requested()) ? overdue + 1 : 0;
        if (overdue > 0)
            *watchdog->abort = 1;
        if (overdue > GRACE_TICKS) {
            struct fault fault;
            watchdog_explain(&fault);
            report_say(watchdog->report, REPORT_ERROR, "%s", fault.text);
            _exit(1);
        }
    }
    return NULL;
}

bool watchdog_start(struct watchdog *watchdog, int *abort, const struct report *report, struct fault *fault)
{
    *watchdog = (struct watchdog){.report = report,

                                  .ticks = DISARMED,
                                  .mutex = PTHREAD_MUTEX_INITIALIZER,
                                  .wake = PTHREAD_COND_INITIALIZER};
    watchdog->abort = abort;
    const int error = cancel_start_thread(&watchdog->thread, watch, watchdog);
    watchdog->running = error == 0;
    return watchdog->running || FAIL(fault, "cannot start a thread: %s", strerror(error));
}

void watchdog_stop(struct watchdog *watchdog)
{
    if (!watchdog->running)
        return;
    (void)pthread_mutex_lock(&watchdog->mutex);
    watchdog->quit = true;
    (void)pthread_cond_signal(&watchdog->wake);
    (void)pthread_mutex_unlock(&watchdog->mutex);
    (void)pthread_join(watchdog->thread, NULL);
    watchdog->running = false;
}

void watchdog_arm(struct watchdog *watchdog)
{
    atomic_store(&watchdog->ticks, 0);
}

void watchdog_disarm(struct watchdog *watchdog)
{
    atomic_store(&watchdog->ticks, DISARMED);
}
