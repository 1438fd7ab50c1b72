#include "http/api.h"

#include <errno.h>

struct station *api_find_printer(struct exchange *exchange, const char *name)
{
    struct station *station = spool_station(&exchange->server->spool, name);
    if (!station)
        reply_error(exchange, MHD_HTTP_NOT_FOUND, "there is no printer '%.70s'; /api/printers lists them", name);
    return station;
}

bool api_begin_rendering(struct exchange *exchange)
{
    struct server *server = exchange->server;
    if (++server->renderings_wanted > MOST_RENDERINGS + MOST_RENDERINGS_WAITING) {
        server->renderings_wanted--;
        reply_error(exchange, MHD_HTTP_TOO_MANY_REQUESTS,
                    "the server is drawing its limit of %d jobs, and %d more are waiting; try again in a moment",
                    MOST_RENDERINGS, MOST_RENDERINGS_WAITING);
        return false;
    }
    while (sem_wait(&server->renderings) != 0 && errno == EINTR)
        continue;
    return true;
}

void api_end_rendering(struct exchange *exchange)
{
    (void)sem_post(&exchange->server->renderings);
    exchange->server->renderings_wanted--;
}
