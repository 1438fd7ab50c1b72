/* Queues as cupsd holds them: making one, and fetching its PPD and putting it back. */
#ifndef CUPS_SCHEDULER_H
#define CUPS_SCHEDULER_H

#include "base/buffer.h"
#include "base/report.h"

/* Fails, with the reason, for a name that is unknown, a class, or a queue without a PPD. */
bool scheduler_get_ppd(const char *queue, struct buffer *ppd, struct fault *fault);

/* cupsd keeps the bytes as they are. It may ask for an administrator's password. */
bool scheduler_put_ppd(const char *queue, const struct buffer *ppd, struct fault *fault);

bool scheduler_name_is_free(const char *queue, struct fault *fault);

/* The queue is enabled and accepts jobs. */
bool scheduler_add_queue(const char *queue, const char *device_uri, const struct buffer *ppd, struct fault *fault);

/* Whether cupsd has a chain of filters from that MIME type to the queue. */
bool scheduler_accepts(const char *queue, const char *type);

#endif
