/* Finished labels, kept until the whole job has been checked. Memory stays flat: they go to a temporary file. */
#ifndef PIPELINE_SPOOL_H
#define PIPELINE_SPOOL_H

#include "base/canvas.h"
#include "base/scratch.h"

/* Starts as {0}. */
struct spool {
    size_t count;
    struct scratch records;
    struct buffer rows;
};

bool spool_add(struct spool *spool, const struct raster *label, unsigned copies, struct fault *fault);

/* A place between two labels. */
struct spool_cursor {
    off_t offset;
    bool backwards;
};

/* Before the first label, or after the last. */
struct spool_cursor spool_start(const struct spool *spool, bool backwards);

/* Gives the next label, which holds until the next call. */
bool spool_next(struct spool *spool, struct spool_cursor *cursor, struct raster *label, unsigned *copies,
                struct fault *fault);

void spool_free(struct spool *spool);

#endif
