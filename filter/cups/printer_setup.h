/* What one of our PPDs and the job's options say about the printer. */
#ifndef CUPS_PRINTER_SETUP_H
#define CUPS_PRINTER_SETUP_H

#include "cups/queue.h"
#include "printer/setup.h"

/*
 * Besides the options and what queue_media() reads, it takes these from the PPD:
 *   *dotpitchFeature packbits: "True"      a member of struct features
 *   *dotpitchRoll NAME: "62 100 12"        that PageSize as a struct roll
 *   *dotpitchRollShift: "44"               added to the offset of a roll that fits the narrow models
 */
bool printer_setup_read(const struct queue *queue, struct printer_setup *setup, struct fault *fault);

#endif
