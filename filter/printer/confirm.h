/*
 * Learning from a printer which labels it has printed. This matters for the printers that drop labels when they are in
 * trouble. The others keep a job and go on with it by themselves.
 */
#ifndef PRINTER_CONFIRM_H
#define PRINTER_CONFIRM_H

#include "printer/printer.h"

/* Sends the status query that is in printer->out, and waits for its reply. Silence is a failure. */
bool confirm_exchange(struct printer *printer, struct fault *fault);

/* Asks with the language's `ask_after` until the printer has no trouble, or the job is cancelled. */
bool confirm_wait_until_ready(struct printer *printer, struct fault *fault);

/*
 * For CONFIRM_BY_ASKING, after a label's print command. If the printer has had trouble, this waits until it is put
 * right, and sets `again`.
 */
bool confirm_label(struct printer *printer, bool last, bool *again, struct fault *fault);

/* For CONFIRM_BY_REPORTS: fails if the printer has reported any trouble since the job began. */
bool confirm_nothing_lost(const struct printer *printer, struct fault *fault);

/* For CONFIRM_BY_REPORTS, once all is sent: waits for the report on each label. */
bool confirm_all(struct printer *printer, struct fault *fault);

#endif
