/*
 * The server's one port, for HTTP and HTTPS alike. It is not PAPPL's, because libcups drops the headers that it does
 * not know, and Origin and Idempotency-Key are among them.
 */
#ifndef HTTP_LISTENER_H
#define HTTP_LISTENER_H

#include "server.h"

/* Returns the listening socket, or -1. It enters the port into the configuration. */
int listener_bind(struct config *config, struct fault *fault);

/* Serves until `stop` becomes readable. Requests that are under way then go on. */
bool listener_run(struct server *server, int socket, int stop, struct fault *fault);

#endif
