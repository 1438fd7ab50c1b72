#include "engine/everyday.h"

#define GS "\x1D"
#define HEADER                                                                                                         \
    "[)>\x1E"                                                                                                          \
    "01" GS "96"
#define PARCEL "1Z00004951" GS "UPSN" GS "06X610" GS "159" GS "1234567" GS "1/1" GS GS "Y" GS "\x1E\x04"

/* Runs from each of the five code sets, and of digits. */
static void fill_runs(struct rng *rng, uint8_t *bytes, size_t length)
{
    static const uint8_t ranges[][2] = {{'0', '9'},   {'A', 'Z'},   {' ', '@'}, {'a', 0x7F},
                                        {0xC0, 0xDF}, {0xE0, 0xFF}, {0, 0x1F},  {0x80, 0xBF}};
    for (size_t at = 0; at < length;) {
        const size_t kind = rng_below(rng, DP_COUNT(ranges));
        for (unsigned run = rng_between(rng, 1, kind ? 5 : 12); run > 0 && at < length; run--)
            bytes[at++] = (uint8_t)rng_between(rng, ranges[kind][0], ranges[kind][1]);
    }
}

START_TEST(reads_back_in_the_plain_modes)
{
    struct rng rng = rng_seeded(16023);
    for (unsigned round = 0; round < 300; round++) {
        uint8_t bytes[38];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 1, sizeof bytes)};
        const unsigned mode = 4 + round % 3;
        fill_runs(&rng, bytes, message.length);
        bytes[rng_below(&rng, message.length)] = (uint8_t)round;
        struct dotpitch_symbol *symbol = must_encode(options_of("maxicode mode=%u", mode), message);
        ck_assert(must_read(symbol, "]U0", message)->reader_init == (mode == 6));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

START_TEST(holds_whatever_zint_holds)
{
    struct rng rng = rng_seeded(57);
    unsigned held = 0;
    for (unsigned round = 0; round < 3000; round++) {
        uint8_t bytes[75];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 50, sizeof bytes)};
        fill_runs(&rng, bytes, message.length);
        struct dotpitch_symbol *theirs = zint_encode((struct zint_request){BARCODE_MAXICODE, .option_1 = 4}, message);
        if (theirs)
            dotpitch_symbol_free(must_encode(options_of("maxicode"), message));
        held += theirs != NULL;
        dotpitch_symbol_free(theirs);
    }
    ck_assert_msg(held > 300 && held < 2700, "the lengths miss the capacity: %u fit", held);
}
END_TEST

/* A reader would correct a misplaced module in silence. Capitals have only one shortest encodation. */
START_TEST(equals_zint_in_every_mode)
{
    struct rng rng = rng_seeded(864);
    for (unsigned round = 0; round < 100; round++) {
        char text[78] = "", primary[32];
        struct dotpitch_options options = {DOTPITCH_MAXICODE, .maxicode.mode = 2 + round % 5};
        struct dotpitch_maxicode_options *own = &options.maxicode;
        rng_fill(&rng, (uint8_t *)text, rng_between(&rng, 1, 77), "ABCDEFGHIJKLMNOPQRSTUVWXYZ\"#$%&'()*+");
        if (own->mode <= 3) {
            rng_fill(&rng, (uint8_t *)own->postcode, rng_between(&rng, 1, own->mode == 2 ? 9 : 6),
                     own->mode == 2 ? "0123456789" : "ABCXYZ0189");
            own->country = rng_between(&rng, 1, 839);
            own->service = rng_below(&rng, 1000);
        }
        (void)snprintf(primary, sizeof primary, "%s%03u%03u", own->postcode, own->country, own->service);
        struct dotpitch_symbol *symbol = must_encode(options, message_of(text));
        must_equal_zint(
            symbol, (struct zint_request){BARCODE_MAXICODE, (int)own->mode, .primary = own->mode <= 3 ? primary : NULL},
            message_of(text));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const struct {
    const char *header, *data, *description;
    const char *read; /* NULL if it is the data */
} carriers[] = {
    {"maxicode", HEADER "152382802" GS "840" GS "001" GS PARCEL, "mode 2", NULL},
    {"maxicode", HEADER "01234" GS "840" GS "001" GS PARCEL, "mode 2", NULL},
    {"maxicode", HEADER "V6C3E2" GS "124" GS "066" GS PARCEL, "mode 3", NULL},
    {"maxicode mode=3", HEADER "B1050 " GS "056" GS "999" GS PARCEL, "mode 3", NULL},
    {"maxicode", HEADER "B1050" GS "056" GS "999" GS PARCEL, "mode 4", NULL},
    {"maxicode mode=2", "00123" GS "276" GS "000" GS "Text", "mode 2", NULL},
    {"maxicode mode=2", "00123" GS "276" GS "000" GS, "mode 2", NULL},
    {"maxicode mode=4", HEADER "152382802" GS "840" GS "001" GS PARCEL, "mode 4", NULL},
    {"maxicode", HEADER "SW1A1AA" GS "826" GS "001" GS PARCEL, "mode 4", NULL},
    {"maxicode", "00123" GS "276" GS "000" GS "Text", "mode 4", NULL},
    {"maxicode postcode=152382802 country=840 service=1", HEADER PARCEL, "mode 2",
     HEADER "152382802" GS "840" GS "001" GS PARCEL},
    {"maxicode postcode=v6c3e2 country=124", "Text", "mode 3", "V6C3E2" GS "124" GS "000" GS "Text"},
    {"maxicode mode=3 postcode=1050 country=56", "Text", "mode 3", "1050  " GS "056" GS "000" GS "Text"},
};

START_TEST(carries_a_carrier_message)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", carriers[_i].header), message_of(carriers[_i].data));
    ck_assert_str_eq(symbol->description, carriers[_i].description);
    ck_assert(symbol->layout == DOTPITCH_LAYOUT_HEXAGONS && symbol->quiet.left == 1);
    must_read(symbol, strcmp(symbol->description, "mode 4") == 0 ? "]U0" : "]U1",
              message_of(carriers[_i].read ? carriers[_i].read : carriers[_i].data));
    dotpitch_symbol_free(symbol);
}
END_TEST

static const uint32_t ecis[] = {7, 31, 32, 899, 1023, 1024, 32767, 32768, 999999};

START_TEST(carries_an_eci)
{
    const struct dotpitch_mark mark = {4, DOTPITCH_MARK_ECI, ecis[_i]};
    const struct dotpitch_message message = {(const uint8_t *)"\xE1\xE2\xE3\xE4\xE5\xE6", 6, &mark, 1};
    struct dotpitch_symbol *symbol = must_encode(options_of("maxicode"), message);
    char tail[32];
    (void)snprintf(tail, sizeof tail, "\xE4\\%06u\xE5\xE6", mark.eci);
    ck_assert_ptr_nonnull(strstr((const char *)must_read(symbol, "]U0", message)->eci_bytes, tail));
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(joins_a_structured_append)
{
    const bool carrier = _i % 2;
    struct dotpitch_symbol *symbol =
        must_encode(options_of("maxicode part=%d/8%s", _i, carrier ? " postcode=1 country=4" : ""), message_of("Text"));
    const struct reading *reading =
        must_read(symbol, carrier ? "]U1" : "]U0", message_of(carrier ? "1" GS "004" GS "000" GS "Text" : "Text"));
    ck_assert(reading->part_index == (unsigned)_i && reading->part_count == 8);
    dotpitch_symbol_free(symbol);
}
END_TEST

static const struct {
    const char *header;
    char character;
    size_t most;
    const char *words;
} capacities[] = {
    {"maxicode", 'A', 93, "mode 4 holds 93 codewords; this data needs 94"},
    {"maxicode", '7', 138, "holds 93 codewords; this data needs 94"},
    {"maxicode", '\xE9', 91, "holds 93 codewords; this data needs 94"},
    {"maxicode mode=5", 'A', 77, "holds 77 codewords; this data needs 78"},
    {"maxicode postcode=1 country=4", '7', 126, "mode 2 holds 84 codewords; this data needs 85"},
};

START_TEST(reaches_its_capacity)
{
    const struct dotpitch_options options = options_of("%s", capacities[_i].header);
    char text[140] = "";
    memset(text, capacities[_i].character, capacities[_i].most);
    struct dotpitch_symbol *symbol = must_encode(options, message_of(text));
    struct reading reading;
    ck_assert(read_symbol(symbol, &reading));
    ck_assert_ptr_nonnull(strstr((const char *)reading.bytes, text));
    dotpitch_symbol_free(symbol);
    text[capacities[_i].most] = capacities[_i].character;
    must_refuse(options, message_of(text), DOTPITCH_ERROR_TOO_LONG, capacities[_i].words);
}
END_TEST

static const struct refusal refusals[] = {
    {"maxicode postcode=sw1a1aa country=826", "A", DOTPITCH_ERROR_DATA, "at most 6 characters, and SW1A1AA has 7"},
    {"maxicode mode=2 postcode=b1050 country=56", "A", DOTPITCH_ERROR_DATA, "use mode=3"},
    {"maxicode postcode=b_1 country=56", "A", DOTPITCH_ERROR_DATA, "not '_'"},
    {"maxicode postcode=12345", "A", DOTPITCH_ERROR_OPTION, "country="},
    {"maxicode service=1", "A", DOTPITCH_ERROR_OPTION, "postcode="},
    {"maxicode mode=4 postcode=1 country=4", "A", DOTPITCH_ERROR_OPTION, "not to mode 4"},
    {"maxicode mode=2", "A", DOTPITCH_ERROR_DATA, "need postcode="},
    {"maxicode mode=2", HEADER "1234567890" GS "840" GS "001" GS, DOTPITCH_ERROR_DATA, "up to 9"},
    {"maxicode mode=2", HEADER "12345" GS "840" GS "1" GS, DOTPITCH_ERROR_DATA, "3 of service"},
    {"maxicode mode=2", "12345" GS "840" GS "001" GS HEADER, DOTPITCH_ERROR_DATA, "after the header"},
    {"maxicode mode=3", HEADER "v6c3e2" GS "124" GS "066" GS, DOTPITCH_ERROR_DATA, "not 'v'"},
    {"maxicode postcode=1 country=4", HEADER "1" GS "004" GS "000" GS, DOTPITCH_ERROR_DATA, "already"},
    {"maxicode mode=3", HEADER "B1050" GS "056" GS "999" GS, DOTPITCH_ERROR_DATA, "B1050 with spaces"},
    {"maxicode part=1/2 id=7", "A", DOTPITCH_ERROR_OPTION, "no id"},
};

START_TEST(refuses_and_never_alters_a_postcode)
{
    check_refusal(&refusals[_i]);
}
END_TEST

static const struct dotpitch_maxicode_options bad_options[] = {
    {.mode = 1}, {.mode = 7}, {0, "1", 1000, 0}, {0, "1", 4, 1000}, {0, "1234567890", 4, 0}};

START_TEST(checks_its_options)
{
    must_refuse((struct dotpitch_options){DOTPITCH_MAXICODE, .maxicode = bad_options[_i]}, message_of("A"),
                DOTPITCH_ERROR_OPTION, "MaxiCode");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("maxicode");
    TCase *tests = tcase_create("maxicode");
    tcase_add_test(tests, reads_back_in_the_plain_modes);
    tcase_add_test(tests, holds_whatever_zint_holds);
    tcase_add_test(tests, equals_zint_in_every_mode);
    tcase_add_loop_test(tests, carries_a_carrier_message, 0, DP_COUNT(carriers));
    tcase_add_loop_test(tests, carries_an_eci, 0, DP_COUNT(ecis));
    tcase_add_loop_test(tests, joins_a_structured_append, 1, 9);
    tcase_add_loop_test(tests, reaches_its_capacity, 0, DP_COUNT(capacities));
    tcase_add_loop_test(tests, refuses_and_never_alters_a_postcode, 0, DP_COUNT(refusals));
    tcase_add_loop_test(tests, checks_its_options, 0, DP_COUNT(bad_options));
    suite_add_tcase(suite, tests);
    return suite;
}
