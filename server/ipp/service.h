/* The requests at the server's port that belong to the Printer Application. */
#ifndef IPP_SERVICE_H
#define IPP_SERVICE_H

#include "http/exchange.h"

void ipp_serve(struct exchange *exchange);

/* Passes on a request for one of PAPPL's pages. */
void ipp_serve_page(struct exchange *exchange);

#endif
