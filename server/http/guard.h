/* Who may ask what. A function that refuses a request also answers it. */
#ifndef HTTP_GUARD_H
#define HTTP_GUARD_H

#include "http/exchange.h"

/* If the server is guarded, reads the token and the password, making those that are missing. */
bool guard_open(struct server *server, struct fault *fault);
struct path guard_token_path(const struct server *server);
struct path guard_password_path(const struct server *server);

/* Checks Host and Origin, so that no web site can use a visitor's browser to reach the server. */
bool guard_passes(struct exchange *exchange);

bool guard_has_token(const struct exchange *exchange);
bool guard_is_administrator(const struct exchange *exchange);
bool guard_needs_administrator(struct exchange *exchange);

/* Takes the token from the page's form, and gives the browser a cookie for it. */
void guard_sign_in(struct exchange *exchange);

#endif
