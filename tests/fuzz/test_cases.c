/* Runs the fuzzers' seeds, and every input that once broke something. The targets abort on a fault. */
#include "base/io.h"
#include "fuzz/targets.h"
#include "support/suite.h"

#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

START_TEST(no_case_breaks_its_target)
{
    char pattern[100];
    (void)snprintf(pattern, sizeof pattern, "tests/fuzz/cases/%s/*", fuzz_targets[_i].name);
    glob_t found;
    ck_assert_int_eq(glob(source_path(pattern), 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct fault fault;
        off_t size;
        const int fd = io_open_job(found.gl_pathv[i], &size, &fault);
        ck_assert_int_ge(fd, 0);
        uint8_t *bytes = malloc((size_t)size);
        ck_assert(bytes && io_read_at(fd, bytes, (size_t)size, 0, &fault));
        fuzz_targets[_i].run(bytes, (size_t)size);
        free(bytes);
        (void)close(fd);
    }
    globfree(&found);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("fuzz cases");
    TCase *cases = tcase_create("cases");
    tcase_add_loop_test(cases, no_case_breaks_its_target, 0, (int)fuzz_target_count);
    suite_add_tcase(suite, cases);
    return suite;
}
