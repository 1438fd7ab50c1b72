/* What `render`, `check` and `print` share: their arguments, and the queue that those describe. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "base/buffer.h"
#include "cli/commands.h"
#include "cups/queue.h"

struct request {
    const char *file;                                                 /* NULL for standard input */
    const char *format, *output, *model, *ppd, *copies, *destination; /* Each is NULL if it was not given. */
    bool json, wait;
    struct buffer options; /* all of -o, as one string */
    struct queue queue;
    struct settings settings;
};

/* Reads only the arguments, and reports why it fails. Call request_close() whatever the result. */
enum exit_status request_parse(struct request *request, int argc, char **argv);

/* Fills in `settings` once `queue` is open. It fails for any option that would stop the job. */
bool request_read_settings(struct request *request, struct fault *fault);

/* Does both, with the queue that -m or --ppd describes. Reports why it fails. Call request_close() whatever the result.
 */
enum exit_status request_open(struct request *request, int argc, char **argv);
void request_close(struct request *request);

#endif
