/* Data Matrix as zxing and libdmtx read it, and as zint draws it. */
#include "datamatrix/datamatrix.h"
#include "matrix_checks.h"

#include <dmtx.h>
#include <stdlib.h>
#include <string.h>

#define OPTIONS(...) options_of(DOTPITCH_DATAMATRIX, __VA_ARGS__)

/* zint numbers the sizes from 1. libdmtx knows those before the DMRE ones. */
enum { CLASSIC_SIZES = 30, SIZES = 48, ZINT_144 = 24 };

static struct zint_symbol *zint_of_size(int number)
{
    return zint_new(BARCODE_DATAMATRIX, -1, number, number ? 0 : DM_SQUARE);
}

static const struct dp_dm_size *size_numbered(int number)
{
    const struct sample sample = sample_of("1");
    struct dotpitch_symbol *symbol = zint_encode(zint_of_size(number), &sample);
    const struct dp_dm_size *size = dp_dm_find_size((unsigned)symbol->rows, (unsigned)symbol->columns);
    ck_assert_ptr_nonnull(size);
    dotpitch_symbol_free(symbol);
    return size;
}

/* Hands libdmtx the modules inside the borders, which spares its slow search. */
static void assert_libdmtx_reads(const struct dotpitch_symbol *symbol, const struct sample *sample)
{
    int index = 0;
    while (dmtxGetSymbolAttribute(DmtxSymAttribSymbolRows, index) != (int)symbol->rows ||
           dmtxGetSymbolAttribute(DmtxSymAttribSymbolCols, index) != (int)symbol->columns)
        ck_assert_int_lt(++index, CLASSIC_SIZES);
    const size_t height = (size_t)dmtxGetSymbolAttribute(DmtxSymAttribDataRegionRows, index) + 2;
    const size_t width = (size_t)dmtxGetSymbolAttribute(DmtxSymAttribDataRegionCols, index) + 2;
    DmtxMessage *message = dmtxMessageCreate(index, DmtxFormatMatrix);
    unsigned char *module = message->array;
    for (size_t row = 0; row < symbol->rows; row++)
        for (size_t column = 0; column < symbol->columns; column++)
            if ((row + 1) % height > 1 && (column + 1) % width > 1)
                *module++ =
                    DmtxModuleAssigned | (symbol->modules[row * symbol->columns + column] ? DmtxModuleOnRGB : 0);
    message->fnc1 = DmtxUndefined;
    message = dmtxDecodePopulatedArray(index, message, 0);
    ck_assert_msg(message, "libdmtx cannot read %s: %.100s", symbol->description, sample->bytes);
    ck_assert_msg(message->outputIdx == (int)sample->length && !memcmp(message->output, sample->bytes, sample->length),
                  "libdmtx reads %.100s as %.100s", sample->bytes, message->output);
    dmtxMessageDestroy(&message);
}

/* Frees the symbol. */
static void assert_both_read(struct dotpitch_symbol *symbol, const struct sample *sample)
{
    assert_reads_back(symbol, sample, "]d1");
    assert_libdmtx_reads(symbol, sample);
    dotpitch_symbol_free(symbol);
}

static bool fits(const struct sample *sample, const struct dotpitch_options *options)
{
    const struct dotpitch_message message = message_of(sample);
    struct dotpitch_symbol *symbol;
    const enum dotpitch_status status = dotpitch_encode(&message, options, &symbol, NULL);
    dotpitch_symbol_free(symbol);
    return status == DOTPITCH_OK;
}

/* ---- Sizes ---- */

START_TEST(every_size_has_zints_modules_and_capacity)
{
    const struct dp_dm_size *size = size_numbered(_i);
    const struct dotpitch_options options = OPTIONS("size=%dx%d", size->rows, size->columns);
    struct rng rng = rng_seeded((uint64_t)_i);
    struct sample sample = {0};
    rng_fill(&rng, sample.bytes, 2U * size->data_words + 1, "0123456789");
    const size_t lengths[] = {2, size->data_words & ~1U, 2U * size->data_words};
    for (size_t i = 0; i < DP_COUNT(lengths); i++) {
        sample.length = lengths[i];
        assert_same_modules(encode(&sample, options), zint_encode(zint_of_size(_i), &sample));
    }

    char words[80];
    sample.length++;
    (void)snprintf(words, sizeof words, "%dx%d holds %d codewords; this data needs %d", size->rows, size->columns,
                   size->data_words, size->data_words + 1);
    assert_refused(&sample, options, DOTPITCH_ERROR_TOO_LONG, words);
    ck_assert_ptr_null(zint_encode(zint_of_size(_i), &sample));
}
END_TEST

START_TEST(every_size_reads_back_when_full)
{
    const struct dp_dm_size *size = size_numbered(_i);
    struct dotpitch_options options = OPTIONS("size=%dx%d", size->rows, size->columns);
    struct rng rng = rng_seeded((uint64_t)_i);
    for (int round = 0; round < (size->data_words < 130 ? 20 : 3); round++) {
        struct sample sample = sample_mixed(&rng, 2U * size->data_words, 25);
        while (!fits(&sample, &options))
            sample.length -= 1 + sample.length / 200;
        struct dotpitch_symbol *symbol = encode(&sample, options);
        assert_reads_back(symbol, &sample, _i <= CLASSIC_SIZES ? "]d1" : "]d7");
        if (_i <= CLASSIC_SIZES && _i != ZINT_144)
            assert_libdmtx_reads(symbol, &sample);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

/* libdmtx has the standard's order only, and zint 2.11 only the other. */
START_TEST(iso144_is_the_standards_order)
{
    struct rng rng = rng_seeded(144);
    const struct sample sample = sample_mixed(&rng, 1400, 25);
    assert_both_read(encode(&sample, OPTIONS("size=144x144 iso144")), &sample);

    const struct sample digits = sample_repeating("0123456789", 2600);
    assert_same_modules(encode(&digits, OPTIONS("iso144")), zint_encode(zint_of_size(0), &digits));
}
END_TEST

static const struct {
    const char *pattern;
    size_t most;
} limits[] = {{"0123456789", 3116}, {"LETTERS", 2335}, {"letters", 2335}, {"\xFF\x80", 1556}};

START_TEST(reaches_the_standards_limits)
{
    struct sample sample = sample_repeating(limits[_i].pattern, limits[_i].most + 1);
    assert_refused(&sample, OPTIONS(" "), DOTPITCH_ERROR_TOO_LONG,
                   "144x144 holds 1558 codewords; this data needs 1559");
    sample.length--;
    assert_both_read(encode(&sample, OPTIONS("iso144")), &sample);
}
END_TEST

static const struct {
    const char *options;
    size_t codewords;
    const char *size;
} choices[] = {
    {" ", 9, "16x16"},           {"shape=any", 5, "12x12"},       {"shape=any", 13, "12x26"},
    {"shape=any", 63, "36x36"},  {"shape=any dmre", 63, "26x40"}, {"shape=rect", 1, "8x18"},
    {"shape=rect", 17, "12x36"}, {"shape=rect dmre", 17, "8x48"}, {"shape=rect", 49, "16x48"},
    {"shape=rect", 50, "20x44"}, {"shape=rect", 118, "26x64"},
};

START_TEST(chooses_the_least_area)
{
    const struct sample sample = sample_repeating("12", 2 * choices[_i].codewords);
    struct dotpitch_symbol *symbol = encode(&sample, OPTIONS("%s", choices[_i].options));
    ck_assert_str_eq(symbol->description, choices[_i].size);
    ck_assert(symbol->quiet.left == 1 && symbol->quiet.bottom == 1);
    dotpitch_symbol_free(symbol);
}
END_TEST

/* ---- Modes ---- */

static const struct {
    const char *name, *alphabet;
    uint8_t latch;
} modes[] = {{"c40", "ABCXYZ ", 230},      {"text", "abcxyz ", 239},     {"x12", "AZ*>\r*>\r", 238},
             {"edifact", "!/:@[^-.", 240}, {"base256", "\x80\xFE", 231}, {"ascii", "A", 'A' + 1}};

/* Every length meets every end-of-data rule, by choice and by force, with each kind of last characters. */
START_TEST(every_ending_reads_back)
{
    static const char *const tails[] = {"", "1", "12", "1234", "a", "A", "\xE9"};
    const bool any_byte = modes[_i].latch != 238 && modes[_i].latch != 240;
    struct rng rng = rng_seeded((uint64_t)_i);
    for (size_t length = 1; length <= 34; length++) {
        for (size_t tail = 0; tail < DP_COUNT(tails); tail++) {
            struct sample sample = {.length = length + strlen(tails[tail])};
            rng_fill(&rng, sample.bytes, length, modes[_i].alphabet);
            memcpy(sample.bytes + length, tails[tail], strlen(tails[tail]));
            assert_both_read(encode(&sample, OPTIONS("shape=any")), &sample);
            if (any_byte || (uint8_t)tails[tail][0] < 'a')
                assert_both_read(encode(&sample, OPTIONS("shape=any mode=%s", modes[_i].name)), &sample);
        }
    }
}
END_TEST

START_TEST(a_forced_mode_is_used)
{
    const struct dp_input input = {(const dp_token[]){'A', 'B', 'C', '1', '2', '3', '4', '5', '6'}, 9};
    const struct dotpitch_options options = OPTIONS("mode=%s", modes[_i].name);
    struct dp_dm_codewords codewords;
    struct dotpitch_error error;
    ck_assert_int_eq(dp_dm_encodation(&input, &options, (const unsigned[]){1, 1}, &codewords, &error), DOTPITCH_OK);
    ck_assert_uint_eq(codewords.words[0], modes[_i].latch);
    const bool has_pair_56 = memchr(codewords.words, 130 + 56, codewords.size->data_words);
    ck_assert(has_pair_56 == (options.datamatrix.mode == DOTPITCH_DATAMATRIX_ASCII));
}
END_TEST

START_TEST(a_forced_mode_holds_every_byte_or_refuses_it)
{
    const struct dotpitch_options options = OPTIONS("mode=%s", modes[_i].name);
    struct sample all = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        const struct sample one = {{(uint8_t)byte}, .length = 1};
        if (fits(&one, &options))
            all.bytes[all.length++] = (uint8_t)byte;
        else
            assert_refused(&one, options, DOTPITCH_ERROR_DATA, modes[_i].name);
    }
    const size_t with_gs = modes[_i].latch == 238 ? 40 + 1 : modes[_i].latch == 240 ? 63 + 1 : 256;
    ck_assert_uint_eq(all.length, with_gs);
    assert_both_read(encode(&all, options), &all);
}
END_TEST

/* Whole groups of characters that only one mode packs have one shortest encodation. */
START_TEST(each_mode_has_zints_modules)
{
    static const struct {
        const char *pattern;
        size_t first, step;
    } runs[] = {
        {"ABCDE_FGHIJ", 11, 11}, {"abcDefghijk", 11, 11}, {"A*B>C\r", 12, 3}, {"-./:", 15, 4}, {"\x80\xFE", 3, 1}};
    for (size_t length = runs[_i].first; length <= 700; length += runs[_i].step) {
        const struct sample sample = sample_repeating(runs[_i].pattern, length);
        assert_same_modules(encode(&sample, OPTIONS(" ")), zint_encode(zint_of_size(0), &sample));
    }
}
END_TEST

/* ---- Function characters ---- */

START_TEST(marks_read_back_in_every_mode)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    for (int round = 0; round < 80; round++) {
        const bool forced = round % 4 < 2, eci = round % 2;
        struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, 50), 20);
        if (forced)
            rng_fill(&rng, sample.bytes, sample.length, modes[_i].alphabet);
        sample.marks[sample.mark_count++] = (struct dotpitch_mark){0, eci ? DOTPITCH_MARK_ECI : DOTPITCH_MARK_FNC1, 3};
        sample_add_marks(&sample, &rng, sample.marks[0].kind, eci);
        struct dotpitch_symbol *symbol = encode(&sample, OPTIONS("mode=%s", forced ? modes[_i].name : "auto"));
        assert_reads_back(symbol, &sample, eci ? "]d1" : "]d2");
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const struct {
    const char *options, *data, *identifier;
} flags[] = {
    {" ", "~12~34", "]d2"},     {" ", "~~12", "]d2"},
    {" ", "A~BC~D", "]d3"},     {"mode=c40", "37~ABCDEF", "]d3"},
    {" ", "A~", "]d3"},         {" ", "{7}~12", "]d2"},
    {" ", "1~23", "]d1"},       {" ", "%~23", "]d1"},
    {" ", "ABC~23", "]d1"},     {"part=1/2", "~12~3", "]d2"},
    {"part=2/2", "-~3", "]d1"}, {" ", "[)>\03605\035~A\036\004", "]d1"},
};

/* A separator that lands in the second codeword would be dropped as a flag. */
START_TEST(fnc1_is_a_flag_only_at_the_start)
{
    const struct sample sample = sample_of(flags[_i].data);
    struct dotpitch_symbol *symbol = encode(&sample, OPTIONS("%s", flags[_i].options));
    assert_reads_back(symbol, &sample, flags[_i].identifier);
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(eci_numbers_have_zints_modules)
{
    static const int numbers[] = {3, 126, 127, 380, 381, 16382, 16383, 80898, 80899, 999999};
    for (size_t i = 0; i < DP_COUNT(numbers); i++) {
        struct sample sample = sample_of("{0}1234");
        struct zint_symbol *zint = zint_of_size(0);
        zint->eci = numbers[i];
        sample.marks[0].eci = (uint32_t)numbers[i];
        assert_same_modules(encode(&sample, OPTIONS(" ")), zint_encode(zint, &sample));
    }
}
END_TEST

START_TEST(gs1_has_zints_modules)
{
    const struct sample sample = sample_of("[01]09501101530003[10]12[17]270131");
    struct zint_symbol *zint = zint_of_size(0);
    zint->input_mode = GS1_MODE;
    assert_same_modules(encode(&sample, OPTIONS("gs1")), zint_encode(zint, &sample));
}
END_TEST

START_TEST(macros_are_taken_from_the_data)
{
    static const char *const macros[] = {"[)>\03605\0351234\036\004", "[)>\03606\0351234\036\004",
                                         "[)>\03606\035\036\004"};
    static const char *const others[] = {"[)>\03607\0351234\036\004", "[)>\03605\0351234\036", "[)>\03605\036\004"};
    const struct sample macro = sample_of(macros[_i]), other = sample_of(others[_i]);
    assert_both_read(encode(&macro, OPTIONS("size=10x10")), &macro);
    assert_both_read(encode(&other, OPTIONS(" ")), &other);

    struct dotpitch_symbol *symbol = encode(&macro, OPTIONS("part=1/2"));
    assert_reads_back(symbol, &macro, "]d1");
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(a_macro_goes_before_an_eci)
{
    const struct sample sample = sample_of("{26}[)>\03605\0351234\036\004");
    struct zint_symbol *zint = zint_of_size(0);
    zint->eci = 26;
    assert_same_modules(encode(&sample, OPTIONS("size=12x12")), zint_encode(zint, &sample));

    const struct sample utf16 = sample_of("{25}[)>\03605\035123\036\004");
    struct dotpitch_symbol *symbol = encode(&utf16, OPTIONS(" "));
    assert_reads_back(symbol, &utf16, "]d1");
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(structured_append_has_zints_modules)
{
    const struct sample sample = sample_of("123456");
    for (int index = 1; index <= _i; index++) {
        struct zint_symbol *zint = zint_of_size(0);
        zint->structapp = (struct zint_structapp){index, _i, "002254"};
        assert_same_modules(encode(&sample, OPTIONS("part=%d/%d id=%s", index, _i, index % 2 ? "2-254" : "508")),
                            zint_encode(zint, &sample));
    }
}
END_TEST

START_TEST(programs_the_reader_and_inverts)
{
    const struct sample sample = sample_of("SETUP 1234");
    struct dotpitch_symbol *plain = encode(&sample, OPTIONS("init")),
                           *inverted = encode(&sample, OPTIONS("init invert"));
    ck_assert(inverted->inverted && !plain->inverted);
    ck_assert(assert_reads_back(inverted, &sample, "]d1")->reader_init);
    for (size_t i = 0; i < inverted->rows * inverted->columns; i++)
        inverted->modules[i] ^= 1;
    assert_same_modules(inverted, plain);
}
END_TEST

/* ---- Refusals ---- */

static const struct {
    const char *options, *data, *words;
} conflicts[] = {
    {"size=11x11", "1", "no size 11x11"},          {"size=48x16", "1", "rows first"},
    {"size=16x16 shape=rect", "1", "conflicts"},   {"dmre", "1", "shape=rect"},
    {"init part=1/2", "1", "programs the reader"}, {"init", "~1", "programs the reader"},
    {"part=1/2 id=LOT", "1", "not 'LOT'"},         {"part=1/2 id=64517", "1", "1 to 64516"},
    {"part=1/2 id=0-1", "1", "1 to 254"},          {"part=1/2 id=1-255", "1", "1 to 254"},
};

START_TEST(refuses_conflicting_options)
{
    const struct sample sample = sample_of(conflicts[_i].data);
    assert_refused(&sample, OPTIONS("%s", conflicts[_i].options), DOTPITCH_ERROR_OPTION, conflicts[_i].words);
}
END_TEST

START_TEST(refuses_bad_fields)
{
    const struct sample sample = sample_repeating("12", 238);
    const struct dotpitch_datamatrix_options groups[] = {{.shape = 3}, {.mode = 7}, {.rows = 16}, {.columns = 16}};
    for (size_t i = 0; i < DP_COUNT(groups); i++)
        assert_refused(&sample, (struct dotpitch_options){DOTPITCH_DATAMATRIX, .datamatrix = groups[i]},
                       DOTPITCH_ERROR_OPTION, "Data Matrix");
    assert_refused(&sample, OPTIONS("shape=rect"), DOTPITCH_ERROR_TOO_LONG,
                   "26x64 holds 118 codewords; this data needs 119");
}
END_TEST

START_TEST(counts_the_need_of_the_longest_message)
{
    static uint8_t bytes[DOTPITCH_MOST_BYTES];
    memset(bytes, '7', sizeof bytes);
    const struct dotpitch_options options = OPTIONS("mode=%s", _i ? "edifact" : "auto");
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    dotpitch_encode(&(struct dotpitch_message){.bytes = bytes, .length = sizeof bytes}, &options, &symbol, &error);
    ck_assert_ptr_nonnull(strstr(error.message, _i ? "needs 196608" : "needs 131072"));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("datamatrix");
    TCase *tests = tcase_create("symbols");
    tcase_add_loop_test(tests, every_size_has_zints_modules_and_capacity, 1, SIZES + 1);
    tcase_add_loop_test(tests, every_size_reads_back_when_full, 1, SIZES + 1);
    tcase_add_test(tests, iso144_is_the_standards_order);
    tcase_add_loop_test(tests, reaches_the_standards_limits, 0, DP_COUNT(limits));
    tcase_add_loop_test(tests, chooses_the_least_area, 0, DP_COUNT(choices));
    tcase_add_loop_test(tests, every_ending_reads_back, 0, DP_COUNT(modes));
    tcase_add_loop_test(tests, a_forced_mode_is_used, 0, DP_COUNT(modes));
    tcase_add_loop_test(tests, a_forced_mode_holds_every_byte_or_refuses_it, 0, DP_COUNT(modes));
    tcase_add_loop_test(tests, each_mode_has_zints_modules, 0, 5);
    tcase_add_loop_test(tests, marks_read_back_in_every_mode, 0, DP_COUNT(modes));
    tcase_add_loop_test(tests, fnc1_is_a_flag_only_at_the_start, 0, DP_COUNT(flags));
    tcase_add_test(tests, eci_numbers_have_zints_modules);
    tcase_add_test(tests, gs1_has_zints_modules);
    tcase_add_loop_test(tests, macros_are_taken_from_the_data, 0, 3);
    tcase_add_test(tests, a_macro_goes_before_an_eci);
    tcase_add_loop_test(tests, structured_append_has_zints_modules, 2, 17);
    tcase_add_test(tests, programs_the_reader_and_inverts);
    tcase_add_loop_test(tests, refuses_conflicting_options, 0, DP_COUNT(conflicts));
    tcase_add_test(tests, refuses_bad_fields);
    tcase_add_loop_test(tests, counts_the_need_of_the_longest_message, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}
