/* What the command says on standard error. */
#include "cli/commands.h"
#include "cli/progress.h"

#include <stdarg.h>
#include <stdio.h>

static void emit_to_terminal(void *context, enum report_level level, const char *text)
{
    (void)context;
    progress_clear();
    (void)fprintf(stderr, "dotpitch: %s%s\n", level == REPORT_WARNING ? "warning: " : "", text);
}

const struct report report_to_terminal = {emit_to_terminal, NULL};

static void emit_to_output(void *context, enum report_level level, const char *text)
{
    (void)context, (void)level;
    (void)puts(text);
}

const struct report report_to_output = {emit_to_output, NULL};

enum exit_status usage_error(const char *format, ...)
{
    struct fault fault;
    va_list arguments;
    va_start(arguments, format);
    fault_describe_list(&fault, format, arguments);
    va_end(arguments);
    report_say(&report_to_terminal, REPORT_ERROR, "%s; see dotpitch --help", fault.text);
    return EXIT_USAGE;
}

enum exit_status job_error(const struct fault *fault)
{
    report_say(&report_to_terminal, REPORT_ERROR, "%s", fault->text);
    return EXIT_BAD_JOB;
}
