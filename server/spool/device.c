/* PAPPL's own socket:// asks the printer's host for its status by SNMP, and cannot be read without blocking. */
#include "spool/device.h"

#include "printer/link.h"
#include "text.h"

#include <fcntl.h>
#include <inttypes.h>
#include <linux/sockios.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/ioctl.h>

enum {
    CONNECT_MS = 5000,
    HANG_UP_MS = 250, /* for a printer to close its end, once it has everything */
    /* What is counted as sent, and what a cancel cannot stop, is at most this far ahead of the printer. */
    SEND_BUFFER_BYTES = 16384
};

struct address {
    char scheme[32], host[256], path[PATH_MAX - 32];
    int port;
};

static bool parse(const char *uri, struct address *address)
{
    char user[256];
    const http_uri_status_t status =
        httpSeparateURI(HTTP_URI_CODING_ALL, uri, address->scheme, sizeof address->scheme, user, sizeof user,
                        address->host, sizeof address->host, &address->port, address->path, sizeof address->path);
    address->path[strcspn(address->path, "?")] = '\0';
    return status >= HTTP_URI_STATUS_OK;
}

bool device_check(const char *uri, bool two_way, struct fault *fault)
{
    struct address address;
    const bool parsed = parse(uri, &address);
    if (parsed && ((text_starts(uri, "socket://") && *address.host) || (text_starts(uri, "file:/") && !*address.host)))
        return true;
    if (parsed && (text_starts(uri, "usb://") || text_starts(uri, "dnssd://")))
        return !two_way || FAIL(fault, "this model must be able to answer; use socket://HOST or file:///dev/usb/lp0");
    return FAIL(fault,
                "'%.200s' is no address of a printer; use socket://HOST[:PORT], file:///PATH, usb://... or "
                "dnssd://..., or make a CUPS queue and give --queue",
                uri);
}

/* Returns 0, or the reason as an errno. */
static int connect_to(int fd, const struct addrinfo *to, const atomic_bool *abandon)
{
    const int on = 1, size = SEND_BUFFER_BYTES;
    (void)setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
    (void)setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    (void)setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(fd, to->ai_addr, to->ai_addrlen) != 0 && errno != EINPROGRESS)
        return errno;
    for (const int64_t start = link_clock(); poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, 100) <= 0;)
        if (*abandon || link_clock() - start > CONNECT_MS)
            return ETIMEDOUT;
    int error = 0;
    if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error}) != 0 || fcntl(fd, F_SETFL, 0) != 0)
        return errno;
    return error;
}

static const char *open_socket(struct device *device, const struct address *address, const atomic_bool *abandon)
{
    char port[16];
    (void)snprintf(port, sizeof port, "%d", address->port);
    struct addrinfo *found;
    const int unknown = getaddrinfo(address->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (unknown)
        return gai_strerror(unknown);
    int error = EHOSTUNREACH;
    for (const struct addrinfo *to = found; to && error; to = to->ai_next) {
        const int fd = socket(to->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
        error = fd < 0 ? errno : connect_to(fd, to, abandon);
        if (!error)
            device->out = device->in = fd;
        else if (fd >= 0)
            (void)close(fd);
    }
    freeaddrinfo(found);
    device->socket = true;
    return error ? strerror(error) : NULL;
}

static const char *open_file(struct device *device, const char *path, int64_t job)
{
    struct stat status = {0};
    (void)stat(path, &status);
    char inside[PATH_MAX];
    (void)snprintf(inside, sizeof inside, "%s/%" PRId64 ".prn", path, job);
    /* A printer that is unplugged must not be replaced by a file. */
    const int flags =
        S_ISCHR(status.st_mode) ? O_RDWR : O_WRONLY | O_APPEND | (text_starts(path, "/dev/") ? 0 : O_CREAT);
    device->out = open(S_ISDIR(status.st_mode) ? inside : path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, 0644);
    if (device->out < 0)
        return strerror(errno);
    (void)fcntl(device->out, F_SETFL, flags & O_APPEND);
    device->in = S_ISCHR(status.st_mode) && strcmp(path, "/dev/null") != 0 ? device->out : -1;
    return NULL;
}

static void ignore_error(const char *message, void *context)
{
    (void)message, (void)context;
}

static const char *open_driven(struct device *device, const char *uri)
{
    int ends[2];
    device->driven = papplDeviceOpen(uri, "dotpitch", ignore_error, NULL);
    if (!device->driven)
        return "it was not found";
    if (pipe2(ends, O_CLOEXEC) != 0) {
        papplDeviceClose(device->driven);
        return "the server has too many files open";
    }
    (void)fcntl(ends[0], F_SETFL, O_NONBLOCK);
    device->feed = ends[0];
    device->out = ends[1];
    return NULL;
}

bool device_open(struct device *device, const char *uri, int64_t job, const atomic_bool *abandon, struct fault *fault)
{
    *device = (struct device){.out = -1, .in = -1, .feed = -1};
    struct address address;
    const char *reason = !parse(uri, &address)         ? "its address is wrong"
                         : text_starts(uri, "socket:") ? open_socket(device, &address, abandon)
                         : text_starts(uri, "file:")   ? open_file(device, address.path, job)
                                                       : open_driven(device, uri);
    return !reason ||
           FAIL(fault, "the printer cannot be reached (%s); check its power and cable. Its jobs wait for it", reason);
}

bool device_hear(struct device *device, int back)
{
    char reply[LONGEST_REPLY];
    const ssize_t got = read(device->in, reply, sizeof reply);
    if (got > 0 && back >= 0)
        (void)send(back, reply, (size_t)got, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (got < 0 && device->socket)
        device->lost = errno;
    /* A USB printer with nothing to say gives 0 bytes. */
    if (got == 0 && !device->socket)
        (void)poll(NULL, 0, 10);
    return got > 0 || (got == 0 && !device->socket);
}

void device_pump(struct device *device)
{
    char block[8192];
    const ssize_t got = device->feed < 0 ? 0 : read(device->feed, block, sizeof block);
    if (got <= 0 || papplDeviceWrite(device->driven, block, (size_t)got) >= 0)
        return;
    /* The filter learns of it from its next write. */
    device->lost = EIO;
    (void)close(device->feed);
    device->feed = -1;
}

/* A socket takes bytes long before the printer does. */
static void drain_socket(struct device *device, const atomic_bool *abandon)
{
    (void)shutdown(device->out, SHUT_WR);
    bool open = true;
    for (int64_t taken_at = link_clock(); !device->lost && !*abandon;) {
        int unsent = 0;
        if (poll(&(struct pollfd){.fd = open ? device->in : -1, .events = POLLIN}, 1, 2) > 0)
            open = device_hear(device, -1);
        if (!device->lost)
            (void)getsockopt(device->out, SOL_SOCKET, SO_ERROR, &device->lost, &(socklen_t){sizeof device->lost});
        /* A socket tells of its error once, and it may have told the filter. */
        struct tcp_info info = {0};
        (void)getsockopt(device->out, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
        /* The end of the stream counts as a byte. */
        const bool all_taken = ioctl(device->out, SIOCOUTQ, &unsent) != 0 || unsent <= 1;
        if (all_taken && (!open || link_clock() - taken_at > HANG_UP_MS))
            return;
        if (!all_taken)
            taken_at = link_clock();
        if (!all_taken && info.tcpi_state == TCP_CLOSE)
            device->lost = ECONNRESET;
    }
}

bool device_close(struct device *device, const atomic_bool *abandon, struct fault *fault)
{
    if (device->socket)
        drain_socket(device, abandon);
    if (device->driven) {
        for (int unread = 1; device->feed >= 0 && ioctl(device->feed, FIONREAD, &unread) == 0 && unread;)
            device_pump(device);
        papplDeviceFlush(device->driven);
        papplDeviceClose(device->driven);
    }
    if (device->feed >= 0)
        (void)close(device->feed);
    if (close(device->out) != 0 && !device->lost)
        device->lost = errno;
    return !device->lost || FAIL(fault, "the connection to the printer broke: %s", strerror(device->lost));
}
