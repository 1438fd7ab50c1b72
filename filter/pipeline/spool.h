/* Finished labels, kept until the whole job has been checked. Memory stays flat: they go to a temporary file. */
#ifndef PIPELINE_SPOOL_H
#define PIPELINE_SPOOL_H

#include "base/buffer.h"
#include "base/canvas.h"

#include <sys/types.h>

/* Starts as {0}. */
struct spool {
    size_t count;
    int fd; /* It is opened only when `pending` first grows large, so a small job needs no disk. */
    bool has_file;
    off_t stored;          /* bytes in the file */
    struct buffer pending; /* bytes that follow them */
    struct buffer record, rows;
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
