/* doc/examples/test-label.ps, which the build turns into an array because a package may leave out its documents. */
#ifndef CLI_TEST_LABEL_H
#define CLI_TEST_LABEL_H

#include <stddef.h>

extern const unsigned char test_label[];
extern const size_t test_label_size;

#endif
