#include "flags.h"

#include "cli/models.h"

#include <getopt.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define DIGITS "0123456789"
#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ" DIGITS

const char config_usage[] =
    "Usage: dotpitch serve [--listen 127.0.0.1:8631] [--state DIR] [--printer NAME=MODEL,URI]...\n"
    "                      [--queue CUPS-QUEUE]... [--token-file FILE] [--allow-origin ORIGIN]...\n"
    "                      [--allow-host NAME]...\n"
    "See man dotpitch-serve.\n";

bool address_is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return address->sa_family == AF_INET6 &&
           (IN6_IS_ADDR_LOOPBACK(six) || (IN6_IS_ADDR_V4MAPPED(six) && six->s6_addr[12] == IN_LOOPBACKNET));
}

static bool read_listen(struct config *config, const char *text, struct fault *fault)
{
    const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : "";
    const bool brackets = colon && colon - text >= 2 && *text == '[' && colon[-1] == ']';
    const int length = colon ? (int)(colon - text) - 2 * brackets : 0;
    if (!length || !*port || port[strspn(port, DIGITS)] || strtoul(port, NULL, 10) > UINT16_MAX)
        return FAIL(fault, "--listen takes ADDRESS:PORT, such as 127.0.0.1:8631 or [::1]:8631, not '%.80s'", text);
    (void)snprintf(config->host, sizeof config->host, "%.*s", length, text + brackets);
    const char *name = strcasecmp(config->host, "localhost") == 0 ? "127.0.0.1" : config->host;
    struct addrinfo *found;
    const int error = getaddrinfo(name, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (error)
        return FAIL(fault, "cannot listen on '%.80s': %s", text, gai_strerror(error));
    memcpy(&config->address, found->ai_addr, found->ai_addrlen);
    config->address_size = found->ai_addrlen;
    config->loopback = address_is_loopback(found->ai_addr);
    freeaddrinfo(found);
    return true;
}

static bool has_printer(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->printer_count; i++)
        if (strcasecmp(config->printers[i].name, name) == 0)
            return true;
    return false;
}

/* A name is part of paths and of addresses. */
static bool add_printer(struct config *config, const struct printer_flag *printer, struct fault *fault)
{
    const char *name = printer->name;
    if (!strspn(name, LETTERS_AND_DIGITS) || name[strspn(name, LETTERS_AND_DIGITS "._-")] || strlen(name) > 63)
        return FAIL(fault,
                    "a printer's name has up to 63 letters, digits, '.', '_' and '-', and starts with a letter "
                    "or a digit; '%.70s' is none",
                    name);
    if (strcasecmp(name, "api") == 0 || strcasecmp(name, "ipp") == 0 || has_printer(config, name))
        return FAIL(fault, "the name '%s' is taken; give the printer another", name);
    config->printers[config->printer_count++] = *printer;
    return true;
}

static bool read_printer(struct config *config, const char *text, struct fault *fault)
{
    const char *equals = strchr(text, '='), *comma = equals ? strchr(equals, ',') : NULL;
    if (!comma || comma == equals + 1 || !comma[1])
        return FAIL(fault,
                    "--printer takes NAME=MODEL,URI, such as dock=zebra-zd421-203,socket://192.0.2.7, not "
                    "'%.200s'",
                    text);
    struct printer_flag printer = {.uri = comma + 1};
    (void)snprintf(printer.name, sizeof printer.name, "%.*s", (int)(equals - text), text);
    (void)snprintf(printer.model, sizeof printer.model, "%.*s", (int)(comma - equals - 1), equals + 1);
    return add_printer(config, &printer, fault);
}

static bool read_queue(struct config *config, const char *text, struct fault *fault)
{
    struct printer_flag printer = {0};
    (void)snprintf(printer.name, sizeof printer.name, "%s", text);
    return add_printer(config, &printer, fault);
}

/* Browsers send the scheme, the host and the port, and nothing else. */
static bool read_origin(struct config *config, char *text, struct fault *fault)
{
    char *host = strstr(text, "://");
    const size_t length = host ? strspn(host + 3, LETTERS_AND_DIGITS ".-_:[]") : 0;
    if (!length || (host[3 + length] && strcmp(host + 3 + length, "/") != 0))
        return FAIL(fault, "--allow-origin takes one site's origin, such as https://shop.example.org, not '%.200s'",
                    text);
    host[3 + length] = '\0';
    config->origins[config->origin_count++] = text;
    return true;
}

static bool find_usual_state(struct config *config, struct fault *fault)
{
    const char *states = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (states && *states == '/')
        (void)snprintf(config->state, sizeof config->state, "%s/dotpitch", states);
    else if (geteuid() == 0)
        (void)snprintf(config->state, sizeof config->state, "/var/lib/dotpitch/server");
    else if (home && *home == '/')
        (void)snprintf(config->state, sizeof config->state, "%s/.local/state/dotpitch", home);
    return *config->state || FAIL(fault, "HOME is not set; name a folder for the jobs with --state");
}

enum flag { LISTEN = 256, STATE, PRINTER, QUEUE, TOKEN_FILE, ORIGIN, HOST, HELP };

static bool read_flag(struct config *config, enum flag flag, char *value, struct fault *fault)
{
    if (config->printer_count == MOST_REPEATS || config->origin_count == MOST_REPEATS ||
        config->host_count == MOST_REPEATS)
        return FAIL(fault, "the limit is %d printers, and as many origins and hosts", MOST_REPEATS - 1);
    switch (flag) {
    case LISTEN:
        return read_listen(config, value, fault);
    case STATE:
        return (*value && snprintf(config->state, sizeof config->state, "%s", value) < PATH_MAX) ||
               FAIL(fault, "--state takes the path of a folder");
    case PRINTER:
        return read_printer(config, value, fault);
    case QUEUE:
        return read_queue(config, value, fault);
    case TOKEN_FILE:
        config->token_file = value;
        return true;
    case ORIGIN:
        return read_origin(config, value, fault);
    case HOST:
        config->hosts[config->host_count++] = value;
        return true;
    case HELP:
        config->help = true;
    }
    return true;
}

bool config_read(struct config *config, int argc, char **argv, struct fault *fault)
{
    static const struct option names[] = {{"listen", required_argument, NULL, LISTEN},
                                          {"state", required_argument, NULL, STATE},
                                          {"printer", required_argument, NULL, PRINTER},
                                          {"queue", required_argument, NULL, QUEUE},
                                          {"token-file", required_argument, NULL, TOKEN_FILE},
                                          {"allow-origin", required_argument, NULL, ORIGIN},
                                          {"allow-host", required_argument, NULL, HOST},
                                          {"help", no_argument, NULL, HELP},
                                          {0}};
    if (!read_listen(config, "127.0.0.1:8631", fault))
        return false;
    for (int flag; (flag = getopt_long(argc, argv, ":", names, NULL)) != -1;) {
        if (flag == ':')
            return FAIL(fault, "%.100s needs a value", argv[optind - 1]);
        if (flag < LISTEN)
            return FAIL(fault, "serve has no option %.100s", argv[optind - 1]);
        if (!read_flag(config, (enum flag)flag, optarg, fault))
            return false;
    }
    if (optind < argc)
        return FAIL(fault, "serve takes no argument, not '%.100s'", argv[optind]);
    if (!has_printer(config, "preview"))
        config->printers[config->printer_count++] = (struct printer_flag){"preview", DEFAULT_MODEL, PREVIEW_URI};
    config->guarded = !config->loopback || config->token_file;
    return config->help || *config->state || find_usual_state(config, fault);
}
