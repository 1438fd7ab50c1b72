#include "engine/everyday.h"
#include "linear/alphabet.h"

#define GTIN "09501101530003"
#define BY_WEIGHT "99501101530006"
#define GS "\x1D"

static const struct {
    const char *header, *first_digits;
    int zint;
    uint8_t heights[6];
} forms[] = {
    {"databar", DP_DIGITS, BARCODE_DBAR_OMN, {33}},
    {"databar truncated", DP_DIGITS, BARCODE_DBAR_OMN, {13}},
    {"databar stacked", DP_DIGITS, BARCODE_DBAR_STK, {5, 1, 7}},
    {"databar rows=2 omni", DP_DIGITS, BARCODE_DBAR_OMNSTK, {33, 1, 1, 1, 33}},
    {"databar-limited", "01", BARCODE_DBAR_LTD, {10}},
};

/* So many rounds meet every finder pattern and check character. */
START_TEST(a_gtin_equals_zint_and_reads_back)
{
    struct rng rng = rng_seeded(14);
    const struct dotpitch_options options = options_of("%s", forms[_i].header);
    for (unsigned round = 0; round < 1500; round++) {
        char read[17] = "01", *gtin = read + 2;
        rng_fill(&rng, (uint8_t *)gtin, 13, round % 8 ? DP_DIGITS : "09");
        rng_fill(&rng, (uint8_t *)gtin, 1, forms[_i].first_digits);
        struct dotpitch_symbol *symbol = must_encode(options, message_of(gtin));
        must_equal_zint(symbol, (struct zint_request){.symbology = forms[_i].zint}, message_of(gtin));
        ck_assert_mem_eq(symbol->row_heights, forms[_i].heights, sizeof forms[_i].heights);
        gtin[13] = dp_check_digit(gtin, 13);
        ck_assert_str_eq(symbol->text + strlen("(01)"), gtin);
        if (round % 50 == 0)
            must_read(symbol, "]e0", message_of(read));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const char *const spellings[] = {GTIN, "(01)" GTIN, "[01]" GTIN, "01" GTIN};

START_TEST(a_gtin_may_have_its_identifier)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("databar gs1"), message_of(spellings[_i]));
    must_read(symbol, "]e0", message_of("01" GTIN));
    ck_assert_str_eq(symbol->text, "(01)" GTIN);
    dotpitch_symbol_free(symbol);
}
END_TEST

/* ---- Expanded ---- */

struct sample {
    char typed[256], read[256];
    bool separate; /* the last field has no predefined length */
};

static void add_field(struct sample *sample, const char *ai, const char *value)
{
    (void)sprintf(sample->typed + strlen(sample->typed), "[%s]%s", ai, value);
    (void)sprintf(sample->read + strlen(sample->read), "%s%s%s", sample->separate ? GS : "", ai, value);
    sample->separate = strncmp(ai, "39", 2) == 0 || ai[0] == '9';
}

/* What the compressed methods hold, and what lies just beyond them. */
static void add_shop_fields(struct rng *rng, struct sample *sample)
{
    static const char *const ais[] = {"3103", "3202", "3203", "3100", "3205", "3303", "3920", "3923", "3924", "3932"};
    static const char *const limits[] = {"009999", "010000", "022767", "022768",
                                         "032767", "032768", "099999", "100000"};
    static const char *const dates[] = {"11", "12", "13", "15", "17"};
    char value[16];
    (void)sprintf(value, "%c%s", rng_below(rng, 4) ? '9' : '1', random_text(rng, DP_DIGITS, 12));
    (void)sprintf(value + 13, "%c", dp_check_digit(value, 13));
    add_field(sample, "01", value);
    const char *ai = ais[rng_below(rng, DP_COUNT(ais))];
    (void)sprintf(value, "%s%s", strcmp(ai, "3932") == 0 ? "978" : "", limits[rng_below(rng, DP_COUNT(limits))]);
    if (rng_below(rng, 5))
        add_field(sample, ai, value);
    (void)sprintf(value, "%02u%02u%02u", rng_below(rng, 100), rng_between(rng, 1, 12), rng_below(rng, 29));
    if (rng_below(rng, 2))
        add_field(sample, dates[rng_below(rng, DP_COUNT(dates))], value);
}

static void add_text_field(struct rng *rng, struct sample *sample)
{
    static const char *const alphabets[] = {DP_DIGITS, DP_DIGITS, DP_CAPITALS, "*,-./", "abcxyz", "!\"%&'()+:;<=>?_"};
    char value[64] = "";
    for (unsigned runs = rng_between(rng, 1, 4); runs > 0; runs--) {
        const char *alphabet = alphabets[rng_below(rng, DP_COUNT(alphabets))];
        rng_fill(rng, (uint8_t *)value + strlen(value), rng_between(rng, 1, 8), alphabet);
    }
    add_field(sample, "91", value);
}

START_TEST(expanded_equals_zint_and_reads_back)
{
    struct rng rng = rng_seeded(34);
    unsigned made = 0;
    for (unsigned round = 0; round < 6000; round++) {
        struct sample sample = {0};
        if (round % 2)
            add_shop_fields(&rng, &sample);
        for (unsigned fields = round % 2 ? rng_below(&rng, 2) : rng_between(&rng, 1, 3); fields > 0; fields--)
            add_text_field(&rng, &sample);
        const unsigned count = rng_between(&rng, 1, 11);
        const bool by_rows = count > 1 && round % 5 == 0;
        const struct dotpitch_options options =
            options_of("databar-expanded %s=%u", by_rows ? "rows" : "columns", count);
        const struct zint_request request = {BARCODE_DBAR_EXPSTK, .option_2 = by_rows ? 0 : (int)count,
                                             .option_3 = by_rows ? (int)count : 0, .gs1 = true};
        const struct dotpitch_message message = message_of(sample.typed);
        struct dotpitch_symbol *symbol;
        if (dotpitch_encode(&message, &options, &symbol, NULL) == DOTPITCH_ERROR_TOO_LONG) {
            ck_assert_msg(!zint_encode(request, message), "zint holds %s", sample.typed);
            continue;
        }
        ck_assert_ptr_nonnull(symbol);
        must_equal_zint(symbol, request, message);
        /* zxing does not read every stack that has a single pair in a row. */
        if (made++ % 15 == 0 && count > 1)
            must_read(symbol, "]e0", message_of(sample.read));
        dotpitch_symbol_free(symbol);
    }
    ck_assert_uint_gt(made, 4000);
}
END_TEST

/* A reader would work out another check digit, and another date. */
static const char *const lookalikes[][2] = {
    {"[019]9501101530009", "0199501101530009"},
    {"[01]" BY_WEIGHT "[3103]000750[110]71340", "01" BY_WEIGHT "310300075011071340"}};

START_TEST(unchecked_data_that_resembles_a_compressed_field_is_kept)
{
    struct dotpitch_symbol *symbol =
        must_encode(options_of("databar-expanded gs1=unchecked"), message_of(lookalikes[_i][0]));
    must_read(symbol, "]e0", message_of(lookalikes[_i][1]));
    dotpitch_symbol_free(symbol);
}
END_TEST

#define TEN "1234567890"

static const struct refusal refusals[] = {
    {"databar", "09501101530004", DOTPITCH_ERROR_CHECK_DIGIT, "should be 3"},
    {"databar", "036000291452", DOTPITCH_ERROR_DATA, "14 digits"},
    {"databar", "(01)9501101530003", DOTPITCH_ERROR_DATA, "leading zeros"},
    {"databar", "(01)" GTIN "(10)A", DOTPITCH_ERROR_DATA, "databar-expanded"},
    {"databar stacked rows=1", GTIN, DOTPITCH_ERROR_OPTION, "two if it is stacked"},
    {"databar truncated omni", GTIN, DOTPITCH_ERROR_OPTION, "too low"},
    {"databar-limited", BY_WEIGHT, DOTPITCH_ERROR_DATA, "0 or 1, not 9"},
    {"databar-expanded", GTIN, DOTPITCH_ERROR_DATA, "in brackets"},
    {"databar-expanded", "(8010)1234#1", DOTPITCH_ERROR_DATA, "'#'"},
    {"databar-expanded", "(91)" TEN TEN TEN TEN TEN TEN TEN TEN, DOTPITCH_ERROR_TOO_LONG, "74 digits"},
    {"databar-expanded rows=2 segments=2", "(01)" GTIN, DOTPITCH_ERROR_TOO_LONG, "too few"},
};

START_TEST(refuses)
{
    check_refusal(&refusals[_i]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("databar");
    TCase *tests = tcase_create("databar");
    tcase_add_loop_test(tests, a_gtin_equals_zint_and_reads_back, 0, DP_COUNT(forms));
    tcase_add_loop_test(tests, a_gtin_may_have_its_identifier, 0, DP_COUNT(spellings));
    tcase_add_test(tests, expanded_equals_zint_and_reads_back);
    tcase_add_loop_test(tests, unchecked_data_that_resembles_a_compressed_field_is_kept, 0, DP_COUNT(lookalikes));
    tcase_add_loop_test(tests, refuses, 0, DP_COUNT(refusals));
    suite_add_tcase(suite, tests);
    return suite;
}
