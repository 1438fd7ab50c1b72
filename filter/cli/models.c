#include "cli/models.h"

#include "base/buffer.h"
#include "base/io.h"
#include "cli/commands.h"
#include "cli/model_match.h"
#include "cups/ppd_text.h"
#include "cups/queue.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char suffix[] = ".ppd";

/* The length of a file name without its suffix. */
static int id_length(const char *name)
{
    const size_t length = strlen(name), suffix_length = sizeof suffix - 1;
    const bool has_suffix = length > suffix_length && strcmp(name + length - suffix_length, suffix) == 0;
    return (int)(has_suffix ? length - suffix_length : length);
}

static bool find_in(const char *directory, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%.*s%s", directory, id_length(name), name, suffix) < PATH_MAX &&
           access(path, R_OK) == 0;
}

/* A program in its build directory takes the PPDs beside it, and one in a moved tree that tree's. */
static void find_directory(char directory[PATH_MAX])
{
    static const char *const beside[] = {"ppd", "../share/cups/model/dotpitch", "../../share/cups/model/dotpitch",
                                         "../../../share/cups/model/dotpitch"};
    char program[PATH_MAX], path[PATH_MAX];
    const char *slash = realpath("/proc/self/exe", program) ? strrchr(program, '/') : NULL;
    for (size_t i = 0; slash && i < COUNT(beside); i++)
        if (snprintf(directory, PATH_MAX, "%.*s/%s", (int)(slash - program), program, beside[i]) < PATH_MAX &&
            find_in(directory, DEFAULT_MODEL, path))
            return;
    (void)snprintf(directory, PATH_MAX, "%s", PPD_DIRECTORY);
}

static int is_ppd(const struct dirent *entry)
{
    return entry->d_name[id_length(entry->d_name)] != '\0';
}

/* Lists the ids of the best rank, at most `most` of them and with commas between. Returns whether there is one. */
static bool list_best(size_t (*rank)(const char *id, const char *text), const char *text, int most, char *list,
                      size_t size)
{
    char directory[PATH_MAX];
    find_directory(directory);
    struct dirent **entries = NULL;
    const int count = scandir(directory, &entries, is_ppd, alphasort);
    size_t best = 0;
    *list = '\0';
    for (int i = 0, listed = 0; i < count; i++) {
        char *id = entries[i]->d_name;
        id[id_length(id)] = '\0';
        const size_t merit = rank(id, text), length = merit > best ? 0 : strlen(list);
        listed = merit > best ? 0 : listed;
        if (merit > 0 && merit >= best && listed++ < most) {
            best = merit;
            (void)snprintf(list + length, size - length, "%s%s", length ? ", " : "", id);
        }
        free(entries[i]);
    }
    free(entries);
    return best > 0;
}

bool model_suggest(const char *description, char id[NAME_MAX + 1])
{
    return list_best(model_rank_for_device, description, 1, id, NAME_MAX + 1);
}

bool model_read(const char *path, struct buffer *ppd, struct fault *fault)
{
    off_t size;
    const int fd = io_open_job(path, &size, fault);
    if (fd < 0)
        return false;
    const bool done = ppd_text_read(fd, ppd, fault);
    (void)close(fd);
    return done;
}

bool model_find(const char *model, char path[PATH_MAX], struct fault *fault)
{
    static const char prefix[] = "dotpitch/";
    char directory[PATH_MAX];
    find_directory(directory);
    const char *name = strncmp(model, prefix, sizeof prefix - 1) == 0 ? model + sizeof prefix - 1 : model;
    if (!strchr(name, '/') && find_in(directory, name, path))
        return true;
    enum { MOST_SUGGESTED = 5 };
    char nearest[200];
    if (list_best(model_rank_for_typed, name, MOST_SUGGESTED, nearest, sizeof nearest))
        return FAIL(fault, "there is no model '%.60s'; did you mean %s? (dotpitch models lists them all)", model,
                    nearest);
    return FAIL(fault, "there is no model '%.60s' (dotpitch models lists them)", model);
}

static bool list_model(const char *directory, const char *name, struct fault *fault)
{
    char path[PATH_MAX];
    if (!find_in(directory, name, path))
        return FAIL(fault, "cannot read %s: %s", name, strerror(errno));
    struct queue queue;
    const bool ok = queue_open(&queue, path, "", fault);
    if (ok)
        (void)printf("%-28.*s %s\n", id_length(name), name, queue_model_name(&queue));
    queue_close(&queue);
    return ok;
}

enum exit_status command_models(int argc, char **argv)
{
    if (argc > 1)
        return usage_error("models takes no argument, not '%s'", argv[1]);
    char directory[PATH_MAX];
    find_directory(directory);
    struct fault fault;
    struct dirent **entries = NULL;
    const int count = scandir(directory, &entries, is_ppd, alphasort);
    bool ok = count >= 0 || FAIL(&fault, "cannot list the models in %.300s: %s", directory, strerror(errno));
    for (int i = 0; i < count; i++) {
        ok = ok && list_model(directory, entries[i]->d_name, &fault);
        free(entries[i]);
    }
    free(entries);
    return ok ? EXIT_DONE : job_error(&fault);
}

enum exit_status command_ppd(int argc, char **argv)
{
    if (argc != 2)
        return usage_error("ppd takes one model");
    char path[PATH_MAX];
    struct fault fault;
    if (!model_find(argv[1], path, &fault))
        return usage_error("%s", fault.text);
    off_t size;
    const int fd = io_open_job(path, &size, &fault);
    const bool ok = fd >= 0 && io_copy(fd, size, STDOUT_FILENO, &fault);
    if (fd >= 0)
        (void)close(fd);
    return ok ? EXIT_DONE : job_error(&fault);
}
