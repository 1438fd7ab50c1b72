/* Halftones and spools each label on a second thread, while the next one is being drawn. */
#ifndef PIPELINE_FINISHER_H
#define PIPELINE_FINISHER_H

#include "label/finish.h"
#include "pipeline/spool.h"

#include <pthread.h>

/* Starts as {.settings, .spool}. Nothing else may touch the spool until finisher_close(). */
struct finisher {
    const struct settings *settings;
    struct spool *spool;

    size_t labels;
    struct buffer bits;
    bool failed;
    struct fault fault;

    bool running; /* there is a thread, and all that follows is in use */
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    bool busy; /* the thread has `sheet`, and the fields above that it changes */
    bool closing;
    struct sheet sheet;
};

/* May take the sheet's canvas and leave another in its place. A failure may be that of the label before. */
bool finisher_add(struct finisher *finisher, struct sheet *sheet, struct fault *fault);

/* Waits for the last label. `fault` is set only if that fails. */
bool finisher_close(struct finisher *finisher, struct fault *fault);

#endif
