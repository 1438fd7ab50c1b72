/* A job on its way to a printer, in any language: copies, cuts, status and cancelling. */
#ifndef PRINTER_PRINTER_H
#define PRINTER_PRINTER_H

#include "base/canvas.h"
#include "printer/link.h"

#include <sys/types.h>

struct language;

/* Copies of one image that the printer makes on one command. */
struct batch {
    unsigned copies;
    bool cut;  /* a cut is due after the last of them */
    bool last; /* of the job; known only to a language that `marks_last` */
};

/* What ZPL keeps in the printer from one label to the next. */
struct background {
    struct buffer common;    /* a raster of the rows that all labels of this size have shared; the others are blank */
    struct buffer rest;      /* the present label without those */
    struct buffer is_common; /* a flag for each row */
    size_t common_rows;
    size_t labels; /* compared */
    bool stored;
    uint32_t name;
};

/* The caller fills in the first three, and of the link its first four, and leaves the rest zero. */
struct printer {
    const struct language *language;
    struct printer_setup setup;
    struct link link;

    struct buffer out; /* what is sent next */
    size_t labels;     /* printed so far, copies included */
    struct {
        size_t width, height;
    } previous;         /* the image before this one; 0 at first */
    struct batch held;  /* if it has copies: its image is sent, but not yet the command to print it */
    size_t asked_after; /* the number of replies at the time of the last status query */
    int64_t asked_at;
    size_t longest; /* the rows of the longest label so far */
    bool all_sent;
    struct buffer last_image; /* for a printer that may need it again */

    /* The languages' working memory. */
    struct buffer scratch, packed;
    struct libdeflate_compressor *compressor;
    struct background background;
};

/* NULL if there is none of that name. */
const struct language *printer_language(const char *name);

bool printer_accepts(const struct printer *printer, const struct raster *label, struct fault *fault);

/* Sends nothing of a label that the printer cannot take. After a failure, only printer_finish() may be called. */
bool printer_print(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault);

/* Sends a file unchanged, in place of any labels. After a cancel it goes on to where the next label begins. */
bool printer_copy(struct printer *printer, int file, off_t size, struct fault *fault);

/* Asks for the status and waits a moment for it, in place of a job. */
bool printer_ask_status(struct printer *printer, struct fault *fault);

/* Ends the job, whether `complete` or not, so that the printer is ready for the next. Frees what `printer` holds. */
bool printer_finish(struct printer *printer, bool complete, struct fault *fault);

#endif
