#include "http/listener.h"

#include "base/io.h"
#include "cli/commands.h"
#include "http/routes.h"
#include "printer/link.h"
#include "text.h"

#include <errno.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { TLS_HANDSHAKE = 22, MOST_SILENT = 128, LINGER_MS = 10000, CERTIFICATE_DAYS = 3650 };

struct door {
    struct server *server;
    bool secure;
    struct MHD_Daemon *daemon;
    struct buffer certificate, key;
};

static void refuse_size(struct exchange *exchange)
{
    reply_error(exchange, MHD_HTTP_CONTENT_TOO_LARGE, "the body is over the limit of %lld bytes; send the job in parts",
                (long long)exchange->most_bytes);
}

/* A request that its headers condemn is answered before its body is stored. */
static void begin(struct exchange *exchange)
{
    const char *length = exchange_header(exchange, "Content-Length");
    struct fault fault;
    routes_choose(exchange);
    if (!exchange->status && length && strtoull(length, NULL, 10) > (unsigned long long)exchange->most_bytes)
        refuse_size(exchange);
    if (!exchange->status && exchange_is(exchange, "POST") &&
        !draft_open(&exchange->body, &exchange->server->spool.state, &fault))
        reply_error(exchange, MHD_HTTP_INSUFFICIENT_STORAGE, "%s", fault.text);
    exchange->unread = exchange->status && (text_number(length) || exchange_header(exchange, "Transfer-Encoding"));
}

/* libmicrohttpd cannot answer in the middle of a body, so the rest of a refused one is dropped, up to a point. */
static bool take_body(struct exchange *exchange, const char *bytes, size_t length)
{
    struct fault fault;
    exchange->size += (off_t)length;
    if (!exchange->status && exchange->size > exchange->most_bytes)
        refuse_size(exchange);
    if (!exchange->status && exchange->body.fd >= 0 && !io_write(exchange->body.fd, bytes, length, &fault))
        reply_error(exchange, MHD_HTTP_INSUFFICIENT_STORAGE, "the server cannot store the job: %s", fault.text);
    return exchange->size >> 20 < 4 * MOST_IPP_BODY_MIB;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes, size_t *length,
                                  void **state)
{
    (void)version;
    const struct door *door = context;
    struct exchange *exchange = *state;
    if (!exchange) {
        const union MHD_ConnectionInfo *peer = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
        if (!peer || !(*state = exchange = malloc(sizeof *exchange)))
            return MHD_NO;
        *exchange = (struct exchange){.server = door->server,
                                      .connection = connection,
                                      .method = method,
                                      .path = path,
                                      .secure = door->secure,
                                      .local = address_is_loopback(peer->client_addr),
                                      .body.fd = -1,
                                      .most_bytes = MOST_FORM_BYTES};
        begin(exchange);
        return exchange->unread ? reply_send(exchange) : MHD_YES;
    }
    if (*length) {
        const bool wanted = take_body(exchange, bytes, *length);
        *length = 0;
        return wanted ? MHD_YES : MHD_NO;
    }
    if (!exchange->status)
        exchange->handle(exchange);
    return reply_send(exchange);
}

/* Closing a socket with unread bytes resets it, and a client that is still sending would never see the answer. */
static void linger(struct MHD_Connection *connection)
{
    const union MHD_ConnectionInfo *info = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    char block[65536];
    for (const int64_t start = link_clock(); info && link_clock() - start < LINGER_MS;)
        if (poll(&(struct pollfd){.fd = info->connect_fd, .events = POLLIN}, 1, 1000) <= 0 ||
            read(info->connect_fd, block, sizeof block) <= 0)
            return;
}

static void on_end(void *context, struct MHD_Connection *connection, void **state, enum MHD_RequestTerminationCode code)
{
    (void)context, (void)code;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    if (exchange->unread)
        linger(connection);
    draft_close(&exchange->body);
    buffer_free(&exchange->content);
    buffer_free(&exchange->headers);
    free(exchange);
    *state = NULL;
}

/* libcups names its files after the host. Ours have fixed names, so that an administrator can put others there. */
static void make_certificate(const struct server *server)
{
    const struct state *state = &server->spool.state;
    const char *name = server->host_name, *others[] = {server->announced_name};
    (void)mkdir(state_path(state, "tls").text, 0700);
    if (!cupsMakeServerCredentials(state_path(state, "tls").text, name, COUNT(others), others,
                                   time(NULL) + CERTIFICATE_DAYS * 86400))
        return;
    (void)chmod(state_path(state, "tls/%s.key", name).text, 0600);
    (void)rename(state_path(state, "tls/%s.key", name).text, state_path(state, "tls/server.key").text);
    (void)rename(state_path(state, "tls/%s.crt", name).text, state_path(state, "tls/server.crt").text);
}

static bool read_certificate(struct door *door)
{
    const struct state *state = &door->server->spool.state;
    if (access(state_path(state, "tls/server.crt").text, F_OK) != 0)
        make_certificate(door->server);
    door->certificate.length = door->key.length = 0;
    return file_read(state_path(state, "tls/server.crt").text, &door->certificate) &&
           file_read(state_path(state, "tls/server.key").text, &door->key);
}

static bool open_door(struct door *door)
{
    if (door->daemon || (door->secure && !read_certificate(door)))
        return door->daemon != NULL;
    const unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_INTERNAL_POLLING_THREAD | MHD_USE_POLL |
                           MHD_USE_NO_LISTEN_SOCKET | MHD_USE_ITC | (door->secure ? MHD_USE_TLS : 0);
    struct MHD_OptionItem options[] = {{MHD_OPTION_CONNECTION_LIMIT, MOST_CONNECTIONS, NULL},
                                       {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, NULL},
                                       {door->secure ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, door->key.bytes},
                                       {MHD_OPTION_HTTPS_MEM_CERT, 0, door->certificate.bytes},
                                       {MHD_OPTION_END, 0, NULL}};
    door->daemon = MHD_start_daemon(flags, 0, NULL, NULL, on_request, door, MHD_OPTION_NOTIFY_COMPLETED, on_end, NULL,
                                    MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    return door->daemon != NULL;
}

/* IPP's clients expect TLS on the same port, so a connection's first byte decides who gets it. */
static void hand_over(struct door doors[2], int fd)
{
    unsigned char first;
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    if (recv(fd, &first, 1, MSG_PEEK | MSG_DONTWAIT) == 1 && getpeername(fd, (struct sockaddr *)&peer, &size) == 0) {
        struct door *door = &doors[first == TLS_HANDSHAKE];
        if (open_door(door)) {
            (void)MHD_add_connection(door->daemon, fd, (struct sockaddr *)&peer, size);
            return;
        }
        report_say(&report_to_terminal, REPORT_ERROR, "TLS cannot start; check server.crt and server.key in %s",
                   state_path(&door->server->spool.state, "tls").text);
    }
    (void)close(fd);
}

int listener_bind(struct config *config, struct fault *fault)
{
    struct sockaddr *address = (struct sockaddr *)&config->address;
    const int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), on = 1;
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(fd, address, config->address_size) == 0 && listen(fd, SOMAXCONN) == 0 &&
        getsockname(fd, address, &config->address_size) == 0) {
        config->port = httpAddrPort((http_addr_t *)address);
        return fd;
    }
    fault_describe(fault, "cannot listen on port %d of %s: %s; choose another with --listen",
                   httpAddrPort((http_addr_t *)address), config->host, strerror(errno));
    if (fd >= 0)
        (void)close(fd);
    return -1;
}

bool listener_run(struct server *server, int socket, int stop, struct fault *fault)
{
    static struct door doors[2]; /* Their threads outlive this function. */
    doors[0] = (struct door){.server = server};
    doors[1] = (struct door){.server = server, .secure = true};
    if (!open_door(&doors[0]))
        return FAIL(fault, "the HTTP server cannot start");
    /* After these two come the connections that have sent nothing yet, the oldest first. */
    struct pollfd fds[2 + MOST_SILENT] = {{.fd = stop, .events = POLLIN}, {.fd = socket, .events = POLLIN}};
    for (size_t count = 2; !fds[0].revents;) {
        if (poll(fds, count, -1) < 0 && errno != EINTR)
            return FAIL(fault, "cannot wait for connections: %s", strerror(errno));
        size_t kept = 2;
        for (size_t i = 2; i < count; i++)
            if (fds[i].revents || (i == 2 && count == COUNT(fds) && fds[1].revents))
                hand_over(doors, fds[i].fd);
            else
                fds[kept++] = fds[i];
        count = kept;
        const int fd = fds[1].revents ? accept4(socket, NULL, NULL, SOCK_CLOEXEC) : -1;
        if (fd >= 0)
            fds[count++] = (struct pollfd){.fd = fd, .events = POLLIN};
        else if (fds[1].revents)
            (void)poll(NULL, 0, 10); /* There may be no descriptors left. */
    }
    return true;
}
