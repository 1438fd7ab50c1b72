#include "base/report.h"

#include "base/io.h"
#include "base/utf8.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_LINE = 960 }; /* cupsd keeps 1023 bytes of a state message */

/* Job data appears in messages. It must not start a line of the filter protocol, nor steer a terminal. */
static void make_one_line(char *text)
{
    const size_t length = strlen(text);
    size_t kept = 0;
    for (size_t at = 0; at < length;) {
        const size_t start = at;
        const uint32_t c = utf8_next(text, length, &at);
        if (!utf8_is_safe_in_line(c)) {
            text[kept++] = c == '\n' || c == '\r' || c == '\t' ? ' ' : '?';
        } else {
            memmove(text + kept, text + start, at - start);
            kept += at - start;
        }
    }
    text[kept] = '\0';
}

void report_say(const struct report *report, enum report_level level, const char *format, ...)
{
    char text[LONGEST_LINE];
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(text, sizeof text, format, arguments) < 0)
        text[0] = '\0';
    va_end(arguments);
    make_one_line(text);
    report->emit(report->context, level, text);
}

/* If cupsd sees a filter's exit before its error, the job says no more than "Filter failed". */
static void await_cupsd(void)
{
    static int milliseconds_left = 1000; /* for all of a job's errors */
    for (; milliseconds_left > 0 && io_is_unread(STDERR_FILENO); milliseconds_left--)
        (void)poll(NULL, 0, 1);
}

static void emit_to_cups(void *context, enum report_level level, const char *text)
{
    static const char *const prefixes[] = {"INFO", "WARNING", "ERROR"};
    (void)context;
    (void)fprintf(stderr, "%s: %s\n", prefixes[level], text);
    if (level == REPORT_ERROR)
        await_cupsd();
}

const struct report report_to_cups = {emit_to_cups, NULL};
