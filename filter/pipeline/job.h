/*
 * A job from its file to finished labels: the one pipeline behind jobtodotpitch and the `dotpitch` command. It has two
 * steps, so that a job with a fault on its last page prints nothing.
 */
#ifndef PIPELINE_JOB_H
#define PIPELINE_JOB_H

#include "pipeline/job_log.h"
#include "pipeline/spool.h"

struct job {
    /* Set by the caller. */
    const struct settings *settings;
    const struct report *report;
    /* If set, it hears of every symbol, fault and warning in place of `report`, and no label is kept. */
    const struct compose_observer *checker;
    /* If set, it hears how far a step has come. The step has ended when `done` is `total`. */
    void (*progress)(const char *step, size_t done, size_t total);

    struct job_log log;
    size_t rows;           /* of a template's data */
    size_t labels;         /* without copies */
    size_t printed;        /* the labels with their copies */
    unsigned rounds;       /* how often a PostScript job asks to be printed whole, collated; else 0 */
    unsigned label_copies; /* what it asks of the label in hand otherwise */
    bool command;          /* it is a CUPS command file that needs nothing done */
    bool ready_made;       /* it is in the printer's language already, and has no labels */

    int fd;
    off_t size;
    struct spool spool;
};

/*
 * Reads the whole job from `path`, or from standard input for NULL. Reports why it fails. Call job_free() whatever the
 * result.
 */
bool job_read(struct job *job, const char *path);

typedef bool label_handler(void *context, const struct raster *label, unsigned copies, struct fault *fault);

/* Hands over the labels in the order in which they are to come out. */
bool job_send_labels(struct job *job, label_handler *handle, void *context, struct fault *fault);

/* Writes a ready-made job, once for each copy. */
bool job_send_ready_made(const struct job *job, int fd, struct fault *fault);

void job_free(struct job *job);

#endif
