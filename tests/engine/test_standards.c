/* HIBC and GS1 Digital Link. test_more_types.py has bwip-js check the URIs as well. */
#include "engine/everyday.h"
#include "linear/linear.h"

#define GTIN "09501101530003"
#define SSCC "106141411234567897"
#define GLN "9501101020917"
#define HOME "https://id.gs1.org"

static const char *const carriers[][2] = {
    {"code128", "]C0"}, {"code39", NULL}, {"datamatrix", "]d1"}, {"qr", "]Q1"}, {"aztec", "]z0"}};

START_TEST(hibc_adds_the_flag_and_the_check_character)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s hibc", carriers[_i][0]), message_of("A123BJC5D6E71"));
    if (carriers[_i][1])
        must_read(symbol, carriers[_i][1], message_of("+A123BJC5D6E71G"));
    else /* zxing takes "+A" in Code 39 for full ASCII */
        zbar_must_read(symbol, message_of("+A123BJC5D6E71G"));
    ck_assert_str_eq(symbol->text, "*+A123BJC5D6E71G*");
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(hibc_has_zints_check_characters)
{
    for (const char *last = DP_CODE39_CHARACTERS; *last; last++) {
        const char data[] = {'A', '1', *last, '\0'};
        struct dotpitch_symbol *symbol = must_encode(options_of("code39 hibc"), message_of(data));
        must_equal_zint(symbol, (struct zint_request){.symbology = BARCODE_HIBC_39}, message_of(data));
        ck_assert_int_ne(symbol->text[5], ' ');
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const char *const links[][3] = {
    {"qr digital-link", "(01)" GTIN, HOME "/01/" GTIN},
    {"qr digital-link", "(17)270131(21)7(3103)000750(10)A/1(01)" GTIN "(22)V",
     HOME "/01/" GTIN "/22/V/10/A%2F1/21/7?17=270131&3103=000750"},
    {"qr digital-link", "[01]" GTIN "[21]!\"%&'()*+,-./[99]:;<=>?_+",
     HOME "/01/" GTIN "/21/%21%22%25%26%27%28%29%2A%2B%2C-.%2F?99=%3A%3B%3C%3D%3E%3F_%2B"},
    {"qr digital-link", "(01)" GTIN "(10)L(235)T", HOME "/01/" GTIN "/235/T?10=L"},
    {"qr digital-link", "(00)" SSCC "(01)" GTIN, HOME "/00/" SSCC "?01=" GTIN},
    {"qr digital-link", "(00)" SSCC "(01)" GTIN "(21)7", HOME "/01/" GTIN "/21/7?00=" SSCC},
    {"qr gs1 digital-link=Example.org/Id/", "(414)" GLN "(254)3", "https://Example.org/Id/414/" GLN "/254/3"},
    {"qr digital-link=https://example.org:8443 gs1", "(01)" GTIN, "https://example.org:8443/01/" GTIN},
    {"qr gs1=unchecked digital-link", "(01)" GTIN "(89)x", HOME "/01/" GTIN "?89=x"},
    {"qr digital-link gs1=unchecked", "(01)" GTIN "(89)x", HOME "/01/" GTIN "?89=x"},
    {"datamatrix digital-link", "(8010)1234#1(8011)5", HOME "/8010/1234%231/8011/5"},
};

START_TEST(element_strings_become_a_uri)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", links[_i][0]), message_of(links[_i][1]));
    must_read(symbol, symbol->type == DOTPITCH_QR ? "]Q1" : "]d1", message_of(links[_i][2]));
    ck_assert_int_eq(symbol->text[0], '(');
    dotpitch_symbol_free(symbol);
}
END_TEST

static const char *const bad_hosts[] = {"",         "https",    "http://example.org", "a.org?x=1", "a.org/#",
                                        "a.org//b", "a.org/..", "me@a.org",           ".org",      "a.org:"};

START_TEST(a_bad_host_is_refused_and_changes_nothing)
{
    struct dotpitch_options options = {.type = DOTPITCH_QR};
    ck_assert_int_eq(dotpitch_set_option(&options, "digital-link", bad_hosts[_i], NULL), DOTPITCH_ERROR_OPTION);
    ck_assert_int_eq(options.gs1, DOTPITCH_GS1_OFF);
    options.gs1 = DOTPITCH_DIGITAL_LINK;
    (void)snprintf(options.link.host, sizeof options.link.host, "%s", *bad_hosts[_i] ? bad_hosts[_i] : " ");
    must_refuse(options, message_of("(01)" GTIN), DOTPITCH_ERROR_OPTION, "is no host");
}
END_TEST

START_TEST(a_symbol_follows_one_standard)
{
    struct dotpitch_options gs1 = options_of("qr gs1"), hibc = options_of("qr hibc");
    ck_assert_int_eq(dotpitch_set_option(&gs1, "hibc", NULL, NULL), DOTPITCH_ERROR_OPTION);
    ck_assert_int_eq(dotpitch_set_option(&hibc, "gs1", NULL, NULL), DOTPITCH_ERROR_OPTION);
    ck_assert_int_eq(dotpitch_set_option(&hibc, "digital-link", NULL, NULL), DOTPITCH_ERROR_OPTION);
    must_refuse((struct dotpitch_options){.type = DOTPITCH_ITF, .gs1 = DOTPITCH_HIBC}, message_of("12"),
                DOTPITCH_ERROR_UNSUPPORTED, "HIBC");
    must_refuse((struct dotpitch_options){.type = DOTPITCH_AZTEC, .gs1 = DOTPITCH_DIGITAL_LINK},
                message_of("(01)" GTIN), DOTPITCH_ERROR_UNSUPPORTED, "Digital Link");
}
END_TEST

static const struct refusal refusals[] = {
    {"qr hibc", "+A123BJC5D6E71G", DOTPITCH_ERROR_DATA, "leave them out"},
    {"qr hibc", "a123", DOTPITCH_ERROR_DATA, "not 'a'"},
    {"code39 hibc check", "A123", DOTPITCH_ERROR_OPTION, "leave out 'check'"},
    {"code128 hibc init", "A123", DOTPITCH_ERROR_OPTION, "program the reader"},
    {"qr digital-link", "(01)09501101530004", DOTPITCH_ERROR_CHECK_DIGIT, "should be 3"},
    {"qr digital-link", "(10)A(17)270131", DOTPITCH_ERROR_DATA, "primary key"},
    {"qr digital-link", "(01)" GTIN "(10)A(10)B", DOTPITCH_ERROR_DATA, "(10) is given twice"},
    {"qr digital-link", "(00)" SSCC "(21)7", DOTPITCH_ERROR_DATA, "(21) has no place"},
    {"qr digital-link", "(01)" GTIN "(21)7(235)T", DOTPITCH_ERROR_DATA, "(235) has no place"},
    {"qr digital-link", "(01)" GTIN "(10)..", DOTPITCH_ERROR_DATA, "only dots"},
    {"qr digital-link", "(01)" GTIN "(89)x", DOTPITCH_ERROR_DATA, "not a known"},
};

START_TEST(refuses)
{
    check_refusal(&refusals[_i]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("standards");
    TCase *tests = tcase_create("standards");
    tcase_add_loop_test(tests, hibc_adds_the_flag_and_the_check_character, 0, DP_COUNT(carriers));
    tcase_add_test(tests, hibc_has_zints_check_characters);
    tcase_add_loop_test(tests, element_strings_become_a_uri, 0, DP_COUNT(links));
    tcase_add_loop_test(tests, a_bad_host_is_refused_and_changes_nothing, 0, DP_COUNT(bad_hosts));
    tcase_add_test(tests, a_symbol_follows_one_standard);
    tcase_add_loop_test(tests, refuses, 0, DP_COUNT(refusals));
    suite_add_tcase(suite, tests);
    return suite;
}
