/* The page's files and the API's description, which the build puts into the program. */
#ifndef WEB_FILES_H
#define WEB_FILES_H

#include <stddef.h>

struct web_file {
    const char *name;
    const char *text;
};

/* A NULL name follows the last. */
extern const struct web_file web_files[];

#endif
