/* The reason for a failure, in words for the user. */
#ifndef BASE_FAULT_H
#define BASE_FAULT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* Its text is a sentence that gives the cause and the cure, without a final stop. */
struct fault {
    char text[512];
};

void fault_describe(struct fault *fault, const char *format, ...) __attribute__((format(printf, 2, 3)));
void fault_describe_list(struct fault *fault, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Calls fault_describe() and has the value false. It is a macro so that static analysis sees that value. */
#define FAIL(fault, ...) (fault_describe((fault), __VA_ARGS__), false)
#define FAIL_MEMORY(fault) FAIL((fault), "out of memory")

#endif
