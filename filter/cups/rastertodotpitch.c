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

/*
 * Only the job's author knows where its bitmaps end. So nothing is sent until all of it is here, and then all of it is
 * sent, even after a cancel.
 */
static bool copy_ready_made(int input, struct fault *fault)
{
    off_t size = 0;
    if (dup2(input, STDIN_FILENO) < 0)
        return FAIL(fault, "cannot read the job: %s", strerror(errno));
    const int job = io_open_job(NULL, &size, fault);
    if (job < 0)
        return false;
    bool ok = !cancel_requested() || FAIL(fault, "the job was cancelled");
    char block[65536];
    for (off_t at = 0; ok && at < size; at += (off_t)sizeof block) {
        const size_t length = size - at < (off_t)sizeof block ? (size_t)(size - at) : sizeof block;
        ok = io_read_at(job, block, length, at, fault) && io_write(STDOUT_FILENO, block, length, fault);
    }
    (void)close(job);
    return ok;
}

/* A header holds whole numbers, and may call a head of 12 dots a millimetre 300 dpi. */
static bool check_resolution(struct pitch stated, struct pitch pitch, struct fault *fault)
{
    return (fabs(stated.x / pitch.x - 1) < 0.02 && fabs(stated.y / pitch.y - 1) < 0.02) ||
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

static bool print_raster(struct label_stream *stream, const char *options, bool live, struct fault *fault)
{
    const char *ppd = getenv("PPD");
    if (!ppd)
        return FAIL(fault, "no PPD; put the path of the queue's PPD in the environment variable PPD");
    struct queue queue;
    struct printing *printing = NULL;
    if (queue_open(&queue, ppd, options, fault))
        printing = printing_open(&queue, STDOUT_FILENO, live, &report_to_cups, fault);
    const bool complete = printing && print_pages(stream, printing, fault);
    const bool closed = printing_close(printing, complete, fault);
    queue_close(&queue);
    return complete && closed;
}

/* No input means that jobtodotpitch has refused the job. Any word from us would replace its message. */
static bool run(const char *path, const char *options, struct fault *fault)
{
    /* Before a file of ours can take that number. */
    const bool live = fcntl(BACK_CHANNEL_FD, F_GETFD) >= 0;
    const int input = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (input < 0)
        return FAIL(fault, "cannot open %s: %s", path, strerror(errno));
    struct label_stream stream;
    bool ok = label_stream_open(&stream, input, fault);
    if (ok && stream.kind == STREAM_READY_MADE)
        ok = copy_ready_made(input, fault);
    else if (ok && stream.kind == STREAM_RASTER)
        ok = print_raster(&stream, options, live, fault);
    label_stream_close(&stream);
    (void)close(input);
    return ok;
}

int main(int argc, char *argv[])
{
    if (argc != 6 && argc != 7) {
        (void)fputs("Usage: rastertodotpitch job-id user title copies options [file]\n", stderr);
        return EXIT_FAILURE;
    }
    cancel_watch();
    struct fault fault;
    if (run(argc == 7 ? argv[6] : NULL, argv[5], &fault))
        return EXIT_SUCCESS;
    /* cupsd also ends us when jobtodotpitch fails, and its error must stay the job's message. */
    report_say(&report_to_cups, cancel_requested() ? REPORT_INFO : REPORT_ERROR, "%s", fault.text);
    return EXIT_FAILURE;
}
