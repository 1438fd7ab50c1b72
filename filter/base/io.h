/* Whole reads and writes on file descriptors, and temporary files. */
#ifndef BASE_IO_H
#define BASE_IO_H

#include "base/fault.h"

#include <sys/types.h>

/* Writes everything, even after a cancel: a printer must not be left in the middle of a bitmap. */
bool io_write(int fd, const void *bytes, size_t length, struct fault *fault);

/* Reads `length` bytes at `offset`; the end of the file is a failure. */
bool io_read_at(int fd, void *bytes, size_t length, off_t offset, struct fault *fault);

/* Writes the first `size` bytes of a regular file. */
bool io_copy(int from, off_t size, int to, struct fault *fault);

/* A file in $TMPDIR that has no name, so that nothing is left however the process ends. Returns -1 on failure. */
int io_temporary(struct fault *fault);

/*
 * Opens a job: `path`, or standard input for NULL. Returns a regular file, positioned at 0, into which a pipe
 * has been copied; or -1. Refuses a job over the size limit.
 */
int io_open_job(const char *path, off_t *size, struct fault *fault);

/* Whether a pipe still holds bytes that its reader has not taken. */
bool io_is_unread(int fd);

#endif
