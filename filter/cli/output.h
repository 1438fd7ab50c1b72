/* Where a command's result goes: the file of --output, or standard output. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "base/buffer.h"
#include "base/report.h"

struct output {
    int fd;
    const char *path; /* NULL for standard output */
};

/* Whether `path` (NULL or "-" for standard output) is a terminal, to which binary formats are not written. */
bool output_is_terminal(const char *path);

/* What follows the last dot of the file's name; "" if there is none, or no path. */
const char *output_extension(const char *path);

bool output_open(struct output *output, const char *path, struct fault *fault);

/* Unless the result is `complete` and closes well, removes the file and returns false. */
bool output_close(struct output *output, bool complete, struct fault *fault);

/* Opens, writes and closes. A buffer that has failed is a failure. */
bool output_write_file(const char *path, const struct buffer *content, struct fault *fault);

#endif
