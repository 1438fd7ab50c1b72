/* The connection to a printer. */
#ifndef SPOOL_DEVICE_H
#define SPOOL_DEVICE_H

#include "base/fault.h"

#include <pappl/pappl.h>
#include <stdatomic.h>

struct device {
    int out; /* The second filter writes to this. */
    int in;  /* The printer's replies come from this; -1 if there can be none. */
    bool socket;
    int lost; /* errno, once the connection has broken */
    /* A device that PAPPL drives is fed from a pipe. */
    pappl_device_t *driven;
    int feed;
};

/* Fails for an address that could never be opened. `two_way` says whether the printer needs its replies read. */
bool device_check(const char *uri, bool two_way, struct fault *fault);

/* `job` names the file that is made if the address is a folder. */
bool device_open(struct device *device, const char *uri, int64_t job, const atomic_bool *abandon, struct fault *fault);

/* Passes the printer's replies to `back`, or drops them if that is -1. Returns false once no more can come. */
bool device_hear(struct device *device, int back);

/* Passes what is in `feed` to the printer. */
void device_pump(struct device *device);

/* Waits until the printer has taken every byte, unless `abandon` is set. Fails if some did not arrive. */
bool device_close(struct device *device, const atomic_bool *abandon, struct fault *fault);

#endif
