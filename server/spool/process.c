#include "spool/process.h"

#include "base/child.h"
#include "cli/commands.h"
#include "cups/printing.h"
#include "printer/link.h"
#include "text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHILD_FDS = 5, CANNOT_RUN = 127 };

/* Between fork() and exec() in a program with threads, only system calls are safe. */
static _Noreturn void become(const struct launch *launch, int ended, char *const *environment)
{
    int fds[CHILD_FDS] = {launch->in, launch->out, launch->log, launch->back, ended};
    for (int i = 0; i < CHILD_FDS; i++) {
        const int fd = fds[i] < 0 && i <= STDERR_FILENO ? open("/dev/null", O_RDWR) : fds[i];
        fds[i] = fd < 0 ? -1 : fcntl(fd, F_DUPFD, CHILD_FDS);
    }
    for (int i = 0; i < CHILD_FDS; i++)
        if (fds[i] < 0)
            (void)close(i);
        else if (dup2(fds[i], i) < 0)
            _exit(CANNOT_RUN);
    closefrom(CHILD_FDS);
    /* Ctrl-C is for the server, which lets its children finish. */
    (void)setpgid(0, 0);
    sigset_t none;
    (void)sigemptyset(&none);
    (void)sigprocmask(SIG_SETMASK, &none, NULL);
    const union {
        const char *const *given;
        char *const *taken;
    } arguments = {launch->arguments};
    (void)execve(launch->program, arguments.taken, environment);
    _exit(CANNOT_RUN);
}

static char **environment_with(char *ppd)
{
    size_t count = 0;
    while (environ[count])
        count++;
    char **environment = calloc(count + 2, sizeof *environment);
    if (!environment)
        return NULL;
    environment[0] = ppd;
    for (size_t i = 0, kept = 1; i < count; i++)
        if (!text_starts(environ[i], "PPD="))
            environment[kept++] = environ[i];
    return environment;
}

bool process_start(struct process *process, const struct launch *launch, struct fault *fault)
{
    char ppd[PATH_MAX + 8];
    (void)snprintf(ppd, sizeof ppd, "PPD=%s", launch->ppd ? launch->ppd : "");
    char **environment = environment_with(ppd);
    int ends[2] = {-1, -1};
    if (launch->in >= 0)
        (void)lseek(launch->in, 0, SEEK_SET);
    process->pid = environment && pipe2(ends, O_CLOEXEC) == 0 ? child_fork() : -1;
    if (process->pid == 0)
        become(launch, ends[1], environment);
    const bool ok = process->pid > 0 || FAIL(fault, "the server cannot start a filter: %s", strerror(errno));
    free(environment);
    if (ends[1] >= 0)
        (void)close(ends[1]);
    if (!ok && ends[0] >= 0)
        (void)close(ends[0]);
    process->ended = ends[0];
    return ok;
}

bool process_has_ended(const struct process *process, int wait_ms)
{
    return poll(&(struct pollfd){.fd = process->ended, .events = POLLIN}, 1, wait_ms) > 0;
}

int process_wait(struct process *process)
{
    int status = 0;
    pid_t found;
    while ((found = waitpid(process->pid, &status, 0)) < 0 && errno == EINTR)
        continue;
    (void)close(process->ended);
    return found < 0 ? CANNOT_RUN : WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

void process_kill(struct process *process)
{
    child_kill(process->pid);
    (void)close(process->ended);
}

void process_describe_crash(int status, struct fault *fault)
{
    if (status < 0)
        fault_describe(fault, "the filter crashed on this job (signal %d)", -status);
    else if (status == CANNOT_RUN)
        fault_describe(fault, "the server cannot run its filter; install printer-driver-dotpitch again");
    else
        fault_describe(fault, "the filter failed on this job (exit status %d)", status);
}

unsigned trouble_of_reason(const char *reason)
{
    for (unsigned trouble = 1; trouble <= TROUBLE_HOT; trouble <<= 1)
        if (printing_reason(trouble) && strcmp(printing_reason(trouble), reason) == 0)
            return trouble;
    return 0;
}

static const char *after(const char *line, const char *prefix)
{
    return text_starts(line, prefix) ? line + strlen(prefix) : NULL;
}

static void read_line(struct process_log *log, const char *line, struct record *job)
{
    const char *rest;
    if ((rest = after(line, "PAGE: "))) {
        const char *space = strchr(rest, ' ');
        job->labels += space ? text_number(space + 1) : 0;
    } else if ((rest = after(line, "STATE: ")) && *rest) {
        const unsigned trouble = trouble_of_reason(rest + 1);
        log->troubles = *rest == '+' ? log->troubles | trouble : log->troubles & ~trouble;
        log->has_status = true;
    } else if ((rest = after(line, "WARNING: ")) || (rest = after(line, "dotpitch: warning: "))) {
        record_warn(job, rest);
    } else if ((rest = after(line, "ERROR: ")) || (rest = after(line, "dotpitch: "))) {
        text_copy(log->error.text, sizeof log->error.text, rest);
    } else if (!after(line, "INFO: ") && !after(line, "DEBUG")) {
        report_say(&report_to_terminal, REPORT_INFO, "a filter says: %s", line);
    }
}

bool process_log_read(struct process_log *log, struct record *job)
{
    const off_t before = log->read;
    char block[8192];
    for (ssize_t got; (got = pread(log->fd, block, sizeof block, log->read)) > 0;) {
        char *line = block;
        for (char *end; (end = memchr(line, '\n', (size_t)(block + got - line))); line = end + 1) {
            *end = '\0';
            read_line(log, line, job);
        }
        if (line == block && (size_t)got < sizeof block)
            break; /* The rest of the line has yet to come. */
        log->read += line == block ? got : line - block;
    }
    return log->read > before;
}
