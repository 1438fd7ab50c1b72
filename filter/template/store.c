#include "template/store.h"

#include "base/io.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_NAME = 64 };

#define FORMAT_FILE ".format"
#define FORMAT_VERSION "1\n"
#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

const char *store_folder(void)
{
    const char *folder = getenv("DOTPITCH_TEMPLATES");
    return folder && *folder ? folder : TEMPLATE_DIRECTORY;
}

static bool is_name(const char *name)
{
    return strspn(name, LETTERS_AND_DIGITS) > 0 && !name[strspn(name, LETTERS_AND_DIGITS "-_.")] &&
           strlen(name) <= LONGEST_NAME;
}

bool store_check_name(const char *name, struct fault *fault)
{
    if (strchr(name, '/'))
        return FAIL(fault,
                    "'%.80s' is a path, and a job can name only what is installed; install it with `dotpitch template "
                    "add NAME FILE`",
                    name);
    return is_name(name) || FAIL(fault,
                                 "'%.80s' is not a name: it takes up to %d letters, digits, '-', '_' and '.', and "
                                 "starts with a letter or a digit",
                                 name, LONGEST_NAME);
}

static bool join(char path[PATH_MAX], const char *folder, const char *name)
{
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

int store_open_in(const char *folder, const char *name, off_t *size)
{
    char path[PATH_MAX];
    struct stat status;
    const int fd = join(path, folder, name) ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    if (fd < 0)
        return -1;
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
        *size = status.st_size;
        return fd;
    }
    (void)close(fd);
    errno = ENOENT;
    return -1;
}

/* A folder that was filled by hand has no such file, and is taken for version 1. */
static bool check_format(struct fault *fault)
{
    char version[sizeof FORMAT_VERSION] = "";
    off_t size;
    const int fd = store_open_in(store_folder(), FORMAT_FILE, &size);
    if (fd < 0)
        return true;
    const bool known = size == sizeof version - 1 && io_read_at(fd, version, sizeof version - 1, 0, fault) &&
                       strcmp(version, FORMAT_VERSION) == 0;
    (void)close(fd);
    return known ||
           FAIL(fault, "the templates in %.300s are stored in the format of a later dotpitch; upgrade this one",
                store_folder());
}

static int is_listed(const struct dirent *entry)
{
    return is_name(entry->d_name);
}

bool store_list(struct buffer *names, struct fault *fault)
{
    struct dirent **entries = NULL;
    if (!check_format(fault))
        return false;
    const int count = scandir(store_folder(), &entries, is_listed, alphasort);
    if (count < 0)
        return errno == ENOENT || FAIL(fault, "cannot list %.300s: %s", store_folder(), strerror(errno));
    for (int i = 0; i < count; i++) {
        buffer_add(names, entries[i]->d_name, strlen(entries[i]->d_name) + 1);
        free(entries[i]);
    }
    free(entries);
    return !names->failed || FAIL_MEMORY(fault);
}

int store_open(const char *name, const char *what, off_t *size, struct fault *fault)
{
    if (!store_check_name(name, fault) || !check_format(fault))
        return -1;
    const int fd = store_open_in(store_folder(), name, size);
    if (fd < 0 && errno != ENOENT)
        fault_describe(fault, "cannot open the %s '%s': %s", what, name, strerror(errno));
    else if (fd < 0)
        fault_describe(fault,
                       "no %s '%s' is installed; `dotpitch template list` lists them, and `dotpitch template add %s "
                       "FILE` installs it",
                       what, name, name);
    return fd;
}

static bool refuse_write(const char *action, struct fault *fault)
{
    const int error = errno;
    return FAIL(fault, "cannot %s %.300s: %s%s", action, store_folder(), strerror(error),
                error == EACCES ? "; run this with sudo" : "");
}

/* The filters run as another user, so what is made here is readable by all, whatever the umask. */
static bool make_folder(void)
{
    char path[PATH_MAX];
    if (!join(path, store_folder(), ""))
        return false;
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        if (mkdir(path, 0755) == 0 ? chmod(path, 0755) != 0 : errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

/* The content is `text` if that is set, and else that of the file. */
static bool replace(const char *name, const char *text, int from, off_t size, struct fault *fault)
{
    char path[PATH_MAX], temporary[PATH_MAX];
    const int fd = join(path, store_folder(), name) && join(temporary, store_folder(), ".new-XXXXXX")
                       ? mkostemp(temporary, O_CLOEXEC)
                       : -1;
    if (fd < 0)
        return refuse_write("write to", fault);
    const bool good =
        (text ? io_write(fd, text, strlen(text), fault) : io_copy(from, size, fd, fault)) &&
        ((fchmod(fd, 0644) == 0 && fsync(fd) == 0 && rename(temporary, path) == 0) || refuse_write("write to", fault));
    (void)close(fd);
    if (!good)
        (void)unlink(temporary);
    return good;
}

bool store_add(const char *name, int fd, off_t size, struct fault *fault)
{
    return store_check_name(name, fault) && check_format(fault) && (make_folder() || refuse_write("make", fault)) &&
           replace(FORMAT_FILE, FORMAT_VERSION, -1, 0, fault) && replace(name, NULL, fd, size, fault);
}

bool store_remove(const char *name, struct fault *fault)
{
    char path[PATH_MAX];
    if (!store_check_name(name, fault) || !check_format(fault))
        return false;
    if (join(path, store_folder(), name) && unlink(path) == 0)
        return true;
    return errno == ENOENT
               ? FAIL(fault, "no template or picture '%s' is installed; `dotpitch template list` lists them", name)
               : refuse_write("remove it from", fault);
}
