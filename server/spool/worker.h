/* Setting the printers up, and the thread of each that takes its jobs one by one. */
#ifndef SPOOL_WORKER_H
#define SPOOL_WORKER_H

#include "spool/spool.h"

/* Finds the filters, opens the state folder and the printers, and takes up the stored jobs. Nothing prints yet. */
bool workers_prepare(struct spool *spool, const struct config *config, struct fault *fault);

bool workers_start(struct spool *spool, struct fault *fault);

/* Jobs that are waiting stay stored. One that is being sent gets some seconds to end. */
void workers_stop(struct spool *spool);

#endif
