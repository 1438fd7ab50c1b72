#include "printer/confirm.h"

#include "base/cancel.h"
#include "printer/language.h"

enum {
    REPLY_MS = 10000,
    RETRY_MS = 500,
    COOLING_MS = 10 * 60 * 1000,
    MS_PER_ROW = 5,      /* The slowest label printers move 20 mm a second at 300 dpi, */
    TAPE_MS_PER_ROW = 15 /* and tape printers 10 mm a second at 180 dpi. */
};

/* The printer answers only when it has printed the label, which takes a while if that is long. */
static int patience(const struct printer *printer)
{
    return REPLY_MS + (int)printer->longest * (printer->setup.media.tape ? TAPE_MS_PER_ROW : MS_PER_ROW);
}

static bool fail_with_count(const struct printer *printer, const char *cause, struct fault *fault)
{
    const size_t printed = printer->link.status.printed;
    if (cancel_requested())
        return FAIL(fault, CANCELLED_TEXT);
    return FAIL(fault, "%s. The printer confirmed %zu label%s as printed; print the job again from label %zu", cause,
                printed, printed == 1 ? "" : "s", printed + 1);
}

static bool fail_for_silence(const struct printer *printer, struct fault *fault)
{
    if (printer->link.status.replies == 0 && !cancel_requested())
        return FAIL(fault, "the LabelWriter does not answer; check that it is on, and that the queue's connection is "
                           "two-way (usb or socket)");
    return fail_with_count(printer,
                           printer->link.back_fd < 0
                               ? "the connection to the printer was lost; check its cable and power"
                               : "the printer has stopped answering; check its cable and power",
                           fault);
}

bool confirm_exchange(struct printer *printer, struct fault *fault)
{
    struct link *link = &printer->link;
    const size_t replies = link->status.replies;
    if (!link_send(link, &printer->out, fault))
        return false;
    /* Without a back channel the bytes are going to a file, and there is nobody to wait for. */
    return link_await(link, replies, patience(printer), INT_MAX) || (link->back_fd < 0 && replies == 0) ||
           fail_for_silence(printer, fault);
}

bool confirm_wait_until_ready(struct printer *printer, struct fault *fault)
{
    while (printer->link.status.troubles) {
        if (printer->link.status.troubles & TROUBLE_CANCELLED)
            return fail_with_count(printer, trouble_text(TROUBLE_CANCELLED), fault);
        (void)link_await(&printer->link, SIZE_MAX, RETRY_MS, 0);
        if (!cancel_check(fault))
            return false;
        printer->language->ask_after(printer, false);
        if (!confirm_exchange(printer, fault))
            return false;
    }
    return true;
}

bool confirm_label(struct printer *printer, bool last, bool *again, struct fault *fault)
{
    struct status *status = &printer->link.status;
    *again = false;
    /* A printer that needs no handshake is asked only if it has shown that it answers. */
    if (printer->language->ask_status && (status->replies == 0 || cancel_requested()))
        return true;
    printer->language->ask_after(printer, last);
    if (!confirm_exchange(printer, fault))
        return false;
    if (!status->troubles) {
        status->printed = printer->labels;
        return true;
    }
    /* If the printer's first reply came late, several labels are in doubt, and only the last is still at hand. */
    if (status->printed + 1 < printer->labels)
        return fail_with_count(printer, trouble_text(status->troubles), fault);
    *again = true;
    return confirm_wait_until_ready(printer, fault);
}

bool confirm_nothing_lost(const struct printer *printer, struct fault *fault)
{
    const struct printer_setup *setup = &printer->setup;
    const struct status *status = &printer->link.status;
    const unsigned troubles = status->past_troubles & ~(unsigned)TROUBLE_HOT;
    /* A printer may report an empty roll after the last label that it had, which does this job no harm. */
    if (!troubles || (printer->all_sent && status->printed >= printer->labels))
        return true;
    const bool may_be_red = troubles == TROUBLE_WRONG_ROLL && setup->features.two_colors &&
                            setup->roll.width_mm == 62 && !setup->roll.length_mm && setup->stock != STOCK_BLACK_RED;
    return fail_with_count(printer,
                           may_be_red ? "the printer has the wrong roll; load the one that the job asks for, or set "
                                        "MediaType=BlackRed if it is the black and red one"
                                      : trouble_text(troubles),
                           fault);
}

bool confirm_all(struct printer *printer, struct fault *fault)
{
    struct link *link = &printer->link;
    printer->all_sent = true;
    while (confirm_nothing_lost(printer, fault)) {
        if (link->status.replies == 0 || link->status.printed >= printer->labels)
            return true;
        if (!link_await(link, link->status.replies,
                        link->status.troubles & TROUBLE_HOT ? COOLING_MS : patience(printer), INT_MAX))
            return fail_for_silence(printer, fault);
    }
    return false;
}
