/* The parsers that are fuzzed. They run in the build directory, whose PPDs they read. */
#ifndef FUZZ_TARGETS_H
#define FUZZ_TARGETS_H

#include <stddef.h>
#include <stdint.h>

struct fuzz_target {
    const char *name; /* also that of its directory in tests/fuzz/cases/ */
    /* Aborts if a promise of the interface is broken. */
    void (*run)(const uint8_t *bytes, size_t length);
};

enum { FUZZ_TARGET_COUNT = 7 };
extern const struct fuzz_target fuzz_targets[FUZZ_TARGET_COUNT];

#endif
