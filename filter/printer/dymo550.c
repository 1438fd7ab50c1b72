/*
 * DYMO LabelWriter 550 and 5XL, after pages of DYMO's reference for the 550 and what DYMO's LW5xx driver sends. They
 * must be asked for a lock before a job, and for their status after each label.
 */
#include "printer/dymo.h"

#include "base/cancel.h"
#include "printer/confirm.h"

enum request { REQUEST_LAST = 0, REQUEST_LOCK = 1, REQUEST_MORE = 2 };

enum { REPLY_BYTES = 32, RETRY_MS = 500, JOB_ID = 1 };

static void ask_after(struct printer *printer, bool last)
{
    PUT(&printer->out, ESC, 'A', last ? REQUEST_LAST : REQUEST_MORE);
}

/* Asks until the printer is free and can take a label, or the job is cancelled. */
static bool take_lock(struct printer *printer, struct fault *fault)
{
    struct link *link = &printer->link;
    for (bool first = true;; first = false) {
        PUT(&printer->out, ESC, 'A', REQUEST_LOCK);
        if (!confirm_exchange(printer, fault))
            return false;
        if (!link->status.busy && !link->status.troubles)
            return true;
        if (link->status.busy && first)
            report_say(link->report, REPORT_INFO, "waiting for the printer to finish another job");
        (void)link_await(link, SIZE_MAX, RETRY_MS, 0);
        if (!cancel_check(fault))
            return false;
    }
}

static bool start(struct printer *printer, struct fault *fault)
{
    const struct printer_setup *setup = &printer->setup;
    struct buffer *out = &printer->out;
    if (!take_lock(printer, fault))
        return false;
    PUT(out, ESC, 's');
    put_little_endian(out, JOB_ID, 4);
    dymo_put_shade(out, setup->shade);
    if (setup->graphics_mode)
        PUT(out, ESC, setup->graphics_mode == TOGGLE_ON ? 'i' : 'h');
    if (setup->high_speed)
        PUT(out, ESC, 'T', setup->high_speed == TOGGLE_ON ? 0x20 : 0x10);
    if (setup->stock)
        PUT(out, ESC, 'M', setup->stock == STOCK_DURABLE, 0, 0, 0, 0, 0, 0, 0);
    PUT(out, ESC, 'L');
    put_little_endian(out, setup->media.continuous ? DYMO_CONTINUOUS : 0, 2);
    return true;
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies, (void)fault;
    struct buffer *out = &printer->out;
    PUT(out, ESC, 'n');
    put_little_endian(out, printer->labels % UINT16_MAX + 1, 2);
    PUT(out, ESC, 'D', 1, 2);
    put_little_endian(out, label->height, 4);
    put_little_endian(out, raster_row_size(label) * 8, 4);
    buffer_add(out, label->bytes, raster_row_size(label) * label->height);
    return true;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)batch, (void)fault;
    PUT(&printer->out, ESC, 'G');
    return true;
}

/* To the tear bar, and free the lock. */
static void end(struct printer *printer)
{
    if (printer->labels)
        PUT(&printer->out, ESC, 'E');
    PUT(&printer->out, ESC, 'Q');
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup;
    if (length < REPLY_BYTES)
        return 0;
    const uint8_t roll = bytes[10];
    status->busy = !is_blank(bytes, 5); /* the state and the job's id */
    status_set(status, TROUBLE_NO_LABELS, roll == 1 || roll == 2 || roll == 3 || roll == 5);
    status_set(status, TROUBLE_JAM, roll == 9);
    status_set(status, TROUBLE_WRONG_ROLL, roll == 10); /* it has no DYMO tag */
    status_set(status, TROUBLE_HOT, bytes[8] == 1);
    status_set(status, TROUBLE_CANCELLED, bytes[0] == 3);
    status_set(status, TROUBLE_OTHER, bytes[0] == 2 && !(status->troubles & ~(unsigned)TROUBLE_OTHER));
    status->replies++;
    return REPLY_BYTES;
}

const struct language language_dymo550 = {
    .name = "dymo550",
    .most_copies = 1,
    .marks_last = true,
    .start = start,
    .image = image,
    .print = print,
    .end = end,
    .ask_after = ask_after,
    .confirmation = CONFIRM_BY_ASKING,
    .read_status = read_status,
};
