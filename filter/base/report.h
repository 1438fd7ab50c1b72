/* Messages for people: the reason for a failure, and the one way that messages leave the pipeline. */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include <stdbool.h>
#include <stddef.h>

/* Why something failed: a sentence that gives cause and cure, without a final stop. */
struct fault {
    char text[512];
};

void fault_describe(struct fault *fault, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* fault_describe() with the value false. A macro, so that static analysis sees the value. */
#define FAIL(fault, ...) (fault_describe((fault), __VA_ARGS__), false)
#define FAIL_MEMORY(fault) FAIL((fault), "out of memory")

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
