/* The folder of installed templates and pictures. doc/templates.md describes its layout. */
#ifndef TEMPLATE_STORE_H
#define TEMPLATE_STORE_H

#include "base/buffer.h"
#include "base/fault.h"

#include <sys/types.h>

/* $DOTPITCH_TEMPLATES, or the one that was chosen when the program was built. */
const char *store_folder(void);

/* A name is no path: it has only ASCII letters, digits and "-_.", and starts with a letter or a digit. */
bool store_check_name(const char *name, struct fault *fault);

/* Returns the file, or -1. `what` is "template" or "picture", for the message. */
int store_open(const char *name, const char *what, off_t *size, struct fault *fault);

/* Opens a regular file in a folder, and never waits as it would for a pipe. Returns -1 and sets errno on failure. */
int store_open_in(const char *folder, const char *name, off_t *size);

/* Copies the file in. Readers see either the old one of that name or the new one. */
bool store_add(const char *name, int fd, off_t size, struct fault *fault);

bool store_remove(const char *name, struct fault *fault);

/* Adds the names in alphabetical order, each with its NUL. A folder that is not there holds none. */
bool store_list(struct buffer *names, struct fault *fault);

#endif
