/*
 * The three ways in which a job leaves the server. Each ends the job, unless the printer cannot be reached: then it
 * says so in the printer's condition and leaves the job pending, to be tried again.
 */
#ifndef SPOOL_DELIVERY_H
#define SPOOL_DELIVERY_H

#include "spool/spool.h"

/* Through the second filter to a printer. `labels` is what the first filter made. */
void deliver_to_device(struct station *station, struct record *job, int labels);

/* Asks an idle printer whether its trouble has been put right. */
void ask_device(struct station *station);

/* As pictures into the state folder. */
void deliver_to_pictures(struct station *station, struct record *job, int labels);
struct path picture_path(const struct state *state, int64_t job, int64_t label);
/* Fails for a job that a preview printer cannot keep. */
bool pictures_fit(const struct record *job, struct fault *fault);

/* To a queue of CUPS, which runs the filters itself. */
void deliver_to_queue(struct station *station, struct record *job, int document);
void ask_queue(struct station *station);

/* Fetches the queue's PPD and its defaults. If CUPS is not running, the PPD of the last start serves. */
bool queue_station_open(struct station *station, struct fault *fault);

/* Makes the job's log, whose presence means from now on that some of the job may have printed. Returns -1 on failure.
 */
int delivery_begin(struct station *station, struct record *job, struct fault *fault);

#endif
