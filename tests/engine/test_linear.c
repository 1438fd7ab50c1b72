/* Code 39, Code 93, Codabar, ITF and ITF-14. Their encodation is unique, so their modules must be zint's. */
#include "engine/everyday.h"

#define DIGITS "0123456789"
/* A reader may take $ / + % for the shifts of full ASCII. */
#define UNSHIFTED DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZ-. "

enum { ROUNDS = 60 };

static void fill_ascii(struct rng *rng, uint8_t *bytes, size_t length, size_t round)
{
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)(i < 3 ? (3 * round + i) % 128 : rng_below(rng, 128));
}

/* Whether zxing takes the last character for a check character depends on the data alone. */
static const char *code39_identifier(const struct reading *reading, bool full_ascii, bool check)
{
    const bool verified = check || reading->identifier[2] % 2;
    return full_ascii ? (verified ? "]A5" : "]A4") : (verified ? "]A1" : "]A0");
}

START_TEST(code39_reads_back)
{
    struct rng rng = rng_seeded(39);
    for (unsigned round = 0; round < 2 * ROUNDS; round++) {
        char text[32] = "";
        const bool check = round % 2, wide = round % 3 == 0, shifts = round % 4 >= 2;
        rng_fill(&rng, (uint8_t *)text, rng_between(&rng, 1, 30), shifts ? UNSHIFTED "$/+%" : UNSHIFTED);
        struct dotpitch_symbol *symbol =
            must_encode(options_of("code39%s%s", check ? " check" : "", wide ? " ratio=3" : ""), message_of(text));
        const struct zint_request request = {wide ? BARCODE_LOGMARS : BARCODE_CODE39, .option_2 = check};
        must_equal_zint(symbol, request, message_of(text));
        ck_assert(strncmp(symbol->text, text, strlen(text)) == 0 && strlen(symbol->text) == strlen(text) + check);
        zbar_must_read(symbol, message_of(symbol->text));
        struct reading reading;
        ck_assert(read_symbol(symbol, &reading));
        if (!strpbrk(symbol->text, "$/+%"))
            must_read(symbol, code39_identifier(&reading, false, check), message_of(symbol->text));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(code39_holds_full_ascii)
{
    struct rng rng = rng_seeded(3939);
    for (unsigned round = 0; round < 2 * ROUNDS; round++) {
        uint8_t bytes[30];
        const bool check = round >= ROUNDS;
        struct dotpitch_message message = {bytes, .length = rng_between(&rng, 5, sizeof bytes - 1)};
        fill_ascii(&rng, bytes, message.length, round);
        bytes[3] = 'x';
        bytes[message.length - 1] = 'X'; /* zxing can mistake the second of a last pair for a check character */
        struct dotpitch_symbol *symbol = must_encode(options_of("code39 ascii%s", check ? " check" : ""), message);
        must_equal_zint(symbol, (struct zint_request){BARCODE_EXCODE39, .option_2 = check}, message);
        if (check) {
            bytes[message.length] = (uint8_t)symbol->text[message.length];
            message.length++;
        }
        struct reading reading;
        ck_assert(read_symbol(symbol, &reading));
        must_read(symbol, code39_identifier(&reading, true, check), message);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(code93_reads_back)
{
    struct rng rng = rng_seeded(93);
    for (unsigned round = 0; round < ROUNDS; round++) {
        uint8_t bytes[40];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 3, sizeof bytes)};
        fill_ascii(&rng, bytes, message.length, round);
        struct dotpitch_symbol *symbol = must_encode(options_of("code93"), message);
        must_equal_zint(symbol, (struct zint_request){.symbology = BARCODE_CODE93}, message);
        must_read(symbol, "]G0", message);
        zbar_must_read(symbol, message);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(codabar_reads_back)
{
    struct rng rng = rng_seeded(798);
    for (unsigned round = 0; round < ROUNDS; round++) {
        char text[32] = "";
        const bool check = round % 2, wide = round % 3 == 0;
        const size_t length = rng_between(&rng, 4, 30);
        rng_fill(&rng, (uint8_t *)text, length, "ABCD");
        rng_fill(&rng, (uint8_t *)text + 1, length - 2, DIGITS "-$:/.+");
        struct dotpitch_symbol *symbol =
            must_encode(options_of("codabar%s%s", check ? " check" : "", wide ? " ratio=3" : ""), message_of(text));
        if (!wide)
            must_equal_zint(symbol, (struct zint_request){BARCODE_CODABAR, .option_2 = check}, message_of(text));
        ck_assert(strncmp(symbol->text, text, length - 1) == 0);
        ck_assert_str_eq(symbol->text + length - 1 + check, text + length - 1);
        must_read(symbol, "]F0", message_of(symbol->text));
        zbar_must_read(symbol, message_of(symbol->text));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(itf_reads_back)
{
    struct rng rng = rng_seeded(25);
    for (unsigned round = 0; round < ROUNDS; round++) {
        char text[32] = "";
        const bool check = round % 2, narrow = round % 3 == 0;
        rng_fill(&rng, (uint8_t *)text, 2 * rng_between(&rng, 3, 15) - check, DIGITS);
        struct dotpitch_symbol *symbol =
            must_encode(options_of("itf%s%s", check ? " check" : "", narrow ? " ratio=2" : ""), message_of(text));
        if (!narrow)
            must_equal_zint(symbol, (struct zint_request){BARCODE_C25INTER, .option_2 = check}, message_of(text));
        ck_assert(strncmp(symbol->text, text, strlen(text)) == 0 && strlen(symbol->text) == strlen(text) + check);
        struct reading reading;
        ck_assert(read_symbol(symbol, &reading));
        must_read(symbol, check || reading.identifier[2] == '1' ? "]I1" : "]I0", message_of(symbol->text));
        zbar_must_read(symbol, message_of(symbol->text));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(itf14_reads_back)
{
    struct rng rng = rng_seeded(14);
    for (unsigned round = 0; round < ROUNDS; round++) {
        char text[14] = "";
        rng_fill(&rng, (uint8_t *)text, 13, DIGITS);
        struct dotpitch_symbol *symbol = must_encode(options_of("itf14"), message_of(text));
        struct dotpitch_symbol *again = must_encode(options_of("itf14"), message_of(symbol->text));
        must_equal_zint(again, (struct zint_request){.symbology = BARCODE_ITF14}, message_of(text));
        must_read(symbol, "]I1", message_of(symbol->text));
        zbar_must_read(symbol, message_of(symbol->text));
        dotpitch_symbol_free(symbol);
        dotpitch_symbol_free(again);
    }
}
END_TEST

static const struct {
    const char *header, *data;
    unsigned ratio_tenths;
    unsigned columns;
    enum dotpitch_bearer bearer;
} drawings[] = {
    {"code39", "A", 20, 38, DOTPITCH_BEARER_DEFAULT},
    {"code39 ratio=2.4", "A", 24, 38, DOTPITCH_BEARER_DEFAULT},
    {"code39 ratio=2,5", "A", 25, 47, DOTPITCH_BEARER_DEFAULT},
    {"code93", "A", 0, 46, DOTPITCH_BEARER_DEFAULT},
    {"itf", "12", 30, 27, DOTPITCH_BEARER_NONE},
    {"itf bearer=bars ratio=2.0", "12", 20, 22, DOTPITCH_BEARER_BARS},
    {"itf14", "1540014128876", 30, 135, DOTPITCH_BEARER_BARS},
    {"itf14 bearer=box ratio=2.5", "1540014128876", 25, 135, DOTPITCH_BEARER_BOX},
};

START_TEST(tells_how_to_draw_it)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", drawings[_i].header), message_of(drawings[_i].data));
    ck_assert_uint_eq(symbol->ratio_tenths, drawings[_i].ratio_tenths);
    ck_assert_uint_eq(symbol->columns, drawings[_i].columns);
    ck_assert_int_eq(symbol->bearer, drawings[_i].bearer);
    dotpitch_symbol_free(symbol);
}
END_TEST

static const struct refusal refusals[] = {
    {"code39", "Abc", DOTPITCH_ERROR_DATA, "not 'b' (character 2); add the option 'ascii'"},
    {"code39", "*ABC*", DOTPITCH_ERROR_DATA, "leave out the '*'"},
    {"code39", "A*C", DOTPITCH_ERROR_DATA, "not '*'"},
    {"code39 ascii", "A\xE9", DOTPITCH_ERROR_DATA, "only ASCII, not byte 0xE9"},
    {"code93", "A\x80", DOTPITCH_ERROR_DATA, "only ASCII"},
    {"codabar", "12345", DOTPITCH_ERROR_DATA, "as in A12345B"},
    {"codabar", "a123b", DOTPITCH_ERROR_DATA, "capital"},
    {"codabar", "AB", DOTPITCH_ERROR_DATA, "between"},
    {"codabar", "A1C2B", DOTPITCH_ERROR_DATA, "not 'C' (character 3)"},
    {"itf", "12345", DOTPITCH_ERROR_DATA, "even number of digits, not 5;"},
    {"itf check", "1234", DOTPITCH_ERROR_DATA, "not 5 with the check digit"},
    {"itf", "12 4", DOTPITCH_ERROR_DATA, "not a space"},
    {"itf14", "15400141288764", DOTPITCH_ERROR_CHECK_DIGIT, "should be 3, not 4"},
    {"itf14", "400141288763", DOTPITCH_ERROR_DATA, "leading zeros"},
    {"itf14", "1.54001E+13", DOTPITCH_ERROR_DATA, "scientific notation"},
    {"itf14 ratio=2", "1540014128876", DOTPITCH_ERROR_OPTION, "from 2.3 to 3"},
};

START_TEST(refuses_what_it_would_have_to_change)
{
    check_refusal(&refusals[_i]);
}
END_TEST

START_TEST(checks_its_options)
{
    static const char *const ratios[] = {"1.9", "3.1", "2.25", "2.05", "25", "4", "2.", "", "2:1"};
    struct dotpitch_options options = {.type = DOTPITCH_ITF, .linear.ratio_tenths = 31};
    for (size_t i = 0; i < DP_COUNT(ratios); i++)
        ck_assert_int_eq(dotpitch_set_option(&options, "ratio", ratios[i], NULL), DOTPITCH_ERROR_OPTION);
    must_refuse(options, message_of("12"), DOTPITCH_ERROR_OPTION, "from 2 to 3, not 3.1");
    options.linear = (struct dotpitch_linear_options){.bearer = DOTPITCH_BEARER_BOX + 1};
    must_refuse(options, message_of("12"), DOTPITCH_ERROR_OPTION, "bearer");
}
END_TEST

/* Each pair of bytes is the one that makes its type's symbol longest. */
static const struct {
    const char *header, *pair;
} longest[] = {{"code128", "\x81\x61"}, {"code128", "\xFF\xFF"}, {"code39 ascii check", "aa"},
               {"code93", "aa"},        {"codabar check", "++"}, {"itf", "00"}};

START_TEST(holds_256_characters)
{
    const struct dotpitch_options options = options_of("%s", longest[_i].header);
    char text[258] = "";
    for (size_t i = 0; i < 256; i++)
        text[i] = longest[_i].pair[i % 2];
    if (options.type == DOTPITCH_CODABAR)
        text[0] = text[255] = 'A';
    struct dotpitch_symbol *symbol = must_encode(options, message_of(text));
    struct reading reading;
    ck_assert(read_symbol(symbol, &reading));
    ck_assert_mem_eq(reading.bytes, text, 255);
    dotpitch_symbol_free(symbol);
    text[256] = '0';
    must_refuse(options, message_of(text), DOTPITCH_ERROR_TOO_LONG, "at most 256 characters");
    must_refuse(options, message_of(text), DOTPITCH_ERROR_TOO_LONG, "this data has 257");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("linear");
    TCase *tests = tcase_create("linear");
    tcase_add_test(tests, code39_reads_back);
    tcase_add_test(tests, code39_holds_full_ascii);
    tcase_add_test(tests, code93_reads_back);
    tcase_add_test(tests, codabar_reads_back);
    tcase_add_test(tests, itf_reads_back);
    tcase_add_test(tests, itf14_reads_back);
    tcase_add_loop_test(tests, tells_how_to_draw_it, 0, DP_COUNT(drawings));
    tcase_add_loop_test(tests, refuses_what_it_would_have_to_change, 0, DP_COUNT(refusals));
    tcase_add_test(tests, checks_its_options);
    tcase_add_loop_test(tests, holds_256_characters, 0, DP_COUNT(longest));
    suite_add_tcase(suite, tests);
    return suite;
}
