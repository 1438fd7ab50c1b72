#include "http/routes.h"

#include "http/api.h"
#include "http/guard.h"
#include "ipp/application.h"
#include "ipp/service.h"
#include "text.h"
#include "web/files.h"

#include <string.h>
#include <strings.h>

static const struct route {
    const char *method, *path;
    void (*handle)(struct exchange *exchange);
} api_routes[] = {{"GET", "/api/printers", api_printers},   {"GET", "/api/models", api_models},
                  {"GET", "/api/templates", api_templates}, {"POST", "/api/template", api_template},
                  {"POST", "/api/check", api_check},        {"POST", "/api/preview", api_preview},
                  {"POST", "/api/print", api_print},        {"GET", "/api/job", api_job},
                  {"GET", "/api/jobs", api_jobs},           {"POST", "/api/cancel", api_cancel},
                  {"GET", "/api/label", api_label}};

static const struct web_file *find_file(const char *name)
{
    const struct web_file *file = web_files;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    return file->name ? file : NULL;
}

static void reply_file(struct exchange *exchange, unsigned status, const struct web_file *file)
{
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".svg", "image/svg+xml"},
                                           {".yaml", "application/yaml"}};
    size_t kind = 0;
    while (kind + 1 < COUNT(types) && !strstr(file->name, types[kind][0]))
        kind++;
    buffer_add(&exchange->content, file->text, strlen(file->text));
    reply_header(
        exchange, "Content-Security-Policy",
        "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'");
    reply(exchange, status, types[kind][1]);
}

static void refuse_method(struct exchange *exchange, const char *allowed)
{
    reply_header(exchange, "Allow", allowed);
    reply_error(exchange, MHD_HTTP_METHOD_NOT_ALLOWED, "this route takes %s", allowed);
}

static bool has_token(struct exchange *exchange)
{
    if (guard_has_token(exchange))
        return true;
    reply_header(exchange, "WWW-Authenticate", "Bearer realm=\"dotpitch\"");
    if (strcmp(exchange->path, "/") == 0)
        reply_file(exchange, MHD_HTTP_UNAUTHORIZED, find_file("sign-in.html"));
    else
        reply_error(exchange, MHD_HTTP_UNAUTHORIZED, "the server's token is needed; send Authorization: Bearer TOKEN");
    return false;
}

/* A browser asks this first, and without the token, before another site's script may send a request. */
static void answer_options(struct exchange *exchange)
{
    reply_header(exchange, "Allow", "GET, HEAD, OPTIONS, POST");
    if (exchange->partner) {
        reply_header(exchange, "Access-Control-Allow-Methods", "GET, POST");
        reply_header(exchange, "Access-Control-Allow-Headers", "Authorization, Content-Type, Idempotency-Key");
        reply_header(exchange, "Access-Control-Allow-Private-Network", "true");
        reply_header(exchange, "Access-Control-Max-Age", "600");
    }
    reply(exchange, MHD_HTTP_NO_CONTENT, NULL);
}

static void choose_in_api(struct exchange *exchange, const char *type)
{
    const struct route *route = api_routes;
    while (route < api_routes + COUNT(api_routes) && strcmp(route->path, exchange->path) != 0)
        route++;
    if (!has_token(exchange))
        return;
    if (strcmp(exchange->path, "/api/openapi.yaml") == 0 && exchange_is(exchange, "GET"))
        reply_file(exchange, MHD_HTTP_OK, find_file("openapi.yaml"));
    else if (route == api_routes + COUNT(api_routes))
        reply_error(exchange, MHD_HTTP_NOT_FOUND, "there is no such route; /api/openapi.yaml lists them");
    else if (!exchange_is(exchange, route->method))
        refuse_method(exchange, route->method);
    else if (type && strncasecmp(type, "multipart/", 10) == 0)
        reply_error(exchange, MHD_HTTP_BAD_REQUEST,
                    "the body must be the file itself, not a form; with curl, use --data-binary @FILE");
    else
        exchange->handle = route->handle;
    exchange->most_bytes = MOST_BODY_MIB << 20;
}

static void choose_file(struct exchange *exchange, const struct web_file *file)
{
    /* The form that asks for the token has a style and an icon too. */
    if (!exchange_is(exchange, "GET"))
        refuse_method(exchange, "GET");
    else if (strstr(file->name, ".css") || strstr(file->name, ".svg") || has_token(exchange))
        reply_file(exchange, MHD_HTTP_OK, file);
}

void routes_choose(struct exchange *exchange)
{
    if (!guard_passes(exchange))
        return;
    const char *path = exchange->path, *type = exchange_header(exchange, "Content-Type");
    const struct web_file *file = *path == '/' ? find_file(path[1] ? path + 1 : "index.html") : NULL;
    const enum page_kind page = application_page_kind(exchange->server, path);
    if (exchange_is(exchange, "OPTIONS")) {
        answer_options(exchange);
    } else if (text_starts(path, "/api/")) {
        choose_in_api(exchange, type);
    } else if (exchange_is(exchange, "POST") && type && strncasecmp(type, "application/ipp", 15) == 0) {
        exchange->handle = ipp_serve;
        exchange->most_bytes = MOST_IPP_BODY_MIB << 20;
    } else if (file) {
        choose_file(exchange, file);
    } else if (exchange_is(exchange, "POST") && strcmp(path, "/sign-in") == 0) {
        exchange->handle = guard_sign_in;
    } else if (page == PAGE_HOME) {
        reply_redirect(exchange, "/");
    } else if (page == PAGE_NONE) {
        reply_error(exchange, MHD_HTTP_NOT_FOUND, "there is no such page");
    } else if (!exchange_is(exchange, "GET") && (page == PAGE_PUBLIC || !exchange_is(exchange, "POST"))) {
        refuse_method(exchange, page == PAGE_PUBLIC ? "GET" : "GET, POST");
    } else if (page == PAGE_PUBLIC || guard_needs_administrator(exchange)) {
        exchange->handle = ipp_serve_page;
    }
}
