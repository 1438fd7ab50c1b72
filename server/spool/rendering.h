/* A job through the first filter, or through `dotpitch check`. Either runs as a child, so a crash costs one job. */
#ifndef SPOOL_RENDERING_H
#define SPOOL_RENDERING_H

#include "cups/label_stream.h"
#include "spool/record.h"

#include <stdatomic.h>

enum outcome {
    OUTCOME_DONE,
    OUTCOME_REFUSED, /* The job or one of its options is at fault. */
    OUTCOME_BROKEN   /* The filter or the server is. */
};

struct rendering {
    const char *filter; /* jobtodotpitch, which is also the command */
    const char *ppd;
    struct pitch pitch; /* the model's */
    int document;
    const atomic_bool *abandon; /* It may be NULL. */
};

/* Writes what the second filter takes to `out`, or with -1 nowhere. Fills in the job's `total` and `warnings`. */
enum outcome rendering_store(const struct rendering *rendering, struct record *job, int out, struct fault *fault);

/* Adds label `number`, counted from 1 and without copies, as a PNG. If there is no such label, `png` stays empty. */
enum outcome rendering_picture(const struct rendering *rendering, struct record *job, int64_t number,
                               struct buffer *png, struct fault *fault);

/* The same for another driver's PPD, whose raster may be of any kind. Here a row's copies count as labels. */
enum outcome rendering_foreign_picture(const struct rendering *rendering, struct record *job, int64_t number,
                                       struct buffer *png, struct fault *fault);

/* Adds the report of `check --json`. It stays empty if an option is refused, since the job is then not read. */
enum outcome rendering_check(const struct rendering *rendering, const struct record *job, struct buffer *report,
                             struct fault *fault);

/* Runs any other subcommand. `arguments` end with NULL. */
enum outcome rendering_command(const struct rendering *rendering, const char *const *arguments, struct buffer *output,
                               struct fault *fault);

/* Adds a label as a PNG. Its raster states a nominal resolution, which the model's true `pitch` replaces. */
bool label_to_png(const struct stream_label *label, struct pitch pitch, struct buffer *png, struct fault *fault);

#endif
