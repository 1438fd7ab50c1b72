/* Aztec Code and Aztec Runes, read back by zxing-cpp and compared with zint's modules. */
#include "by_words.h"
#include "engine.h"
#include "support/reader.h"
#include "support/rng.h"
#include "support/suite.h"

#include <zint.h>

enum { COMPACT_SIZES = 4, SIZES = 36, MOST_BYTES = 5000 };

/* ISO/IEC 24778, Table 1: the four compact sizes, then the full-range ones. */
static const unsigned total_words[SIZES] = {17,  40,   51,  76,  21,   48,   60,   88,   120,  156,  196,  240,
                                            230, 272,  316, 364, 416,  470,  528,  588,  652,  720,  790,  864,
                                            940, 1020, 920, 992, 1066, 1144, 1224, 1306, 1392, 1480, 1570, 1664};

static unsigned layers_of(int size)
{
    return (unsigned)(size < COMPACT_SIZES ? size + 1 : size + 1 - COMPACT_SIZES);
}

static unsigned word_bits(int size)
{
    return layers_of(size) < 3 ? 6 : layers_of(size) < 9 ? 8 : layers_of(size) < 23 ? 10 : 12;
}

static size_t data_words(int size, unsigned percent)
{
    size_t words = 0;
    while (100 * (words + 1 + 3) + percent * total_words[size] <= 100 * total_words[size])
        words++;
    return size < COMPACT_SIZES && words > 64 ? 64 : words;
}

/* The next call overwrites the text. */
static const char *size_words(int size, unsigned percent, const char *more)
{
    static char words[64];
    ck_assert_int_gt(snprintf(words, sizeof words, "%s layers=%u ecc=%u %s", size < COMPACT_SIZES ? "compact" : "full",
                              layers_of(size), percent, more),
                     0);
    return words;
}

/* Frees the symbol. The next call overwrites the reading. */
static const struct reading *read_back(struct dotpitch_symbol *symbol)
{
    static struct reading reading;
    ck_assert_msg(read_symbol(symbol, &reading), "nothing read from %s", symbol->description);
    dotpitch_symbol_free(symbol);
    return &reading;
}

static const struct reading *round_trip(const char *words, struct dotpitch_message message)
{
    const struct reading *reading = read_back(encode_words(DOTPITCH_AZTEC, words, message));
    ck_assert_uint_eq(reading->length, message.length);
    ck_assert_mem_eq(reading->bytes, message.bytes, message.length);
    return reading;
}

/* Frees both symbols. */
static void assert_like_zint(struct dotpitch_symbol *ours, struct zint_symbol *theirs, struct dotpitch_message message)
{
    ck_assert_int_lt(ZBarcode_Encode(theirs, message.bytes, (int)message.length), ZINT_ERROR);
    ck_assert_uint_eq(ours->rows, (size_t)theirs->rows);
    ck_assert_uint_eq(ours->columns, (size_t)theirs->width);
    size_t wrong = 0;
    for (size_t y = 0; y < ours->rows; y++)
        for (size_t x = 0; x < ours->columns; x++)
            wrong += ours->modules[y * ours->columns + x] != (theirs->encoded_data[y][x / 8] >> x % 8 & 1);
    ck_assert_msg(wrong == 0, "%zu modules of %s differ", wrong, ours->description);
    dotpitch_symbol_free(ours);
    ZBarcode_Delete(theirs);
}

static struct zint_symbol *zint_of_size(int size)
{
    struct zint_symbol *zint = ZBarcode_Create();
    ck_assert_ptr_nonnull(zint);
    zint->symbology = BARCODE_AZTEC;
    zint->option_2 = size + 1;
    return zint;
}

START_TEST(mixed_data_reads_back_at_every_size)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    uint8_t bytes[MOST_BYTES];
    for (int round = 0; round < 6; round++) {
        const unsigned percent = rng_between(&rng, 5, 50);
        const size_t length = rng_between(&rng, 1, (unsigned)data_words(_i, percent) * (word_bits(_i) - 1) / 10 - 1);
        rng_fill_mixed(&rng, bytes, length);
        ck_assert_str_eq(round_trip(size_words(_i, percent, ""), bytes_of(bytes, length))->identifier, "]z0");
    }
}
END_TEST

/* Each of these alphabets has a single shortest encodation. */
START_TEST(modules_equal_zints_at_every_size)
{
    static const char *const alphabets[] = {"ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz", "0123456789",
                                            "\x80\xA5\xC3\xFE\xFF"};
    struct rng rng = rng_seeded((uint64_t)_i);
    uint8_t bytes[MOST_BYTES];
    for (size_t i = 0; i < DP_COUNT(alphabets); i++) {
        size_t length = data_words(_i, 23) * word_bits(_i) / 11;
        if (length >= 32 && length <= 62) /* two short runs, cut anywhere */
            length = 31;
        rng_fill(&rng, bytes, length, alphabets[i]);
        const struct dotpitch_message message = bytes_of(bytes, length);
        assert_like_zint(encode_words(DOTPITCH_AZTEC, size_words(_i, 5, ""), message), zint_of_size(_i), message);
    }
}
END_TEST

/* The letter I is 01010, which never needs a stuffed bit. */
START_TEST(every_percentage_gives_its_capacity)
{
    for (unsigned percent = 5; percent <= 95; percent++) {
        const size_t words = data_words(_i, percent), letters = words * word_bits(_i) / 5;
        char reason[96];
        if (letters > 0)
            dotpitch_symbol_free(encode_words(DOTPITCH_AZTEC, size_words(_i, percent, ""), repeated('I', letters)));
        ck_assert_int_gt(snprintf(reason, sizeof reason,
                                  "holds %zu codewords at %u %% error correction; this data needs %zu", words, percent,
                                  words + 1),
                         0);
        assert_refused(DOTPITCH_AZTEC, size_words(_i, percent, ""), repeated('I', letters + 1), DOTPITCH_ERROR_TOO_LONG,
                       reason);
    }
}
END_TEST

START_TEST(the_largest_symbol_has_the_standards_capacity)
{
    static const struct {
        uint8_t byte;
        size_t most;
    } kinds[] = {{'3', 3832}, {'I', 3067}, {0xA5, 1914}};
    round_trip("", repeated(kinds[_i].byte, kinds[_i].most));
    assert_refused(DOTPITCH_AZTEC, "", repeated(kinds[_i].byte, kinds[_i].most + 1), DOTPITCH_ERROR_TOO_LONG,
                   "(full, 32 layers) holds 1278 codewords at 23 % error correction; this data needs 1279");
}
END_TEST

START_TEST(the_smallest_size_is_chosen)
{
    static const struct {
        const char *words;
        size_t letters;
        const char *description;
    } cases[] = {
        {"", 12, "compact, 1 layer"},         {"", 13, "compact, 2 layers"},       {"", 88, "compact, 4 layers"},
        {"", 89, "full, 4 layers"},           {"ecc=5", 102, "compact, 4 layers"}, {"ecc=5", 103, "full, 4 layers"},
        {"ecc=95", 1, "full, 4 layers"},      {"full", 1, "full, 1 layer"},        {"compact", 40, "compact, 3 layers"},
        {"layers=2", 1, "compact, 2 layers"}, {"layers=2", 38, "full, 2 layers"},  {"layers=9", 1, "full, 9 layers"},
        {"init", 12, "compact, 1 layer"},     {"init", 13, "full, 1 layer"},       {"init", 1564, "full, 22 layers"},
    };
    for (size_t i = 0; i < DP_COUNT(cases); i++) {
        struct dotpitch_symbol *symbol = encode_words(DOTPITCH_AZTEC, cases[i].words, repeated('I', cases[i].letters));
        ck_assert_str_eq(symbol->description, cases[i].description);
        ck_assert_uint_eq(symbol->quiet.left, 1);
        ck_assert_uint_eq(read_back(symbol)->length, cases[i].letters);
    }
}
END_TEST

/* Every length moves the padding and the stuffed bits, and a message can end in any code set. */
START_TEST(stuffing_and_padding_read_back)
{
    const uint8_t byte = (uint8_t) "\x00\xFFZz9}\x7F"[_i];
    for (size_t length = 1; length <= 12; length++) {
        round_trip("", repeated(byte, length));
        round_trip("layers=23", repeated(byte, length));
    }
    round_trip("", repeated(byte, 700));
}
END_TEST

START_TEST(pairs_inside_long_byte_runs_read_back)
{
    static const char pairs[][3] = {". ", ", ", ": ", "\r\n"};
    static const size_t lengths[] = {30, 31, 32, 33, 61, 62, 63, 64, 200, 2077, 2078, 2079, 2080, 2110, 2250};
    struct rng rng = rng_seeded(7);
    uint8_t bytes[MOST_BYTES];
    for (size_t i = 0; i < 4 * DP_COUNT(lengths); i++) {
        const size_t length = lengths[i / 4];
        rng_fill(&rng, bytes, length, "\x85\x96\xA7\xB8\xC9\xDA");
        for (size_t at = i % 4 + 27; at + 1 < length; at += rng_between(&rng, 2, 40))
            memcpy(bytes + at, pairs[rng_below(&rng, 4)], 2);
        memcpy(bytes + length - 2 - rng_below(&rng, 2), pairs[i % 4], 2);
        round_trip("ecc=5", bytes_of(bytes, length));
    }
}
END_TEST

START_TEST(short_texts_over_all_code_sets_read_back)
{
    struct rng rng = rng_seeded(8);
    uint8_t bytes[256];
    for (int round = 0; round < 600; round++) {
        const size_t length = rng_between(&rng, 1, 24);
        rng_fill(&rng, bytes, length, "AZaz0199  .,:!!{\r\n@\x01\xE9");
        round_trip("", bytes_of(bytes, length));
    }
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)i;
    round_trip("", bytes_of(bytes, sizeof bytes));
}
END_TEST

START_TEST(fnc1_is_read_by_its_position)
{
    static const struct {
        const char *text;
        size_t offsets[2];
        const char *identifier, *read;
    } cases[] = {
        {"10AB21C", {0, 4}, "]z1", "10AB\03521C"},
        {"Axyz", {1, 3}, "]z2", "Axy\035z"},
        {"99xyz", {2, 4}, "]z2", "99xy\035z"},
        {"\351\351\351\351\351", {3, 4}, "]z0", "\351\351\351\035\351\035\351"},
    };
    const struct dotpitch_mark marks[] = {{.offset = cases[_i].offsets[0]}, {.offset = cases[_i].offsets[1]}};
    struct dotpitch_message message = text_of(cases[_i].text);
    message.marks = marks;
    message.mark_count = DP_COUNT(marks);
    const struct reading *reading = read_back(encode_words(DOTPITCH_AZTEC, "", message));
    ck_assert_str_eq(reading->identifier, cases[_i].identifier);
    ck_assert_str_eq((const char *)reading->bytes, cases[_i].read);
}
END_TEST

START_TEST(gs1_data_reads_back)
{
    const struct reading *reading =
        read_back(encode_words(DOTPITCH_AZTEC, "gs1", text_of("(01)09501101530003(10)L42(17)270131")));
    ck_assert_str_eq(reading->identifier, "]z1");
    ck_assert_str_eq((const char *)reading->bytes, "010950110153000310L42\03517270131");
}
END_TEST

START_TEST(ecis_of_every_length_equal_zints)
{
    const uint32_t eci = (const uint32_t[]){3, 26, 899, 1000, 99999, 999999}[_i];
    const struct dotpitch_message message = {(const uint8_t *)"ABC", 3,
                                             &(struct dotpitch_mark){0, DOTPITCH_MARK_ECI, eci}, 1};
    struct zint_symbol *zint = zint_of_size(1);
    zint->eci = (int)eci;
    assert_like_zint(encode_words(DOTPITCH_AZTEC, "layers=2", message), zint, message);
}
END_TEST

START_TEST(an_eci_switches_in_mid_message)
{
    const struct dotpitch_mark marks[] = {
        {0, DOTPITCH_MARK_ECI, 3}, {3, DOTPITCH_MARK_ECI, 7}, {6, DOTPITCH_MARK_ECI, 26}};
    const char *text = (const char *[]){"\266\266\266\266\266\266\303\251", "123456789", "!!!!!!!!", "abcdefgh"}[_i];
    const struct dotpitch_message message = {(const uint8_t *)text, strlen(text), marks, DP_COUNT(marks)};
    char sent[64];
    ck_assert_int_gt(snprintf(sent, sizeof sent, "]z3\\000003%.3s\\000007%.3s\\000026%s", text, text + 3, text + 6), 0);
    const struct reading *reading = round_trip("", message);
    ck_assert_uint_eq(reading->eci_length, strlen(sent));
    ck_assert_mem_eq(reading->eci_bytes, sent, strlen(sent));
}
END_TEST

START_TEST(every_part_of_a_structured_append_reads_back)
{
    const char *id = (const char *[]){"", "LOT", "Batch-7/b", "0123456789012345678901234567890!"}[_i % 4];
    struct rng rng = rng_seeded((uint64_t)_i);
    const unsigned index = (unsigned)_i, count = rng_between(&rng, index < 2 ? 2 : index, 26);
    char words[64];
    uint8_t bytes[40];
    ck_assert_int_gt(snprintf(words, sizeof words, "part=%u/%u %s%s", index, count, *id ? "id=" : "", id), 0);
    rng_fill_mixed(&rng, bytes, sizeof bytes);
    const struct reading *reading = round_trip(words, bytes_of(bytes, sizeof bytes));
    ck_assert_uint_eq(reading->part_index, index);
    ck_assert_uint_eq(reading->part_count, count);
    ck_assert_str_eq(reading->part_id, id);
    ck_assert_str_eq(reading->identifier, "]z6");
}
END_TEST

START_TEST(structured_append_equals_zints)
{
    struct zint_symbol *zint = zint_of_size(1);
    zint->structapp = (struct zint_structapp){.index = 2, .count = 26, .id = "LOT"};
    assert_like_zint(encode_words(DOTPITCH_AZTEC, "layers=2 part=2/26 id=LOT", text_of("ABC")), zint, text_of("ABC"));
    const struct reading *reading = read_back(encode_words(DOTPITCH_AZTEC, "gs1 part=1/2", text_of("(10)L42")));
    ck_assert_str_eq(reading->identifier, "]z7");
    ck_assert_str_eq((const char *)reading->bytes, "10L42");
}
END_TEST

START_TEST(reader_initialisation_is_flagged)
{
    const int size = _i ? COMPACT_SIZES + _i - 1 : 0;
    struct zint_symbol *zint = zint_of_size(size);
    zint->output_options |= READER_INIT;
    assert_like_zint(encode_words(DOTPITCH_AZTEC, size_words(size, 23, "init"), text_of("SETUP")), zint,
                     text_of("SETUP"));
    ck_assert(round_trip(size_words(size, 23, "init"), text_of("SETUP"))->reader_init);
    ck_assert(!round_trip(size_words(size, 23, ""), text_of("SETUP"))->reader_init);
}
END_TEST

START_TEST(every_rune_equals_zints_and_reads_back)
{
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        char text[4];
        ck_assert_int_eq(snprintf(text, sizeof text, "%03u", value), 3);
        struct zint_symbol *zint = zint_of_size(-1);
        zint->symbology = BARCODE_AZRUNE;
        assert_like_zint(encode_words(DOTPITCH_AZTEC_RUNE, "", text_of(text + (value < 100))), zint, text_of(text));
        const struct reading *reading = read_back(encode_words(DOTPITCH_AZTEC_RUNE, "", text_of(text)));
        ck_assert_str_eq((const char *)reading->bytes, text);
        ck_assert_str_eq(reading->identifier, "]zC");
    }
}
END_TEST

START_TEST(a_rune_takes_only_its_numbers)
{
    const char *text = (const char *[]){"256", "1000", "0001", "-1", "1a", "A"}[_i];
    assert_refused(DOTPITCH_AZTEC_RUNE, "", text_of(text), DOTPITCH_ERROR_DATA, "0 to 255");
}
END_TEST

START_TEST(bad_options_are_refused)
{
    static const char *const cases[][2] = {
        {"ecc=4", "5..95"},
        {"ecc=96", "5..95"},
        {"layers=0", "1..32"},
        {"layers=33", "1..32"},
        {"compact layers=5", "up to 4 layers if compact"},
        {"init compact layers=2", "1 layer if compact"},
        {"init layers=23", "up to 22"},
        {"part=1/27", "2 to 26 parts"},
        {"part=1/2 id=\303\251", "printable ASCII"},
    };
    for (size_t i = 0; i < DP_COUNT(cases); i++)
        assert_refused(DOTPITCH_AZTEC, cases[i][0], text_of("A"), DOTPITCH_ERROR_OPTION, cases[i][1]);

    const struct dotpitch_options fields[] = {{.aztec.ecc_percent = 4},
                                              {.aztec.ecc_percent = 96},
                                              {.aztec.layers = 33},
                                              {.aztec.format = DOTPITCH_AZTEC_FULL + 1},
                                              {.part = {1, 2, "A B"}}};
    const struct dotpitch_message message = text_of("A");
    struct dotpitch_symbol *symbol;
    for (size_t i = 0; i < DP_COUNT(fields); i++)
        ck_assert_int_eq(dotpitch_encode(&message, &fields[i], &symbol, NULL), DOTPITCH_ERROR_OPTION);
}
END_TEST

START_TEST(too_much_data_names_the_cure)
{
    assert_refused(DOTPITCH_AZTEC, "compact", repeated('I', 89), DOTPITCH_ERROR_TOO_LONG, "allow a larger symbol");
    assert_refused(DOTPITCH_AZTEC, "init", repeated('I', 1565), DOTPITCH_ERROR_TOO_LONG, "22 layers");
    assert_refused(DOTPITCH_AZTEC, "", repeated(0xFF, DOTPITCH_MOST_BYTES), DOTPITCH_ERROR_TOO_LONG, "split=");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("Aztec Code");
    TCase *tests = tcase_create("symbols");
    tcase_add_loop_test(tests, mixed_data_reads_back_at_every_size, 0, SIZES);
    tcase_add_loop_test(tests, modules_equal_zints_at_every_size, 0, SIZES);
    tcase_add_loop_test(tests, every_percentage_gives_its_capacity, 0, SIZES);
    tcase_add_loop_test(tests, the_largest_symbol_has_the_standards_capacity, 0, 3);
    tcase_add_test(tests, the_smallest_size_is_chosen);
    tcase_add_loop_test(tests, stuffing_and_padding_read_back, 0, 7);
    tcase_add_test(tests, pairs_inside_long_byte_runs_read_back);
    tcase_add_test(tests, short_texts_over_all_code_sets_read_back);
    tcase_add_loop_test(tests, fnc1_is_read_by_its_position, 0, 4);
    tcase_add_test(tests, gs1_data_reads_back);
    tcase_add_loop_test(tests, ecis_of_every_length_equal_zints, 0, 6);
    tcase_add_loop_test(tests, an_eci_switches_in_mid_message, 0, 4);
    tcase_add_loop_test(tests, every_part_of_a_structured_append_reads_back, 1, 27);
    tcase_add_test(tests, structured_append_equals_zints);
    tcase_add_loop_test(tests, reader_initialisation_is_flagged, 0, 23);
    tcase_add_test(tests, every_rune_equals_zints_and_reads_back);
    tcase_add_loop_test(tests, a_rune_takes_only_its_numbers, 0, 6);
    tcase_add_test(tests, bad_options_are_refused);
    tcase_add_test(tests, too_much_data_names_the_cure);
    suite_add_tcase(suite, tests);
    return suite;
}
