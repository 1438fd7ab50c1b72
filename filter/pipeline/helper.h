/*
 * A copy of the process that makes a long job's later labels on another core. Nothing depends on it: the job never
 * waits for it, takes what it has finished on getting there, and does the rest itself. So a page on which the helper
 * fails, hangs or is killed is read again, and fails in its turn and with its own message.
 *
 * It is no thread because MuPDF can be neither stopped at will nor kept from the one stderr.
 */
#ifndef PIPELINE_HELPER_H
#define PIPELINE_HELPER_H

#include "pipeline/spool.h"

/* Starts as {0}. */
struct helper {
    pid_t process; /* 0 if there is none, and in the helper itself */
    bool itself;   /* this process is the helper */
    int labels_fd, journal_fd;
    struct buffer notes; /* since the last helper_commit() */
};

/* Returns true twice, like fork(), or false if there is no second core or it fails. The helper gets an empty `spool`.
 */
bool helper_start(struct helper *helper, struct spool *spool);

/* ---- In the helper, which ends at the first failure ---- */

/* Keeps a message for the job to give in its turn. */
void helper_note(struct helper *helper, enum report_level level, const char *text);

/* Hands over the labels and notes so far. They cover all that comes before `next_page`. */
void helper_commit(struct helper *helper, struct spool *spool, size_t next_page);

_Noreturn void helper_exit(void);

/* ---- In the job ---- */

/* Stops the helper, adds its labels to `spool` and tells its notes. Moves `next_page` past the pages that they cover.
 */
bool helper_collect(struct helper *helper, struct spool *spool, const struct report *notes, size_t *next_page,
                    struct fault *fault);

/* Stops the helper, if there is one, and throws its work away. */
void helper_dismiss(struct helper *helper);

#endif
