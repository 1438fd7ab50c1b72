/* A progress bar for long jobs, if standard error is a terminal. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stddef.h>

/* A job's `progress`. The bar appears only once the work has taken a while. */
void progress_show(const char *step, size_t done, size_t total);

/* Takes the bar off the screen, before a message or at the end. */
void progress_clear(void);

#endif
