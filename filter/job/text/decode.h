/* A text file as UTF-8 with '\n' line ends, whatever it was saved as, a piece at a time. */
#ifndef JOB_TEXT_DECODE_H
#define JOB_TEXT_DECODE_H

#include "base/buffer.h"
#include "base/report.h"

#include <sys/types.h>

struct decoder;

/*
 * Finds the character set (a byte-order mark, else `stated` unless that is "", else a look at the bytes) and
 * checks the whole file, so that nothing prints of a job that is not text. A guess is reported as a warning.
 */
struct decoder *decoder_open(int fd, off_t size, const char *stated, const struct report *report, struct fault *fault);

/* Adds the next piece to `text`: whole characters, perhaps none. */
bool decoder_read(struct decoder *decoder, struct buffer *text, struct fault *fault);

bool decoder_at_end(const struct decoder *decoder);

/* Accepts NULL. */
void decoder_close(struct decoder *decoder);

#endif
