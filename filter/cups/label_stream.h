/* rastertodotpitch's input: CUPS raster, read a whole label at a time and not trusted, or a ready-made job. */
#ifndef CUPS_LABEL_STREAM_H
#define CUPS_LABEL_STREAM_H

#include "base/buffer.h"
#include "base/canvas.h"

#include <cups/raster.h>

enum stream_kind { STREAM_EMPTY, STREAM_READY_MADE, STREAM_RASTER };

struct label_stream {
    int fd;
    enum stream_kind kind;
    uint8_t signature[4];
    size_t signature_unread; /* by libcups */
    cups_raster_t *raster;
    size_t missing; /* what libcups asked for when the input ended */
    int error;      /* errno of a failed read */
    struct buffer pixels;
};

struct stream_label {
    struct raster raster; /* valid until the next label */
    struct pitch resolution;
    unsigned copies;
};

/* Finds the kind; of a ready-made job it reads the signature alone. Call label_stream_close() whatever the result. */
bool label_stream_open(struct label_stream *stream, int fd, struct fault *fault);
void label_stream_close(struct label_stream *stream);

/* Reads all of the next label but its bytes. At the end of the job, `label` has 0 copies. */
bool label_stream_header(struct label_stream *stream, struct stream_label *label, struct fault *fault);
bool label_stream_pixels(struct label_stream *stream, struct stream_label *label, struct fault *fault);

#endif
