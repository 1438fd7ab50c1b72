/* Where `lp -d NAME` would send a job, and the options that it would add. */
#ifndef CUPS_DESTINATION_H
#define CUPS_DESTINATION_H

#include "base/buffer.h"
#include "base/fault.h"

enum { QUEUE_NAME_SIZE = 128 };

struct destination {
    char queue[QUEUE_NAME_SIZE];
    char printer[QUEUE_NAME_SIZE]; /* the queue itself, or the first member of a class */
    bool stopped;
};

/* `name` may be NULL for the default. The defaults of the queue and of `lpoptions` are added to `options`. */
bool destination_find(const char *name, struct destination *destination, struct buffer *options, struct fault *fault);

#endif
