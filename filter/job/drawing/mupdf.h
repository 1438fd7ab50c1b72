/* MuPDF on untrusted data: silent, held to a time and an amount of memory, and not allowed to pass over damage. */
#ifndef JOB_DRAWING_MUPDF_H
#define JOB_DRAWING_MUPDF_H

#include "base/geometry.h"
#include "job/drawing/watchdog.h"

#include <math.h>
#include <mupdf/fitz.h>

#define MUPDF_SINCE(minor) (FZ_VERSION_MAJOR > 1 || FZ_VERSION_MINOR >= (minor))

enum { SMOOTH_EDGES = 8 }; /* for fz_set_aa_level() */

/* It must not move once it is open. */
struct mupdf {
    fz_context *context;
    fz_cookie cookie;
    const char *format; /* of the job, for messages */
    void *reader;       /* for callbacks that get nothing but the context */

    /* MuPDF says the same of Flate data that is cut short and of a short checksum. If set, this tells them apart. */
    bool (*lacks_only_checksums)(fz_context *context, void *owner);
    void *owner;
    bool flate_ended_early;
    struct watchdog watchdog;

    size_t allocated;
    bool exhausted;       /* an allocation was refused */
    int harmless_errors;  /* among those that the cookie counts */
    struct fault error;   /* the first that MuPDF raised, whether or not it went on */
    struct fault damage;  /* the first sign that data was lost */
    struct fault refusal; /* our own reason to stop */
};

/* Call mupdf_close() whatever the result. */
bool mupdf_open(struct mupdf *mupdf, const char *format, const struct report *report, struct fault *fault);
void mupdf_close(struct mupdf *mupdf);

/*
 * Calls `work`, which may throw, as may every function here that takes a context. So what it allocates belongs in
 * `argument`. Work that MuPDF finished only by leaving something out has failed too.
 */
bool mupdf_run(struct mupdf *mupdf, void (*work)(fz_context *context, void *argument), void *argument,
               struct fault *fault);

/* Forgets the complaints so far, for work that starts again or that is checked by other means. */
void mupdf_forgive(fz_context *context);

/* These end the work, even from inside the interpreter, which swallows other exceptions. */
_Noreturn void mupdf_refuse(fz_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));
_Noreturn void mupdf_damaged(fz_context *context, const char *detail);

/* Ends the work as damaged if MuPDF has raised an error in it and gone on. */
void mupdf_expect_no_error(fz_context *context);

/* For long loops of our own: throws if the work is to stop. */
void mupdf_poll(fz_context *context);

/* array_reserve() that throws. */
void *mupdf_reserve(fz_context *context, void *items, size_t *capacity, size_t wanted, size_t item_size);

static inline struct rect rect_from_fz(fz_rect r)
{
    return (struct rect){r.x0, r.y0, r.x1, r.y1};
}

static inline fz_rect rect_to_fz(struct rect r)
{
    return (fz_rect){(float)r.x0, (float)r.y0, (float)r.x1, (float)r.y1};
}

/* Unlike fz_contains_rect(), it takes no account of empty and infinite rectangles. */
static inline bool bounds_hold(fz_rect outer, fz_rect inner)
{
    return outer.x0 <= inner.x0 && outer.y0 <= inner.y0 && outer.x1 >= inner.x1 && outer.y1 >= inner.y1;
}

static inline fz_point rect_middle(fz_rect r)
{
    return (fz_point){(r.x0 + r.x1) / 2, (r.y0 + r.y1) / 2};
}

#endif
