/* The shortest streams of Aztec and JAB Code, against a search that tries every code of their tables in turn. */
#include "aztec/aztec.h"
#include "jab/jab.h"
#include "support/rng.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { MODES = 6, MOST_TOKENS = 9000, NO_WAY = 1 << 24 };

/* Single codes only: sequences of latches are left to the search. */
struct rules {
    const char *characters[MODES];
    unsigned bits[MODES], latch[MODES][MODES], shift[MODES][MODES], byte_shift[MODES];
    unsigned short_run, short_bits, long_run, long_bits;
    unsigned pair_mode;
    const char *pairs;
};

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define SMALL "abcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"

/* clang-format off */
static const struct rules aztec = { /* upper, lower, mixed, punctuation, digit */
    {" " CAPITALS, " " SMALL, " \x01\x02\x03\x04\x05\x06\x07\x08\x09\x0A\x0B\x0C\x0D\x1B\x1C\x1D\x1E\x1F@\\^_`|~\x7F",
     "\r!\"#$%&'()*+,-./:;<=>?[]{}", " ,." DIGITS, ""},
    .bits = {5, 5, 5, 5, 4},
    .latch = {{0, 5, 5, 0, 5}, {0, 0, 5, 0, 5}, {5, 5, 0, 5, 0}, {5}, {4}},
    .shift = {{0, 0, 0, 5}, {5, 0, 0, 5}, {0, 0, 0, 5}, {0}, {4, 0, 0, 4}},
    .byte_shift = {5, 5, 5},
    .short_run = 31, .short_bits = 5, .long_run = 2078, .long_bits = 16,
    .pair_mode = 3, .pairs = "\r\n. , : ",
};

static const struct rules jab = { /* upper, lower, numeric, alphanumeric, punctuation, mixed */
    {" " CAPITALS, " " SMALL, " ,." DIGITS, " " DIGITS CAPITALS SMALL, "!\"$%&'(),-./:;?@",
     "\t\n\r#*+<=>[\\]^_`{|}~\244\247\304\326\334\337\344\366\374"},
    .bits = {5, 5, 4, 6, 4, 5},
    .latch = {{0, 5, 5, 5}, {7, 0, 5, 5}, {4, 6}, {8}},
    .shift = {{0, 0, 0, 0, 5, 7}, {5, 0, 0, 0, 5, 7}, {6, 0, 0, 0, 4, 6}, {0, 0, 0, 0, 8, 8}},
    .byte_shift = {7, 7, 6, 8},
    .short_run = 15, .short_bits = 4, .long_run = 8207, .long_bits = 17,
    .pair_mode = 5, .pairs = ". , : ",
};
/* clang-format on */

struct trial {
    const struct rules *rules;
    const dp_token *tokens;
    size_t count;
    unsigned rest[MOST_TOKENS + 1][MODES]; /* the fewest bits from each position and mode to the end */
};

static unsigned least(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

/* The fewest bits to the end, starting with one value of `used` and going on in `mode`. */
static unsigned by_value(const struct trial *trial, size_t at, unsigned used, unsigned mode)
{
    const struct rules *rules = trial->rules;
    const dp_token token = trial->tokens[at];
    unsigned best = NO_WAY;
    if (token > 0 && dp_is_byte(token) && strchr(rules->characters[used], (int)token))
        best = trial->rest[at + 1][mode];
    if (used == rules->pair_mode && !dp_is_byte(token)) {
        const int digits = token == DP_FNC1 ? 0 : snprintf(NULL, 0, "%u", dp_eci_number(token));
        best = 3 + 4 * (unsigned)digits + trial->rest[at + 1][mode];
    }
    for (const char *pair = rules->pairs; used == rules->pair_mode && at + 1 < trial->count && *pair; pair += 2)
        if (token == (dp_token)pair[0] && trial->tokens[at + 1] == (dp_token)pair[1])
            best = least(best, trial->rest[at + 2][mode]);
    return rules->bits[used] + best;
}

static unsigned without_latch(const struct trial *trial, size_t at, unsigned mode)
{
    const struct rules *rules = trial->rules;
    unsigned best = by_value(trial, at, mode, mode);
    for (unsigned used = 0; used < MODES; used++)
        if (rules->shift[mode][used])
            best = least(best, rules->shift[mode][used] + by_value(trial, at, used, mode));
    for (unsigned run = 1; rules->byte_shift[mode] && run <= rules->long_run && at + run <= trial->count &&
                           dp_is_byte(trial->tokens[at + run - 1]);
         run++) {
        const unsigned length_bits = run <= rules->short_run ? rules->short_bits : rules->long_bits;
        best = least(best, rules->byte_shift[mode] + length_bits + 8 * run + trial->rest[at + run][mode]);
    }
    return best;
}

static unsigned fewest_bits(const struct rules *rules, const dp_token *tokens, size_t count)
{
    static struct trial trial;
    trial.rules = rules;
    trial.tokens = tokens;
    trial.count = count;
    memset(trial.rest[count], 0, sizeof trial.rest[count]);
    for (size_t at = count; at-- > 0;) {
        unsigned *rest = trial.rest[at];
        for (unsigned mode = 0; mode < MODES; mode++)
            rest[mode] = without_latch(&trial, at, mode);
        for (unsigned round = 0; round < MODES; round++)
            for (unsigned from = 0; from < MODES; from++)
                for (unsigned to = 0; to < MODES; to++)
                    if (rules->latch[from][to])
                        rest[from] = least(rest[from], rules->latch[from][to] + rest[to]);
    }
    return trial.rest[0][0];
}

static void assert_shortest(const struct rules *rules, const dp_token *tokens, size_t count)
{
    const struct dp_input input = {tokens, count};
    struct dp_bit_writer stream;
    ck_assert(rules == &jab ? dp_jab_encodation(&input, &stream)
                            : dp_aztec_encodation(&input, &(struct dotpitch_part){0}, &stream));
    free(stream.bytes);
    ck_assert_uint_eq(stream.at, fewest_bits(rules, tokens, count));
}

static const struct rules *const both[] = {&aztec, &jab};

/* One of each kind that either table tells apart. Only Aztec Code takes the last two. */
static const dp_token kinds[] = {'A', 'a', '1', ' ', '.', ':', '!', '#', '\r', '\n', 0xFF, DP_FNC1, DP_ECI + 26};

static size_t kind_count(const struct rules *rules)
{
    return DP_COUNT(kinds) - (rules == &jab ? 2 : 0);
}

START_TEST(every_short_input_is_shortest)
{
    const size_t base = kind_count(both[_i]);
    dp_token tokens[4];
    for (size_t count = 1, inputs = base; count <= DP_COUNT(tokens); count++, inputs *= base)
        for (size_t number = 0; number < inputs; number++) {
            for (size_t i = 0, rest = number; i < count; i++, rest /= base)
                tokens[i] = kinds[rest % base];
            assert_shortest(both[_i], tokens, count);
        }
    for (dp_token byte = 0; byte <= UINT8_MAX; byte++)
        assert_shortest(both[_i], (const dp_token[]){byte, byte, byte}, 3);
}
END_TEST

START_TEST(random_inputs_are_shortest)
{
    struct rng rng = rng_seeded(1);
    dp_token tokens[150];
    for (int round = 0; round < 1500; round++) {
        const size_t count = rng_between(&rng, 5, DP_COUNT(tokens)), binary_percent = rng_below(&rng, 90);
        const size_t repeats = rng_between(&rng, 1, 5), used = kind_count(both[round % 2 ? _i : 1]);
        dp_token token = 'A';
        for (size_t i = 0; i < count; i++) {
            if (rng_below(&rng, repeats) == 0)
                token = rng_below(&rng, 100) < binary_percent ? 0x80 : kinds[rng_below(&rng, used)];
            tokens[i] = token;
        }
        assert_shortest(both[_i], tokens, count);
    }
}
END_TEST

/* A digit now and then makes some places better than others for starting the second run. */
START_TEST(bytes_beyond_the_longest_run_are_shortest)
{
    static dp_token tokens[MOST_TOKENS];
    struct rng rng = rng_seeded(2);
    const struct rules *rules = both[_i];
    for (size_t i = 0; i < MOST_TOKENS; i++)
        tokens[i] = rng_below(&rng, 8) ? 0x80 : '1';
    assert_shortest(rules, tokens, rules->long_run + rules->short_run + 2);
    for (size_t count = rules->long_run - 1; rules == &aztec && count < rules->long_run + 4; count++)
        assert_shortest(rules, tokens, count);
}
END_TEST

/* The example of ISO/IEC 24778, 16.5. */
START_TEST(the_standards_example_has_its_bits)
{
    const char *bits = "11111000011011011000000000000011001111110000110110110";
    const struct dp_input input = {(const dp_token[]){182, DP_ECI + 7, 182}, 3};
    struct dp_bit_writer stream;
    ck_assert(dp_aztec_encodation(&input, &(struct dotpitch_part){0}, &stream));
    ck_assert_uint_eq(stream.at, strlen(bits));
    for (size_t i = 0; i < stream.at; i++)
        ck_assert_uint_eq(dp_get_bits(stream.bytes, i, 1), bits[i] == '1');
    free(stream.bytes);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("code sets");
    TCase *tests = tcase_create("shortest streams");
    tcase_add_loop_test(tests, every_short_input_is_shortest, 0, DP_COUNT(both));
    tcase_add_loop_test(tests, random_inputs_are_shortest, 0, DP_COUNT(both));
    tcase_add_loop_test(tests, bytes_beyond_the_longest_run_are_shortest, 0, DP_COUNT(both));
    tcase_add_test(tests, the_standards_example_has_its_bits);
    suite_add_tcase(suite, tests);
    return suite;
}
