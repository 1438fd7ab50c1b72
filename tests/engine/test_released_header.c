/*
 * A program that knows only the header of the first release, linked with today's shared library. Its options end at
 * a page that cannot be touched, so a library that took them for longer would crash it.
 */
#include "released/dotpitch.h"
#include "support/suite.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Filled with rubbish, but for what that header says every type reads. */
static struct dotpitch_options *guarded_options(enum dotpitch_type type, int rubbish)
{
    static uint8_t *pages;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    if (!pages) {
        pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        ck_assert(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    }
    struct dotpitch_options *options = (void *)(pages + page - sizeof *options);
    memset(options, rubbish, sizeof *options);
    options->type = type;
    options->gs1 = DOTPITCH_GS1_OFF;
    options->reader_init = false;
    options->part = (struct dotpitch_part){0};
    return options;
}

static struct dotpitch_message message_of(const char *text)
{
    return (struct dotpitch_message){.bytes = (const uint8_t *)text, .length = strlen(text)};
}

static uint32_t digest_of(const struct dotpitch_symbol *symbol)
{
    uint32_t digest = 2166136261U;
    for (size_t i = 0; i < symbol->rows * symbol->columns; i++)
        digest = (digest ^ symbol->modules[i]) * 16777619U;
    return digest;
}

#define GROUP(name) offsetof(struct dotpitch_options, name), sizeof(struct dotpitch_##name##_options)

/* The descriptions and digests are those that the first release's library gives. */
static const struct {
    enum dotpitch_type type;
    const char *name;
    size_t group_offset, group_size;
    const char *option, *value, *data, *description;
    uint32_t digest;
} samples[] = {
    {DOTPITCH_AZTEC, "aztec", GROUP(aztec), "ecc", "40", "Order 1042, 12345678 PIECES", "compact, 3 layers",
     0xA82506C1},
    {DOTPITCH_AZTEC_RUNE, "aztec-rune", 0, 0, NULL, NULL, "42", "rune", 0x04A0BA88},
    {DOTPITCH_DATAMATRIX, "datamatrix", GROUP(datamatrix), "gs1", NULL, "(10)AB-123(17)270131", "16x16", 0x1031EA2C},
    {DOTPITCH_JAB, "jab", GROUP(jab), "colors", "4", "Order 1042, 12345678 PIECES", "21x21, 4 colours, level 3",
     0x553E5FA7},
    {DOTPITCH_QR, "qr", GROUP(qr), "ecc", "q", "Order 1042, 12345678 PIECES", "version 3, level Q, mask 0", 0xF6EBF6E3},
    {DOTPITCH_PDF417, "pdf417", GROUP(pdf417), "columns", "3", "Order 1042, 12345678 PIECES", "8 rows of 3, level 2",
     0xF234DBFB},
    {DOTPITCH_MAXICODE, "maxicode", GROUP(maxicode), NULL, NULL, "Order 1042, 12345678 PIECES", "mode 4", 0x0B471021},
    {DOTPITCH_CODE128, "code128", 0, 0, NULL, NULL, "Order 1042, 12345678 PIECES", "310 modules", 0x2A702781},
    {DOTPITCH_GS1_128, "gs1-128", 0, 0, NULL, NULL, "(10)L42(17)270131", "156 modules", 0x91B17E9D},
    {DOTPITCH_CODE39, "code39", GROUP(linear), "check", NULL, "AB-12", "40 bars, ratio 2.0", 0x0F043565},
    {DOTPITCH_CODE93, "code93", 0, 0, NULL, NULL, "Ab-12", "91 modules", 0x7FA57FA5},
    {DOTPITCH_CODABAR, "codabar", GROUP(linear), "ratio", "3", "A1042B", "24 bars, ratio 3.0", 0x6C353C2F},
    {DOTPITCH_ITF, "itf", GROUP(linear), "bearer", "box", "1042", "14 bars, ratio 3.0", 0xB977EC15},
    {DOTPITCH_ITF14, "itf14", GROUP(linear), NULL, NULL, "1950110153000", "39 bars, ratio 3.0", 0x3EA27DE6},
    {DOTPITCH_EAN13, "ean13", 0, 0, NULL, NULL, "950110153000", "95 modules", 0x51FAED7C},
    {DOTPITCH_EAN8, "ean8", 0, 0, NULL, NULL, "9505000", "67 modules", 0xC90A9333},
    {DOTPITCH_UPCA, "upca", 0, 0, NULL, NULL, "01234567890", "95 modules", 0xBD6E0839},
    {DOTPITCH_UPCE, "upce", 0, 0, NULL, NULL, "0123456", "51 modules", 0x8CE4245B},
};

START_TEST(symbols_are_those_of_the_release)
{
    struct dotpitch_options *options = guarded_options(samples[_i].type, 0xA5);
    memset((uint8_t *)options + samples[_i].group_offset, 0, samples[_i].group_size);
    if (samples[_i].option)
        ck_assert_int_eq(dotpitch_set_option(options, samples[_i].option, samples[_i].value, NULL), DOTPITCH_OK);
    const struct dotpitch_message message = message_of(samples[_i].data);
    struct dotpitch_symbol *symbols[2];
    ck_assert_int_eq(dotpitch_encode(&message, options, symbols, NULL), DOTPITCH_OK);
    ck_assert_int_eq(symbols[0]->type, samples[_i].type);
    ck_assert_str_eq(symbols[0]->description, samples[_i].description);
    ck_assert_uint_eq(digest_of(symbols[0]), samples[_i].digest);
    dotpitch_symbol_free(symbols[0]);

    const struct dotpitch_type_info *info = dotpitch_type_info(samples[_i].type);
    ck_assert_str_eq(info->name, samples[_i].name);
    if (info->most_parts) {
        ck_assert_int_eq(dotpitch_encode_split(&message, options, 2, symbols, NULL), DOTPITCH_OK);
        dotpitch_symbol_free(symbols[0]);
        dotpitch_symbol_free(symbols[1]);
    }
}
END_TEST

START_TEST(the_last_fields_are_where_they_were)
{
    struct dotpitch_options *options = guarded_options(DOTPITCH_ITF14, 0xA5);
    options->linear = (struct dotpitch_linear_options){.ratio_tenths = 25, .bearer = DOTPITCH_BEARER_BOX};
    const struct dotpitch_message message = message_of("1950110153000");
    struct dotpitch_symbol *symbol;
    ck_assert_int_eq(dotpitch_encode(&message, options, &symbol, NULL), DOTPITCH_OK);
    ck_assert_uint_eq(symbol->ratio_tenths, 25);
    ck_assert_int_eq(symbol->bearer, DOTPITCH_BEARER_BOX);
    ck_assert_uint_eq(dotpitch_type_info(DOTPITCH_UPCE)->gs1_module_um.most, 660);
    dotpitch_symbol_free(symbol);
}
END_TEST

/* A program that passes its user's words on gets the newer types and options without being built again. */
static const char *const newer[][5] = {
    {"qr", "digital-link", "example.org", "(01)09501101530003", "version 3"},
    {"code128", "hibc", NULL, "A123", "101 modules"},
    {"pdf417", "compact", NULL, "ORDER-1042", "rows"},
    {"databar-expanded", "rows", "2", "(01)09501101530003", "2 rows"},
    {"rmqr", "size", "7x59", "1042", "R7x59"},
    {"msi", "check", "mod1010", "1042", "79 modules"},
};

START_TEST(newer_options_fit_the_old_structure)
{
    struct dotpitch_options *options = guarded_options(dotpitch_type_find(newer[_i][0])->type, 0);
    const struct dotpitch_message message = message_of(newer[_i][3]);
    struct dotpitch_symbol *symbol;
    ck_assert_int_eq(dotpitch_set_option(options, newer[_i][1], newer[_i][2], NULL), DOTPITCH_OK);
    ck_assert_int_eq(dotpitch_encode(&message, options, &symbol, NULL), DOTPITCH_OK);
    ck_assert_msg(strstr(symbol->description, newer[_i][4]), "%s", symbol->description);
    dotpitch_symbol_free(symbol);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("released header");
    TCase *tests = tcase_create("released header");
    tcase_add_loop_test(tests, symbols_are_those_of_the_release, 0, COUNT(samples));
    tcase_add_test(tests, the_last_fields_are_where_they_were);
    tcase_add_loop_test(tests, newer_options_fit_the_old_structure, 0, COUNT(newer));
    suite_add_tcase(suite, tests);
    return suite;
}
