/* Records that are written once and read back. Memory stays flat: past a megabyte they go to a temporary file. */
#ifndef BASE_SCRATCH_H
#define BASE_SCRATCH_H

#include "base/buffer.h"
#include "base/fault.h"

#include <sys/types.h>

/* Starts as {0}. A writer adds a record to `pending`, and then calls scratch_end_record(). */
struct scratch {
    int fd; /* It is opened only when `pending` first grows large, so a small job needs no disk. */
    bool has_file;
    off_t stored;          /* bytes in the file */
    struct buffer pending; /* bytes that follow them */
    struct buffer window;  /* the part of the file that was read last */
    off_t window_start;
};

static inline off_t scratch_size(const struct scratch *scratch)
{
    return scratch->stored + (off_t)scratch->pending.length;
}

bool scratch_end_record(struct scratch *scratch, struct fault *fault);

/* Gives bytes that lie within one record, until the next call; or NULL. `length` is not 0. */
const uint8_t *scratch_fetch(struct scratch *scratch, off_t offset, size_t length, struct fault *fault);

void scratch_free(struct scratch *scratch);

#endif
