#include "printer/confirm.h"
#include "printer/language.h"

#include "base/cancel.h"
#include "base/io.h"

#include <libdeflate.h>
#include <string.h>

enum {
    ASK_EVERY_MS = 1000,
    /* A short job is sent before any printer could answer, so we listen a moment longer. No label waits for this. */
    LAST_REPLY_MS = 200,
    LAST_DELIVERY_MS = 2000
};

static bool send_out(struct printer *printer, struct fault *fault)
{
    return link_send(&printer->link, &printer->out, fault);
}

/* Also without a back channel, so that a job is the same bytes wherever it goes. */
static bool can_ask(const struct printer *printer)
{
    return printer->language->ask_status && printer->setup.ask_status;
}

static void ask(struct printer *printer)
{
    printer->language->ask_status(printer);
    printer->asked_after = printer->link.status.replies;
    printer->asked_at = link_clock();
}

/* A printer that has not answered is not asked again. */
static bool query_is_due(const struct printer *printer)
{
    return can_ask(printer) && printer->language->confirmation == CONFIRM_NOTHING &&
           printer->link.status.replies > printer->asked_after && link_clock() - printer->asked_at >= ASK_EVERY_MS;
}

static bool check_nothing_lost(const struct printer *printer, struct fault *fault)
{
    return printer->language->confirmation != CONFIRM_BY_REPORTS || confirm_nothing_lost(printer, fault);
}

static void start_listening(struct printer *printer)
{
    printer->link.setup = &printer->setup;
    printer->link.read_status = printer->language->read_status;
    if (!printer->language->read_status || !printer->setup.ask_status)
        printer->link.back_fd = -1;
}

bool printer_ask_status(struct printer *printer, struct fault *fault)
{
    if (!can_ask(printer))
        return true;
    start_listening(printer);
    ask(printer);
    const bool sent = send_out(printer, fault);
    if (sent)
        (void)link_await(&printer->link, 0, ASK_EVERY_MS, 0);
    printer->link.used = false; /* There is no job to end. */
    return sent;
}

static bool start_job(struct printer *printer, struct fault *fault)
{
    const struct language *language = printer->language;
    start_listening(printer);
    if (language->start && !language->start(printer, fault))
        return false;
    if (can_ask(printer))
        ask(printer);
    if (!can_ask(printer) || language->confirmation != CONFIRM_BY_ASKING)
        return true;
    /* Whether it answers decides how its labels are sent, so the moment of listening comes first for such a printer. */
    if (!send_out(printer, fault))
        return false;
    (void)link_await(&printer->link, 0, LAST_REPLY_MS, LAST_DELIVERY_MS);
    return confirm_wait_until_ready(printer, fault);
}

/* The labels from one cut to the next if we must count them, else 0. */
static size_t counted_interval(const struct printer *printer)
{
    return printer->setup.cut_interval > 1 && !printer->language->counts_cuts ? (size_t)printer->setup.cut_interval : 0;
}

static struct batch next_batch(const struct printer *printer, unsigned copies)
{
    const unsigned most = printer->language->most_copies;
    struct batch batch = {.copies = copies < most ? copies : most, .cut = printer->setup.cut_interval == 1};
    const size_t interval = counted_interval(printer);
    if (interval && batch.copies >= interval - printer->labels % interval) {
        batch.copies = (unsigned)(interval - printer->labels % interval);
        batch.cut = true;
    }
    return batch;
}

/* After each new roll, the label that the old one did not finish is sent once more. */
static bool see_printed(struct printer *printer, struct batch batch, struct fault *fault)
{
    for (bool again; confirm_label(printer, batch.last, &again, fault);) {
        if (!again)
            return true;
        report_say(printer->link.report, REPORT_INFO, "sending label %zu again", printer->labels);
        buffer_add(&printer->out, printer->last_image.bytes, printer->last_image.length);
        if (!printer->language->print(printer, batch, fault))
            return false;
    }
    return false;
}

static bool print_held(struct printer *printer, bool last, struct fault *fault)
{
    struct batch batch = printer->held;
    if (!batch.copies)
        return true;
    printer->held.copies = 0;
    printer->labels += batch.copies;
    batch.last = last;
    batch.cut = batch.cut || (last && printer->setup.cut_interval);
    if (printer->language->print && !printer->language->print(printer, batch, fault))
        return false;
    if (!last && query_is_due(printer))
        ask(printer);
    return send_out(printer, fault) &&
           (printer->language->confirmation != CONFIRM_BY_ASKING || see_printed(printer, batch, fault));
}

static bool add_image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    const size_t start = printer->out.length;
    if (!printer->language->image(printer, label, copies, fault))
        return false;
    printer->last_image.length = 0;
    if (printer->language->confirmation == CONFIRM_BY_ASKING && !printer->out.failed)
        buffer_add(&printer->last_image, printer->out.bytes + start, printer->out.length - start);
    return !printer->last_image.failed || FAIL_MEMORY(fault);
}

/* Sends as many of the copies as make one batch, and takes them off the count. */
static bool send_batch(struct printer *printer, const struct raster *label, unsigned *copies, struct fault *fault)
{
    if (!cancel_check(fault) || !check_nothing_lost(printer, fault) || !print_held(printer, false, fault))
        return false;
    const struct batch batch = next_batch(printer, *copies);
    /* The command to print waits only if it depends on whether another label follows. */
    const bool waits = printer->language->marks_last || printer->setup.cut_interval == CUT_AFTER_JOB ||
                       (counted_interval(printer) && !batch.cut);
    /* It goes with the image, unless a cancel that comes while the image is being sent can still stop the label. */
    const bool apart = waits || printer->language->discard;
    if (!add_image(printer, label, batch.copies, fault) || (apart && !send_out(printer, fault)))
        return false;
    printer->held = batch;
    printer->longest = label->height > printer->longest ? label->height : printer->longest;
    printer->previous.width = label->width;
    printer->previous.height = label->height;
    *copies -= batch.copies;
    return (!apart || cancel_check(fault)) && (waits || print_held(printer, false, fault));
}

bool printer_accepts(const struct printer *printer, const struct raster *label, struct fault *fault)
{
    const struct printer_setup *setup = &printer->setup;
    const size_t most_columns = setup->head_dots - (size_t)setup->roll.offset;
    if (label->format != printer->language->format && setup->stock != STOCK_BLACK_RED)
        return FAIL(fault, "this printer takes %s raster only", label->format == RASTER_RGB ? "1-bit black" : "RGB");
    if (label->width > most_columns)
        return FAIL(fault, "the label is %zu dots wide, but the printer has %zu; choose a narrower media size",
                    label->width, most_columns);
    if (label->height > setup->most_rows)
        return FAIL(fault, "the label is %zu dots long, but the printer stops at %zu; choose a shorter media size",
                    label->height, setup->most_rows);
    return true;
}

/* A write has failed, so the owner needs to hear how far the job got. Returns false. */
static bool note_broken_link(const struct printer *printer, struct fault *fault)
{
    const struct status *status = &printer->link.status;
    if (printer->link.broken && status->replies && printer->language->confirmation != CONFIRM_NOTHING)
        fault_describe(fault, "%s. The printer confirmed %zu as printed", fault->text, status->printed);
    return false;
}

bool printer_print(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    bool ok = printer_accepts(printer, label, fault) && (printer->link.used || start_job(printer, fault));
    while (ok && copies > 0)
        ok = send_batch(printer, label, &copies, fault);
    return ok || note_broken_link(printer, fault);
}

/* The length of `block` up to the first label that begins in it; all of it if none does. */
static size_t before_next_label(const struct language *language, const uint8_t *block, size_t length)
{
    for (size_t i = 0; i < COUNT(language->openings) && language->openings[i]; i++) {
        const char *opening = language->openings[i];
        const uint8_t *found = memmem(block, length, opening, strlen(opening));
        if (found)
            return (size_t)(found - block) + (*opening == '\n');
    }
    return length;
}

bool printer_copy(struct printer *printer, int file, off_t size, struct fault *fault)
{
    if (!cancel_check(fault))
        return false;
    uint8_t block[8192];
    for (off_t at = 0; at < size; at += (off_t)sizeof block) {
        const size_t length = size - at < (off_t)sizeof block ? (size_t)(size - at) : sizeof block;
        if (!io_read_at(file, block, length, at, fault))
            return false;
        const size_t wanted = cancel_requested() ? before_next_label(printer->language, block, length) : length;
        if (!io_write(printer->link.fd, block, wanted, fault))
            return FAIL(fault, "the job did not all reach the printer: %s", fault->text);
        if (wanted < length)
            return cancel_check(fault);
    }
    return true;
}

static bool end_job(struct printer *printer, bool complete, struct fault *fault)
{
    const struct language *language = printer->language;
    /* A failure may have left the beginning of a label here. */
    printer->out.length = 0;
    printer->out.failed = false;
    if (cancel_requested() && !complete && printer->held.copies && language->discard) {
        language->discard(printer);
        printer->held.copies = 0;
    }
    const bool printed = print_held(printer, true, fault);
    if (language->end)
        language->end(printer);
    if (!send_out(printer, fault) || !printed)
        return false;
    if (complete && can_ask(printer) && language->confirmation != CONFIRM_BY_ASKING)
        (void)link_await(&printer->link, printer->asked_after, LAST_REPLY_MS, LAST_DELIVERY_MS);
    if (complete && language->confirmation == CONFIRM_NOTHING && printer->link.status.troubles)
        report_say(printer->link.report, REPORT_WARNING,
                   "%s. It holds this job's labels, and prints them when that is done",
                   trouble_text(printer->link.status.troubles));
    return !complete || language->confirmation != CONFIRM_BY_REPORTS || confirm_all(printer, fault);
}

bool printer_finish(struct printer *printer, bool complete, struct fault *fault)
{
    /* Whatever stopped the job is what its owner needs to hear, so `fault` is then left alone. */
    struct fault later;
    const bool open = printer->link.used && !printer->link.broken;
    const bool ok = !open || end_job(printer, complete, complete ? fault : &later);
    buffer_free(&printer->out);
    buffer_free(&printer->scratch);
    buffer_free(&printer->last_image);
    libdeflate_free_compressor(printer->compressor);
    buffer_free(&printer->packed);
    buffer_free(&printer->background.common);
    buffer_free(&printer->background.rest);
    buffer_free(&printer->background.is_common);
    return ok || !complete;
}
