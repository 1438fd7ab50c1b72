/* Micro QR, rMQR, MicroPDF417, Compact PDF417, and Kanji mode. */
#include "engine/everyday.h"
#include "linear/alphabet.h"

#define KANJI "\x93\x5F\xE4\xAA" /* the standard's example, in Shift JIS */

static const struct dotpitch_mark kanji_mark = {0, DOTPITCH_MARK_KANJI, 0};

/* Each of these has one shortest encodation, so the modules must be zint's. */
static const char *const alphabets[] = {DP_DIGITS, DP_CAPITALS, "abcdefxyz"};

/* Lengthens the data until it no longer fits, which must be where zint stops too. Returns the most that fit. */
static size_t fill_like_zint(struct dotpitch_options options, struct zint_request request, const char *alphabet,
                             size_t first, const char *identifier)
{
    struct rng rng = rng_seeded(first);
    struct dotpitch_symbol *full = NULL, *symbol;
    char fitting[512] = "";
    for (size_t length = first;; length++) {
        const struct dotpitch_message message = message_of(random_text(&rng, alphabet, length));
        if (dotpitch_encode(&message, &options, &symbol, NULL) != DOTPITCH_OK) {
            ck_assert_msg(!zint_encode(request, message), "zint holds %zu of %s", length, alphabet);
            break;
        }
        must_equal_zint(symbol, request, message);
        memcpy(fitting, message.bytes, length + 1);
        dotpitch_symbol_free(full);
        full = symbol;
    }
    if (full)
        must_read(full, identifier, message_of(fitting));
    dotpitch_symbol_free(full);
    return strlen(fitting);
}

static size_t fill_with_kanji(struct dotpitch_options options)
{
    uint8_t bytes[256];
    struct dotpitch_message message = {bytes, 0, &kanji_mark, 1};
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)KANJI[i % 4];
    for (struct dotpitch_symbol *symbol;; dotpitch_symbol_free(symbol)) {
        message.length += 2;
        if (dotpitch_encode(&message, &options, &symbol, NULL) != DOTPITCH_OK)
            break;
    }
    message.length -= 2;
    if (message.length) {
        struct dotpitch_symbol *full = must_encode(options, message);
        ck_assert_mem_eq(must_read(full, "]Q1", message)->text, "点", strlen("点"));
        dotpitch_symbol_free(full);
    }
    return message.length / 2;
}

/* ISO/IEC 18004, Table 7. */
static const struct {
    int version, level;
    size_t capacities[4];
} micro_sizes[] = {{1, 1, {5, 0, 0, 0}},   {2, 1, {10, 6, 0, 0}},   {2, 2, {8, 5, 0, 0}},    {3, 1, {23, 14, 9, 6}},
                   {3, 2, {18, 11, 7, 4}}, {4, 1, {35, 21, 15, 9}}, {4, 2, {30, 18, 13, 8}}, {4, 3, {21, 13, 9, 5}}};

START_TEST(micro_qr_has_the_standard_capacities)
{
    const int version = micro_sizes[_i].version, level = micro_sizes[_i].level;
    const struct dotpitch_options options = options_of("microqr version=M%d ecc=%c", version, "lmq"[level - 1]);
    const struct zint_request request = {BARCODE_MICROQR, level, .option_2 = version};
    for (size_t i = 0; i < DP_COUNT(alphabets); i++)
        ck_assert_uint_eq(fill_like_zint(options, request, alphabets[i], 1, "]Q1"), micro_sizes[_i].capacities[i]);
    ck_assert_uint_eq(fill_with_kanji(options), micro_sizes[_i].capacities[3]);
}
END_TEST

START_TEST(every_rmqr_size_equals_zint)
{
    for (int version = 1; version <= 32; version++)
        for (int high = 0; high < 2; high++) {
            const struct dotpitch_options options = options_of("rmqr version=%d ecc=%c", version, "mh"[high]);
            const struct zint_request request = {BARCODE_RMQR, high ? 4 : 2, .option_2 = version};
            for (size_t i = 0; i < DP_COUNT(alphabets); i++)
                ck_assert_uint_gt(fill_like_zint(options, request, alphabets[i], 1, "]Q1"), 0);
            ck_assert_uint_gt(fill_with_kanji(options), 0);
        }
}
END_TEST

START_TEST(the_default_size_and_level_are_zints)
{
    const struct zint_request micro = {BARCODE_MICROQR, .option_1 = -1}, rmqr = {BARCODE_RMQR, .option_1 = -1};
    ck_assert_uint_eq(fill_like_zint(options_of("microqr"), micro, DP_DIGITS, 1, "]Q1"), 35);
    ck_assert_uint_eq(fill_like_zint(options_of("rmqr"), rmqr, DP_DIGITS, 1, "]Q1"), 361);
}
END_TEST

START_TEST(every_micropdf417_size_equals_zint)
{
    static const size_t capitals[] = {38, 72, 162, 250};
    for (int columns = 1; columns <= 4; columns++) {
        const struct zint_request request = {BARCODE_MICROPDF417, .option_2 = columns};
        struct rng rng = rng_seeded(417);
        for (size_t length = 5; length <= capitals[columns - 1]; length++) {
            const struct dotpitch_message message = message_of(random_text(&rng, DP_CAPITALS, length));
            struct dotpitch_symbol *symbol = must_encode(options_of("micropdf417 columns=%d", columns), message);
            must_equal_zint(symbol, request, message);
            dotpitch_symbol_free(symbol);
        }
    }
}
END_TEST

START_TEST(compact_pdf417_equals_zint)
{
    struct rng rng = rng_seeded(56);
    for (int round = 0; round < 60; round++) {
        const int columns = 2 + round % 9, level = round % 5;
        const struct dotpitch_message message = message_of(random_text(&rng, DP_CAPITALS, rng_between(&rng, 50, 200)));
        struct dotpitch_symbol *symbol =
            must_encode(options_of("pdf417 compact columns=%d ecc=%d", columns, level), message);
        must_equal_zint(symbol, (struct zint_request){BARCODE_PDF417COMP, level, .option_2 = columns}, message);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const struct {
    const char *header, *identifier;
    unsigned longest;
} mixed_types[] = {{"microqr", "]Q1", 15},
                   {"rmqr", "]Q1", 150},
                   {"micropdf417", "]L2", 150},
                   {"micropdf417", "]L2", 8},
                   {"pdf417-compact", "]L2", 200}};

START_TEST(any_bytes_read_back)
{
    struct rng rng = rng_seeded(7);
    for (unsigned round = 0; round < 150; round++) {
        uint8_t bytes[200];
        const struct dotpitch_message message = {.bytes = bytes,
                                                 .length = rng_between(&rng, 1, mixed_types[_i].longest)};
        rng_fill_mixed(&rng, bytes, message.length);
        struct dotpitch_symbol *symbol = must_encode(options_of("%s", mixed_types[_i].header), message);
        must_read(symbol, mixed_types[_i].identifier, message);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const struct {
    const char *header, *data;
    struct dotpitch_mark mark;
    const char *identifier, *text;
} marked[] = {
    {"rmqr", "\xA4", {0, DOTPITCH_MARK_ECI, 17}, "]Q1", "€"},
    {"rmqr", "12\xC3\xA9", {2, DOTPITCH_MARK_ECI, 26}, "]Q1", "12é"},
    {"rmqr", "10A", {0, DOTPITCH_MARK_FNC1, 0}, "]Q3", "10A"},
    {"rmqr", "37ABC", {2, DOTPITCH_MARK_FNC1, 0}, "]Q5", "37ABC"},
    {"micropdf417", "ABC\xA4", {0, DOTPITCH_MARK_ECI, 17}, "]L2", "ABC€"},
    {"micropdf417", "\xA4\xA4\xA4", {0, DOTPITCH_MARK_ECI, 17}, "]L2", "€€€"},
    {"micropdf417", "\xA4\xA4", {1, DOTPITCH_MARK_ECI, 17}, "]L2", "¤€"},
    {"qr", "a" KANJI "b", {0, DOTPITCH_MARK_KANJI, 0}, "]Q1", "a点茗b"},
};

START_TEST(marks_read_back)
{
    struct dotpitch_message message = message_of(marked[_i].data);
    message.marks = &marked[_i].mark;
    message.mark_count = 1;
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", marked[_i].header), message);
    ck_assert_str_eq(must_read(symbol, marked[_i].identifier, message)->text, marked[_i].text);
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(micropdf417_programs_a_reader)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("micropdf417 init"), message_of("ABCDEF"));
    ck_assert(must_read(symbol, "]L2", message_of("ABCDEF"))->reader_init);
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(the_kanji_mark_is_checked)
{
    const struct dotpitch_mark late = {1, DOTPITCH_MARK_KANJI, 0};
    const uint8_t *bytes = (const uint8_t *)"A\x93\x5F\xB1";
    must_refuse(options_of("qr"), (struct dotpitch_message){bytes, 2, &kanji_mark, 1}, DOTPITCH_ERROR_DATA, "byte 2");
    must_refuse(options_of("qr"), (struct dotpitch_message){bytes, 4, &kanji_mark, 1}, DOTPITCH_ERROR_DATA, "byte 4");
    must_refuse(options_of("qr"), (struct dotpitch_message){bytes, 3, &late, 1}, DOTPITCH_ERROR_DATA, "stand first");
    must_refuse(options_of("aztec"), (struct dotpitch_message){bytes, 3, &kanji_mark, 1}, DOTPITCH_ERROR_UNSUPPORTED,
                "ECI 20");
}
END_TEST

static const struct refusal refusals[] = {
    {"microqr version=1", "A", DOTPITCH_ERROR_DATA, "only digits"},
    {"microqr version=2 ecc=q", "1", DOTPITCH_ERROR_OPTION, "M4 with l, m or q"},
    {"microqr", "sixteen letters!", DOTPITCH_ERROR_TOO_LONG, "holds 128 bits; this data needs 136"},
    {"rmqr size=7x27", "1", DOTPITCH_ERROR_OPTION, "11 or 13 of 27"},
    {"rmqr version=R7x43", "abcdef", DOTPITCH_ERROR_TOO_LONG, "holds 6 codewords; this data needs 7"},
    {"micropdf417 size=4x1", "A", DOTPITCH_ERROR_OPTION, "no such size"},
    {"micropdf417 size=11x1", "ABCDEFG", DOTPITCH_ERROR_TOO_LONG, "holds 4 codewords of data; this data needs 5"},
};

START_TEST(refuses)
{
    check_refusal(&refusals[_i]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("small codes");
    TCase *tests = tcase_create("small codes");
    tcase_add_loop_test(tests, micro_qr_has_the_standard_capacities, 0, DP_COUNT(micro_sizes));
    tcase_add_test(tests, every_rmqr_size_equals_zint);
    tcase_add_test(tests, the_default_size_and_level_are_zints);
    tcase_add_test(tests, every_micropdf417_size_equals_zint);
    tcase_add_test(tests, compact_pdf417_equals_zint);
    tcase_add_loop_test(tests, any_bytes_read_back, 0, DP_COUNT(mixed_types));
    tcase_add_loop_test(tests, marks_read_back, 0, DP_COUNT(marked));
    tcase_add_test(tests, micropdf417_programs_a_reader);
    tcase_add_test(tests, the_kanji_mark_is_checked);
    tcase_add_loop_test(tests, refuses, 0, DP_COUNT(refusals));
    suite_add_tcase(suite, tests);
    return suite;
}
