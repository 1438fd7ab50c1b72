/*
 * CUPS command files, which desktop tools send for their maintenance buttons. They are no documents. A question about
 * the printer is passed over; a request to do something that we cannot do is refused.
 */
#include "job/formats.h"

#include "base/buffer.h"

#include <string.h>
#include <strings.h>

static const char signature[] = "#CUPS-COMMAND";

bool source_is_cups_command(int fd, off_t size)
{
    struct excerpt head;
    struct fault ignored; /* source_open() meets it again */
    return excerpt_head(fd, size, &head, &ignored) && strncmp(head.bytes, signature, strlen(signature)) == 0;
}

static bool is_question(const char *command)
{
    static const char *const questions[] = {"#", "AutoConfigure", "ReportLevels", "ReportStatus"};
    for (size_t i = 0; i < COUNT(questions); i++)
        if (strncasecmp(command, questions[i], strlen(questions[i])) == 0)
            return true;
    return false;
}

bool source_check_cups_command(int fd, off_t size, struct fault *fault)
{
    struct excerpt head;
    if (!excerpt_head(fd, size, &head, fault))
        return false;
    for (const char *line = head.bytes; *line; line += strcspn(line, "\r\n"), line += strspn(line, " \t\r\n"))
        if (!is_question(line))
            return FAIL(fault,
                        "the job is the CUPS maintenance command '%.*s', which this driver does not carry out; use the "
                        "printer's own buttons, or print the test label that comes with dotpitch",
                        int_min((int)strcspn(line, " \t\r\n"), 40), line);
    return true;
}
