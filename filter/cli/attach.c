/* `dotpitch attach` and `dotpitch detach`. */
#include "cli/commands.h"
#include "cli/models.h"
#include "cups/attachment.h"
#include "cups/scheduler.h"

#include <stdio.h>

static bool read_own_ppd(struct buffer *ppd, struct fault *fault)
{
    char path[PATH_MAX];
    return model_find(DEFAULT_MODEL, path, fault) && model_read(path, ppd, fault);
}

/* Only cupsd knows whether it has read our MIME files, and it tells only by what the queue then accepts. */
static bool install(const char *queue, const struct buffer *edited, const struct buffer *before, struct fault *fault)
{
    if (!scheduler_put_ppd(queue, edited, fault))
        return false;
    if (scheduler_accepts(queue, "application/pdf"))
        return true;
    return scheduler_put_ppd(queue, before, fault) &&
           FAIL(fault, "CUPS does not know dotpitch's filters yet; install dotpitch and restart CUPS");
}

static bool attach(const char *queue, const struct buffer *ppd, struct fault *fault)
{
    if (attachment_present(ppd)) {
        (void)printf("dotpitch is already attached to %s\n", queue);
        return true;
    }
    struct buffer own_ppd = {0}, edited = {0};
    const bool done = read_own_ppd(&own_ppd, fault) && attachment_add(ppd, &own_ppd, &edited, fault) &&
                      install(queue, &edited, ppd, fault);
    buffer_free(&own_ppd);
    buffer_free(&edited);
    if (done)
        (void)printf("%s now prints directives; to undo this: dotpitch detach %s\n", queue, queue);
    return done;
}

static bool detach(const char *queue, const struct buffer *ppd, struct fault *fault)
{
    struct buffer restored = {0};
    const bool done = attachment_remove(ppd, &restored, fault) && scheduler_put_ppd(queue, &restored, fault);
    buffer_free(&restored);
    if (done)
        (void)printf("%s has its own PPD again\n", queue);
    return done;
}

static enum exit_status change_queue(int argc, char **argv,
                                     bool (*change)(const char *queue, const struct buffer *ppd, struct fault *fault))
{
    if (argc != 2 || argv[1][0] == '-' || argv[1][0] == '\0')
        return usage_error("%s takes the name of one queue", argv[0]);
    const char *queue = argv[1];
    struct buffer ppd = {0};
    struct fault fault;
    const bool done = scheduler_get_ppd(queue, &ppd, &fault) && change(queue, &ppd, &fault);
    buffer_free(&ppd);
    if (!done)
        report_say(&report_to_terminal, REPORT_ERROR, "cannot %s %s: %s", argv[0], queue, fault.text);
    return done ? EXIT_DONE : EXIT_BAD_JOB;
}

enum exit_status command_attach(int argc, char **argv)
{
    return change_queue(argc, argv, attach);
}

enum exit_status command_detach(int argc, char **argv)
{
    return change_queue(argc, argv, detach);
}
