#include "engine/everyday.h"

#include "gs1/identifiers.h"

#include <stdlib.h>

#define GS "\x1D"
#define GTIN "09501101530003"

static const struct {
    const char *header, *data, *identifier, *read;
} readings[] = {
    {"gs1-128", "(10)L42(17)270131", "]C1", "10L42" GS "17270131"},
    {"gs1-128", "(01)" GTIN "(17)270100(10)AB-123", "]C1", "01" GTIN "1727010010AB-123"},
    {"code128 gs1", "[3103]000189[422]276[21]x", "]C1", "3103000189422276" GS "21x"},
    {"datamatrix gs1", "[01]" GTIN "[21]ab(C6)x", "]d2", "01" GTIN "21ab(C6)x"},
    {"datamatrix gs1", "[21]a(10)b", "]d2", "21a(10)b"},
    {"qr gs1", "(10)5%(21)A%B", "]Q3", "105%" GS "21A%B"},
    {"aztec gs1", "(10)L42(17)270131", "]z1", "10L42" GS "17270131"},
    {"gs1-128 gs1=unchecked", "(89)abc(10)L", "]C1", "89abc" GS "10L"},
    {"gs1-128 gs1=unchecked", "(19)123456(422)001(10)L", "]C1", "19123456422001" GS "10L"},
    {"gs1-128 gs1=unchecked", "(19)123(10)L", "]C1", "19123" GS "10L"},
};

START_TEST(has_separators_only_where_needed)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", readings[_i].header), message_of(readings[_i].data));
    must_read(symbol, readings[_i].identifier, message_of(readings[_i].read));
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(shows_round_brackets)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("gs1-128"), message_of("[01]" GTIN "[21]ab(C6)x"));
    ck_assert_str_eq(symbol->text, "(01)" GTIN "(21)ab(C6)x");
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(gs1_128_reads_back_and_is_no_longer_than_zint)
{
    static const struct {
        const char *ai, *alphabet;
        unsigned least, most;
    } fields[] = {{"10", "0123456789Ab/", 1, 9}, {"21", "0123456789", 1, 9}, {"3102", "0123456789", 6, 6},
                  {"20", "0123456789", 2, 2},    {"240", "01xY()", 1, 9},    {"7001", "0123456789", 13, 13}};
    struct rng rng = rng_seeded(1128);
    for (int round = 0; round < 150; round++) {
        char data[80], read[80], *data_end = data, *read_end = read;
        const unsigned first = rng_below(&rng, DP_COUNT(fields));
        for (unsigned i = 0, count = rng_between(&rng, 1, 3); i < count; i++) {
            const size_t field = (first + i) % DP_COUNT(fields);
            char value[16] = "";
            rng_fill(&rng, (uint8_t *)value, rng_between(&rng, fields[field].least, fields[field].most),
                     fields[field].alphabet);
            const bool separated = i + 1 < count && field != 2 && field != 3;
            data_end += sprintf(data_end, "[%s]%s", fields[field].ai, value);
            read_end += sprintf(read_end, "%s%s%s", fields[field].ai, value, separated ? GS : "");
        }
        struct dotpitch_symbol *ours = must_encode(options_of("gs1-128"), message_of(data));
        struct dotpitch_symbol *theirs =
            zint_encode((struct zint_request){BARCODE_GS1_128, .gs1 = true}, message_of(data));
        must_read(ours, "]C1", message_of(read));
        zbar_must_read(ours, message_of(read));
        ck_assert_uint_le(ours->columns, theirs->columns);
        dotpitch_symbol_free(ours);
        dotpitch_symbol_free(theirs);
    }
}
END_TEST

#define FULL "(91)0123456789012345678901234567890123456789(10)ABC"

static const struct refusal refusals[] = {
    {"gs1-128", "(17)271301", DOTPITCH_ERROR_DATA, "(17) expiry date: there is no month 13"},
    {"gs1-128", "(01)09501101530004", DOTPITCH_ERROR_CHECK_DIGIT, "(01) GTIN: the check digit should be 3, not 4"},
    {"gs1-128 gs1=unchecked", "(01)09501101530004", DOTPITCH_ERROR_CHECK_DIGIT, "(01)"},
    {"gs1-128", "(01)9501101530003", DOTPITCH_ERROR_DATA, "must be 14, not 13; write it with its leading zeros"},
    {"gs1-128", "(10)(17)270131", DOTPITCH_ERROR_DATA, "(10) lot: its length must be 1 to 20, not 0"},
    {"gs1-128", "(10)A B", DOTPITCH_ERROR_DATA, "not a space"},
    {"gs1-128", "(89)1", DOTPITCH_ERROR_DATA, "(89) is not a known GS1 Application Identifier; gs1=unchecked"},
    {"gs1-128 gs1=unchecked", "(89)1" GS "2", DOTPITCH_ERROR_DATA, "not byte 0x1D"},
    {"gs1-128", "01" GTIN, DOTPITCH_ERROR_DATA, "starts with an Application Identifier"},
    {"gs1-128", "(1)2", DOTPITCH_ERROR_DATA, "starts with"},
    {"gs1-128", "(10101)2", DOTPITCH_ERROR_DATA, "starts with"},
    {"gs1-128", "(10]2", DOTPITCH_ERROR_DATA, "starts with"},
    {"gs1-128", "(10", DOTPITCH_ERROR_DATA, "starts with"},
    {"gs1-128", "(21)ab(C6)x", DOTPITCH_ERROR_DATA, "square brackets"},
    {"gs1-128", "(10)A(17270131", DOTPITCH_ERROR_DATA, "after (10) comes a '('"},
    {"gs1-128", "(10)A17)270131", DOTPITCH_ERROR_DATA, "after (10) comes a ')'"},
    {"gs1-128", "(10)A[17]270131", DOTPITCH_ERROR_DATA, "not '['"},
    {"gs1-128", "[10]A[17", DOTPITCH_ERROR_DATA, "after (10) comes a '['"},
    {"gs1-128", FULL "D", DOTPITCH_ERROR_TOO_LONG, "at most 48 characters fit in GS1-128; this data has 49"},
    {"code128 gs1", FULL "D", DOTPITCH_ERROR_TOO_LONG, "48"},
};

START_TEST(refuses_and_names_the_field)
{
    check_refusal(&refusals[_i]);
}
END_TEST

START_TEST(gs1_128_holds_48_characters_unless_unchecked)
{
    dotpitch_symbol_free(must_encode(options_of("gs1-128"), message_of(FULL)));
    dotpitch_symbol_free(must_encode(options_of("gs1-128 gs1=unchecked"), message_of(FULL "D")));
}
END_TEST

#define COUPON "012345612345611110123"

/* A value on each side of every rule. */
static const struct {
    const char *ai, *good, *bad, *words;
} rules[] = {
    {"11", "280229", "270229", "no day 29"},
    {"11", "000229", "000431", "no day 31"},
    {"15", "271200", "270001", "no month 00"},
    {"7006", "270101", "270100", "no day 00"},
    {"7250", "20000229", "19000229", "YYYYMMDD"},
    {"7003", "2701312359", "2701312400", "hours"},
    {"7003", "2701310000", "2701310060", "minutes"},
    {"8008", "270131235959", "270131235960", "seconds"},
    {"8008", "27013123", "270131235", "incomplete"},
    {"7007", "270101270102", "270101271301", "no month 13"},
    {"253", "9501101530003A", "9501101530004A", "should be 3"},
    {"401", "9501A", "950A1", "Company Prefix"},
    {"8010", "9501#-/A", "9501a", "not 'a'"},
    {"8013", "1987654Ad4X4bL5ttr2310c2K", "1987654Ad4X4bL5ttr2310cXK", "should be 2K, not XK"},
    {"8013", "12345ANJ", "1", "Company Prefix"},
    {"8014", "1987654Ad4X4bL5ttr2310c2K", "12345678", "not a digit"},
    {"421", "276A", "277A", "277 is not a known ISO 3166"},
    {"423", "004894", "004999", "999 is not"},
    {"7030", "999A", "998A", "998 is not"},
    {"4307", "ZW", "ZZ", "ZZ is not"},
    {"3912", "978100", "100100", "currency"},
    {"7041", "X20", "X2", "package type"},
    {"7041", "AT", "AU", "package type"},
    {"7041", "APE", "APF", "package type"},
    {"7241", "80", "11", "media type"},
    {"4300", "A%20b%c3%A9", "A%2", "hexadecimal"},
    {"4309", "18000000003600000000", "18000000010000000000", "latitude"},
    {"4309", "00000000000000000000", "00000000003600000001", "longitude"},
    {"4321", "1", "2", "0 for no"},
    {"4330", "001250-", "001250+", "minus"},
    {"7040", "1AB_", "1AB.", "importer"},
    {"7252", "9", "3", "0, 1, 2 or 9"},
    {"7258", "2/2", "3/2", "second of three"},
    {"7258", "1/9", "0/2", "second of three"},
    {"7258", "1/1", "112", "second of three"},
    {"8001", "00010000100190", "00010000000190", "zero"},
    {"8001", "00010000100110", "00010000100120", "winding"},
    {"8003", "09501101530003", "19501101530003", "0 as its first digit"},
    {"8006", GTIN "0202", GTIN "0302", "no piece 3 of 2"},
    {"8026", GTIN "0199", GTIN "0001", "no piece 0"},
    {"8007", "GB82WEST12345698765432", "GB83WEST12345698765432", "check digits 83"},
    {"8007", "NO9386011117947", "9386011117947", "two letters"},
    {"8011", "0", "01", "leading zeros"},
    {"8030", "a-_Z09==", "ab=c", "pad"},
    {"8030", "abc", "a===", "pad"},
    {"8030", "12=", "1234=", "pad"},
    {"8030", "1234==", "123==", "pad"},
    {"8110", COUPON, "712345612345611110123", "company prefix must start"},
    {"8110",
     COUPON "101101239"
            "2110123"
            "0123456",
     COUPON "10110123", "ends before"},
    {"8110", COUPON "32701314270131", COUPON "32701314270201", "expires before"},
    {"8110", COUPON "3270131", COUPON "3271301", "no month 13"},
    {"8110",
     COUPON "50123456"
            "611234567"
            "96201",
     COUPON "962013270131", "digits 3270131 at its end"},
    {"8112", "001234561234560123456", "201234561234560123456", "format"},
    {"8112",
     "1112345671234561"
     "1234567",
     "0012345612345601234567", "at its end"},
};

START_TEST(obeys_the_content_rules)
{
    char data[128];
    const struct dotpitch_options options = options_of("datamatrix gs1");
    (void)snprintf(data, sizeof data, "(%s)%s", rules[_i].ai, rules[_i].good);
    dotpitch_symbol_free(must_encode(options, message_of(data)));

    (void)snprintf(data, sizeof data, "(%s)%s", rules[_i].ai, rules[_i].bad);
    const struct dotpitch_message message = message_of(data);
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    ck_assert_int_ne(dotpitch_encode(&message, &options, &symbol, &error), DOTPITCH_OK);
    ck_assert_msg(strstr(error.message, rules[_i].words), "%s", error.message);
    ck_assert_mem_eq(error.message, data, strlen(rules[_i].ai) + 2);
}
END_TEST

/* ---- Against GS1's Barcode Syntax Dictionary ---- */

/* The dictionary's character set and rules for each of our contents. A number always starts with a prefix's digits. */
static const char *const dictionary_names[] = {
    [DP_GS1_DIGITS] = " N ",
    [DP_GS1_TEXT] = " X ",
    [DP_GS1_ESCAPED] = " X,pcenc ",
    [DP_GS1_BASE64] = " Z ",
    [DP_GS1_KEY] = " N,csum,gcppos1 N,csum,gcppos2 ",
    [DP_GS1_TEXT_KEY] = " X,gcppos1 ",
    [DP_GS1_COMPONENT_KEY] = " Y,gcppos1 ",
    [DP_GS1_MODEL_KEY] = " X,csumalpha,gcppos1 ",
    [DP_GS1_DEVICE_KEY] = " X,csumalpha,gcppos1,hasnondigit ",
    [DP_GS1_DATE] = " N,yymmdd N,yyyymmdd ",
    [DP_GS1_DATE_OR_MONTH] = " N,yymmd0 ",
    [DP_GS1_TIME] = " N,hh N,hhmi ",
    [DP_GS1_SIXTIETH] = " N,mi N,ss ",
    [DP_GS1_COUNTRY] = " N,iso3166 ",
    [DP_GS1_COUNTRY_OR_999] = " N,iso3166999 ",
    [DP_GS1_COUNTRY_LETTERS] = " X,iso3166alpha2 ",
    [DP_GS1_CURRENCY] = " N,iso4217 ",
    [DP_GS1_PACKAGE] = " X,packagetype ",
    [DP_GS1_MEDIUM] = " N,mediatype ",
    [DP_GS1_LATITUDE] = " N,latitude ",
    [DP_GS1_LONGITUDE] = " N,longitude ",
    [DP_GS1_NOT_ZERO] = " N,nonzero ",
    [DP_GS1_UNPADDED] = " N,nozeroprefix ",
    [DP_GS1_PIECE] = " N,pieceoftotal ",
    [DP_GS1_ONE_OF_SEVERAL] = " X,posinseqslash ",
    [DP_GS1_IBAN] = " X,iban ",
    [DP_GS1_COUPON] = " X,couponcode ",
    [DP_GS1_OFFER] = " X,couponposoffer ",
    [DP_GS1_ZERO] = " N,zero ",
    [DP_GS1_FLAG] = " N,yesno ",
    [DP_GS1_MINUS] = " X,hyphen ",
    [DP_GS1_SEX] = " N,iso5218 ",
    [DP_GS1_WINDING] = " N,winding ",
    [DP_GS1_IMPORTER] = " X,importeridx ",
};

/* A component is written as "N6,yymmdd", "X..20" or "[N3],iso3166". */
static void compare_part(const char *ai, const struct dp_gs1_part *part, const char *component)
{
    const bool optional = component[0] == '[', variable = strstr(component, "..");
    const unsigned long most = strtoul(strpbrk(component, "123456789"), NULL, 10);
    char name[64];
    (void)snprintf(name, sizeof name, " %c%s ", component[optional], component + strcspn(component, ","));
    ck_assert_msg(part->optional == optional && part->most == most && part->least == (variable ? 1 : most) &&
                      strstr(dictionary_names[part->content], name),
                  "(%s) differs from %s", ai, component);
}

static void compare_entry(const char *ai, const char *entry)
{
    const struct dp_gs1_identifier *identifier = dp_gs1_find(ai);
    if (!identifier) {
        ck_abort_msg("(%s) is missing", ai);
        return;
    }
    char words[256], *rest;
    (void)snprintf(words, sizeof words, "%.*s", (int)strcspn(entry, "#"), entry);
    size_t count = 0, length = 0;
    for (const char *word = strtok_r(words, " \n", &rest); word; word = strtok_r(NULL, " \n", &rest)) {
        if (!strchr("[NXYZ", word[0]))
            continue;
        ck_assert_uint_lt(count, DP_GS1_MOST_PARTS);
        compare_part(ai, &identifier->parts[count], word);
        length += identifier->parts[count++].most;
    }
    ck_assert_msg(count == DP_GS1_MOST_PARTS || identifier->parts[count].most == 0, "(%s) has a part too many", ai);
    ck_assert_msg(dp_gs1_length_is_predefined(ai, length) == (entry[strspn(entry, " ")] == '*'), "(%s)'s separator",
                  ai);
}

static size_t count_known(void)
{
    size_t count = 0;
    for (int digits = 2, end = 100; digits <= 4; digits++, end *= 10) {
        for (int number = 0; number < end; number++) {
            char ai[16];
            (void)snprintf(ai, sizeof ai, "%0*d", digits, number);
            count += dp_gs1_find(ai) != NULL;
        }
    }
    return count;
}

START_TEST(has_the_table_of_the_dictionary)
{
    FILE *file = shared_open("specs/gs1-syntax-dictionary.txt");
    size_t count = 0;
    for (char line[512]; fgets(line, sizeof line, file);) {
        const int digits = (int)strspn(line, "0123456789");
        char *rest;
        const long first = strtol(line, &rest, 10), last = *rest == '-' ? strtol(rest + 1, &rest, 10) : first;
        for (long number = first; digits && number <= last; number++, count++) {
            char ai[32];
            ck_assert_int_eq(snprintf(ai, sizeof ai, "%0*ld", digits, number), digits);
            compare_entry(ai, rest);
        }
    }
    ck_assert_int_eq(fclose(file), 0);
    ck_assert_uint_eq(count_known(), count);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("gs1");
    TCase *tests = tcase_create("gs1");
    tcase_add_loop_test(tests, has_separators_only_where_needed, 0, DP_COUNT(readings));
    tcase_add_test(tests, shows_round_brackets);
    tcase_add_test(tests, gs1_128_reads_back_and_is_no_longer_than_zint);
    tcase_add_loop_test(tests, refuses_and_names_the_field, 0, DP_COUNT(refusals));
    tcase_add_test(tests, gs1_128_holds_48_characters_unless_unchecked);
    tcase_add_loop_test(tests, obeys_the_content_rules, 0, DP_COUNT(rules));
    FILE *dictionary = shared_open("specs/gs1-syntax-dictionary.txt");
    if (dictionary && fclose(dictionary) == 0)
        tcase_add_test(tests, has_the_table_of_the_dictionary);
    else
        report_skipped("has_the_table_of_the_dictionary", "GS1's dictionary is not in ../shared");
    suite_add_tcase(suite, tests);
    return suite;
}
