/* What the server's clients may ask for. doc/server.md lists these for users. */
#ifndef SERVER_LIMITS_H
#define SERVER_LIMITS_H

enum {
    MOST_BODY_MIB = 64,
    MOST_IPP_BODY_MIB = 256, /* Raster is large. */
    MOST_FORM_BYTES = 64 * 1024,
    MOST_OPTION_BYTES = 4096,
    MOST_KEY_BYTES = 255,
    MOST_CONNECTIONS = 256,
    IDLE_SECONDS = 60,      /* of a connection */
    DOCUMENT_SECONDS = 900, /* from an IPP job to the end of its document */
    MOST_RENDERINGS = 4,
    MOST_RENDERINGS_WAITING = 16,
    RENDERING_SECONDS = 300,
    MOST_JOBS_WAITING = 5000, /* for one printer */
    MOST_PICTURES = 1000,     /* that the preview printers keep, and so also of one job */
    MOST_RECORDS = 10000,
    MOST_JOBS_LISTED = 100 /* of those that have ended, for one printer */
};

#endif
