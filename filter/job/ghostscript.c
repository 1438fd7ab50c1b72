#include "job/ghostscript.h"

#include "base/cancel.h"
#include "base/child.h"
#include "base/job_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define SPARE_PAGE "dotpitch-spare-page"

/*
 * The PDF device ignores /NumCopies, #copies and /Collate, so this notes them in each page's dictionary. It is called
 * both by showpage and as the EndPage procedure, because a job may bypass the one or replace the other.
 */
static const char prologue[] =
    "/dotpitch-note-copies { mark {ThisPage} << currentpagedevice "
    "  /Count 1 index /NumCopies 2 copy known { get } { pop pop null } ifelse dup null eq { pop #copies } if cvi "
    "  3 -1 roll pop /Collate dotpitch-collate >> /PUT pdfmark } bind def "
    "/dotpitch-collate false def "
    "/setpagedevice { dup /Collate known { userdict /dotpitch-collate 2 index /Collate get put } if "
    "  //setpagedevice } bind def "
    "/showpage { //dotpitch-note-copies exec //showpage } bind def "
    "<< /EndPage { exch pop 2 ne dup { //dotpitch-note-copies exec } if } bind >> setpagedevice";

/* Ghostscript drops a page that was begun and never shown. This brings it to light. */
static const char epilogue[] = "systemdict begin showpage (" SPARE_PAGE ") print flush end";

enum { MOST_MEBIBYTES = 1024, POLL_MILLISECONDS = 50, CANNOT_RUN = 127 };

struct child {
    pid_t pid;
    int messages; /* its standard output and error */
    char directory[PATH_MAX - sizeof "TMPDIR="];
    char log[8192]; /* the end of what it wrote */
    size_t log_length;
};

static void lower_limit(int resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur > most)
        (void)setrlimit(resource, &(struct rlimit){most, most});
}

static _Noreturn void become_ghostscript(const struct conversion *conversion, const struct child *child, int messages)
{
    char width[64], height[64], temporary[PATH_MAX];
    /* In thousandths, since a locale could put a comma in a fraction. */
    const long across = (long)(conversion->width * 1000), down = (long)(conversion->height * 1000);
    (void)snprintf(width, sizeof width, "-dDEVICEWIDTHPOINTS=%ld.%03ld", across / 1000, across % 1000);
    (void)snprintf(height, sizeof height, "-dDEVICEHEIGHTPOINTS=%ld.%03ld", down / 1000, down % 1000);
    (void)snprintf(temporary, sizeof temporary, "TMPDIR=%s", child->directory);
    lower_limit(RLIMIT_AS, (rlim_t)MOST_MEBIBYTES << 20);
    lower_limit(RLIMIT_FSIZE, LIMIT_JOB_BYTES);
    lower_limit(RLIMIT_CORE, 0);
    /* Pictures stay lossless, as they may be barcodes. Only a file that has a name is looked at for EPS comments. */
    if (dup2(conversion->input, STDIN_FILENO) >= 0 && lseek(STDIN_FILENO, 0, SEEK_SET) == 0 &&
        dup2(conversion->output, STDOUT_FILENO) >= 0 && dup2(messages, STDERR_FILENO) >= 0 && clearenv() == 0 &&
        putenv(temporary) == 0)
        (void)execlp(GHOSTSCRIPT, "gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-dEPSCrop", "-sDEVICE=pdfwrite",
                     "-sstdout=%stderr", "-sOutputFile=-", width, height, "-dAutoRotatePages=/None",
                     "-dAutoFilterColorImages=false", "-dAutoFilterGrayImages=false", "-dColorImageFilter=/FlateEncode",
                     "-dGrayImageFilter=/FlateEncode", "-c", conversion->encapsulated ? "" : prologue, "-f",
                     conversion->encapsulated ? "/dev/fd/0" : "-_", "-c", conversion->encapsulated ? "" : epilogue,
                     (char *)NULL);
    _exit(CANNOT_RUN);
}

static bool start(const struct conversion *conversion, struct child *child, struct fault *fault)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(fault, "cannot start Ghostscript: %s", strerror(errno));
    child->messages = ends[0];
    child->pid = child_fork();
    if (child->pid == 0)
        become_ghostscript(conversion, child, ends[1]);
    if (child->pid < 0) {
        fault_describe(fault, "cannot start Ghostscript: %s", strerror(errno));
        (void)close(ends[0]);
    }
    (void)close(ends[1]);
    return child->pid > 0;
}

/* Returns false once Ghostscript has ended. */
static bool take_messages(struct child *child)
{
    if (poll(&(struct pollfd){.fd = child->messages, .events = POLLIN}, 1, POLL_MILLISECONDS) <= 0)
        return true;
    const size_t half = sizeof child->log / 2;
    if (child->log_length > half + half / 2) {
        memmove(child->log, child->log + child->log_length - half, half);
        child->log_length = half;
    }
    char *next = child->log + child->log_length;
    const ssize_t got = read(child->messages, next, sizeof child->log - 1 - child->log_length);
    for (ssize_t i = 0; i < got; i++)
        next[i] = next[i] ? next[i] : '?';
    child->log_length += got > 0 ? (size_t)got : 0;
    child->log[child->log_length] = '\0';
    return got > 0 || (got < 0 && errno == EINTR);
}

static time_t seconds_now(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

static bool describe_end(const struct child *child, int status, struct fault *fault)
{
    /* A job may catch its own error, have it printed, and stop with status 0. */
    const char *error = strstr(child->log, "Error: /");
    if (!error)
        error = strstr(child->log, "%%[ Error: ");
    if (error)
        return FAIL(fault, "the PostScript is faulty or cut short (Ghostscript: %.*s); print it again, or as PDF",
                    (int)fmin((double)strcspn(error, "\r\n"), 200), error);
    if (WIFEXITED(status) && WEXITSTATUS(status) == CANNOT_RUN)
        return FAIL(fault, "cannot run %s, which PostScript needs; install Ghostscript, or print as PDF", GHOSTSCRIPT);
    return status == 0 || FAIL(fault, "Ghostscript failed (%.200s); print the job as PDF",
                               WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : child->log);
}

static bool await_end(struct child *child, struct fault *fault)
{
    const time_t deadline = seconds_now() + LIMIT_POSTSCRIPT_SECONDS;
    int status = 0;
    bool ended = false;
    for (bool talking = true; !ended && !cancel_requested() && seconds_now() < deadline;) {
        talking = talking && take_messages(child);
        ended = !talking && waitpid(child->pid, &status, WNOHANG) != 0;
        if (!talking && !ended)
            (void)poll(NULL, 0, 1);
    }
    (void)close(child->messages);
    if (!ended)
        child_kill(child->pid);
    if (!cancel_check(fault))
        return false;
    if (!ended)
        return FAIL(fault, "the PostScript is over the limit of %d seconds of work; print it in parts, or as PDF",
                    LIMIT_POSTSCRIPT_SECONDS);
    return describe_end(child, status, fault);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    (void)remove(path);
    return 0;
}

bool ghostscript_convert(struct conversion *conversion, struct fault *fault)
{
    /* Its scratch files have names, and even with -dSAFER a job may read and write where they are. */
    struct child child = {0};
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    (void)snprintf(child.directory, sizeof child.directory, "%s/dotpitch-XXXXXX", parent);
    if (!mkdtemp(child.directory))
        return FAIL(fault, "cannot make a temporary directory in %s: %s", parent, strerror(errno));
    const bool converted = start(conversion, &child, fault) && await_end(&child, fault);
    (void)nftw(child.directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    conversion->spare_page = strstr(child.log, SPARE_PAGE);
    return converted;
}
