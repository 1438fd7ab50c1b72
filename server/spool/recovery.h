/* The jobs that the state folder holds when the server starts. */
#ifndef SPOOL_RECOVERY_H
#define SPOOL_RECOVERY_H

#include "spool/spool.h"

/* Queues again the jobs that had not reached a printer. One that had is failed, so that it cannot print twice. */
bool recovery_run(struct spool *spool, struct fault *fault);

#endif
