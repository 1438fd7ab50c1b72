#include "spool/rendering.h"

#include "base/io.h"
#include "base/job_limits.h"
#include "base/png_write.h"
#include "cups/ready_made.h"
#include "printer/link.h"
#include "spool/process.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A child whose standard output we read. */
struct run {
    const struct rendering *rendering;
    struct process process;
    struct process_log log;
    int output;
    int64_t deadline;
};

static bool start(struct run *run, const struct rendering *rendering, const char *const *arguments, struct fault *fault)
{
    *run = (struct run){.rendering = rendering, .deadline = link_clock() + RENDERING_SECONDS * 1000};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(fault, "the server cannot start a filter: %s", strerror(errno));
    run->output = ends[0];
    run->log.fd = io_temporary(fault);
    const struct launch launch = {rendering->filter, arguments, rendering->ppd, rendering->document, ends[1],
                                  run->log.fd,       -1};
    const bool ok = run->log.fd >= 0 && process_start(&run->process, &launch, fault);
    (void)close(ends[1]);
    if (!ok)
        (void)close(ends[0]);
    if (!ok && run->log.fd >= 0)
        (void)close(run->log.fd);
    return ok;
}

static bool start_filter(struct run *run, const struct rendering *rendering, const struct record *job, int64_t copies,
                         struct fault *fault)
{
    char number[24];
    (void)snprintf(number, sizeof number, "%" PRId64, copies);
    return start(run, rendering, (const char *[]){"jobtodotpitch", "1", "", "", number, job->options, NULL}, fault);
}

static bool await_output(const struct run *run, struct fault *fault)
{
    do {
        if (run->rendering->abandon && *run->rendering->abandon)
            return FAIL(fault, "the job was given up");
        if (link_clock() > run->deadline)
            return FAIL(fault, "the job is over the limit of %d seconds; print it in parts", RENDERING_SECONDS);
    } while (poll(&(struct pollfd){.fd = run->output, .events = POLLIN}, 1, 100) <= 0);
    return true;
}

/* `read_all` says whether we got to the end of the output. If not, `fault` says why, unless the child knows better. */
static enum outcome finish(struct run *run, bool read_all, struct record *job, struct fault *fault)
{
    int status = 0;
    if (read_all || process_has_ended(&run->process, 0))
        status = process_wait(&run->process);
    else
        process_kill(&run->process);
    (void)process_log_read(&run->log, job);
    (void)close(run->log.fd);
    (void)close(run->output);
    if (status == 0)
        return read_all ? OUTCOME_DONE : OUTCOME_BROKEN;
    if ((status == 1 || status == 2) && *run->log.error.text) {
        *fault = run->log.error;
        return OUTCOME_REFUSED;
    }
    process_describe_crash(status, fault);
    return OUTCOME_BROKEN;
}

/* Reads to the end, into `memory` if there is one, else to the file `out` if there is one. */
static bool read_rest(const struct run *run, struct buffer *memory, int out, struct fault *fault)
{
    char block[65536];
    while (await_output(run, fault)) {
        const ssize_t got = read(run->output, block, sizeof block);
        if (got <= 0)
            return got == 0 || FAIL(fault, "cannot read from the filter: %s", strerror(errno));
        if (memory)
            buffer_add(memory, block, (size_t)got);
        else if (out >= 0 && !io_write(out, block, (size_t)got, fault))
            return false;
        if (memory && memory->failed)
            return FAIL_MEMORY(fault);
    }
    return false;
}

static bool write_label(cups_raster_t *raster, const struct stream_label *label, uint8_t *pixels)
{
    const bool rgb = label->raster.format == RASTER_RGB;
    cups_page_header2_t header = {.HWResolution = {(unsigned)label->resolution.x, (unsigned)label->resolution.y},
                                  .NumCopies = label->copies,
                                  .cupsWidth = (unsigned)label->raster.width,
                                  .cupsHeight = (unsigned)label->raster.height,
                                  .cupsBitsPerColor = rgb ? 8 : 1,
                                  .cupsBitsPerPixel = rgb ? 24 : 1,
                                  .cupsBytesPerLine = (unsigned)raster_row_size(&label->raster),
                                  .cupsColorSpace = rgb ? CUPS_CSPACE_SRGB : CUPS_CSPACE_K,
                                  .cupsNumColors = rgb ? 3 : 1};
    const unsigned size = header.cupsBytesPerLine * header.cupsHeight;
    return cupsRasterWriteHeader2(raster, &header) && cupsRasterWritePixels(raster, pixels, size) == size;
}

/* libcups writes each row by itself, so stdio gathers them. */
static ssize_t write_buffered(void *file, unsigned char *bytes, size_t length)
{
    return fwrite(bytes, 1, length, file) == length ? (ssize_t)length : -1;
}

/* The filter's raster is not compressed, and a job may wait on the disk for days. */
static bool pack_labels(const struct run *run, struct label_stream *stream, struct record *job, FILE *file,
                        struct fault *fault)
{
    cups_raster_t *raster = cupsRasterOpenIO(write_buffered, file, CUPS_RASTER_WRITE_COMPRESSED);
    bool ok = raster || FAIL_MEMORY(fault);
    struct stream_label label;
    while (ok && (ok = await_output(run, fault) && label_stream_header(stream, &label, fault)) && label.copies) {
        ok = label_stream_pixels(stream, &label, fault) &&
             (write_label(raster, &label, stream->pixels.bytes) ||
              FAIL(fault, "the server cannot store the labels: %s", strerror(errno))) &&
             (ftello(file) >> 20 < LIMIT_SPOOL_MEGABYTES ||
              FAIL(fault, "the labels are over the limit of %d MiB; print them in parts", LIMIT_SPOOL_MEGABYTES));
        job->total += label.copies;
    }
    cupsRasterClose(raster);
    return ok;
}

static bool store_output(const struct run *run, struct record *job, int out, struct fault *fault)
{
    struct label_stream stream = {0};
    bool ok = await_output(run, fault) && label_stream_open(&stream, run->output, fault);
    if (ok && stream.kind == STREAM_READY_MADE) {
        ok = io_write(out, READY_MADE_SIGNATURE, sizeof READY_MADE_SIGNATURE - 1, fault) &&
             read_rest(run, NULL, out, fault);
    } else if (ok && stream.kind == STREAM_RASTER) {
        FILE *file = fdopen(fcntl(out, F_DUPFD_CLOEXEC, 0), "w");
        ok = file ? pack_labels(run, &stream, job, file, fault) : FAIL_MEMORY(fault);
        if (file && fclose(file) != 0 && ok)
            ok = FAIL(fault, "the server cannot store the labels: %s", strerror(errno));
    }
    label_stream_close(&stream);
    return ok;
}

enum outcome rendering_store(const struct rendering *rendering, struct record *job, int out, struct fault *fault)
{
    struct run run;
    if (!start_filter(&run, rendering, job, job->copies, fault))
        return OUTCOME_BROKEN;
    job->total = 0;
    return finish(&run, out < 0 ? read_rest(&run, NULL, -1, fault) : store_output(&run, job, out, fault), job, fault);
}

bool label_to_png(const struct stream_label *label, struct pitch pitch, struct buffer *png, struct fault *fault)
{
    const struct pitch stated = label->resolution;
    const bool usual = fabs(stated.x / pitch.x - 1) < 0.05 && fabs(stated.y / pitch.y - 1) < 0.05;
    return png_from_raster(&label->raster, usual ? pitch : stated, png, fault);
}

static bool pick_label(const struct run *run, struct label_stream *stream, int64_t number, struct buffer *png,
                       struct fault *fault)
{
    struct stream_label label;
    while (await_output(run, fault) && label_stream_header(stream, &label, fault)) {
        if (!label.copies)
            return true;
        if (!label_stream_pixels(stream, &label, fault))
            return false;
        if (--number == 0)
            return label_to_png(&label, run->rendering->pitch, png, fault);
    }
    return false;
}

enum outcome rendering_picture(const struct rendering *rendering, struct record *job, int64_t number,
                               struct buffer *png, struct fault *fault)
{
    struct run run;
    if (!start_filter(&run, rendering, job, 1, fault))
        return OUTCOME_BROKEN;
    struct label_stream stream = {0};
    const bool ok = await_output(&run, fault) && label_stream_open(&stream, run.output, fault) &&
                    (stream.kind != STREAM_RASTER || pick_label(&run, &stream, number, png, fault));
    const bool ready_made = stream.kind == STREAM_READY_MADE, found = ok && png->length;
    label_stream_close(&stream);
    /* The filter has checked the whole job before its first label, so the rest is of no interest. */
    const enum outcome outcome = finish(&run, ok && !found && !ready_made, job, fault);
    if (ready_made)
        fault_describe(fault, "the job is in the printer's language already, and only the printer can draw it");
    return ready_made ? OUTCOME_REFUSED : found ? OUTCOME_DONE : outcome;
}

/* Reads the next picture that `render --format pnm` writes. At the end of them, `label` has no bytes. */
static bool read_pnm(FILE *file, struct raster *label, struct buffer *pixels, struct fault *fault)
{
    char kind[8], size[48], depth[8], *rest;
    *label = (struct raster){0};
    if (!fgets(kind, sizeof kind, file))
        return true;
    const bool rgb = strcmp(kind, "P6\n") == 0;
    if (!fgets(size, sizeof size, file) || (rgb && !fgets(depth, sizeof depth, file)))
        return FAIL(fault, "the filter's picture is cut short");
    label->format = rgb ? RASTER_RGB : RASTER_BLACK;
    label->width = strtoul(size, &rest, 10);
    label->height = strtoul(rest, NULL, 10);
    const size_t length = raster_row_size(label) * label->height;
    uint8_t *bytes = buffer_reuse(pixels, length);
    label->bytes = bytes;
    return (bytes && fread(bytes, 1, length, file) == length) || FAIL(fault, "the filter's picture is cut short");
}

enum outcome rendering_foreign_picture(const struct rendering *rendering, struct record *job, int64_t number,
                                       struct buffer *png, struct fault *fault)
{
    const char *const arguments[] = {"dotpitch",     "render", "--format",   "pnm", "--ppd",
                                     rendering->ppd, "-o",     job->options, "-",   NULL};
    struct run run;
    if (!start(&run, rendering, arguments, fault))
        return OUTCOME_BROKEN;
    FILE *file = fdopen(fcntl(run.output, F_DUPFD_CLOEXEC, 0), "r");
    struct buffer pixels = {0};
    struct raster label = {0};
    bool ok = file ? await_output(&run, fault) : FAIL_MEMORY(fault);
    while (ok && (ok = read_pnm(file, &label, &pixels, fault)) && label.bytes && --number > 0)
        continue;
    ok = ok && (!label.bytes || png_from_raster(&label, rendering->pitch, png, fault));
    const bool found = ok && label.bytes;
    buffer_free(&pixels);
    const enum outcome outcome = finish(&run, ok && !found, job, fault);
    if (file)
        (void)fclose(file);
    return found ? OUTCOME_DONE : outcome;
}

enum outcome rendering_command(const struct rendering *rendering, const char *const *arguments, struct buffer *output,
                               struct fault *fault)
{
    struct run run;
    struct record unread = {0};
    return start(&run, rendering, arguments, fault) ? finish(&run, read_rest(&run, output, -1, fault), &unread, fault)
                                                    : OUTCOME_BROKEN;
}

enum outcome rendering_check(const struct rendering *rendering, const struct record *job, struct buffer *report,
                             struct fault *fault)
{
    char copies[24];
    (void)snprintf(copies, sizeof copies, "%" PRId64, job->copies);
    const char *const arguments[] = {"dotpitch", "check",      "--json", "--ppd", rendering->ppd, "-n", copies,
                                     "-o",       job->options, "-",      NULL};
    return rendering_command(rendering, arguments, report, fault);
}
