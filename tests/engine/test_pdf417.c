#include "engine/everyday.h"

#include "pdf417/clusters.h"
#include "pdf417/compaction.h"

enum { WORD = 17 };

/* Short runs, so that every latch, shift and pad meets every other. */
static void fill_runs(struct rng *rng, uint8_t *bytes, size_t length)
{
    static const char *const kinds[] = {"0123456789",  "AZ ",         "az ", "&#+%=^", ";<>@[\\]_`~!\n\"|()?{}'",
                                        ",:-.$/*\r\t", "\x01\x80\xFF"};
    for (size_t at = 0; at < length;) {
        const size_t kind = rng_below(rng, DP_COUNT(kinds));
        const size_t run = rng_between(rng, 1, rng_below(rng, 4) ? 4 : kind ? 14 : 50);
        const size_t count = run < length - at ? run : length - at;
        rng_fill(rng, bytes + at, count, kinds[kind]);
        at += count;
    }
}

START_TEST(reads_back_and_is_no_larger_than_zint)
{
    struct rng rng = rng_seeded(417);
    for (unsigned round = 0; round < 500; round++) {
        uint8_t bytes[700];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 1, round % 20 ? 70 : sizeof bytes)};
        (round % 4 ? fill_runs : rng_fill_mixed)(&rng, bytes, message.length);

        struct dotpitch_symbol *ours = must_encode(options_of("pdf417"), message);
        struct dotpitch_symbol *theirs = zint_encode((struct zint_request){BARCODE_PDF417, .option_1 = -1}, message);
        must_read(ours, "]L2", message);
        /* zint's looser compaction can overflow the symbol. */
        ck_assert(theirs ? ours->rows * ours->columns <= theirs->rows * theirs->columns : message.length > 400);
        dotpitch_symbol_free(ours);
        dotpitch_symbol_free(theirs);
    }
}
END_TEST

/* With one column, a row is a codeword. */
START_TEST(has_no_more_codewords_than_zint)
{
    struct rng rng = rng_seeded(15438);
    const struct dotpitch_options options = options_of("pdf417 columns=1 ecc=0");
    for (unsigned round = 0; round < 5000; round++) {
        uint8_t bytes[45];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 1, sizeof bytes)};
        fill_runs(&rng, bytes, message.length);
        struct dotpitch_symbol *ours = must_encode(options, message);
        struct dotpitch_symbol *theirs = zint_encode((struct zint_request){BARCODE_PDF417, .option_2 = 1}, message);
        ck_assert_uint_le(ours->rows, theirs->rows);
        dotpitch_symbol_free(ours);
        dotpitch_symbol_free(theirs);
    }
}
END_TEST

/* A reader would correct a wrong pattern in silence. Whole groups of high bytes have only one encodation. */
START_TEST(equals_zint_in_every_pattern_level_and_width)
{
    struct rng rng = rng_seeded(929);
    static bool seen[DP_PDF417_CLUSTERS][1 << 16];
    for (unsigned round = 0; round < 270; round++) {
        const unsigned columns = round % 30 + 1, level = columns < 8 ? round % 5 : round < 120 ? round % 9 : 8;
        uint8_t bytes[120];
        const struct dotpitch_message message = {bytes, .length = 6 * rng_between(&rng, 1, columns < 8 ? 8 : 20)};
        for (size_t i = 0; i < message.length; i++)
            bytes[i] = (uint8_t)rng_between(&rng, 128, 255);
        struct dotpitch_symbol *symbol = must_encode(options_of("pdf417 columns=%u ecc=%u", columns, level), message);
        must_equal_zint(symbol, (struct zint_request){BARCODE_PDF417, (int)level, .option_2 = (int)columns}, message);
        for (size_t i = 0; i < symbol->rows * columns; i++) {
            const uint8_t *modules = symbol->modules + i / columns * symbol->columns + (2 + i % columns) * WORD;
            uint16_t pattern = 0;
            for (size_t bit = 0; bit < 16; bit++)
                pattern = (uint16_t)(pattern << 1 | modules[bit]);
            seen[i / columns % 3][pattern] = true;
        }
        dotpitch_symbol_free(symbol);
    }
    for (size_t cluster = 0; cluster < DP_PDF417_CLUSTERS; cluster++)
        for (size_t value = 0; value < DP_PDF417_VALUES; value++)
            ck_assert(seen[cluster][dp_pdf417_patterns[cluster][value]]);
}
END_TEST

static const struct {
    const char *data;
    uint16_t words[8];
} compactions[] = {
    {"PDF417", {453, 178, 121, 239}},                             /* the standard's example of text */
    {"\xE7\x65\x0B\x61\xCD\x02", {924, 387, 700, 208, 213, 302}}, /* and of bytes */
    {"abc\xE9\x64\x65", {810, 32, 913, 233, 94}},
};

START_TEST(compacts_as_the_standard_does)
{
    dp_token tokens[16];
    const struct dp_input input = {tokens, strlen(compactions[_i].data)};
    for (size_t i = 0; i < input.count; i++)
        tokens[i] = (uint8_t)compactions[_i].data[i];
    struct dp_pdf417_words words = {0};
    struct dotpitch_error error;
    ck_assert_int_eq(dp_pdf417_compact(&input, &words, &error), DOTPITCH_OK);
    ck_assert_mem_eq(words.values, compactions[_i].words, sizeof compactions[_i].words);
}
END_TEST

START_TEST(carries_an_eci_anywhere)
{
    static const uint32_t numbers[] = {4, 26, 899};
    struct rng rng = rng_seeded(927);
    for (unsigned round = 0; round < 120; round++) {
        uint8_t bytes[30];
        const struct dotpitch_mark mark = {round % 30, DOTPITCH_MARK_ECI, numbers[rng_below(&rng, DP_COUNT(numbers))]};
        const struct dotpitch_message message = {bytes, sizeof bytes, &mark, 1};
        fill_runs(&rng, bytes, sizeof bytes);
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = bytes[i] == '\\' ? '!' : bytes[i];
        struct dotpitch_symbol *symbol = must_encode(options_of("pdf417"), message);
        const struct reading *reading = must_read(symbol, "]L2", message);
        char tail[64];
        const int length =
            sprintf(tail, "\\%06u%.*s", mark.eci, (int)(sizeof bytes - mark.offset), bytes + mark.offset);
        ck_assert_str_eq((const char *)reading->eci_bytes + reading->eci_length - length, tail);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(has_three_forms_of_eci)
{
    const dp_token tokens[] = {DP_ECI + 899, DP_ECI + 900, DP_ECI + 810899, DP_ECI + 810900, DP_ECI + 811799};
    const uint16_t expected[] = {927, 899, 926, 0, 0, 926, 899, 899, 925, 0, 925, 899};
    struct dp_pdf417_words words = {0};
    struct dotpitch_error error;
    ck_assert_int_eq(dp_pdf417_compact(&(struct dp_input){tokens, DP_COUNT(tokens)}, &words, &error), DOTPITCH_OK);
    ck_assert_uint_eq(words.count, DP_COUNT(expected));
    ck_assert_mem_eq(words.values, expected, sizeof expected);

    const struct dotpitch_mark mark = {0, DOTPITCH_MARK_ECI, 811800};
    must_refuse(options_of("pdf417"), (struct dotpitch_message){(const uint8_t *)"A", 1, &mark, 1}, DOTPITCH_ERROR_DATA,
                "end at 811799");
}
END_TEST

static struct dotpitch_message repeated(char character, size_t length)
{
    static uint8_t bytes[3000];
    return (struct dotpitch_message){memset(bytes, character, length), .length = length};
}

static const struct {
    const char *header;
    size_t letters;
    const char *description;
    unsigned row_height;
} shapes[] = {
    {"pdf417", 1, "5 rows of 2, level 2", 3},
    {"pdf417 columns=30", 1, "3 rows of 30, level 2", 3},
    {"pdf417 rows=90 rowheight=4", 80, "90 rows of 1, level 2", 4},
    {"pdf417 rows=10", 81, "10 rows of 6, level 3", 3},
    {"pdf417 size=12x4 ecc=4 rowheight=2", 30, "12 rows of 4, level 4", 2},
    {"pdf417 columns=10", 321, "20 rows of 10, level 4", 3},
    {"pdf417 columns=10", 641, "39 rows of 10, level 5", 3},
    {"pdf417", 1726, "58 rows of 16, level 5", 3},
    {"pdf417 columns=29", 1727, "31 rows of 29, level 4", 3},
    {"pdf417 init", 2, "6 rows of 2, level 2", 3},
};

START_TEST(takes_the_shape_asked_for)
{
    const struct dotpitch_options options = options_of("%s", shapes[_i].header);
    const struct dotpitch_message message = repeated('A', shapes[_i].letters);
    struct dotpitch_symbol *symbol = must_encode(options, message);
    ck_assert_str_eq(symbol->description, shapes[_i].description);
    ck_assert(symbol->row_height == shapes[_i].row_height && symbol->quiet.top == 2);
    ck_assert(must_read(symbol, "]L2", message)->reader_init == options.reader_init);
    dotpitch_symbol_free(symbol);
}
END_TEST

static const struct {
    const char *header;
    char character;
    size_t most;
    const char *words;
} capacities[] = {
    {"pdf417 ecc=0", '7', 2710, "holds 928 codewords; this data needs 929"},
    {"pdf417 ecc=0", 'A', 1850, "holds 928 codewords; this data needs 929"},
    {"pdf417 ecc=0", '\xFF', 1108, "holds 928 codewords; this data needs 929"},
    {"pdf417", 'A', 1838, "of which 8 are error correction at ecc=2"},
    {"pdf417 size=5x4", 'A', 22, "holds 20 codewords; this data needs 21"},
    {"pdf417 columns=1", 'A', 146, "holds 90 codewords; this data needs 91"},
    {"pdf417 rows=90", 'A', 1670, "holds 900 codewords; this data needs 901"},
};

START_TEST(reaches_its_capacity)
{
    const struct dotpitch_options options = options_of("%s", capacities[_i].header);
    const struct dotpitch_message full = repeated(capacities[_i].character, capacities[_i].most);
    struct dotpitch_symbol *symbol = must_encode(options, full);
    must_read(symbol, "]L2", full);
    dotpitch_symbol_free(symbol);
    must_refuse(options, repeated(capacities[_i].character, full.length + 1), DOTPITCH_ERROR_TOO_LONG,
                capacities[_i].words);
    must_refuse(options, repeated('7', 3000), DOTPITCH_ERROR_TOO_LONG, "this data has 3000");
}
END_TEST

static const struct {
    struct dotpitch_pdf417_options options;
    const char *words;
} bad_options[] = {
    {{.columns = 31}, "1 to 30 columns"},
    {{.rows = 2}, "3 to 90 rows"},
    {{.rows = 91}, "3 to 90 rows"},
    {{.rows = 31, .columns = 30}, "make 930"},
    {{.fixed_level = true, .level = 9}, "0 to 8"},
    {{.row_height = 21}, "1 to 20"},
};

START_TEST(checks_its_options)
{
    must_refuse((struct dotpitch_options){DOTPITCH_PDF417, .pdf417 = bad_options[_i].options}, message_of("A"),
                DOTPITCH_ERROR_OPTION, bad_options[_i].words);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("pdf417");
    TCase *tests = tcase_create("pdf417");
    tcase_add_test(tests, reads_back_and_is_no_larger_than_zint);
    tcase_add_test(tests, has_no_more_codewords_than_zint);
    tcase_add_test(tests, equals_zint_in_every_pattern_level_and_width);
    tcase_add_loop_test(tests, compacts_as_the_standard_does, 0, DP_COUNT(compactions));
    tcase_add_test(tests, carries_an_eci_anywhere);
    tcase_add_test(tests, has_three_forms_of_eci);
    tcase_add_loop_test(tests, takes_the_shape_asked_for, 0, DP_COUNT(shapes));
    tcase_add_loop_test(tests, reaches_its_capacity, 0, DP_COUNT(capacities));
    tcase_add_loop_test(tests, checks_its_options, 0, DP_COUNT(bad_options));
    suite_add_tcase(suite, tests);
    return suite;
}
