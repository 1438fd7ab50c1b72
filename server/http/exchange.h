/* One HTTP request and its answer. */
#ifndef HTTP_EXCHANGE_H
#define HTTP_EXCHANGE_H

#include "server.h"

#include <microhttpd.h>

struct exchange {
    struct server *server;
    struct MHD_Connection *connection;
    const char *method, *path;
    bool secure, local;  /* over TLS; from this machine */
    const char *partner; /* the Origin, if it is one that --allow-origin names */

    /* The whole body is in a file before `handle` is called. */
    void (*handle)(struct exchange *exchange);
    struct draft body;
    off_t size, most_bytes;

    unsigned status; /* 0 until there is an answer */
    struct buffer content;
    struct buffer headers; /* names and values, each with its NUL */
    bool unread;           /* The answer comes before the body has been read. */
};

/* Each gives NULL for one that the request lacks. */
const char *exchange_header(const struct exchange *exchange, const char *name);
const char *exchange_argument(const struct exchange *exchange, const char *name);

/* The Host header, which the guard has passed, or else the address that the server listens on. */
struct authority {
    char text[300];
};
struct authority exchange_authority(const struct exchange *exchange);
struct authority server_authority(const struct server *server);

bool exchange_is(const struct exchange *exchange, const char *method);

void reply_header(struct exchange *exchange, const char *name, const char *value);

/* Makes `content` the answer. */
void reply(struct exchange *exchange, unsigned status, const char *type);
void reply_json(struct exchange *exchange, unsigned status);
void reply_redirect(struct exchange *exchange, const char *path);

/* Answers with {"error": ...} in place of any content. */
void reply_error(struct exchange *exchange, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

enum MHD_Result reply_send(struct exchange *exchange);

#endif
