#include "printer/link.h"

#include "base/cancel.h"
#include "base/io.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

enum { TICK_MS = 10, CANCELLED_WAIT_MS = 1000 };

const char *trouble_text(unsigned troubles)
{
    static const char *const texts[] = {
        "the printer is out of labels; load a roll",
        "the printer's head or cover is open; close it",
        "the printer has the wrong roll; load the one that the job asks for, or choose another media size",
        "the printer is jammed; clear the label path and the cutter",
        "the printer is out of ribbon; load one, or choose MediaType=Direct",
        "the job was stopped at the printer",
        "the printer reports an error; switch it off and on again",
        "the printer's head is too hot; it goes on when it has cooled",
    };
    return texts[ffs((int)troubles) - 1];
}

int64_t link_clock(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void announce_change(const struct link *link, struct status before)
{
    const unsigned now = link->status.troubles;
    const unsigned raised = now & ~before.troubles;
    /* An earlier job may have left any of them standing. */
    const unsigned cleared = before.replies ? before.troubles & ~now : ~now;
    if (raised || cleared)
        link->announce(raised, cleared);
    if (raised)
        report_say(link->report, REPORT_WARNING, "%s", trouble_text(raised));
}

/* Call when the back channel is readable. */
static void hear(struct link *link)
{
    const ssize_t got = read(link->back_fd, link->heard + link->heard_length, sizeof link->heard - link->heard_length);
    if (got <= 0) {
        if (got == 0 || (errno != EINTR && errno != EAGAIN))
            link->back_fd = -1;
        return;
    }
    const size_t length = link->heard_length + (size_t)got;
    const struct status before = link->status;
    size_t at = 0;
    for (size_t used = 1; used && at < length; at += used)
        used = link->read_status(link->setup, link->heard + at, length - at, &link->status);
    if (at == 0 && length == sizeof link->heard)
        at = length; /* no reply is this long */
    link->heard_length = length - at;
    memmove(link->heard, link->heard + at, link->heard_length);
    if (link->status.replies != before.replies)
        announce_change(link, before);
}

/* Listens for up to `ms`, or until the output has one of `events` or fails. Returns what the output has. */
static int watch(struct link *link, short events, int ms)
{
    struct pollfd fds[] = {{.fd = link->fd, .events = events}, {.fd = link->back_fd, .events = POLLIN}};
    if (poll(fds, COUNT(fds), ms) < 0)
        return errno == EINTR ? 0 : POLLERR;
    if (fds[1].revents)
        hear(link);
    return fds[0].revents;
}

bool link_send(struct link *link, struct buffer *out, struct fault *fault)
{
    if (out->failed)
        return FAIL_MEMORY(fault);
    for (size_t at = 0; at < out->length;) {
        size_t length = out->length - at;
        /* A printer in trouble stops taking data. We must not be stuck in write() when it says why. */
        if (link->back_fd >= 0) {
            if (!watch(link, POLLOUT, -1))
                continue;
            length = length < PIPE_BUF ? length : PIPE_BUF;
        }
        link->used = true;
        if (!io_write(link->fd, out->bytes + at, length, fault)) {
            link->broken = true;
            return FAIL(fault, "the labels did not all reach the printer: %s", fault->text);
        }
        at += length;
    }
    out->length = 0;
    return true;
}

bool link_await(struct link *link, size_t replies, int reply_ms, int delivery_ms)
{
    const int64_t start = link_clock();
    int64_t silent_since = start;
    while (link->status.replies <= replies && link->back_fd >= 0) {
        if (watch(link, 0, TICK_MS))
            break;
        const int64_t now = link_clock();
        /* The backend may still be connecting. */
        if (now - start < delivery_ms && io_is_unread(link->fd))
            silent_since = now;
        if (now - silent_since >= reply_ms || (cancel_requested() && now - start >= CANCELLED_WAIT_MS))
            break;
    }
    return link->status.replies > replies;
}
