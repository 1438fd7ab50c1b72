#include "base/scratch.h"

#include "base/io.h"

#include <unistd.h>

enum { MOST_PENDING = 1 << 20, LEAST_READ = 4096 };

bool scratch_end_record(struct scratch *scratch, struct fault *fault)
{
    if (scratch->pending.failed)
        return FAIL_MEMORY(fault);
    if (scratch->pending.length < MOST_PENDING)
        return true;
    if (!scratch->has_file && (scratch->fd = io_temporary(fault)) < 0)
        return false;
    scratch->has_file = true;
    if (!io_write(scratch->fd, scratch->pending.bytes, scratch->pending.length, fault))
        return FAIL(fault, "temporary file: %s; make room in TMPDIR, or print the job in parts", fault->text);
    scratch->stored += (off_t)scratch->pending.length;
    scratch->pending.length = 0;
    return true;
}

/* A record lies wholly in the file or wholly in memory. */
const uint8_t *scratch_fetch(struct scratch *scratch, off_t offset, size_t length, struct fault *fault)
{
    if (offset >= scratch->stored)
        return scratch->pending.bytes + (offset - scratch->stored);
    struct buffer *window = &scratch->window;
    if (offset >= scratch->window_start && offset + (off_t)length <= scratch->window_start + (off_t)window->length)
        return window->bytes + (offset - scratch->window_start);
    if (length < LEAST_READ)
        length = scratch->stored - offset < LEAST_READ ? (size_t)(scratch->stored - offset) : LEAST_READ;
    scratch->window_start = offset;
    uint8_t *bytes = buffer_reuse(window, length);
    if (bytes ? io_read_at(scratch->fd, bytes, length, offset, fault) : FAIL_MEMORY(fault))
        return bytes;
    window->length = 0;
    return NULL;
}

void scratch_free(struct scratch *scratch)
{
    if (scratch->has_file)
        (void)close(scratch->fd);
    buffer_free(&scratch->pending);
    buffer_free(&scratch->window);
    *scratch = (struct scratch){0};
}
