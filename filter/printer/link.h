/* The wire to a printer: bytes out, and status back. */
#ifndef PRINTER_LINK_H
#define PRINTER_LINK_H

#include "base/buffer.h"
#include "base/report.h"
#include "printer/setup.h"

enum trouble {
    TROUBLE_NO_LABELS = 1 << 0,
    TROUBLE_HEAD_OPEN = 1 << 1,
    TROUBLE_WRONG_ROLL = 1 << 2,
    TROUBLE_JAM = 1 << 3,
    TROUBLE_NO_RIBBON = 1 << 4,
    TROUBLE_CANCELLED = 1 << 5,
    TROUBLE_OTHER = 1 << 6,
    TROUBLE_HOT = 1 << 7
};

enum { LONGEST_REPLY = 512 };

struct status {
    unsigned troubles;
    unsigned past_troubles; /* all that any reply has had */
    size_t printed;         /* the labels that it has confirmed */
    bool busy;              /* with another job */
    size_t replies;         /* so far */
};

static inline void status_set(struct status *status, enum trouble trouble, bool present)
{
    status->troubles = present ? status->troubles | trouble : status->troubles & ~(unsigned)trouble;
    status->past_troubles |= present ? trouble : 0U;
}

/*
 * Looks at the start of what the printer has sent, which is at least a byte. Returns the number of bytes that it has
 * dealt with, or 0 to wait for more. If they are a reply, it counts that in `status`.
 */
typedef size_t status_reader(const struct printer_setup *setup, const uint8_t *bytes, size_t length,
                             struct status *status);

struct link {
    int fd;
    int back_fd; /* -1 if no reply can come */
    const struct report *report;
    /* Told of a change in the printer's troubles. The first call has all of them in `cleared` but those present. */
    void (*announce)(unsigned raised, unsigned cleared);

    const struct printer_setup *setup;
    status_reader *read_status;
    struct status status;
    bool used, broken; /* a write has been tried; one has failed */
    uint8_t heard[LONGEST_REPLY];
    size_t heard_length;
};

/* Writes and empties `out`, listening meanwhile. A cancel does not cut it short. */
bool link_send(struct link *link, struct buffer *out, struct fault *fault);

/*
 * Listens until there have been more than `replies` replies, and says whether there have. It gives up after `reply_ms`
 * of silence; but that time does not run, for up to `delivery_ms`, while our bytes have yet to leave for the printer.
 */
bool link_await(struct link *link, size_t replies, int reply_ms, int delivery_ms);

/* The first of the troubles, with its cure. `troubles` is not 0. */
const char *trouble_text(unsigned troubles);

/* Milliseconds on a steady clock. */
int64_t link_clock(void);

#endif
