#include "base/fault.h"

#include <stdio.h>

void fault_describe_list(struct fault *fault, const char *format, va_list arguments)
{
    /* The text is made in a copy, so that a caller can wrap the fault's own text. */
    struct fault next;
    if (vsnprintf(next.text, sizeof next.text, format, arguments) < 0)
        next.text[0] = '\0';
    *fault = next;
}

void fault_describe(struct fault *fault, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fault_describe_list(fault, format, arguments);
    va_end(arguments);
}
