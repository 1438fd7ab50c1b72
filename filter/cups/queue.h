/* A PPD with a job's options applied to it. Only filter/cups/ looks inside. */
#ifndef CUPS_QUEUE_H
#define CUPS_QUEUE_H

#include "base/report.h"
#include "base/settings.h"
#include "cups/page_size.h"

#include <cups/raster.h>

struct queue {
    ppd_file_t *ppd; /* with its defaults, then the job's options, marked */
    int option_count;
    cups_option_t *options;
    struct fault size_note; /* It is empty unless the size that the job asked for was passed over. */
};

/* `options` is the text that a filter gets in argv[5]; an unknown size fails. Call queue_close() whatever the result.
 */
bool queue_open(struct queue *queue, const char *ppd_path, const char *options, struct fault *fault);
void queue_close(struct queue *queue);

/* The job's value for an option, or NULL. */
const char *queue_job_option(const struct queue *queue, const char *name);

/*
 * The choice of a PPD option, as the PPD spells it: the job's, or else the default; NULL if the PPD lacks the option.
 * Fails, listing the choices, if the job asks for one that the PPD does not have.
 */
bool queue_choice(const struct queue *queue, const char *name, const char **choice, struct fault *fault);

/* The value of a PPD attribute, or NULL. `spec` may be NULL. */
const char *queue_attribute(const struct queue *queue, const char *name, const char *spec);

const char *queue_model_name(const struct queue *queue);

/* Whether another driver's filter takes the raster, after `dotpitch attach`. */
bool queue_is_foreign(const struct queue *queue);

/* The page header that the PPD's marked choices ask for. */
bool queue_raster_header(const struct queue *queue, cups_page_header2_t *header, struct fault *fault);

#endif
