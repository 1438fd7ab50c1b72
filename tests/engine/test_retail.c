#include "engine/everyday.h"

#define DIGITS "0123456789"

static const struct {
    const char *name;
    int zint;
    size_t digits;
    const char *padding; /* readers give UPC-A as EAN-13 */
    const char *identifier;
} types[] = {
    {"ean13", BARCODE_EANX, 13, "", "]E0"},
    {"ean8", BARCODE_EANX, 8, "", "]E4"},
    {"upca", BARCODE_UPCA, 12, "0", "]E0"},
};

/* Adds no add-on, or one of two or five digits, and returns its digits. */
static const char *add_add_on(struct rng *rng, char *text, unsigned round)
{
    char *end = text + strlen(text);
    if (round % 3 == 0)
        return end;
    *end++ = '+';
    rng_fill(rng, (uint8_t *)end, round % 3 == 1 ? 2 : 5, DIGITS);
    return end;
}

static void both_must_read(const struct dotpitch_symbol *symbol, const char *identifier, const char *digits)
{
    must_read(symbol, identifier, message_of(digits));
    zbar_must_read(symbol, message_of(digits));
}

START_TEST(reads_back_and_equals_zint)
{
    struct rng rng = rng_seeded(13);
    const struct dotpitch_options options = options_of("%s", types[_i].name);
    const size_t last = types[_i].digits - 1;
    for (unsigned round = 0; round < 150; round++) {
        char text[24] = "", read[24];
        rng_fill(&rng, (uint8_t *)text, last, DIGITS);
        const char *add_on = add_add_on(&rng, text, round);
        struct dotpitch_symbol *symbol = must_encode(options, message_of(text));
        struct dotpitch_symbol *again = must_encode(options, message_of(symbol->text));
        must_equal_zint(again, (struct zint_request){.symbology = types[_i].zint}, message_of(text));
        (void)snprintf(read, sizeof read, "%s%.*s%c%s", types[_i].padding, (int)last, text, symbol->text[last], add_on);
        both_must_read(symbol, *add_on ? "]E3" : types[_i].identifier, read);

        again->text[last] = (char)('0' + ((unsigned)again->text[last] - '0' + 1 + round % 9) % 10);
        must_refuse(options, message_of(again->text), DOTPITCH_ERROR_CHECK_DIGIT, "check digit");
        dotpitch_symbol_free(symbol);
        dotpitch_symbol_free(again);
    }
}
END_TEST

START_TEST(upce_stands_for_its_upca)
{
    static const char *const forms[] = {"###00000###", "###10000###", "###20000###", "####00000##",
                                        "#####00000#", "######00005", "######00009"};
    struct rng rng = rng_seeded(8);
    for (unsigned round = 0; round < 210; round++) {
        char text[24] = "", read[24];
        for (size_t i = 0; i < 11; i++)
            rng_fill(&rng, (uint8_t *)text + i, 1, i == 0 ? "01" : "000" DIGITS);
        for (size_t i = 0; i < 11; i++)
            if (forms[round % 7][i] != '#')
                text[i] = forms[round % 7][i];
        const char *add_on = add_add_on(&rng, text, round);
        struct dotpitch_symbol *symbol = must_encode(options_of("upce"), message_of(text));
        struct dotpitch_symbol *again = must_encode(options_of("upce"), message_of(symbol->text));
        must_equal_zint(again, (struct zint_request){.symbology = BARCODE_UPCE_CHK}, message_of(symbol->text));
        (void)snprintf(read, sizeof read, "0%.11s%c%s", text, symbol->text[7], add_on);
        must_read(symbol, *add_on ? "]E3" : "]E0", message_of(read));
        if (text[0] == '0') /* zbar knows no other */
            zbar_must_read(symbol, message_of(read));
        dotpitch_symbol_free(symbol);
        dotpitch_symbol_free(again);
    }
}
END_TEST

/* A caption is "text@first:end", with ^ if it is above and _ if it is small; the guards follow a bar. */
static const struct {
    const char *type, *data, *layout;
    unsigned quiet_left, quiet_right;
} layouts[] = {
    {"ean13", "400638133393", "4@-8:-1 006381@3:45 333931@50:92 | 0:3 45:50 92:95", 11, 7},
    {"ean13", "9781234567897+51299", "9@-8:-1 781234@3:45 567897@50:92 ^51299@102:149 | 0:3 45:50 92:95 102:149", 11,
     5},
    {"ean8", "9638507", "9638@3:31 5074@36:64 | 0:3 31:36 64:67", 7, 7},
    {"upca", "03600029145+12", "_0@-8:-1 36000@10:45 29145@50:85 _2@96:103 ^12@104:124 | 0:10 45:50 85:95 104:124", 9,
     5},
    {"upce", "0425261", "_0@-8:-1 425261@3:45 _4@51:58 | 0:3 45:51", 9, 7},
    {"upce", "042100005264", "_0@-8:-1 425261@3:45 _4@51:58 | 0:3 45:51", 9, 7},
};

START_TEST(has_the_standard_layout)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("%s", layouts[_i].type), message_of(layouts[_i].data));
    char layout[256], *end = layout;
    for (size_t i = 0; i < symbol->caption_count; i++) {
        const struct dotpitch_caption *caption = &symbol->captions[i];
        end += sprintf(end, "%s%s%.*s@%d:%d ", caption->above ? "^" : "", caption->small ? "_" : "",
                       (int)caption->length, symbol->text + caption->offset, caption->span.first, caption->span.end);
    }
    *end++ = '|';
    for (size_t i = 0; i < symbol->guard_count; i++)
        end += sprintf(end, " %d:%d", symbol->guards[i].first, symbol->guards[i].end);
    ck_assert_str_eq(layout, layouts[_i].layout);
    ck_assert(symbol->quiet.left == layouts[_i].quiet_left && symbol->quiet.right == layouts[_i].quiet_right);
    dotpitch_symbol_free(symbol);
}
END_TEST

static const struct refusal refusals[] = {
    {"ean13", "4006381333932", DOTPITCH_ERROR_CHECK_DIGIT, "the check digit should be 1, not 2"},
    {"ean13", "12345", DOTPITCH_ERROR_DATA, "not 5; spreadsheets drop leading zeros and write long numbers as 5.9"},
    {"ean13", "5.90123E+12", DOTPITCH_ERROR_DATA, "scientific notation"},
    {"ean13", "5,90123e+12", DOTPITCH_ERROR_DATA, "scientific notation"},
    {"upca", "4E+11", DOTPITCH_ERROR_DATA, "scientific notation"},
    {"ean13", "40063813339310", DOTPITCH_ERROR_TOO_LONG, "takes 13 digits, or 12 without the check digit, not 14"},
    {"ean13", "978-1234567897", DOTPITCH_ERROR_DATA, "not '-' (character 4)"},
    {"ean13", "+12", DOTPITCH_ERROR_DATA, "not 0"},
    {"ean13", "4006381333931+", DOTPITCH_ERROR_DATA, "2 or 5 digits, not 0"},
    {"ean13", "4006381333931+123", DOTPITCH_ERROR_DATA, "2 or 5 digits, not 3"},
    {"ean13", "4006381333931+12+12", DOTPITCH_ERROR_DATA, "only digits, not '+'"},
    {"ean8", "123456", DOTPITCH_ERROR_DATA, "leading zeros"},
    {"upca", "3600029145", DOTPITCH_ERROR_DATA, "leading zeros"},
    {"upce", "425261", DOTPITCH_ERROR_DATA, "leading 0"},
    {"upce", "04252615", DOTPITCH_ERROR_CHECK_DIGIT, "should be 4, not 5"},
    {"upce", "042100005265", DOTPITCH_ERROR_CHECK_DIGIT, "should be 4, not 5"},
    {"upce", "1234565", DOTPITCH_ERROR_DATA, "may be 01234565 without its leading zero"},
    {"upce", "24252614", DOTPITCH_ERROR_DATA, "starts with 0 or 1, not 2"},
    {"upce", "036000291452", DOTPITCH_ERROR_DATA, "use upca"},
    {"upce", "0120453", DOTPITCH_ERROR_DATA, "shortened to 0120450"},
};

START_TEST(refuses_and_never_pads)
{
    check_refusal(&refusals[_i]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("retail");
    TCase *tests = tcase_create("retail");
    tcase_add_loop_test(tests, reads_back_and_equals_zint, 0, DP_COUNT(types));
    tcase_add_test(tests, upce_stands_for_its_upca);
    tcase_add_loop_test(tests, has_the_standard_layout, 0, DP_COUNT(layouts));
    tcase_add_loop_test(tests, refuses_and_never_pads, 0, DP_COUNT(refusals));
    suite_add_tcase(suite, tests);
    return suite;
}
