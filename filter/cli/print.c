/* dotpitch print: `lp`, but with the job's faults on the terminal. */
#include "base/cancel.h"
#include "base/io.h"
#include "cli/progress.h"
#include "cli/request.h"
#include "cups/attachment.h"
#include "cups/destination.h"
#include "cups/jobs.h"
#include "cups/ppd_text.h"
#include "cups/scheduler.h"
#include "pipeline/job.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 200 };

/* Opens the same file again, although it has no name. */
struct fd_path {
    char text[32];
};

static struct fd_path path_of(int fd)
{
    struct fd_path path;
    (void)snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", fd);
    return path;
}

/* What the check has found, and made. */
struct checked {
    size_t labels;
    int raster_fd; /* A queue cannot read a template's file, so its labels are made here and sent in its place. Else -1.
                    */
};

static bool make_raster(const struct request *request, struct job *job, struct checked *checked)
{
    struct fault fault;
    checked->raster_fd = io_temporary(&fault);
    const bool ok = checked->raster_fd >= 0 && request_send_raster(request, job, checked->raster_fd, &fault) &&
                    (lseek(checked->raster_fd, 0, SEEK_SET) == 0 || FAIL(&fault, "cannot rewind the labels"));
    return ok || job_error(&fault) == EXIT_DONE;
}

static enum exit_status check_with(struct request *request, const char *ppd, const char *options, int job_fd,
                                   struct checked *checked)
{
    struct fault fault;
    if (!queue_open(&request->queue, ppd, options, &fault))
        return job_error(&fault);
    if (queue_job_option(&request->queue, "raw") && !request->template)
        return EXIT_DONE;
    if (!request_read_settings(request, &fault))
        return job_error(&fault);
    struct job job = {.settings = &request->settings, .report = &report_to_terminal, .progress = progress_show};
    const bool ok = job_read(&job, path_of(job_fd).text) &&
                    (!request->settings.merge.template_path || make_raster(request, &job, checked));
    checked->labels = job.printed;
    job_free(&job);
    return ok ? EXIT_DONE : EXIT_BAD_JOB;
}

static bool uses_our_filter(const struct buffer *ppd)
{
    for (struct line line = {0}; line_next(ppd, &line);)
        if (line_starts_with(line, "*dotpitchLanguage"))
            return true;
    return attachment_present(ppd);
}

/* A queue that only passes the job on, as to a print server, has nothing to check it with. */
static enum exit_status check(struct request *request, const struct destination *to, const char *options, int job_fd,
                              struct checked *checked)
{
    struct buffer ppd = {0};
    struct fault fault;
    enum exit_status status = EXIT_DONE;
    if (scheduler_get_ppd(to->printer, &ppd, &fault) && uses_our_filter(&ppd)) {
        const int fd = ppd_text_file(&ppd, &fault);
        status = fd < 0 ? job_error(&fault) : check_with(request, path_of(fd).text, options, job_fd, checked);
        if (fd >= 0)
            (void)close(fd);
    } else if (request_has_template_file(request)) {
        fault_describe(&fault,
                       "%s has no dotpitch driver on this machine, so it cannot take a template's file; install the "
                       "template on its server, and give its name",
                       to->queue);
        status = job_error(&fault);
    } else {
        report_say(&report_to_terminal, REPORT_WARNING,
                   "%s has no dotpitch driver on this machine, so the job is sent unchecked", to->queue);
    }
    buffer_free(&ppd);
    return status;
}

static void show_change(const struct job_progress *before, const struct job_progress *now, size_t labels)
{
    if (now->stage == STAGE_HELD && before->stage != STAGE_HELD)
        (void)puts("the job is held; lp -i JOB -H resume releases it");
    if (now->labels > before->labels && labels > 0)
        (void)printf("%d of %zu labels sent\n", now->labels, labels);
    if (*now->message && strcmp(now->message, before->message) != 0)
        report_say(&report_to_terminal, REPORT_INFO, "%s", now->message);
    (void)fflush(stdout);
}

static enum exit_status wait_for(const char *queue, int job, size_t labels)
{
    struct fault fault;
    for (struct job_progress before = {0}, now; !cancel_requested(); before = now) {
        if (!jobs_progress(job, &now, &fault))
            return job_error(&fault);
        show_change(&before, &now, labels);
        if (now.stage == STAGE_DONE) {
            (void)printf("%s-%d completed\n", queue, job);
            return EXIT_DONE;
        }
        if (now.stage == STAGE_FAILED) {
            fault_describe(&fault, "%s-%d failed or was cancelled", queue, job);
            return job_error(&fault);
        }
        (void)poll(NULL, 0, POLL_MILLISECONDS);
    }
    fault_describe(&fault, "the job is still queued; to end it, run: cancel %s-%d", queue, job);
    return job_error(&fault);
}

static bool submit(const struct request *request, const struct destination *to, const char *options, int fd,
                   int raster_fd, int *job, struct fault *fault)
{
    const char *name = request->template ? request->template
                       : request->file   ? request->file
                                         : "(stdin)",
               *slash = strrchr(name, '/');
    struct submission submission = {to->queue, slash ? slash + 1 : name, options, request->copies};
    if (raster_fd < 0)
        return jobs_submit(&submission, fd, job, fault);
    struct buffer more = {0};
    buffer_printf(&more, "%s document-format=application/vnd.dotpitch-raster", options);
    buffer_add_byte(&more, 0);
    submission.options = (const char *)more.bytes;
    submission.copies = "1";
    const bool ok = more.failed ? FAIL_MEMORY(fault) : jobs_submit(&submission, raster_fd, job, fault);
    buffer_free(&more);
    return ok;
}

static enum exit_status print(struct request *request, const struct destination *to, const char *options, int fd)
{
    struct checked checked = {.raster_fd = -1};
    struct fault fault;
    int job = 0;
    /* CUPS takes no empty file, and a template without data has none. */
    const bool is_empty = request->template && lseek(fd, 0, SEEK_END) == 0;
    if ((is_empty && !io_write(fd, "\n", 1, &fault)) ||
        (lseek(fd, 0, SEEK_SET) != 0 && !FAIL(&fault, "cannot rewind the job")))
        return job_error(&fault);
    enum exit_status status = check(request, to, options, fd, &checked);
    if (status == EXIT_DONE && !submit(request, to, options, fd, checked.raster_fd, &job, &fault))
        status = job_error(&fault);
    if (checked.raster_fd >= 0)
        (void)close(checked.raster_fd);
    if (status != EXIT_DONE)
        return status;
    (void)printf("request id is %s-%d\n", to->queue, job);
    if (to->stopped)
        report_say(&report_to_terminal, REPORT_WARNING, "the queue is paused; cupsenable %s starts it", to->queue);
    return request->wait ? wait_for(to->queue, job, checked.labels) : EXIT_DONE;
}

static enum exit_status find_and_print(struct request *request)
{
    struct destination to;
    struct buffer options = {0};
    struct fault fault;
    off_t size;
    bool ok = destination_find(request->destination, &to, &options, &fault);
    buffer_add(&options, request->options.bytes, request->options.length);
    ok = ok && (!options.failed || FAIL_MEMORY(&fault));
    const int fd = ok ? io_open_job(request->file, &size, &fault) : -1;
    const enum exit_status status = fd < 0 ? job_error(&fault) : print(request, &to, (const char *)options.bytes, fd);
    if (fd >= 0)
        (void)close(fd);
    buffer_free(&options);
    return status;
}

enum exit_status command_print(int argc, char **argv)
{
    struct request request;
    enum exit_status status = request_parse(&request, argc, argv);
    if (status == EXIT_DONE && (request.model || request.ppd || request.format || request.output || request.json))
        status = usage_error("print takes only -d, -o, -n, --template and --wait; the queue knows its model");
    if (status == EXIT_DONE)
        status = find_and_print(&request);
    request_close(&request);
    return status;
}
