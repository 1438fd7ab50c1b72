/* A model as PAPPL's driver data, and a printer's defaults to and from it. */
#ifndef IPP_DRIVER_H
#define IPP_DRIVER_H

#include "spool/ticket.h"

#include <pappl/pappl.h>

/* The names of the limits of a custom size, which the driver data points to. */
struct size_limits {
    char smallest[64], largest[64];
};

void driver_describe(const struct description *model, struct size_limits *limits, pappl_pr_driver_data_t *data,
                     ipp_t *attributes);

/* Defaults are kept under IPP's names, and only where they differ from the model's own. */
bool driver_set_defaults(pappl_printer_t *printer, const struct description *model, const struct ticket *defaults);
void driver_get_defaults(pappl_printer_t *printer, const struct description *model, struct ticket *defaults);

/* Gives the job the stock of that size, or else a custom size. */
void driver_set_media(struct ticket *ticket, const struct description *model, struct size size);

/* Whether the printers take this document-format. */
bool driver_takes(const char *format);

/* NULL follows the last. */
extern const char *const driver_formats[];

#endif
