/* The processes that a job starts, which must not outlive it. */
#ifndef BASE_CHILD_H
#define BASE_CHILD_H

#include <sys/types.h>

/* fork(), but the child is killed when its parent ends. */
pid_t child_fork(void);

/* Kills the child and waits for its end. */
void child_kill(pid_t child);

#endif
