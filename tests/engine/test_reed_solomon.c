/* Data and check words together must be zero at every root of the generator, by arithmetic that uses no tables. */
#include "reed_solomon.h"
#include "support/rng.h"
#include "support/suite.h"

static const struct field {
    enum dp_field name;
    unsigned size, polynomial, first_root;
} fields[] = {{DP_GF16, 16, 0x13, 2},       {DP_GF64, 64, 0x43, 2},      {DP_GF256, 256, 0x12D, 2},
              {DP_GF256_QR, 256, 0x11D, 1}, {DP_GF1024, 1024, 0x409, 2}, {DP_GF4096, 4096, 0x1069, 2}};

static unsigned multiply(const struct field *field, unsigned a, unsigned b)
{
    unsigned product = 0;
    for (; b; b /= 2) {
        product ^= b % 2 ? a : 0;
        a = 2 * a < field->size ? 2 * a : 2 * a ^ field->polynomial;
    }
    return product;
}

static void assert_code_word(const struct field *field, struct rng *rng, size_t data_count, size_t check_count)
{
    uint16_t words[4096] = {0};
    for (size_t i = 0; i < data_count; i++)
        words[i] = (uint16_t)rng_below(rng, field->size);
    ck_assert(dp_reed_solomon(field->name, words, data_count, words + data_count, check_count));
    for (unsigned i = 0, root = field->first_root; i < check_count; i++, root = multiply(field, root, 2)) {
        unsigned value = 0;
        for (size_t j = 0; j < data_count + check_count; j++)
            value = multiply(field, value, root) ^ words[j];
        ck_assert_uint_eq(value, 0);
    }
}

START_TEST(makes_code_words)
{
    const struct field *field = &fields[_i];
    const unsigned longest = field->size < 1024 ? field->size - 1 : 1023;
    struct rng rng = rng_seeded((uint64_t)_i);
    for (unsigned check_count = 1; check_count < longest && check_count <= 70; check_count++)
        assert_code_word(field, &rng, rng_between(&rng, 1, longest - check_count), check_count);
    assert_code_word(field, &rng, 1, longest - 1);
    assert_code_word(field, &rng, field->size - 2, 1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("reed_solomon");
    TCase *tests = tcase_create("roots");
    tcase_add_loop_test(tests, makes_code_words, 0, DP_COUNT(fields));
    suite_add_tcase(suite, tests);
    return suite;
}
