/* What every Check program shares. Link $(TEST_LIBS), which holds main(), and define test_suite(). */
#ifndef SUPPORT_SUITE_H
#define SUPPORT_SUITE_H

#include <check.h>
#include <stdio.h>

/* The tests of a program run in one process, so that they share one barcode reader. CK_FORK=yes parts them. */
Suite *test_suite(void);

/* The absolute path of a file in the source tree. The next call overwrites it. */
const char *source_path(const char *relative);

/* Opens reference material that is not part of the project, such as "vectors/jab.jsonl". NULL if it is absent. */
FILE *shared_open(const char *relative);

/* Check cannot skip a test, so this prints a line that tests/support/count counts. */
void report_skipped(const char *test, const char *reason);

#endif
