#include "cups/jobtodotpitch.h"

#include "base/cancel.h"
#include "base/io.h"
#include "cups/jobs.h"
#include "cups/printing.h"
#include "cups/raster_write.h"
#include "cups/ready_made.h"
#include "cups/settings_read.h"
#include "pipeline/job.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The next filter counts the pages for cupsd: PAGE: lines from both would count every label twice. */
static bool send_job(struct job *job, struct raster_writer *writer, struct fault *fault)
{
    if (job->command)
        return true;
    if (job->ready_made)
        return io_write(STDOUT_FILENO, READY_MADE_SIGNATURE, sizeof READY_MADE_SIGNATURE - 1, fault) &&
               job_send_ready_made(job, STDOUT_FILENO, fault);
    /* An INFO: line would take a warning's place as the job's message. */
    if (!job->log.warnings && !job->log.faults)
        report_say(&report_to_cups, REPORT_INFO, "sending %zu label%s", job->labels, job->labels == 1 ? "" : "s");
    return job_send_labels(job, raster_writer_label, writer, fault);
}

static bool refuse(const struct fault *fault)
{
    report_say(&report_to_cups, cancel_requested() ? REPORT_INFO : REPORT_ERROR, "%s", fault->text);
    return false;
}

static bool run(const struct queue *queue, const char *copies, const char *path)
{
    struct fault fault;
    struct settings settings;
    struct raster_writer writer;
    if (!settings_read(queue, copies, &settings, &fault) || !printing_check(queue, &report_to_cups, &fault) ||
        !raster_writer_open(&writer, queue, &settings.media, STDOUT_FILENO, &fault))
        return refuse(&fault);
    struct job job = {.settings = &settings, .report = &report_to_cups};
    const bool ok = job_read(&job, path) && (send_job(&job, &writer, &fault) || refuse(&fault));
    raster_writer_close(&writer);
    job_free(&job);
    return ok;
}

int jobtodotpitch_main(int argc, char **argv)
{
    if (argc < 6 || argc > 7) {
        (void)fputs("Usage: jobtodotpitch job user title copies options [file]\n", stderr);
        return EXIT_FAILURE;
    }
    cancel_watch();
    struct fault fault;
    struct queue queue;
    const bool ok = queue_open(&queue, getenv("PPD"), argv[5], &fault) ? run(&queue, argv[4], argv[6]) : refuse(&fault);
    queue_close(&queue);
    if (!ok)
        jobs_end_refused(argv);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
