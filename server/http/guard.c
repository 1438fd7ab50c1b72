#include "http/guard.h"

#include "base/io.h"
#include "text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

#define SPACES " \t\r\n"

struct path guard_token_path(const struct server *server)
{
    struct path path = state_path(&server->spool.state, "token");
    if (server->config.token_file)
        (void)snprintf(path.text, sizeof path.text, "%s", server->config.token_file);
    return path;
}

struct path guard_password_path(const struct server *server)
{
    return state_path(&server->spool.state, "password");
}

static bool make_secret(const char *path, struct fault *fault)
{
    unsigned char random[16];
    char text[2 * sizeof random + 1];
    const int fd =
        getentropy(random, sizeof random) == 0 ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600) : -1;
    if (fd < 0)
        return FAIL(fault, "cannot make %.300s: %s", path, strerror(errno));
    (void)cupsHashString(random, sizeof random, text, sizeof text);
    text[sizeof text - 1] = '\n';
    const bool ok = io_write(fd, text, sizeof text, fault);
    (void)fsync(fd);
    (void)close(fd);
    return ok;
}

/* The secret is the file's first line. */
static bool read_secret(struct path path, char digest[DIGEST_SIZE], struct fault *fault)
{
    if (access(path.text, F_OK) != 0 && !make_secret(path.text, fault))
        return false;
    struct buffer content = {0};
    bool ok = file_read(path.text, &content) || FAIL(fault, "cannot read %.300s: %s", path.text, strerror(errno));
    const char *secret = ok ? (const char *)content.bytes + strspn((const char *)content.bytes, SPACES) : "";
    size_t length = strcspn(secret, "\r\n");
    while (length && strchr(SPACES, secret[length - 1]))
        length--;
    ok = ok &&
         (length || FAIL(fault, "%.300s is empty; put a secret into it, or remove it to have one made", path.text));
    if (ok)
        digest_of(secret, length, digest);
    buffer_free(&content);
    return ok;
}

bool guard_open(struct server *server, struct fault *fault)
{
    if (!server->config.guarded)
        return true;
    if (!read_secret(guard_token_path(server), server->token, fault) ||
        !read_secret(guard_password_path(server), server->password, fault))
        return false;
    digest_of(server->token, DIGEST_SIZE - 1, server->cookie);
    return true;
}

static bool matches(const char *given, const char digest[DIGEST_SIZE])
{
    char own[DIGEST_SIZE];
    if (!given || !*given)
        return false;
    digest_of(given, strlen(given), own);
    return strcmp(own, digest) == 0;
}

/* Splits "name:port" or "[address]:port". It fails for anything else, so an authority is safe to repeat. */
static bool split_authority(const char *authority, char name[256], int64_t *port)
{
    const bool brackets = *authority == '[';
    const char *start = authority + brackets;
    size_t length = strspn(start, brackets ? "0123456789abcdefABCDEF:."
                                           : "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-_");
    const char *rest = start + length;
    if (!length || length > 255 || (brackets && *rest++ != ']'))
        return false;
    length -= start[length - 1] == '.';
    (void)snprintf(name, 256, "%.*s", (int)length, start);
    *port = *rest == ':' ? text_number(rest + 1) : 0;
    return !*rest || *port;
}

enum host_kind { HOST_NAME, HOST_ADDRESS, HOST_LOOPBACK };

static enum host_kind kind_of(const char *name)
{
    struct sockaddr_in four = {.sin_family = AF_INET};
    struct sockaddr_in6 six = {.sin6_family = AF_INET6};
    if (inet_pton(AF_INET, name, &four.sin_addr) == 1)
        return address_is_loopback((const struct sockaddr *)&four) ? HOST_LOOPBACK : HOST_ADDRESS;
    if (inet_pton(AF_INET6, name, &six.sin6_addr) == 1)
        return address_is_loopback((const struct sockaddr *)&six) ? HOST_LOOPBACK : HOST_ADDRESS;
    return strcasecmp(name, "localhost") == 0 ? HOST_LOOPBACK : HOST_NAME;
}

static bool is_listed(const char *const *list, size_t count, const char *text)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(list[i], text) == 0)
            return true;
    return false;
}

/* A web site can point a name of its own at this machine, but not an address. */
static bool is_own_host(const struct server *server, const char *authority)
{
    const struct config *config = &server->config;
    char name[256], local[300];
    int64_t port;
    if (!split_authority(authority, name, &port))
        return false;
    (void)snprintf(local, sizeof local, "%.*s.local", (int)strcspn(server->host_name, "."), server->host_name);
    const char *const names[] = {server->host_name, server->announced_name, local};
    return kind_of(name) == HOST_LOOPBACK || strcasecmp(name, config->host) == 0 ||
           is_listed(config->hosts, config->host_count, name) ||
           (!config->loopback && (kind_of(name) == HOST_ADDRESS || is_listed(names, COUNT(names), name)));
}

static bool is_own_origin(const struct exchange *exchange, const char *origin)
{
    const char *scheme = exchange->secure ? "https://" : "http://", *host = exchange_header(exchange, "Host");
    if (!host || !text_starts(origin, scheme))
        return false;
    const char *authority = origin + strlen(scheme);
    char name[256];
    int64_t port;
    /* On this machine, 127.0.0.1 and localhost are the same server. */
    return strcasecmp(authority, host) == 0 ||
           (exchange->local && split_authority(authority, name, &port) && port == exchange->server->config.port &&
            (strcmp(name, "localhost") == 0 || strcmp(name, exchange->server->config.host) == 0));
}

bool guard_passes(struct exchange *exchange)
{
    const struct config *config = &exchange->server->config;
    const char *host = exchange_header(exchange, "Host"), *origin = exchange_header(exchange, "Origin");
    if (host && !is_own_host(exchange->server, host)) {
        reply_error(exchange, MHD_HTTP_FORBIDDEN, "that Host is not this server's; if it should be, give --allow-host");
        return false;
    }
    if (!origin || is_own_origin(exchange, origin))
        return true;
    if (is_listed(config->origins, config->origin_count, origin) &&
        (text_starts(exchange->path, "/api/") || strcmp(exchange->path, "/sign-in") == 0 ||
         (host && strcasecmp(strstr(origin, "://") + 3, host) == 0))) {
        exchange->partner = origin;
        return true;
    }
    reply_error(exchange, MHD_HTTP_FORBIDDEN, "that Origin may not use this server; if it should, give --allow-origin");
    return false;
}

static bool has_password(const struct exchange *exchange, const char digest[DIGEST_SIZE])
{
    const char *header = exchange_header(exchange, "Authorization");
    char pair[1024] = "";
    if (header && strncasecmp(header, "Basic ", 6) == 0)
        (void)httpDecode64_2(pair, &(int){sizeof pair - 1}, header + 6);
    const char *colon = strchr(pair, ':');
    return colon && matches(colon + 1, digest);
}

struct cookie_name {
    char text[32];
};

/* A browser sends a cookie to every port of a host. */
static struct cookie_name cookie_name(const struct server *server)
{
    struct cookie_name name;
    (void)snprintf(name.text, sizeof name.text, "dotpitch-%d", server->config.port);
    return name;
}

bool guard_has_token(const struct exchange *exchange)
{
    const struct server *server = exchange->server;
    if (!server->config.guarded)
        return true;
    const char *header = exchange_header(exchange, "Authorization");
    char expected[DIGEST_SIZE];
    digest_of(server->cookie, DIGEST_SIZE - 1, expected);
    return (header && strncasecmp(header, "Bearer ", 7) == 0 && matches(header + 7, server->token)) ||
           matches(MHD_lookup_connection_value(exchange->connection, MHD_COOKIE_KIND, cookie_name(server).text),
                   expected);
}

bool guard_is_administrator(const struct exchange *exchange)
{
    return !exchange->server->config.guarded ||
           ((exchange->secure || exchange->local) && has_password(exchange, exchange->server->password));
}

bool guard_needs_administrator(struct exchange *exchange)
{
    if (guard_is_administrator(exchange))
        return true;
    if (exchange->secure || exchange->local) {
        reply_header(exchange, "WWW-Authenticate", "Basic realm=\"dotpitch administration\"");
        reply_error(exchange, MHD_HTTP_UNAUTHORIZED, "administration needs the server's password, with any user name");
    } else {
        reply_error(exchange, MHD_HTTP_FORBIDDEN,
                    "administration needs an encrypted connection; use https:// or ipps://");
    }
    return false;
}

void guard_sign_in(struct exchange *exchange)
{
    const struct server *server = exchange->server;
    struct buffer form = {0};
    char *token = file_read_open(exchange->body.fd, &form) && text_starts((const char *)form.bytes, "token=")
                      ? (char *)form.bytes + strlen("token=")
                      : NULL;
    for (char *plus = token; plus && (plus = strchr(plus, '+'));)
        *plus = ' ';
    if (token)
        (void)MHD_http_unescape(token);
    const bool right = matches(token, server->token);
    buffer_free(&form);
    if (right) {
        char cookie[256];
        (void)snprintf(cookie, sizeof cookie, "%s=%s; Path=/; Max-Age=31536000; HttpOnly; SameSite=Strict%s",
                       cookie_name(server).text, server->cookie, exchange->secure ? "; Secure" : "");
        reply_header(exchange, "Set-Cookie", cookie);
    }
    reply_redirect(exchange, right ? "/" : "/#wrong");
}
