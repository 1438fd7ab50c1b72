/* What `render`, `check` and `print` share: their arguments, and the queue that those describe. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "base/buffer.h"
#include "cli/commands.h"
#include "cups/queue.h"
#include "pipeline/job.h"

struct request {
    const char *file;                                                            /* NULL for standard input */
    const char *format, *output, *model, *ppd, *copies, *destination, *template; /* Each is NULL if it was not given. */
    bool json, wait;
    struct buffer options; /* all of -o, as one string */
    struct queue queue;
    struct settings settings;
};

/* Reads only the arguments, and reports why it fails. Call request_close() whatever the result. */
enum exit_status request_parse(struct request *request, int argc, char **argv);

/* Whether --template names a file, and not an installed template. */
bool request_has_template_file(const struct request *request);

/* Fills in `settings` once `queue` is open. It fails for any option that would stop the job. */
bool request_read_settings(struct request *request, struct fault *fault);

/* Opens the queue that -m or --ppd describes, and reads the settings. Reports why it fails. */
enum exit_status request_open_queue(struct request *request);

/* Parses the arguments, and opens that queue. Call request_close() whatever the result. */
enum exit_status request_open(struct request *request, int argc, char **argv);
void request_close(struct request *request);

/* Writes a job that has been read as jobtodotpitch would. */
bool request_send_raster(const struct request *request, struct job *job, int fd, struct fault *fault);

#endif
