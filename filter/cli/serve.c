/* dotpitch serve. The server is a program of its own, so that the filters need none of its libraries. */
#include "base/sibling.h"
#include "cli/commands.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum exit_status command_serve(int argc, char **argv)
{
    (void)argc;
    char path[PATH_MAX];
    struct fault fault;
    if (!sibling_find("dotpitch-serve", FILTER_DIRECTORY, PROGRAM_DIRECTORY, path)) {
        fault_describe(&fault, "the server is not installed; install the package dotpitch-server, or build dotpitch "
                               "with libpappl-dev and libmicrohttpd-dev");
        return job_error(&fault);
    }
    argv[0] = path;
    (void)execv(path, argv);
    fault_describe(&fault, "cannot run %.300s: %s", path, strerror(errno));
    return job_error(&fault);
}
