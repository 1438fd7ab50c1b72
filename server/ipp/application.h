/*
 * The Printer Application: PAPPL describes the printers in IPP, administers their defaults, and announces them. It
 * listens on a socket in the state folder, and the server's port passes on what is meant for it.
 *
 * Jobs stay out of it. PAPPL 1.3 answers before a job is safely stored, takes waiting jobs newest first, and refuses a
 * raster job while another is printing.
 */
#ifndef IPP_APPLICATION_H
#define IPP_APPLICATION_H

#include "http/exchange.h"

/* Reads the printers' stored defaults, and starts PAPPL's thread. */
bool application_start(struct server *server, struct fault *fault);

struct uri {
    char text[512];
};

/* The printer's address, as the client of this request reaches it. */
struct uri application_uri(const struct exchange *exchange, const char *scheme, const struct station *station);

/* The path of one of PAPPL's pages for the printer, such as "media". */
struct uri application_page(const struct server *server, const struct station *station, const char *page);

enum page_kind { PAGE_NONE, PAGE_HOME, PAGE_PUBLIC, PAGE_ADMINISTRATION };

/* Only these of PAPPL's pages are passed on. The others would add printers, search the network or show no jobs. */
enum page_kind application_page_kind(const struct server *server, const char *path);

/* The printer that a page belongs to, or NULL. */
struct station *application_page_owner(const struct server *server, const char *path);

/* Returns a connection to PAPPL, or NULL. */
http_t *application_connect(const struct server *server);

/* Passes a request for the printer on, and deletes it. Returns the response, or NULL. */
ipp_t *application_ask(const struct server *server, const struct station *station, ipp_t *request);

/* Returns all that PAPPL says of the printer, or NULL. The caller deletes it. */
ipp_t *application_describe(struct server *server, const struct station *station);

/*
 * An administrator's request goes between these two. The second stores the printer's new defaults, or undoes them and
 * fails. `fault` is NULL after a request that cannot have changed them.
 */
void application_begin_change(struct server *server);
bool application_end_change(struct server *server, struct station *station, struct fault *fault);

#endif
