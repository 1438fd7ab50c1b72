/* Finished labels as the CUPS raster that a queue's PPD asks for. */
#ifndef CUPS_RASTER_WRITE_H
#define CUPS_RASTER_WRITE_H

#include "base/buffer.h"
#include "base/canvas.h"
#include "cups/queue.h"

struct raster_writer {
    int fd;
    struct media media;
    cups_page_header2_t header;
    bool manual_copies; /* the next filter ignores the header's copy count */
    cups_raster_t *stream;
    struct buffer converted; /* a label in another colour space */
    struct fault write_fault;
};

/* Writes nothing yet. Fails if the PPD asks for a colour space that we cannot give. */
bool raster_writer_open(struct raster_writer *writer, const struct queue *queue, const struct media *media, int fd,
                        struct fault *fault);

/* A label_handler whose context is the writer. A cancel takes effect between pages. */
bool raster_writer_label(void *context, const struct raster *label, unsigned copies, struct fault *fault);

void raster_writer_close(struct raster_writer *writer);

#endif
