/* QR Code as zxing reads it, as zint draws it, and against a search that tries every segment. */
#include "matrix_checks.h"
#include "qr/qr.h"

#include <string.h>

#define OPTIONS(...) options_of(DOTPITCH_QR, __VA_ARGS__)

/* zint numbers the levels as enum dotpitch_qr_level does. */
static struct zint_symbol *zint_qr(int level, int version)
{
    return zint_new(BARCODE_QRCODE, level, version, 0);
}

static struct dotpitch_options options_at(int level, int version)
{
    return (struct dotpitch_options){DOTPITCH_QR, .qr = {(enum dotpitch_qr_level)level, (unsigned)version}};
}

static size_t data_words(int level, int version)
{
    return dp_qr_blocks((struct dp_qr_format){(unsigned)version, (enum dotpitch_qr_level)level}).data_words;
}

/* ---- Versions, levels and masks ---- */

START_TEST(every_version_has_zints_modules_and_capacity)
{
    static const char *const alphabets[] = {"0123456789", "AZ $%*+-./:", "az\x80\xFF"};
    struct rng rng = rng_seeded((uint64_t)_i);
    for (int level = DOTPITCH_QR_L; level <= DOTPITCH_QR_H; level++) {
        const size_t words = data_words(level, _i), most_bytes = words - (_i < 10 ? 2 : 3);
        struct sample sample = {.length = rng_between(&rng, 1, (unsigned)most_bytes)};
        rng_fill(&rng, sample.bytes, sample.length, alphabets[(level + _i) % 3]);
        assert_same_modules(encode(&sample, options_at(level, _i)), zint_encode(zint_qr(level, _i), &sample));

        sample = sample_repeating("bytes", most_bytes);
        assert_same_modules(encode(&sample, options_at(level, 0)), zint_encode(zint_qr(level, _i), &sample));

        char need[80];
        sample = sample_repeating("bytes", most_bytes + 1);
        (void)snprintf(need, sizeof need, "holds %zu codewords; this data needs %zu", words, words + 1);
        assert_refused(&sample, options_at(level, _i), DOTPITCH_ERROR_TOO_LONG, need);
    }
}
END_TEST

START_TEST(every_version_reads_back)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    for (int level = DOTPITCH_QR_L; level <= DOTPITCH_QR_H; level++) {
        const struct sample sample = sample_mixed(&rng, data_words(level, _i) - 3, 30);
        struct dotpitch_symbol *symbol = encode(&sample, options_at(level, _i));
        ck_assert(symbol->rows == 17 + 4 * (size_t)_i && symbol->quiet.top == 4 && symbol->quiet.right == 4);
        assert_reads_back(symbol, &sample, "]Q1");
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(chooses_zints_mask)
{
    struct rng rng = rng_seeded(1);
    for (int round = 0; round < 1000; round++) {
        struct sample sample = {.length = rng_between(&rng, 1, round % 4 ? 60 : 500)};
        rng_fill(&rng, sample.bytes, sample.length, round % 2 ? "az\xFF" : "0");
        assert_same_modules(encode(&sample, OPTIONS(" ")), zint_encode(zint_qr(DOTPITCH_QR_M, 0), &sample));
    }
}
END_TEST

START_TEST(takes_a_fixed_mask)
{
    const struct sample sample = sample_of("masked");
    struct dotpitch_symbol *symbol = encode(&sample, OPTIONS("mask=%d ecc=Q size=73x73", _i));
    char description[64];
    (void)snprintf(description, sizeof description, "version 14, level Q, mask %d", _i);
    ck_assert_str_eq(symbol->description, description);
    assert_same_modules(symbol, zint_encode(zint_new(BARCODE_QRCODE, DOTPITCH_QR_Q, 14, (_i + 1) << 8), &sample));
}
END_TEST

static const struct {
    const char *pattern;
    size_t most;
} limits[] = {{"0123456789", 7089}, {"LETTERS", 4296}, {"bytes", 2953}};

START_TEST(reaches_the_standards_limits)
{
    struct sample sample = sample_repeating(limits[_i].pattern, limits[_i].most + 1);
    assert_refused(&sample, OPTIONS("ecc=l"), DOTPITCH_ERROR_TOO_LONG, "holds 2956 codewords; this data needs 2957");
    sample.length--;
    struct dotpitch_symbol *symbol = encode(&sample, OPTIONS("ecc=l"));
    assert_reads_back(symbol, &sample, "]Q1");
    dotpitch_symbol_free(symbol);
}
END_TEST

/* ---- Segments ---- */

enum { LONGEST = 60 };

static size_t fewest_bits(const struct sample *sample, int length_class)
{
    static const size_t length_bits[3][3] = {{10, 9, 8}, {12, 11, 16}, {14, 13, 16}};
    size_t from[LONGEST + 1] = {0};
    for (size_t start = sample->length; start-- > 0;) {
        const char *rest = (const char *)sample->bytes + start;
        const size_t longest[] = {strspn(rest, "0123456789"),
                                  strspn(rest, "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:"),
                                  sample->length - start};
        from[start] = SIZE_MAX;
        for (size_t mode = 0; mode < 3; mode++) {
            for (size_t n = 1; n <= longest[mode]; n++) {
                const size_t data_bits[] = {n / 3 * 10 + (n % 3 ? 3 * (n % 3) + 1 : 0), n / 2 * 11 + n % 2 * 6, 8 * n};
                const size_t bits = 4 + length_bits[length_class][mode] + data_bits[mode] + from[start + n];
                from[start] = bits < from[start] ? bits : from[start];
            }
        }
    }
    return from[0];
}

START_TEST(segments_are_shortest)
{
    static const int versions[] = {9, 10, 27};
    const struct dotpitch_options options = options_at(DOTPITCH_QR_L, versions[_i]);
    struct rng rng = rng_seeded(2);
    for (int round = 0; round < 4000; round++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, LONGEST), 16);
        dp_token tokens[LONGEST];
        for (size_t i = 0; i < sample.length; i++)
            tokens[i] = sample.bytes[i];
        struct dp_qr_data data = {0};
        struct dotpitch_error error;
        ck_assert_int_eq(dp_qr_encodation(&(struct dp_input){tokens, sample.length}, &options, 0, &data, &error),
                         DOTPITCH_OK);
        ck_assert_uint_eq(data.bits, fewest_bits(&sample, _i));
    }
}
END_TEST

START_TEST(is_never_larger_than_zint)
{
    struct rng rng = rng_seeded(3);
    for (int round = 0; round < 1500; round++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, round % 20 ? 120 : 1200), 30);
        const int level = DOTPITCH_QR_L + round % 4;
        ck_assert_uint_le(area_of(encode(&sample, options_at(level, 0))),
                          area_of(zint_encode(zint_qr(level, 0), &sample)));
    }
}
END_TEST

/* ---- ECI and Kanji ---- */

START_TEST(eci_numbers_have_zints_modules)
{
    static const int numbers[] = {3, 127, 128, 16383, 16384, 999999};
    for (size_t i = 0; i < DP_COUNT(numbers); i++) {
        struct sample sample = sample_of("{0}text");
        struct zint_symbol *zint = zint_qr(DOTPITCH_QR_M, 0);
        zint->eci = numbers[i];
        sample.marks[0].eci = (uint32_t)numbers[i];
        assert_same_modules(encode(&sample, OPTIONS(" ")), zint_encode(zint, &sample));
    }
}
END_TEST

START_TEST(ecis_read_back)
{
    struct rng rng = rng_seeded(4);
    for (int round = 0; round < 100; round++) {
        struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, 60), 20);
        sample_add_marks(&sample, &rng, DOTPITCH_MARK_ECI, 0);
        struct dotpitch_symbol *symbol = encode(&sample, OPTIONS(" "));
        assert_reads_back(symbol, &sample, "]Q1");
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(kanji_mode_needs_the_shift_jis_eci)
{
    struct sample sample = sample_repeating("\x93\x5F\xE4\xAA", 2 * (size_t)1816);
    assert_refused(&sample, OPTIONS("ecc=l"), DOTPITCH_ERROR_TOO_LONG, "needs 3635");
    sample.marks[sample.mark_count++] = (struct dotpitch_mark){0, DOTPITCH_MARK_ECI, 20};
    struct dotpitch_symbol *symbol = encode(&sample, OPTIONS("ecc=l"));
    ck_assert_mem_eq(assert_reads_back(symbol, &sample, "]Q1")->text, "点茗", strlen("点茗"));
    dotpitch_symbol_free(symbol);
}
END_TEST

/* The bytes on either side of each limit of Kanji mode, in any order. */
START_TEST(kanji_mode_changes_no_byte)
{
    struct rng rng = rng_seeded(5);
    for (int round = 0; round < 200; round++) {
        struct sample sample = sample_of("{20}");
        for (unsigned left = rng_between(&rng, 1, 30); left > 0; left--) {
            const bool odd = rng_below(&rng, 6) == 0;
            rng_fill(&rng, sample.bytes + sample.length++, 1, odd ? "\x80\xA0\xDF\xEB\xEC\xFC" : "\x81\x9F\xE0\xEB");
            rng_fill(&rng, sample.bytes + sample.length++, 1, odd ? "9\x3F\x7F\xC0\xFD\xFF" : "\x40Z\x7E\x80\xBF\xFC");
        }
        sample.length -= rng_below(&rng, 2);
        struct dotpitch_symbol *symbol = encode(&sample, OPTIONS(" "));
        assert_reads_back(symbol, &sample, "]Q1");
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

/* ---- FNC1 and Structured Append ---- */

static const struct {
    const char *data, *identifier;
} flags[] = {
    {"~12~34", "]Q3"}, {"{26}~12~34", "]Q3"}, {"~{26}12~34", "]Q3"}, {"37~AB~CD%EF", "]Q5"}, {"05~1", "]Q5"},
    {"a~12~b", "]Q5"}, {"Z~", "]Q5"},         {"ABC%DEF%%", "]Q1"},  {"~ABC\035DEF", "]Q3"},
};

START_TEST(fnc1_sets_the_identifier)
{
    const struct sample sample = sample_of(flags[_i].data);
    struct dotpitch_symbol *symbol = encode(&sample, OPTIONS(" "));
    assert_reads_back(symbol, &sample, flags[_i].identifier);
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(percent_signs_and_separators_stay_apart)
{
    struct rng rng = rng_seeded(6);
    for (int round = 0; round < 300; round++) {
        struct sample sample = sample_of("~");
        sample.length = rng_between(&rng, 1, 50);
        rng_fill(&rng, sample.bytes, sample.length, "ABCDE1%%");
        sample_add_marks(&sample, &rng, DOTPITCH_MARK_FNC1, 0);
        struct dotpitch_symbol *symbol = encode(&sample, OPTIONS(" "));
        assert_reads_back(symbol, &sample, "]Q3");
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(percent_is_doubled_only_to_save_a_version)
{
    const struct dp_input input = {(const dp_token[]){DP_FNC1, 'A', 'B', 'C', '%', 'D', 'E', 'F', 'G'}, 9};
    const struct dotpitch_options options = options_at(_i ? DOTPITCH_QR_H : DOTPITCH_QR_L, 0);
    struct dp_qr_data data = {0};
    struct dotpitch_error error;
    ck_assert_int_eq(dp_qr_encodation(&input, &options, 0, &data, &error), DOTPITCH_OK);
    ck_assert_uint_eq(data.format.version, 1);
    ck_assert_uint_eq(data.words[0], _i ? 0x52 : 0x54); /* FNC1, then alphanumeric or byte mode */
}
END_TEST

START_TEST(gs1_has_zints_modules)
{
    const struct sample sample = sample_of("[01]09501101530003[10]abc[21]xyz");
    struct zint_symbol *zint = zint_qr(DOTPITCH_QR_M, 0);
    zint->input_mode = GS1_MODE;
    assert_same_modules(encode(&sample, OPTIONS("gs1")), zint_encode(zint, &sample));
}
END_TEST

START_TEST(structured_append_has_zints_modules)
{
    const struct sample sample = sample_of("{26}part");
    for (int index = 1; index <= _i; index++) {
        struct zint_symbol *zint = zint_qr(DOTPITCH_QR_M, 0);
        zint->eci = 26;
        zint->structapp = (struct zint_structapp){index, _i, "201"};
        assert_same_modules(encode(&sample, OPTIONS("part=%d/%d id=201", index, _i)), zint_encode(zint, &sample));
    }
}
END_TEST

/* ---- Refusals ---- */

START_TEST(refuses_bad_options_and_stray_fnc1)
{
    const struct sample sample = sample_of("ABC~DEF");
    assert_refused(&sample, OPTIONS(" "), DOTPITCH_ERROR_DATA, "use GS");
    assert_refused(&sample, OPTIONS("part=1/2 id=256"), DOTPITCH_ERROR_OPTION, "0 to 255, not '256'");
    const struct dotpitch_qr_options groups[] = {{.level = 5}, {.version = 41}, {.fixed_mask = true, .mask = 8}};
    for (size_t i = 0; i < DP_COUNT(groups); i++)
        assert_refused(&sample, (struct dotpitch_options){DOTPITCH_QR, .qr = groups[i]}, DOTPITCH_ERROR_OPTION, "QR");

    static const char *const values[][2] = {{"ecc", "x"},      {"version", "0"},  {"version", "41"},  {"mask", "8"},
                                            {"size", "22x22"}, {"size", "21x25"}, {"size", "181x181"}};
    struct dotpitch_options options = OPTIONS(" ");
    for (size_t i = 0; i < DP_COUNT(values); i++)
        ck_assert_int_eq(dotpitch_set_option(&options, values[i][0], values[i][1], NULL), DOTPITCH_ERROR_OPTION);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("qr");
    TCase *tests = tcase_create("symbols");
    tcase_add_loop_test(tests, every_version_has_zints_modules_and_capacity, 1, DP_QR_VERSIONS + 1);
    tcase_add_loop_test(tests, every_version_reads_back, 1, DP_QR_VERSIONS + 1);
    tcase_add_test(tests, chooses_zints_mask);
    tcase_add_loop_test(tests, takes_a_fixed_mask, 0, DP_QR_MASKS);
    tcase_add_loop_test(tests, reaches_the_standards_limits, 0, DP_COUNT(limits));
    tcase_add_loop_test(tests, segments_are_shortest, 0, 3);
    tcase_add_test(tests, is_never_larger_than_zint);
    tcase_add_test(tests, eci_numbers_have_zints_modules);
    tcase_add_test(tests, ecis_read_back);
    tcase_add_test(tests, kanji_mode_needs_the_shift_jis_eci);
    tcase_add_test(tests, kanji_mode_changes_no_byte);
    tcase_add_loop_test(tests, fnc1_sets_the_identifier, 0, DP_COUNT(flags));
    tcase_add_test(tests, percent_signs_and_separators_stay_apart);
    tcase_add_loop_test(tests, percent_is_doubled_only_to_save_a_version, 0, 2);
    tcase_add_test(tests, gs1_has_zints_modules);
    tcase_add_loop_test(tests, structured_append_has_zints_modules, 2, 17);
    tcase_add_test(tests, refuses_bad_options_and_stray_fnc1);
    suite_add_tcase(suite, tests);
    return suite;
}
