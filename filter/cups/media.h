/* The label's size: from the job's words to a PageSize, and from that to dots (queue_media). */
#ifndef CUPS_MEDIA_H
#define CUPS_MEDIA_H

#include "cups/queue.h"

/* Marks the PageSize that the job's `media` or `PageSize` names. libcups alone would ignore one it does not know. */
bool media_mark_size(const struct queue *queue, struct fault *fault);

#endif
