/* The filters and the command as child processes, and what they say. */
#ifndef SPOOL_PROCESS_H
#define SPOOL_PROCESS_H

#include "spool/record.h"

#include <sys/types.h>

struct launch {
    const char *program;
    const char *const *arguments; /* from argv[0] on, with a NULL at the end */
    const char *ppd;              /* or NULL */
    int in, out, log, back;       /* Each becomes the descriptor of its position; -1 gives none. */
};

struct process {
    pid_t pid;
    int ended; /* It becomes readable when the process has ended. */
};

/* The process is killed if the calling thread ends, so none outlives the server. */
bool process_start(struct process *process, const struct launch *launch, struct fault *fault);

bool process_has_ended(const struct process *process, int wait_ms);

/* Returns the exit status, or the negated number of the signal that ended it. */
int process_wait(struct process *process);
void process_kill(struct process *process);

/* Says why a status other than 0 and 1 came about. */
void process_describe_crash(int status, struct fault *fault);

/* A file that a process writes its messages to, as filter(7) or the command has them. */
struct process_log {
    int fd;
    off_t read;
    unsigned troubles; /* `enum trouble`, as the STATE: lines leave them */
    bool has_status;
    struct fault error; /* the last; it is empty if there was none */
};

/* Reads the lines that have been added, and enters labels and warnings into the job. Returns whether there were any. */
bool process_log_read(struct process_log *log, struct record *job);

/* The `enum trouble` of one of IPP's printer-state-reasons, or 0. */
unsigned trouble_of_reason(const char *reason);

#endif
