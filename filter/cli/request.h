/* What `render` and `check` share: their arguments, and the queue that those describe. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "cli/commands.h"
#include "cups/queue.h"

struct request {
    const char *file;   /* NULL for standard input */
    const char *format; /* NULL if not given; so is `output` */
    const char *output;
    bool json;
    struct queue queue;
    struct settings settings;
};

/* Reports why it fails. Call request_close() whatever the result. */
enum exit_status request_open(struct request *request, int argc, char **argv);
void request_close(struct request *request);

#endif
