/* Finished labels to a queue's printer language: what rastertodotpitch and `dotpitch render` share. */
#ifndef CUPS_PRINTING_H
#define CUPS_PRINTING_H

#include "base/canvas.h"
#include "cups/queue.h"

enum { BACK_CHANNEL_FD = 3 };

struct printing;

/*
 * Writes nothing to `fd` until the first label. With `live`, a printer is behind it: status is read from CUPS' back
 * channel and reported as STATE: lines. Returns NULL on failure, such as a bad option.
 */
struct printing *printing_open(const struct queue *queue, int fd, bool live, const struct report *report,
                               struct fault *fault);

/* Fails unless the printer can take a label of this format and size. It looks at none of the label's bytes. */
bool printing_accepts(const struct printing *printing, const struct raster *label, struct fault *fault);

/* The true dots per inch of the job. */
struct pitch printing_pitch(const struct printing *printing);

bool printing_label(struct printing *printing, const struct raster *label, unsigned copies, struct fault *fault);

/* Sends a file that is in the printer's language already, in place of any labels. */
bool printing_ready_made(struct printing *printing, int file, off_t size, struct fault *fault);

/* In place of a job, asks the printer for its status, if its language has a query that changes nothing. */
bool printing_status(struct printing *printing, struct fault *fault);

/* The keyword of a STATE: line for one `enum trouble`, or NULL if it has none. */
const char *printing_reason(unsigned trouble);

/* Ends the job, or with `complete` false abandons it, leaving the printer ready. Frees `printing`. */
bool printing_close(struct printing *printing, bool complete, struct fault *fault);

/* Fails if the printer's own options would stop the job. Nothing is sent. */
bool printing_check(const struct queue *queue, const struct report *report, struct fault *fault);

#endif
