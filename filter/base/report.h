/* The one way in which messages for people leave the pipeline. */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include "base/fault.h"

enum report_level { REPORT_INFO, REPORT_WARNING, REPORT_ERROR };

struct report {
    /* `text` is one line of valid UTF-8 without control characters, whatever the job held. */
    void (*emit)(void *context, enum report_level level, const char *text);
    void *context;
};

void report_say(const struct report *report, enum report_level level, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Writes "ERROR: ..." lines to standard error, as filter(7) has them. */
extern const struct report report_to_cups;

#endif
