/* zlib is the oracle. */
#include "printer/deflate.h"
#include "printer/huffman.h"
#include "support/rng.h"
#include "support/suite.h"

#include <string.h>
#include <zlib.h>

enum { MOST = 70000 };

static size_t round_trip(const uint8_t *bytes, size_t size, size_t row_size)
{
    static uint8_t back[MOST + 1];
    struct buffer tokens = {0}, stream = {0};
    deflate_bitmap(bytes, size, row_size, &tokens, &stream);
    uLongf back_size = sizeof back;
    uLong length = stream.length;
    ck_assert(!stream.failed && uncompress2(back, &back_size, stream.bytes, &length) == Z_OK);
    ck_assert(length == stream.length && back_size == size && memcmp(back, bytes, size) == 0);
    buffer_free(&tokens);
    buffer_free(&stream);
    return length;
}

START_TEST(bitmaps_of_every_kind_come_back)
{
    static uint8_t bytes[MOST];
    struct rng rng = rng_seeded(8);
    for (size_t round = 0; round < 400; round++) {
        const size_t row_size = round % 40 ? 1 + rng_below(&rng, 300) : 32700 + rng_below(&rng, 140);
        const size_t size = round % 5 ? 1 + rng_below(&rng, 3000) : MOST, noise = 1 + rng_below(&rng, 400);
        for (size_t i = 0; i < size; i++) {
            const size_t back = round % 3 ? row_size : 1;
            bytes[i] = i < back || rng_below(&rng, noise) == 0 ? (uint8_t)rng_below(&rng, 256) : bytes[i - back];
        }
        (void)round_trip(bytes, size, row_size);
    }
}
END_TEST

START_TEST(blank_and_repeated_rows_cost_little)
{
    static uint8_t bytes[MOST];
    ck_assert_uint_lt(round_trip(bytes, MOST, 100), 150);
    for (size_t i = 0; i < MOST; i++)
        bytes[i] = (uint8_t)(i % 100 * 7);
    ck_assert_uint_lt(round_trip(bytes, MOST, 100), 500);
}
END_TEST

START_TEST(a_code_is_complete_and_keeps_to_its_longest_length)
{
    uint32_t uses[30] = {1, 1};
    for (size_t i = 2; i < COUNT(uses); i++)
        uses[i] = uses[i - 1] + uses[i - 2]; /* the deepest tree there is */
    struct huffman_code codes[COUNT(uses)];
    huffman_build(uses, COUNT(uses), (unsigned)_i, codes);
    unsigned room = 0;
    for (size_t i = 0; i < COUNT(uses); i++) {
        ck_assert(codes[i].length >= 1 && codes[i].length <= _i);
        room += 1U << (_i - codes[i].length);
    }
    ck_assert_uint_eq(room, 1U << _i);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("deflate");
    TCase *cases = tcase_create("deflate");
    tcase_add_test(cases, bitmaps_of_every_kind_come_back);
    tcase_add_test(cases, blank_and_repeated_rows_cost_little);
    tcase_add_loop_test(cases, a_code_is_complete_and_keeps_to_its_longest_length, 7, HUFFMAN_LONGEST + 1);
    suite_add_tcase(suite, cases);
    return suite;
}
