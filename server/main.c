/* dotpitch-serve, which `dotpitch serve` runs. doc/server.md is its manual. */
#include "cli/commands.h"
#include "http/guard.h"
#include "http/listener.h"
#include "ipp/application.h"
#include "spool/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* Returns a descriptor that becomes readable when the server is to stop. No thread is ever interrupted. */
static int watch_signals(void)
{
    sigset_t stops;
    (void)sigemptyset(&stops);
    (void)sigaddset(&stops, SIGTERM);
    (void)sigaddset(&stops, SIGINT);
    (void)sigaddset(&stops, SIGHUP);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)signal(SIGCHLD, SIG_DFL);
    return sigprocmask(SIG_BLOCK, &stops, NULL) == 0 ? signalfd(-1, &stops, SFD_CLOEXEC) : -1;
}

/* Where no template has been installed for the whole machine, the server keeps its own, and goes on keeping them. */
static bool choose_templates(const struct state *state)
{
    const struct path own = state_path(state, "templates");
    const char *chosen = getenv("DOTPITCH_TEMPLATES");
    return (chosen && *chosen) || (access(own.text, F_OK) != 0 && access(TEMPLATE_DIRECTORY, F_OK) == 0) ||
           setenv("DOTPITCH_TEMPLATES", own.text, 1) == 0;
}

static void announce(const struct server *server)
{
    const struct authority authority = server_authority(server);
    (void)printf("dotpitch is serving at http://%s/\n", authority.text);
    for (size_t i = 0; i < server->spool.station_count; i++) {
        const struct station *station = &server->spool.stations[i];
        (void)printf("  ipp://%s/ipp/print/%s  (%s)\n", authority.text, station->name, station->model.name);
    }
    if (server->config.guarded)
        (void)printf("The token is in %s, and the administrator's password in %s.\n", guard_token_path(server).text,
                     guard_password_path(server).text);
    (void)fflush(stdout);
}

static bool serve(struct server *server, struct fault *fault)
{
    const int stop = watch_signals();
    if (stop < 0 || sem_init(&server->renderings, 0, MOST_RENDERINGS) != 0 ||
        gethostname(server->host_name, sizeof server->host_name - 1) != 0)
        return FAIL(fault, "the server cannot start: %s", strerror(errno));
    if (!workers_prepare(&server->spool, &server->config, fault) || !guard_open(server, fault) ||
        !(choose_templates(&server->spool.state) || FAIL_MEMORY(fault)))
        return false;
    const int socket = listener_bind(&server->config, fault);
    if (socket < 0 || !application_start(server, fault) || !workers_start(&server->spool, fault))
        return false;
    announce(server);
    const bool ok = listener_run(server, socket, stop, fault);
    (void)close(socket);
    workers_stop(&server->spool);
    return ok;
}

int main(int argc, char **argv)
{
    static struct server server;
    struct fault fault;
    if (!config_read(&server.config, argc, argv, &fault))
        return (int)usage_error("%s", fault.text);
    if (server.config.help)
        return fputs(config_usage, stdout) < 0;
    /* The threads of PAPPL and of the open connections are still running, so the libraries must not be torn down. */
    _exit(serve(&server, &fault) ? EXIT_DONE : (int)job_error(&fault));
}
