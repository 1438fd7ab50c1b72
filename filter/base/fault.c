#include "base/fault.h"

#include <stdarg.h>
#include <stdio.h>

void fault_describe(struct fault *fault, const char *format, ...)
{
    /* The text is made in a copy, so that a caller can wrap the fault's own text. */
    struct fault next;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(next.text, sizeof next.text, format, arguments) < 0)
        next.text[0] = '\0';
    va_end(arguments);
    *fault = next;
}
