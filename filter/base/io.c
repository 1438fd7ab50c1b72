#include "base/io.h"

#include "base/cancel.h"
#include "base/job_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

bool io_write(int fd, const void *bytes, size_t length, struct fault *fault)
{
    for (const char *next = bytes; length > 0;) {
        const ssize_t written = write(fd, next, length);
        if (written >= 0) {
            next += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            (void)poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return FAIL(fault, "cannot write: %s", strerror(errno));
        }
    }
    return true;
}

bool io_read_at(int fd, void *bytes, size_t length, off_t offset, struct fault *fault)
{
    for (char *next = bytes; length > 0;) {
        const ssize_t got = pread(fd, next, length, offset);
        if (got > 0) {
            next += got;
            offset += got;
            length -= (size_t)got;
        } else if (got == 0 || errno != EINTR) {
            return FAIL(fault, "cannot read: %s", got ? strerror(errno) : "the file ends early");
        }
    }
    return true;
}

bool io_copy(int from, off_t size, int to, struct fault *fault)
{
    char block[65536];
    for (off_t offset = 0; offset < size; offset += (off_t)sizeof block) {
        const size_t length = size - offset < (off_t)sizeof block ? (size_t)(size - offset) : sizeof block;
        if (!io_read_at(from, block, length, offset, fault) || !io_write(to, block, length, fault))
            return false;
    }
    return true;
}

bool io_is_unread(int fd)
{
    int waiting = 0;
    return ioctl(fd, FIONREAD, &waiting) == 0 && waiting > 0;
}

int io_temporary(struct fault *fault)
{
    const char *directory = getenv("TMPDIR");
    if (!directory || !*directory)
        directory = "/tmp";
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/dotpitch-XXXXXX", directory);
    errno = ENAMETOOLONG;
    const int fd = length > 0 && (size_t)length < sizeof path ? mkostemp(path, O_CLOEXEC) : -1;
    if (fd < 0)
        fault_describe(fault, "cannot make a temporary file in %s: %s", directory, strerror(errno));
    else
        (void)unlink(path);
    return fd;
}

static bool check_size(off_t size, struct fault *fault)
{
    return size <= LIMIT_JOB_BYTES ||
           FAIL(fault, "the job is over the limit of %d MiB; print it in parts", LIMIT_JOB_BYTES >> 20);
}

static bool copy_stream(int from, int to, off_t *size, struct fault *fault)
{
    char block[65536];
    for (*size = 0; !cancel_requested();) {
        /* A signal between the test above and a plain read() would go unseen. */
        if (poll(&(struct pollfd){.fd = from, .events = POLLIN}, 1, 200) <= 0)
            continue;
        const ssize_t got = read(from, block, sizeof block);
        if (got == 0)
            return lseek(to, 0, SEEK_SET) == 0 || FAIL(fault, "cannot rewind the job: %s", strerror(errno));
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return FAIL(fault, "cannot read the job: %s", strerror(errno));
        if (got < 0)
            continue;
        *size += got;
        if (!check_size(*size, fault))
            return false;
        if (!io_write(to, block, (size_t)got, fault))
            return FAIL(fault, "temporary file: %s; make room in TMPDIR", fault->text);
    }
    return FAIL(fault, CANCELLED_TEXT);
}

int io_open_job(const char *path, off_t *size, struct fault *fault)
{
    const int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    if (fd < 0) {
        fault_describe(fault, "cannot open %s: %s", path ? path : "standard input", strerror(errno));
        return -1;
    }
    struct stat status;
    int job = fd;
    bool ok;
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && lseek(fd, 0, SEEK_CUR) == 0) {
        *size = status.st_size;
        ok = check_size(*size, fault);
    } else {
        job = io_temporary(fault);
        ok = job >= 0 && copy_stream(fd, job, size, fault);
        (void)close(fd);
    }
    if (!ok && job >= 0)
        (void)close(job);
    return ok ? job : -1;
}
