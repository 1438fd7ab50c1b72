/* SIGTERM, which is how CUPS cancels a job. */
#ifndef BASE_CANCEL_H
#define BASE_CANCEL_H

#include "base/fault.h"

#include <pthread.h>
#include <stdbool.h>

/*
 * From now on SIGTERM and SIGINT set a flag and make a blocked read or write fail with EINTR. A closed
 * pipe and a file size limit give write errors instead of killing the process.
 */
void cancel_watch(void);

bool cancel_requested(void);

#define CANCELLED_TEXT "the job was cancelled"

/* Fails with that text once the job is cancelled. */
bool cancel_check(struct fault *fault);

/* pthread_create() for a thread that takes no signal: they must reach the main one, whose waits they interrupt. */
int cancel_start_thread(pthread_t *thread, void *(*work)(void *), void *argument);

#endif
