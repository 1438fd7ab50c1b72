/* Data Matrix's search against one that tries every segment of every mode, and against zint's and libdmtx's sizes. */
#include "datamatrix/datamatrix.h"
#include "matrix_checks.h"

#include <dmtx.h>
#include <string.h>

enum { LONGEST = 700 };

static bool among(dp_token token, const char *characters)
{
    return token > 0 && token < 128 && strchr(characters, (int)token);
}

#define DIGITS "0123456789"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* 0 if the mode lacks the token. */
static size_t values_of(enum dotpitch_datamatrix_mode mode, dp_token token)
{
    const char *basic = mode == DOTPITCH_DATAMATRIX_C40 ? " " DIGITS CAPITALS : " " DIGITS "abcdefghijklmnopqrstuvwxyz";
    if (mode == DOTPITCH_DATAMATRIX_X12)
        return among(token, "\r*> " DIGITS CAPITALS);
    if (mode == DOTPITCH_DATAMATRIX_EDIFACT)
        return token >= 32 && token <= 94;
    if (mode == DOTPITCH_DATAMATRIX_BASE256)
        return token < 256;
    if (token >= 256)
        return token == DP_FNC1 ? 2 : 0;
    return (token >= 128 ? 2U : 0U) + (among(token % 128, basic) ? 1U : 2U);
}

/* Where a segment that starts at codeword `used` leaves a reader back in ASCII; SIZE_MAX if it cannot end here. */
static size_t after_segment(enum dotpitch_datamatrix_mode mode, size_t used, size_t values, bool last, size_t capacity)
{
    used++;
    if (mode == DOTPITCH_DATAMATRIX_BASE256)
        return used + values + (values < 250 || (last && used + 1 + values == capacity) ? 1 : 2);
    if (mode == DOTPITCH_DATAMATRIX_EDIFACT) {
        used += values / 4 * 3;
        if (used + 3 > capacity)
            return values % 4 ? SIZE_MAX : used;
        return used + (6 * (values % 4 + 1) + 7) / 8;
    }
    if (values % 3 == 1 || (values % 3 == 2 && (!last || mode == DOTPITCH_DATAMATRIX_X12)))
        return SIZE_MAX;
    used += (values + 1) / 3 * 2;
    return used + 1 >= capacity ? used : used + 1;
}

static void lower(size_t *best, size_t used)
{
    *best = used < *best ? used : *best;
}

static bool fits(const dp_token *tokens, size_t count, size_t capacity)
{
    size_t used[LONGEST + 1];
    for (size_t i = 0; i <= count; i++)
        used[i] = i ? SIZE_MAX : 0;
    for (size_t start = 0; start < count; start++) {
        const dp_token token = tokens[start];
        lower(&used[start + 1], used[start] + (token >= 128 && token != DP_FNC1 ? 2 : 1));
        if (start + 1 < count && among(token, DIGITS) && among(tokens[start + 1], DIGITS))
            lower(&used[start + 2], used[start] + 1);
        for (enum dotpitch_datamatrix_mode mode = DOTPITCH_DATAMATRIX_C40; mode <= DOTPITCH_DATAMATRIX_BASE256;
             mode++) {
            size_t values = 0;
            for (size_t end = start + 1; end <= count && values_of(mode, tokens[end - 1]); end++) {
                values += values_of(mode, tokens[end - 1]);
                lower(&used[end], after_segment(mode, used[start], values, end == count, capacity));
            }
        }
    }
    return used[count] <= capacity;
}

/* The length that the search claims is the least that fits, and the codewords written for it are no more. */
static void assert_shortest(const dp_token *tokens, size_t count)
{
    const struct dp_input input = {tokens, count};
    dp_route routes[LONGEST + 1];
    const struct dp_dm_ending ending = dp_dm_search(&input, routes).tight;
    ck_assert(fits(tokens, count, ending.length) && !fits(tokens, count, ending.length - 1));

    struct dp_dm_segment segments[LONGEST];
    uint8_t words[DP_DM_MOST_DATA];
    struct dp_dm_writer writer = {.words = words, .capacity = ending.length};
    const size_t first = dp_dm_trace(routes, &ending, segments, count);
    dp_dm_write_segments(&writer, &input, segments + first, count - first);
    ck_assert_uint_eq(writer.count, ending.length);
}

START_TEST(is_shortest_for_every_short_string)
{
    static const dp_token alphabet[] = {'1', 'A', 'a', '*', '^', 0xC1};
    dp_token tokens[6];
    for (size_t count = 1, strings = DP_COUNT(alphabet); count <= DP_COUNT(tokens); count++) {
        for (size_t string = 0; string < strings; string++) {
            for (size_t i = 0, rest = string; i < count; i++, rest /= DP_COUNT(alphabet))
                tokens[i] = alphabet[rest % DP_COUNT(alphabet)];
            assert_shortest(tokens, count);
        }
        strings *= DP_COUNT(alphabet);
    }
}
END_TEST

START_TEST(is_shortest_for_mixed_data)
{
    struct rng rng = rng_seeded(1);
    for (int round = 0; round < 6000; round++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, 40), 14);
        dp_token tokens[LONGEST];
        for (size_t i = 0; i < sample.length; i++)
            tokens[i] = rng_below(&rng, 30) ? sample.bytes[i] : rng_below(&rng, 3) ? DP_FNC1 : DP_ECI + 26;
        assert_shortest(tokens, sample.length);
    }
}
END_TEST

START_TEST(is_shortest_where_a_byte_run_needs_a_longer_length)
{
    struct rng rng = rng_seeded(2);
    for (int round = 0; round < 60; round++) {
        dp_token tokens[LONGEST];
        size_t count = 0;
        for (unsigned runs = rng_between(&rng, 1, 2); runs > 0; runs--) {
            for (unsigned left = rng_below(&rng, 7); left > 0; left--)
                tokens[count++] = rng_below(&rng, 4) ? '7' : 0xFF;
            for (unsigned left = rng_between(&rng, 244, 252); left > 0; left--)
                tokens[count++] = 0xFF;
        }
        for (unsigned left = rng_below(&rng, 3); left > 0; left--)
            tokens[count++] = '7';
        assert_shortest(tokens, count);
    }
}
END_TEST

START_TEST(is_never_larger_than_zint)
{
    static const struct {
        const char *options;
        int zint_option;
    } shapes[] = {{"shape=square", DM_SQUARE}, {"shape=any", 0}, {"shape=any dmre", DM_DMRE}};
    struct rng rng = rng_seeded(3);
    for (int round = 0; round < 5000; round++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, round % 20 ? 70 : 1400), 30);
        ck_assert_uint_le(area_of(encode(&sample, options_of(DOTPITCH_DATAMATRIX, "%s", shapes[_i].options))),
                          area_of(zint_encode(zint_new(BARCODE_DATAMATRIX, -1, 0, shapes[_i].zint_option), &sample)));
    }
}
END_TEST

/* SIZE_MAX if libdmtx finds no room. */
static size_t libdmtx_area(struct sample *sample, int size)
{
    DmtxEncode *encoder = dmtxEncodeCreate();
    dmtxEncodeSetProp(encoder, DmtxPropScheme, DmtxSchemeAutoBest);
    dmtxEncodeSetProp(encoder, DmtxPropSizeRequest, size);
    dmtxEncodeSetProp(encoder, DmtxPropModuleSize, 1);
    const bool made = dmtxEncodeDataMatrix(encoder, (int)sample->length, sample->bytes) == DmtxPass;
    const size_t area = made ? (size_t)(encoder->region.symbolRows * encoder->region.symbolCols) : SIZE_MAX;
    dmtxEncodeDestroy(&encoder);
    return area;
}

START_TEST(is_never_larger_than_libdmtx)
{
    struct rng rng = rng_seeded(4);
    int compared = 0;
    for (int round = 0; round < 2000; round++) {
        struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, 45), 20);
        const size_t theirs = libdmtx_area(&sample, _i ? DmtxSymbolRectAuto : DmtxSymbolSquareAuto);
        compared += theirs != SIZE_MAX;
        ck_assert_msg(area_of(encode(&sample, options_of(DOTPITCH_DATAMATRIX, "shape=%s", _i ? "rect" : "square"))) <=
                          theirs,
                      "larger for %s", sample.bytes);
    }
    ck_assert_int_gt(compared, 1900);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("datamatrix_shortest");
    TCase *tests = tcase_create("length");
    tcase_add_test(tests, is_shortest_for_every_short_string);
    tcase_add_test(tests, is_shortest_for_mixed_data);
    tcase_add_test(tests, is_shortest_where_a_byte_run_needs_a_longer_length);
    tcase_add_loop_test(tests, is_never_larger_than_zint, 0, 3);
    tcase_add_loop_test(tests, is_never_larger_than_libdmtx, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}
