#include "http/exchange.h"

#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *exchange_header(const struct exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *exchange_argument(const struct exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

struct authority server_authority(const struct server *server)
{
    const struct config *config = &server->config;
    const bool any = strcmp(config->host, "0.0.0.0") == 0 || strcmp(config->host, "::") == 0;
    const char *host = any ? server->host_name : config->host;
    const bool six = strchr(host, ':');
    struct authority authority;
    (void)snprintf(authority.text, sizeof authority.text, "%s%s%s:%d", six ? "[" : "", host, six ? "]" : "",
                   config->port);
    return authority;
}

struct authority exchange_authority(const struct exchange *exchange)
{
    struct authority authority = server_authority(exchange->server);
    const char *host = exchange_header(exchange, "Host");
    if (host)
        (void)snprintf(authority.text, sizeof authority.text, "%s", host);
    return authority;
}

bool exchange_is(const struct exchange *exchange, const char *method)
{
    return strcmp(exchange->method, method) == 0 ||
           (strcmp(method, "GET") == 0 && strcmp(exchange->method, "HEAD") == 0);
}

void reply_header(struct exchange *exchange, const char *name, const char *value)
{
    buffer_add(&exchange->headers, name, strlen(name) + 1);
    buffer_add(&exchange->headers, value, strlen(value) + 1);
}

void reply(struct exchange *exchange, unsigned status, const char *type)
{
    exchange->status = status;
    if (type)
        reply_header(exchange, "Content-Type", type);
}

void reply_json(struct exchange *exchange, unsigned status)
{
    const struct buffer *content = &exchange->content;
    if (content->length && !content->failed && content->bytes[content->length - 1] != '\n')
        buffer_add_byte(&exchange->content, '\n');
    reply(exchange, status, "application/json");
}

void reply_redirect(struct exchange *exchange, const char *path)
{
    reply_header(exchange, "Location", path);
    reply(exchange, MHD_HTTP_SEE_OTHER, NULL);
}

void reply_error(struct exchange *exchange, unsigned status, const char *format, ...)
{
    struct fault fault;
    va_list arguments;
    va_start(arguments, format);
    fault_describe_list(&fault, format, arguments);
    va_end(arguments);
    buffer_free(&exchange->content);
    buffer_add_byte(&exchange->content, '{');
    json_text(&exchange->content, "error", fault.text);
    buffer_add_byte(&exchange->content, '}');
    if (status == MHD_HTTP_TOO_MANY_REQUESTS || status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(exchange, "Retry-After", "1");
    reply_json(exchange, status);
}

enum MHD_Result reply_send(struct exchange *exchange)
{
    reply_header(exchange, "Cache-Control", "no-store");
    reply_header(exchange, "X-Content-Type-Options", "nosniff");
    reply_header(exchange, "X-Frame-Options", "DENY");
    reply_header(exchange, "Cross-Origin-Resource-Policy", "same-origin");
    reply_header(exchange, "Vary", "Origin");
    if (exchange->partner) {
        reply_header(exchange, "Access-Control-Allow-Origin", exchange->partner);
        reply_header(exchange, "Access-Control-Expose-Headers", "Location, Retry-After");
    }
    const struct buffer *headers = &exchange->headers;
    struct MHD_Response *response =
        exchange->content.failed || headers->failed
            ? NULL
            : MHD_create_response_from_buffer(exchange->content.length, exchange->content.bytes, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    for (size_t at = 0; at < headers->length;) {
        const char *name = (const char *)headers->bytes + at, *value = name + strlen(name) + 1;
        (void)MHD_add_response_header(response, name, value);
        at += strlen(name) + strlen(value) + 2;
    }
    const enum MHD_Result result = MHD_queue_response(exchange->connection, exchange->status, response);
    MHD_destroy_response(response);
    return result;
}
