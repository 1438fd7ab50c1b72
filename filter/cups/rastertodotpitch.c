/* The second filter: CUPS raster to the printer's language. See filter(7). */
#include "base/cancel.h"
#include "base/io.h"
#include "cups/label_stream.h"
#include "cups/printing.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Nothing is sent until all of it is here: a job that broke off could leave the printer inside a bitmap. */
static bool print_ready_made(struct printing *printing, struct fault *fault)
{
    off_t size = 0;
    const int job = io_open_job(NULL, &size, fault);
    if (job < 0)
        return false;
    const bool ok = printing_ready_made(printing, job, size, fault);
    (void)close(job);
    return ok;
}

/* A header has the nominal resolution, which the true pitch misses by a little. */
static bool check_resolution(struct pitch stated, struct pitch pitch, struct fault *fault)
{
    return (fabs(stated.x / pitch.x - 1) <= 0.05 && fabs(stated.y / pitch.y - 1) <= 0.05) ||
           FAIL(fault, "the raster has %.0fx%.0f dpi, but the printer %.0fx%.0f; pass it through jobtodotpitch",
                stated.x, stated.y, pitch.x, pitch.y);
}

static bool print_next(struct label_stream *stream, struct printing *printing, unsigned *copies, struct fault *fault)
{
    struct stream_label label;
    if (!label_stream_header(stream, &label, fault))
        return false;
    *copies = label.copies;
    return !label.copies ||
           (printing_accepts(printing, &label.raster, fault) &&
            check_resolution(label.resolution, printing_pitch(printing), fault) &&
            label_stream_pixels(stream, &label, fault) && printing_label(printing, &label.raster, label.copies, fault));
}

static bool print_pages(struct label_stream *stream, struct printing *printing, struct fault *fault)
{
    for (size_t page = 1;; page++) {
        unsigned copies;
        if (!print_next(stream, printing, &copies, fault))
            return FAIL(fault, "page %zu: %s", page, fault->text);
        if (!copies)
            return true;
        (void)fprintf(stderr, "PAGE: %zu %u\n", page, copies);
    }
}

static bool print_job(struct label_stream *stream, const struct queue *queue, bool live, struct fault *fault)
{
    struct printing *printing = printing_open(queue, STDOUT_FILENO, live, &report_to_cups, fault);
    const bool complete = printing && (stream->kind == STREAM_RASTER ? print_pages(stream, printing, fault)
                                                                     : print_ready_made(printing, fault));
    return printing_close(printing, complete, fault) && complete;
}

static bool run(const char *path, const char *options, struct fault *fault)
{
    /* Before a file of ours can take that number. */
    const bool live = fcntl(BACK_CHANNEL_FD, F_GETFD) >= 0;
    if (path && !freopen(path, "rb", stdin))
        return FAIL(fault, "cannot open %s: %s", path, strerror(errno));
    /* The PPD is read while jobtodotpitch is still at work. */
    struct queue queue;
    struct fault of_queue;
    const bool has_queue = queue_open(&queue, getenv("PPD"), options, &of_queue);
    struct label_stream stream;
    /* No input means that jobtodotpitch has refused the job. Any word from us would replace its message. */
    const bool ok = label_stream_open(&stream, STDIN_FILENO, fault) &&
                    (stream.kind == STREAM_EMPTY ||
                     (has_queue ? print_job(&stream, &queue, live, fault) : FAIL(fault, "%s", of_queue.text)));
    label_stream_close(&stream);
    queue_close(&queue);
    return ok;
}

/* The server asks this way whether a printer's trouble has been put right. */
static bool ask_status(struct fault *fault)
{
    struct queue queue;
    struct printing *printing = queue_open(&queue, getenv("PPD"), "", fault)
                                    ? printing_open(&queue, STDOUT_FILENO, true, &report_to_cups, fault)
                                    : NULL;
    const bool asked = printing && printing_status(printing, fault);
    const bool closed = printing_close(printing, asked, fault);
    queue_close(&queue);
    return asked && closed;
}

int main(int argc, char *argv[])
{
    const bool status_only = argc == 2 && strcmp(argv[1], "--status") == 0 && fcntl(BACK_CHANNEL_FD, F_GETFD) >= 0;
    if (argc != 6 && argc != 7 && !status_only) {
        (void)fputs("Usage: rastertodotpitch job-id user title copies options [file]\n", stderr);
        return EXIT_FAILURE;
    }
    cancel_watch();
    struct fault fault;
    if (status_only ? ask_status(&fault) : run(argc == 7 ? argv[6] : NULL, argv[5], &fault))
        return EXIT_SUCCESS;
    report_say(&report_to_cups, cancel_requested() ? REPORT_INFO : REPORT_ERROR, "%s", fault.text);
    return EXIT_FAILURE;
}
