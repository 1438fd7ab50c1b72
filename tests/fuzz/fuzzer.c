/* libFuzzer's entry point. $FUZZ_TARGET names the target. */
#include "fuzz/targets.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; name && i < fuzz_target_count; i++)
        if (strcmp(name, fuzz_targets[i].name) == 0) {
            fuzz_targets[i].run(bytes, length);
            return 0;
        }
    abort();
}
