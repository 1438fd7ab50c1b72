/* From a queue and its job's options to `struct settings`. */
#ifndef CUPS_SETTINGS_READ_H
#define CUPS_SETTINGS_READ_H

#include "cups/queue.h"

/* `copies` is the text of a filter's argv[4]. A value that is not understood is a failure, never a default. */
bool settings_read(const struct queue *queue, const char *copies, struct settings *settings, struct fault *fault);

#endif
