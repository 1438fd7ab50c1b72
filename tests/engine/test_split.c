/* The parts of a split message, as zxing reads them, join to that message. */
#include "matrix_checks.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PARTS = 26 };

static const enum dotpitch_type types[] = {DOTPITCH_AZTEC, DOTPITCH_DATAMATRIX, DOTPITCH_QR, DOTPITCH_MAXICODE};

struct joined {
    uint8_t bytes[READING_MOST_BYTES];
    size_t length, shortest, longest;
    char text[2 * READING_MOST_BYTES]; /* each part converted by itself */
    char identifiers[MOST_PARTS + 1];  /* the last character of each */
    char id[64];
};

/* The next call overwrites the result. */
static const struct joined *split_and_join(const struct sample *sample, struct dotpitch_options options, size_t count)
{
    static struct joined joined;
    static struct reading reading;
    const struct dotpitch_message message = message_of(sample);
    struct dotpitch_symbol *symbols[MOST_PARTS];
    struct dotpitch_error error;
    ck_assert_msg(dotpitch_encode_split(&message, &options, count, symbols, &error) == DOTPITCH_OK, "%s",
                  error.message);

    joined = (struct joined){.shortest = SIZE_MAX};
    for (size_t i = 0; i < count; i++) {
        ck_assert(read_symbol(symbols[i], &reading));
        dotpitch_symbol_free(symbols[i]);
        ck_assert(reading.part_index == i + 1 && reading.part_count == count);
        if (i == 0)
            memcpy(joined.id, reading.part_id, sizeof joined.id);
        ck_assert_str_eq(reading.part_id, joined.id);
        memcpy(joined.bytes + joined.length, reading.bytes, reading.length);
        strncat(joined.text, reading.text, sizeof joined.text - strlen(joined.text) - 1);
        joined.length += reading.length;
        joined.shortest = reading.length < joined.shortest ? reading.length : joined.shortest;
        joined.longest = reading.length > joined.longest ? reading.length : joined.longest;
        joined.identifiers[i] = reading.identifier[2];
    }
    return &joined;
}

static const struct joined *assert_joins(const struct sample *sample, struct dotpitch_options options, size_t count)
{
    const struct joined *joined = split_and_join(sample, options, count);
    ck_assert_uint_eq(joined->length, sample->length);
    ck_assert_mem_eq(joined->bytes, sample->bytes, sample->length);
    return joined;
}

static void assert_split_refused(const struct sample *sample, struct dotpitch_options options, size_t count,
                                 enum dotpitch_status code, const char *words)
{
    const struct dotpitch_message message = message_of(sample);
    struct dotpitch_symbol *symbols[MOST_PARTS];
    struct dotpitch_error error;
    memset(symbols, 0xFF, sizeof symbols);
    ck_assert_int_eq(dotpitch_encode_split(&message, &options, count, symbols, &error), code);
    ck_assert_msg(strstr(error.message, words), "\"%s\" lacks \"%s\"", error.message, words);
    for (size_t i = 0; i < count; i++)
        ck_assert_ptr_null(symbols[i]);
}

START_TEST(any_number_of_parts_joins)
{
    const struct dotpitch_options options = {.type = types[_i]};
    struct rng rng = rng_seeded((uint64_t)_i);
    for (unsigned count = 2; count <= dotpitch_type_info(options.type)->most_parts; count++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 4 * count, 30 * count), 20);
        assert_joins(&sample, options, count);
    }
}
END_TEST

START_TEST(parts_are_balanced)
{
    for (size_t length = 5; length < 30; length += 3) {
        const struct sample sample = sample_repeating(length % 2 ? "LETTERS" : "0123", length);
        const struct joined *joined = assert_joins(&sample, (struct dotpitch_options){.type = types[_i]}, 5);
        ck_assert_uint_le(joined->longest - joined->shortest, 1);
    }
}
END_TEST

static const struct {
    uint32_t eci;
    const char *bytes;
    size_t length;
    const char *text;
} charsets[] = {
    {26, "é€😀a", 10, "é€😀a"},
    {7, "\xE2\xD5", 2, "те"},
    {20, "\x93\x5F\xB1\x95\x5C", 5, "点ｱ表"},
    {25, "\x04\x42\xD8\x3D\xDE\x00", 6, "т😀"},
    {33, "\x42\x04\x3D\xD8\x00\xDE", 6, "т😀"},
    {34, "\x00\x01\xF6\x00", 4, "😀"},
    {28, "\xA4\x40z", 3, "一z"},
    {30, "\xB0\xA1z", 3, "가z"},
    {32, "\xD2\xBB\x81\x30\x84\x36z", 7, "一¥z"},
};

START_TEST(each_part_is_whole_characters_under_its_eci)
{
    struct sample sample = {.marks = {{0, DOTPITCH_MARK_ECI, charsets[_i].eci}}, .mark_count = 1};
    char text[128], *end = text;
    for (int i = 0; i < 7; i++) {
        memcpy(sample.bytes + sample.length, charsets[_i].bytes, charsets[_i].length);
        sample.length += charsets[_i].length;
        end = stpcpy(end, charsets[_i].text);
    }
    for (size_t type = 0; type < DP_COUNT(types); type++)
        ck_assert_str_eq(assert_joins(&sample, (struct dotpitch_options){.type = types[type]}, 3 + type)->text, text);
}
END_TEST

START_TEST(the_eci_in_force_is_carried_on)
{
    const struct sample sample = sample_of("\xE9\xE9{7}\xE2\xD5\xE1{17}\xA4\xA4\xA4{3}");
    for (size_t count = 2; count <= 8; count += 2)
        ck_assert_str_eq(assert_joins(&sample, (struct dotpitch_options){.type = types[_i]}, count)->text, "ééтес€€€");
}
END_TEST

/* With up to 16 parts, separators fall at the start of a part, and after a letter or two digits there. */
START_TEST(gs1_keeps_its_flag_and_separators)
{
    const struct sample sample = sample_of("(10)A%1(21)12%(22)B(240)C%%D");
    const bool qr = types[_i] == DOTPITCH_QR;
    for (size_t count = 2; count <= 16; count++) {
        const bool forced = types[_i] == DOTPITCH_DATAMATRIX && count % 2;
        const struct joined *joined =
            split_and_join(&sample, options_of(types[_i], forced ? "gs1 mode=edifact" : "gs1"), count);
        ck_assert_str_eq((const char *)joined->bytes, "10A%1\0352112%\03522B\035240C%%D");
        ck_assert_int_eq(joined->identifiers[0], "723"[_i]);
        ck_assert_uint_eq(strspn(joined->identifiers + 1, qr ? "3" : _i ? "1" : "6"), count - 1);
    }
}
END_TEST

START_TEST(an_application_indicator_is_sent_once)
{
    const struct sample sample = sample_of("37~AB~C%D~E");
    for (size_t count = 2; count <= 8; count++)
        ck_assert_str_eq((const char *)split_and_join(&sample, options_of(types[_i], " "), count)->bytes,
                         "37AB\035C%D\035E");
}
END_TEST

START_TEST(ids_name_the_whole_message)
{
    const struct sample one = sample_of("ORDER-1042"), other = sample_of("ORDER-1043");
    unsigned long parity = 0;
    for (size_t i = 0; i < one.length; i++)
        parity ^= one.bytes[i];
    ck_assert_uint_eq(strtoul(assert_joins(&one, options_of(DOTPITCH_QR, " "), 3)->id, NULL, 10), parity);
    ck_assert_str_eq(assert_joins(&one, options_of(DOTPITCH_AZTEC, "id=Lot"), 3)->id, "Lot");
    ck_assert_str_eq(assert_joins(&one, options_of(DOTPITCH_DATAMATRIX, "id=1-2"), 3)->id, "258");

    const struct dotpitch_options options = options_of(DOTPITCH_DATAMATRIX, " ");
    const unsigned long id = strtoul(assert_joins(&one, options, 2)->id, NULL, 10);
    ck_assert_uint_ne(strtoul(assert_joins(&other, options, 2)->id, NULL, 10), id);
}
END_TEST

/* Past its header a 22x22 symbol has 26 codewords: 37 letters, or 24 bytes. */
START_TEST(uneven_data_fills_each_symbol_in_turn)
{
    struct sample sample = sample_repeating("LETTERS", 37 + 25);
    memset(sample.bytes + 37, 0xFF, 25);
    const struct dotpitch_options options = options_of(DOTPITCH_DATAMATRIX, "size=22x22");
    assert_split_refused(&sample, options, 2, DOTPITCH_ERROR_TOO_LONG, "hold 61 characters of this data, which has 62");
    sample.length--;
    ck_assert_uint_eq(assert_joins(&sample, options, 2)->longest, 37);
}
END_TEST

START_TEST(refuses_what_cannot_be_split)
{
    const struct sample sample = sample_of("{26}тест");
    assert_split_refused(&sample, options_of(DOTPITCH_QR, " "), 5, DOTPITCH_ERROR_DATA, "the data has 4");
    assert_split_refused(&sample, options_of(DOTPITCH_QR, " "), 17, DOTPITCH_ERROR_OPTION, "2 to 16 parts");
    assert_split_refused(&sample, options_of(DOTPITCH_QR, " "), 1, DOTPITCH_ERROR_OPTION, "2 to 16 parts");
    assert_split_refused(&sample, options_of(DOTPITCH_QR, " "), 0, DOTPITCH_ERROR_OPTION, "2 to 16 parts");
    assert_split_refused(&sample, options_of(DOTPITCH_QR, "id=1"), 2, DOTPITCH_ERROR_OPTION, "leave out id=");
    assert_split_refused(&sample, options_of(DOTPITCH_QR, "part=1/2"), 2, DOTPITCH_ERROR_OPTION, "leave out part=");
    assert_split_refused(&sample, options_of(DOTPITCH_PDF417, " "), 2, DOTPITCH_ERROR_UNSUPPORTED, "Structured Append");
    assert_split_refused(&sample, options_of(DOTPITCH_DATAMATRIX, "size=10x10"), 2, DOTPITCH_ERROR_TOO_LONG, "holds 3");
}
END_TEST

Suite *test_suite(void)
{
    enum { TYPES_WITH_FNC1 = 3 };
    Suite *suite = suite_create("split");
    TCase *tests = tcase_create("parts");
    tcase_add_loop_test(tests, any_number_of_parts_joins, 0, DP_COUNT(types));
    tcase_add_loop_test(tests, parts_are_balanced, 0, DP_COUNT(types));
    tcase_add_loop_test(tests, each_part_is_whole_characters_under_its_eci, 0, DP_COUNT(charsets));
    tcase_add_loop_test(tests, the_eci_in_force_is_carried_on, 0, DP_COUNT(types));
    tcase_add_loop_test(tests, gs1_keeps_its_flag_and_separators, 0, TYPES_WITH_FNC1);
    tcase_add_loop_test(tests, an_application_indicator_is_sent_once, 0, TYPES_WITH_FNC1);
    tcase_add_test(tests, ids_name_the_whole_message);
    tcase_add_test(tests, uneven_data_fills_each_symbol_in_turn);
    tcase_add_test(tests, refuses_what_cannot_be_split);
    suite_add_tcase(suite, tests);
    return suite;
}
