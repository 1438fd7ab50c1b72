/* Finding another program of ours, wherever the installed tree stands. */
#ifndef BASE_SIBLING_H
#define BASE_SIBLING_H

#include <limits.h>
#include <stdbool.h>

/*
 * The running program is installed in `own_directory`, and the other one in `its_directory`. In a build tree they lie
 * side by side, and in a moved tree both directories are under the same root.
 */
bool sibling_find(const char *name, const char *own_directory, const char *its_directory, char path[PATH_MAX]);

#endif
