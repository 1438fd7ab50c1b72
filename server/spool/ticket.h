/* A job's options on their way from a client's words to the text that the filters take. */
#ifndef SPOOL_TICKET_H
#define SPOOL_TICKET_H

#include "cups/description.h"
#include "spool/record.h"

/* It starts as {0}. Letter case in names does not matter. */
struct ticket {
    int count;
    cups_option_t *options;
};

enum { USUAL_DARKNESS = 50, SPEED_PER_INCH = 2540 };

void ticket_set(struct ticket *ticket, const char *name, const char *value);
void ticket_set_number(struct ticket *ticket, const char *name, int value);
const char *ticket_get(const struct ticket *ticket, const char *name);
int ticket_number(const struct ticket *ticket, const char *name, int unset);
void ticket_add_all(struct ticket *ticket, const struct ticket *more);
void ticket_free(struct ticket *ticket);

/* Adds the options as `lp -o` takes them, and a NUL that `length` does not count. */
void ticket_write(const struct ticket *ticket, struct buffer *text);

/* Whether a job for this model can use an option of that name. */
bool ticket_knows(const struct description *model, const char *name);

/*
 * Puts the job's options over the printer's defaults, and turns IPP's darkness, speed, resolution and media names into
 * the model's own options. Fills in the job's `options` and `copies`.
 */
bool ticket_resolve(const struct description *model, const struct ticket *defaults, const struct ticket *asked,
                    struct record *job, struct fault *fault);

#endif
