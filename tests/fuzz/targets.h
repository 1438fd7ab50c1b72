/* The parsers that are fuzzed. They run in the build directory, whose PPDs they read. */
#ifndef FUZZ_TARGETS_H
#define FUZZ_TARGETS_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                                                             \
    ((condition) ? (void)0 : ((void)fprintf(stderr, "line %d: broken: %s\n", __LINE__, #condition), abort()))

struct fuzz_target {
    const char *name; /* also that of its directory in tests/fuzz/cases/ */
    /* Aborts if a promise of the interface is broken. */
    void (*run)(const uint8_t *bytes, size_t length);
};

extern const struct fuzz_target fuzz_targets[];
extern const size_t fuzz_target_count;

#endif
