#include "base/sibling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_at(const char *root, const char *directory, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s%s/%s", root, directory, name) < PATH_MAX && access(path, X_OK) == 0;
}

bool sibling_find(const char *name, const char *own_directory, const char *its_directory, char path[PATH_MAX])
{
    char here[PATH_MAX];
    char *slash = realpath("/proc/self/exe", here) ? strrchr(here, '/') : NULL;
    if (!slash)
        return is_at("", its_directory, name, path);
    *slash = '\0';
    if (is_at(here, "", name, path))
        return true;
    const size_t length = strlen(here), own_length = strlen(own_directory);
    const bool moved = length > own_length && strcmp(here + length - own_length, own_directory) == 0;
    here[moved ? length - own_length : 0] = '\0';
    return is_at(here, its_directory, name, path);
}
