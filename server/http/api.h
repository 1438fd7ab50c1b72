/* The routes under /api/. doc/openapi.yaml describes them. */
#ifndef HTTP_API_H
#define HTTP_API_H

#include "http/exchange.h"
#include "spool/rendering.h"

/* api_print.c has those whose body is a job. */
void api_check(struct exchange *exchange);
void api_preview(struct exchange *exchange);
void api_print(struct exchange *exchange);

/* api_jobs.c has those about jobs that were taken. */
void api_job(struct exchange *exchange);
void api_jobs(struct exchange *exchange);
void api_cancel(struct exchange *exchange);
void api_label(struct exchange *exchange);

/* api_lists.c has the rest. */
void api_printers(struct exchange *exchange);
void api_models(struct exchange *exchange);
void api_templates(struct exchange *exchange);
void api_template(struct exchange *exchange);

/* ---- What they share, in api.c. A function that fails has answered the request. ---- */

struct station *api_find_printer(struct exchange *exchange, const char *name);

/* Waits for a turn to run a child. */
bool api_begin_rendering(struct exchange *exchange);
void api_end_rendering(struct exchange *exchange);

#endif
