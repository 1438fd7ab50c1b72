/* Stops MuPDF when the job is cancelled or a page takes too long. */
#ifndef JOB_DRAWING_WATCHDOG_H
#define JOB_DRAWING_WATCHDOG_H

#include "base/report.h"

#include <pthread.h>
#include <stdatomic.h>

struct watchdog {
    int *abort; /* the flag that the watched code polls */
    const struct report *report;
    atomic_int ticks; /* since watchdog_arm(); negative while there is nothing to watch */
    bool running, quit;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
};

/*
 * MuPDF has loops that poll no flag. If one of them runs on after the flag is set, the watchdog reports the reason
 * and ends the process with status 1. No label is being written at that time, and no temporary file has a name.
 */
bool watchdog_start(struct watchdog *watchdog, int *abort, const struct report *report, struct fault *fault);
void watchdog_stop(struct watchdog *watchdog);

void watchdog_arm(struct watchdog *watchdog);
void watchdog_disarm(struct watchdog *watchdog);

/* Why the flag was set. */
void watchdog_explain(struct fault *fault);

#endif
