/* Making a job's options the defaults of a PPD, for a new queue. */
#ifndef CUPS_PPD_DEFAULTS_H
#define CUPS_PPD_DEFAULTS_H

#include "base/buffer.h"
#include "cups/queue.h"

/* Gives the name and the description of the PPD's label size at `index`. Returns false past the last. */
bool ppd_defaults_stock(const struct queue *queue, size_t index, const char **name, const char **text);

/* The size that is chosen, as a PPD's default names it. */
void ppd_defaults_size(const struct queue *queue, char name[PPD_MAX_NAME]);

/* `ppd` is the text of the queue's PPD. Fails for an option or a choice that it cannot hold. */
bool ppd_defaults_write(const struct queue *queue, const struct buffer *ppd, struct buffer *edited,
                        struct fault *fault);

#endif
