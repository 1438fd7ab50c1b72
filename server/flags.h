/* The server's command line. */
#ifndef FLAGS_H
#define FLAGS_H

#include "base/fault.h"

#include <limits.h>
#include <sys/socket.h>

enum { MOST_REPEATS = 256, NAME_SIZE = 128 };

struct printer_flag {
    char name[NAME_SIZE];
    char model[NAME_SIZE]; /* It is empty for a queue of CUPS. */
    const char *uri;       /* NULL for a queue of CUPS */
};

struct config {
    char host[256]; /* as --listen has it, without brackets */
    struct sockaddr_storage address;
    socklen_t address_size;
    int port; /* It is filled in once the socket is bound, since 0 asks for any. */
    bool loopback;
    bool guarded; /* The token and the password are asked for. */
    bool help;
    char state[PATH_MAX];
    const char *token_file;
    struct printer_flag printers[MOST_REPEATS + 1]; /* The last is `preview`, unless a flag has that name. */
    const char *origins[MOST_REPEATS], *hosts[MOST_REPEATS];
    size_t printer_count, origin_count, host_count;
};

#define PREVIEW_URI "preview:"

extern const char config_usage[];

bool config_read(struct config *config, int argc, char **argv, struct fault *fault);

bool address_is_loopback(const struct sockaddr *address);

#endif
