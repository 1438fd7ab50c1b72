/* Finished labels, kept until the whole job has been checked. Memory stays flat: they go to a temporary file. */
#ifndef PIPELINE_SPOOL_H
#define PIPELINE_SPOOL_H

#include "base/buffer.h"
#include "base/canvas.h"

#include <sys/types.h>

enum { MOST_SPOOL_FILES = 8 };

struct spool_file {
    int fd;
    off_t size;
};

/* Starts as {0}. */
struct spool {
    size_t count;
    struct spool_file files[MOST_SPOOL_FILES]; /* none until `pending` first grows large: a small job needs no disk */
    size_t file_count;
    off_t stored;          /* bytes in the files */
    struct buffer pending; /* bytes that follow them */
    struct buffer record, rows;
};

bool spool_add(struct spool *spool, const struct raster *label, unsigned copies, struct fault *fault);

/* Whether it would be within its limit with `size` bytes more. */
bool spool_has_room(const struct spool *spool, off_t size);

/* Writes what is pending to the last file. */
bool spool_store(struct spool *spool, struct fault *fault);

/* Whether spool_adopt() may be called. */
static inline bool spool_can_adopt(const struct spool *spool)
{
    return spool->file_count + 1 < MOST_SPOOL_FILES;
}

/* Goes on with the `count` labels that another spool has stored. Takes over the file, unless it fails. */
bool spool_adopt(struct spool *spool, struct spool_file file, size_t count, struct fault *fault);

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
