#include "support/suite.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

const char *source_path(const char *relative)
{
    static char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", SOURCE_DIRECTORY, relative) >= (int)sizeof path)
        abort();
    return path;
}

FILE *shared_open(const char *relative)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "../shared/%s", relative) >= (int)sizeof path)
        abort();
    return fopen(source_path(path), "rb");
}

void report_skipped(const char *test, const char *reason)
{
    (void)printf("SKIPPED CHECK %s: %s\n", test, reason);
}

int main(void)
{
    SRunner *runner = srunner_create(test_suite());
    if (!getenv("CK_FORK"))
        srunner_set_fork_status(runner, CK_NOFORK);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
