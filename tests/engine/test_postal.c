/* The postal types and MSI, which no decoder at hand reads. test_more_types.py compares them with bwip-js as well. */
#include "engine/everyday.h"
#include "linear/alphabet.h"

#define TRACKING "01234567094987654321"

static void check_bars(const char *header, const char *data, struct zint_request request, const char *zint_data)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", header), message_of(data));
    must_equal_zint(symbol, request, message_of(zint_data));
    dotpitch_symbol_free(symbol);
}

START_TEST(intelligent_mail_equals_zint)
{
    static const size_t zip_lengths[] = {0, 5, 9, 11};
    struct rng rng = rng_seeded(65);
    for (unsigned round = 0; round < 1000; round++) {
        char data[40] = "";
        const size_t zip = zip_lengths[round % 4];
        rng_fill(&rng, (uint8_t *)data, zip ? 21 + zip : 20, round % 7 == 0 ? "0" : round % 7 == 1 ? "9" : DP_DIGITS);
        rng_fill(&rng, (uint8_t *)data + 1, 1, "01234");
        data[20] = zip ? '-' : '\0';
        check_bars("imb", data, (struct zint_request){.symbology = BARCODE_USPS_IMAIL}, data);
    }
}
END_TEST

START_TEST(rm4scc_and_kix_equal_zint)
{
    struct rng rng = rng_seeded(4);
    for (size_t round = 0; round < 300; round++) {
        const char *data = random_text(&rng, DP_DIGITS DP_CAPITALS, 1 + round % 50);
        check_bars("rm4scc", data, (struct zint_request){.symbology = BARCODE_RM4SCC}, data);
        if (strlen(data) <= 18)
            check_bars("kix", data, (struct zint_request){.symbology = BARCODE_KIX}, data);
    }
}
END_TEST

static const struct {
    const char *header, *typed, *plain, *shown;
    int zint;
} spellings[] = {
    {"imb", TRACKING "01234", TRACKING "-01234", "01 234 567094 987654321 01234", BARCODE_USPS_IMAIL},
    {"imb", "01 234 967094987 654321 01234-5678-91", "01234967094987654321-01234567891",
     "01 234 967094987 654321 01234 5678 91", BARCODE_USPS_IMAIL},
    {"rm4scc", "sn3 4rd 1a", "SN34RD1A", "SN34RD1A", BARCODE_RM4SCC},
    {"kix", "2500 gg 30x2", "2500GG30X2", "2500GG30X2", BARCODE_KIX},
    {"msi", "8052", "8052", "8052", BARCODE_MSI_PLESSEY},
    {"msi check", "8052", "80523", "80523", BARCODE_MSI_PLESSEY},
};

START_TEST(takes_what_people_type)
{
    struct dotpitch_symbol *symbol =
        must_encode(options_of("%s", spellings[_i].header), message_of(spellings[_i].typed));
    must_equal_zint(symbol, (struct zint_request){.symbology = spellings[_i].zint}, message_of(spellings[_i].plain));
    ck_assert_str_eq(symbol->text, spellings[_i].shown);
    dotpitch_symbol_free(symbol);
}
END_TEST

/* In the order of zint's numbers. */
static const char *const schemes[] = {"none", "mod10", "mod1010", "mod11", "mod1110", "ncr11", "ncr1110"};

START_TEST(msi_equals_zint)
{
    struct rng rng = rng_seeded(11);
    const struct dotpitch_options options = options_of("msi check=%s", schemes[_i]);
    unsigned refused = 0;
    for (size_t round = 0; round < 200; round++) {
        const struct dotpitch_message message = message_of(random_text(&rng, DP_DIGITS, 1 + round % 30));
        struct dotpitch_symbol *symbol;
        if (dotpitch_encode(&message, &options, &symbol, NULL) == DOTPITCH_OK)
            must_equal_zint(symbol, (struct zint_request){BARCODE_MSI_PLESSEY, .option_2 = _i}, message);
        refused += !symbol;
        dotpitch_symbol_free(symbol);
    }
    ck_assert_uint_le(refused, _i < 3 ? 0 : 40); /* one number in eleven has the check digit 10 */
}
END_TEST

static const struct refusal refusals[] = {
    {"imb", "1234567094987654321", DOTPITCH_ERROR_DATA, "has 19 digits"},
    {"imb", "1234567094987654321-012345", DOTPITCH_ERROR_DATA, "'-' after 19 digits"},
    {"imb", "01234567094-987654321", DOTPITCH_ERROR_DATA, "'-' after 11 digits"},
    {"imb", TRACKING "-1234", DOTPITCH_ERROR_DATA, "has 24 digits"},
    {"imb", TRACKING TRACKING, DOTPITCH_ERROR_TOO_LONG, "has 40 digits"},
    {"imb", "05234567094987654321", DOTPITCH_ERROR_DATA, "0 to 4, not 5"},
    {"rm4scc", "SN3-4RD", DOTPITCH_ERROR_DATA, "'-'"},
    {"rm4scc", "  ", DOTPITCH_ERROR_DATA, "only spaces"},
    {"rm4scc", TRACKING TRACKING TRACKING, DOTPITCH_ERROR_TOO_LONG, "at most 50"},
    {"kix", "2500GG30 2", DOTPITCH_ERROR_DATA, "put an X"},
    {"kix", TRACKING, DOTPITCH_ERROR_TOO_LONG, "at most 18"},
    {"msi", "80A2", DOTPITCH_ERROR_DATA, "only digits"},
    {"msi check=mod11", "2211", DOTPITCH_ERROR_DATA, "is 10"},
};

START_TEST(refuses)
{
    check_refusal(&refusals[_i]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("postal");
    TCase *tests = tcase_create("postal");
    tcase_add_test(tests, intelligent_mail_equals_zint);
    tcase_add_test(tests, rm4scc_and_kix_equal_zint);
    tcase_add_loop_test(tests, takes_what_people_type, 0, DP_COUNT(spellings));
    tcase_add_loop_test(tests, msi_equals_zint, 0, DP_COUNT(schemes));
    tcase_add_loop_test(tests, refuses, 0, DP_COUNT(refusals));
    suite_add_tcase(suite, tests);
    return suite;
}
