/* The fonts, pictures and caches that a job's readers and its composer share. */
#ifndef PIPELINE_TOOLS_H
#define PIPELINE_TOOLS_H

#include "template/pictures.h"

/* It must not move once it is open. */
struct tools {
    struct source_request request; /* for the job's file */
    struct pictures *pictures;
    struct elements elements;
};

/* Call tools_close() whatever the result. */
bool tools_open(struct tools *tools, int fd, off_t size, const struct settings *settings, const struct report *report,
                struct fault *fault);
void tools_close(struct tools *tools);

#endif
