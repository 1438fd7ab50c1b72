/* Which function answers a request. */
#ifndef HTTP_ROUTES_H
#define HTTP_ROUTES_H

#include "http/exchange.h"

/* Looks at the headers. It either answers the request, or sets its `handle` and `most_bytes`. */
void routes_choose(struct exchange *exchange);

#endif
