#include "spool/state.h"

#include "base/io.h"

#include <cups/cups.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define FORMAT_LINE "dotpitch-serve 1\n"
#define DRAFT_PREFIX "draft-"

struct path state_path(const struct state *state, const char *format, ...)
{
    struct path path;
    const size_t length = (size_t)snprintf(path.text, sizeof path.text, "%s/", state->path);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(path.text + length, sizeof path.text - length, format, arguments);
    va_end(arguments);
    return path;
}

bool file_read_open(int fd, struct buffer *content)
{
    char block[16384];
    ssize_t got;
    (void)lseek(fd, 0, SEEK_SET); /* A secret may come through a pipe. */
    while ((got = read(fd, block, sizeof block)) > 0 && !content->failed)
        buffer_add(content, block, (size_t)got);
    buffer_add_byte(content, 0);
    if (content->failed)
        return false;
    content->length--;
    return got == 0;
}

bool file_read(const char *path, struct buffer *content)
{
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    const bool ok = file_read_open(fd, content);
    const int reason = errno;
    (void)close(fd);
    errno = reason;
    return ok;
}

static bool fail_to_store(struct fault *fault)
{
    return FAIL(fault, "the server cannot write to its state folder: %s", strerror(errno));
}

bool file_sync_name(struct path path, struct fault *fault)
{
    char *slash = strrchr(path.text, '/');
    if (slash)
        *slash = '\0';
    const int fd = open(path.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const bool ok = (fd >= 0 && fsync(fd) == 0) || fail_to_store(fault);
    if (fd >= 0)
        (void)close(fd);
    return ok;
}

bool draft_open(struct draft *draft, const struct state *state, struct fault *fault)
{
    draft->path = state_path(state, "run/" DRAFT_PREFIX "XXXXXX");
    draft->fd = mkostemp(draft->path.text, O_CLOEXEC);
    return draft->fd >= 0 || fail_to_store(fault);
}

bool draft_sync(const struct draft *draft, struct fault *fault)
{
    return fdatasync(draft->fd) == 0 || fail_to_store(fault);
}

bool draft_keep(struct draft *draft, struct path path, struct fault *fault)
{
    if (rename(draft->path.text, path.text) != 0)
        return fail_to_store(fault);
    draft->path.text[0] = '\0';
    return true;
}

void draft_close(struct draft *draft)
{
    if (draft->fd < 0)
        return;
    (void)close(draft->fd);
    if (draft->path.text[0])
        (void)unlink(draft->path.text);
    draft->fd = -1;
}

bool state_write(const struct state *state, struct path path, const struct buffer *content, struct fault *fault)
{
    if (content->failed)
        return FAIL_MEMORY(fault);
    struct draft draft;
    const bool ok = draft_open(&draft, state, fault) && io_write(draft.fd, content->bytes, content->length, fault) &&
                    draft_sync(&draft, fault) && draft_keep(&draft, path, fault) && file_sync_name(path, fault);
    draft_close(&draft);
    return ok;
}

void digest_of(const void *bytes, size_t length, char digest[DIGEST_SIZE])
{
    unsigned char hash[32] = {0};
    (void)cupsHashData("sha2-256", bytes, length, hash, sizeof hash);
    (void)cupsHashString(hash, sizeof hash, digest, DIGEST_SIZE);
}

static void make_with_parents(const char *path)
{
    char part[PATH_MAX];
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        (void)snprintf(part, sizeof part, "%.*s", (int)(slash - path), path);
        (void)mkdir(part, 0755);
    }
    (void)mkdir(path, 0700);
}

static bool lock(const struct state *state, struct fault *fault)
{
    const int fd = open(state->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return FAIL(fault, "cannot open the state folder %.300s: %s", state->path, strerror(errno));
    /* The children of a server that was just killed hold its lock for a moment. */
    for (int tries = 0; tries < 50; tries++) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0)
            return true;
        (void)usleep(10000);
    }
    (void)close(fd);
    return FAIL(fault, "another server is using the state folder %.300s; stop it, or give --state", state->path);
}

static void drop_drafts(const struct state *state)
{
    DIR *directory = opendir(state_path(state, "run").text);
    if (!directory)
        return;
    for (const struct dirent *entry; (entry = readdir(directory));)
        if (strncmp(entry->d_name, DRAFT_PREFIX, sizeof DRAFT_PREFIX - 1) == 0)
            (void)unlinkat(dirfd(directory), entry->d_name, 0);
    (void)closedir(directory);
}

static bool make_folders(const struct state *state, struct fault *fault)
{
    static const char *const folders[] = {"jobs", "keys", "previews", "printers", "run"};
    for (size_t i = 0; i < COUNT(folders); i++) {
        const struct path path = state_path(state, "%s", folders[i]);
        if ((mkdir(path.text, 0700) != 0 && errno != EEXIST) || chmod(path.text, 0700) != 0)
            return FAIL(fault, "cannot use %.300s: %s; name another folder with --state", path.text, strerror(errno));
    }
    drop_drafts(state);
    return true;
}

bool state_open(struct state *state, const char *path, struct fault *fault)
{
    char real[PATH_MAX];
    make_with_parents(path);
    if (!realpath(path, real) || strlen(real) >= sizeof state->path)
        return FAIL(fault, "cannot make the state folder %.300s; name another with --state", path);
    memcpy(state->path, real, strlen(real) + 1);
    if (!lock(state, fault))
        return false;
    struct buffer format = {0};
    const bool found = file_read(state_path(state, "format").text, &format);
    bool ok = (found ? strcmp((const char *)format.bytes, FORMAT_LINE) == 0 : errno == ENOENT) ||
              FAIL(fault,
                   "the state folder %.300s has a format version that this release cannot read; upgrade "
                   "dotpitch, or name another folder with --state",
                   path);
    ok = ok && make_folders(state, fault);
    if (ok && !found) {
        buffer_printf(&format, FORMAT_LINE);
        ok = state_write(state, state_path(state, "format"), &format, fault);
    }
    buffer_free(&format);
    return ok;
}
