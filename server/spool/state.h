/* The state folder, which is stored user data. doc/server.md describes its format. */
#ifndef SPOOL_STATE_H
#define SPOOL_STATE_H

#include "base/buffer.h"
#include "base/fault.h"

#include <limits.h>

struct state {
    char path[PATH_MAX / 2];
};

struct path {
    char text[PATH_MAX];
};

/* A file that is still being written. It is either kept under its real name, or dropped. */
struct draft {
    int fd;
    struct path path;
};

enum { DIGEST_SIZE = 65 };

/* Makes the folder if need be, and locks it for as long as the process lives. It refuses a later format. */
bool state_open(struct state *state, const char *path, struct fault *fault);

struct path state_path(const struct state *state, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Reads a whole file and adds a NUL, which `length` does not count. On failure errno says why. */
bool file_read(const char *path, struct buffer *content);
bool file_read_open(int fd, struct buffer *content);

/* Waits until the folder that holds `path` has its entries on the disk. */
bool file_sync_name(struct path path, struct fault *fault);

/* After a crash the file has either its old content or the new one. */
bool state_write(const struct state *state, struct path path, const struct buffer *content, struct fault *fault);

bool draft_open(struct draft *draft, const struct state *state, struct fault *fault);
bool draft_sync(const struct draft *draft, struct fault *fault);
bool draft_keep(struct draft *draft, struct path path, struct fault *fault);
/* It leaves a draft that was kept where it is. */
void draft_close(struct draft *draft);

/* SHA-256 in hexadecimal. */
void digest_of(const void *bytes, size_t length, char digest[DIGEST_SIZE]);

#endif
