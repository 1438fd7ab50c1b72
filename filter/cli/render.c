/* dotpitch render: a job's labels, as pictures or as the bytes of a queue. */
#include "base/cancel.h"
#include "base/io.h"
#include "base/png_write.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/request.h"
#include "cups/printing.h"
#include "pipeline/job.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum format { FORMAT_PNG, FORMAT_PNM, FORMAT_RASTER, FORMAT_PRINTER, FORMAT_UNKNOWN };

static enum format find_format(const char *word, bool is_extension)
{
    static const struct {
        const char *name, *extensions;
    } formats[] = {{"png", " png "},
                   {"pnm", " pnm pbm ppm "},
                   {"raster", " ras raster "},
                   {"printer", " prn bin zpl epl epl2 tspl cpcl pwg "}};
    char spaced[16];
    const bool fits = snprintf(spaced, sizeof spaced, " %s ", word) < (int)sizeof spaced;
    for (size_t i = 0; fits && i < COUNT(formats); i++)
        if (is_extension ? strcasestr(formats[i].extensions, spaced) != NULL : strcasecmp(formats[i].name, word) == 0)
            return (enum format)i;
    return FORMAT_UNKNOWN;
}

/* ---- PNG: a file per label ---- */

struct png_files {
    const char *pattern;
    struct pitch pitch;
    size_t count;
};

/* The place of "%d" or "%03d" in a path, or NULL. */
static const char *find_counter(const char *path, int *digits, const char **rest)
{
    for (const char *percent = path; percent && (percent = strchr(percent, '%')) != NULL; percent++) {
        const char *letter = percent + 1 + (percent[1] == '0');
        *digits = *letter >= '1' && *letter <= '9' ? *letter++ - '0' : 1;
        *rest = letter + 1;
        if (*letter == 'd')
            return percent;
    }
    return NULL;
}

static bool write_png(void *context, const struct raster *label, unsigned copies, struct fault *fault)
{
    struct png_files *files = context;
    int digits;
    const char *rest, *counter = find_counter(files->pattern, &digits, &rest);
    struct buffer file = {0}, path = {0};
    bool ok = png_from_raster(label, files->pitch, &file, fault);
    for (unsigned i = 0; ok && i < copies; i++) {
        path.length = 0;
        if (counter)
            buffer_printf(&path, "%.*s%0*zu%s", (int)(counter - files->pattern), files->pattern, digits, ++files->count,
                          rest);
        buffer_add_byte(&path, 0);
        ok = path.failed ? FAIL_MEMORY(fault)
                         : output_write_file(counter ? (const char *)path.bytes : files->pattern, &file, fault);
    }
    buffer_free(&path);
    buffer_free(&file);
    return ok;
}

static enum exit_status send_png(struct job *job, const char *path)
{
    int digits;
    const char *rest;
    const size_t count = job->printed;
    if (count > 1 && !find_counter(path, &digits, &rest))
        return usage_error("the job has %zu labels and png is a file per label: put %%d in the path of --output",
                           count);
    struct png_files files = {path, job->settings->media.pitch, 0};
    struct fault fault;
    return job_send_labels(job, write_png, &files, &fault) ? EXIT_DONE : job_error(&fault);
}

/* ---- The formats that are one stream ---- */

static bool write_pnm(void *context, const struct raster *label, unsigned copies, struct fault *fault)
{
    const int *fd = context;
    char header[64];
    const bool rgb = label->format == RASTER_RGB;
    const int length = snprintf(header, sizeof header, "P%d\n%zu %zu\n%s", rgb ? 6 : 4, label->width, label->height,
                                rgb ? "255\n" : "");
    for (unsigned i = 0; i < copies; i++) {
        if (!cancel_check(fault))
            return false;
        if (!io_write(*fd, header, (size_t)length, fault) ||
            !io_write(*fd, label->bytes, raster_row_size(label) * label->height, fault))
            return false;
    }
    return true;
}

static bool print_label(void *context, const struct raster *label, unsigned copies, struct fault *fault)
{
    return printing_label(context, label, copies, fault);
}

static bool send_printer(struct job *job, const struct queue *queue, int fd, struct fault *fault)
{
    if (job->ready_made)
        return job_send_ready_made(job, fd, fault);
    struct printing *printing = printing_open(queue, fd, false, &report_to_terminal, fault);
    if (!printing)
        return false;
    struct fault unread;
    if (job_send_labels(job, print_label, printing, fault))
        return printing_close(printing, true, fault);
    (void)printing_close(printing, false, &unread);
    return false;
}

static enum exit_status send_job(struct job *job, const struct request *request, enum format format)
{
    struct fault fault;
    if (job->command)
        return EXIT_DONE;
    if (job->ready_made && format != FORMAT_PRINTER) {
        fault_describe(&fault, "the job is in the printer's language already, and only the printer can draw it; use "
                               "--format printer");
        return job_error(&fault);
    }
    if (format == FORMAT_PNG)
        return send_png(job, request->output);
    struct output output;
    if (!output_open(&output, request->output, &fault))
        return job_error(&fault);
    const bool ok = format == FORMAT_PNM      ? job_send_labels(job, write_pnm, &output.fd, &fault)
                    : format == FORMAT_RASTER ? request_send_raster(request, job, output.fd, &fault)
                                              : send_printer(job, &request->queue, output.fd, &fault);
    return output_close(&output, ok, &fault) ? EXIT_DONE : job_error(&fault);
}

static enum exit_status render(const struct request *request)
{
    if (request->json)
        return usage_error("--json belongs to check");
    const char *extension = output_extension(request->output);
    const enum format format = request->format ? find_format(request->format, false)
                               : *extension    ? find_format(extension, true)
                                               : FORMAT_PRINTER;
    if (format == FORMAT_UNKNOWN)
        return usage_error("'%s' is no format of render: give --format png, pnm, raster or printer",
                           request->format ? request->format : extension);
    if (format == FORMAT_PRINTER && queue_is_foreign(&request->queue))
        return usage_error("that PPD is another driver's, which alone makes its printer's bytes: give --format raster");
    if (output_is_terminal(request->output) &&
        (format != FORMAT_PRINTER || strcmp(request->settings.language, "zpl") != 0))
        return usage_error("this format is binary and standard output is a terminal: give --output");

    struct job job = {.settings = &request->settings, .report = &report_to_terminal, .progress = progress_show};
    const enum exit_status status = job_read(&job, request->file) ? send_job(&job, request, format) : EXIT_BAD_JOB;
    job_free(&job);
    return status;
}

enum exit_status command_render(int argc, char **argv)
{
    struct request request;
    enum exit_status status = request_open(&request, argc, argv);
    if (status == EXIT_DONE)
        status = render(&request);
    request_close(&request);
    return status;
}
