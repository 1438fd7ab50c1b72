/* What every request can reach. */
#ifndef SERVER_H
#define SERVER_H

#include "flags.h"
#include "spool/spool.h"

#include <semaphore.h>

struct application;

struct server {
    struct config config;
    struct spool spool;
    struct application *application;
    /* Only digests are kept, and compared, so the time of a comparison says nothing of a secret. */
    char token[DIGEST_SIZE], cookie[DIGEST_SIZE], password[DIGEST_SIZE];
    char host_name[256], announced_name[256]; /* this machine's, and the one that DNS-SD gives it */
    sem_t renderings;                         /* that may still begin */
    atomic_int renderings_wanted;             /* those under way, and those that wait */
};

#endif
