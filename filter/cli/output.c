#include "cli/output.h"

#include "base/io.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_standard(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

bool output_is_terminal(const char *path)
{
    return is_standard(path) && isatty(STDOUT_FILENO);
}

const char *output_extension(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

bool output_open(struct output *output, const char *path, struct fault *fault)
{
    if (is_standard(path))
        *output = (struct output){STDOUT_FILENO, NULL};
    else
        *output = (struct output){open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), path};
    return output->fd >= 0 || FAIL(fault, "cannot write %s: %s", path, strerror(errno));
}

bool output_close(struct output *output, bool complete, struct fault *fault)
{
    if (!output->path)
        return complete;
    if (close(output->fd) != 0 && complete)
        complete = FAIL(fault, "cannot write %s: %s", output->path, strerror(errno));
    struct stat status;
    if (!complete && lstat(output->path, &status) == 0 && S_ISREG(status.st_mode))
        (void)unlink(output->path);
    return complete;
}

bool output_write_file(const char *path, const struct buffer *content, struct fault *fault)
{
    if (content->failed)
        return FAIL_MEMORY(fault);
    struct output output;
    return output_open(&output, path, fault) &&
           output_close(&output, io_write(output.fd, content->bytes, content->length, fault), fault);
}
