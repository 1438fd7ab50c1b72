/* JAB Code, read back by the engine's decoder. test_jab_vectors.c proves that decoder. */
#include "by_words.h"
#include "jab/jab.h"
#include "jab_decoder.h"
#include "support/rng.h"
#include "support/suite.h"

#include <stdlib.h>

static const unsigned level_weights[10][2] = {{3, 8}, {3, 7}, {4, 9}, {3, 6}, {4, 7},
                                              {4, 6}, {3, 4}, {4, 5}, {5, 6}, {6, 7}};

/* Frees the symbol. The next call overwrites the reading. */
static const struct jab_reading *read_back(struct dotpitch_symbol *symbol, struct dotpitch_message message)
{
    static struct jab_reading reading;
    const char *fault = jab_decode(symbol->modules, symbol->rows, symbol->columns, &reading);
    ck_assert_msg(!fault, "%s has %s", symbol->description, fault);
    ck_assert_uint_eq(reading.length, message.length);
    ck_assert_mem_eq(reading.bytes, message.bytes, message.length);
    ck_assert_uint_eq(reading.colors, symbol->colors);
    dotpitch_symbol_free(symbol);
    return &reading;
}

static const struct jab_reading *round_trip(const char *words, struct dotpitch_message message)
{
    return read_back(encode_words(DOTPITCH_JAB, words, message), message);
}

/* The message bits that the options allow, as the refusal of far more states them. */
static size_t room_of(const struct dotpitch_options *options)
{
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    const struct dp_bit_writer endless = {NULL, SIZE_MAX};
    ck_assert_int_eq(dp_jab_build(&endless, &options->jab, &symbol, &error), DOTPITCH_ERROR_TOO_LONG);
    return strtoul(strstr(error.message, "holds ") + strlen("holds "), NULL, 10);
}

static const struct jab_reading *round_trip_options(const struct dotpitch_options *options,
                                                    struct dotpitch_message message)
{
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    ck_assert_msg(dotpitch_encode(&message, options, &symbol, &error) == DOTPITCH_OK, "%s", error.message);
    return read_back(symbol, message);
}

/* Weights are stronger when more of the bits are parity. */
static void assert_level_kept(const struct jab_symbol_reading *symbol, unsigned level)
{
    ck_assert_uint_ge(symbol->wc * level_weights[level - 1][1], level_weights[level - 1][0] * symbol->wr);
}

START_TEST(mixed_data_reads_back_at_every_side_version)
{
    static uint8_t bytes[8000];
    struct rng rng = rng_seeded((uint64_t)_i);
    const unsigned version = (unsigned)_i, other = rng_between(&rng, 1, 8);
    const unsigned sizes[3][2] = {{version, version}, {version, other}, {other, version}};
    for (unsigned i = 0; i < 3; i++) {
        const struct dotpitch_options options = {
            .type = DOTPITCH_JAB,
            .jab = {(version + i) % 2 ? 4 : 8, (version + 3 * i) % 10 + 1, sizes[i][0], sizes[i][1]}};
        const size_t length = room_of(&options) / 8 - 3;
        rng_fill_mixed(&rng, bytes, length);
        const struct jab_reading *reading = round_trip_options(&options, bytes_of(bytes, length));
        ck_assert_uint_eq(reading->colors, options.jab.colors);
        ck_assert_int_eq(reading->symbols[0].width, 17 + 4 * (int)sizes[i][0]);
        ck_assert_int_eq(reading->symbols[0].height, 17 + 4 * (int)sizes[i][1]);
        assert_level_kept(&reading->symbols[0], options.jab.level);
    }
}
END_TEST

/* A 21x21 symbol has 332 data modules in 8 colours, 349 in default mode and 342 in 4 colours. A letter takes 5 bits. */
START_TEST(every_level_fills_its_symbol_and_no_more)
{
    const unsigned level = (unsigned)_i / 2 + 1, colors = _i % 2 ? 4 : 8, *weights = level_weights[level - 1];
    const unsigned capacity = colors == 4 ? 2 * 342 : level == 3 ? 3 * 349 : 3 * 332;
    const size_t room = capacity / weights[1] * (weights[1] - weights[0]) - 5, letters = room / 5;
    char words[64], reason[64];
    const size_t free_size = (size_t)snprintf(words, sizeof words, "size=21x21 ");
    ck_assert_int_gt(snprintf(words + free_size, sizeof words - free_size, "colors=%u ecc=%u", colors, level), 0);
    ck_assert_int_gt(snprintf(reason, sizeof reason, "holds %zu bits; this data needs %zu", room, 5 * letters + 5), 0);

    ck_assert_int_eq(round_trip(words + free_size, repeated('Q', letters))->symbols[0].width, 21);
    ck_assert_int_eq(round_trip(words + free_size, repeated('Q', letters + 1))->symbols[0].width, 25);
    assert_refused(DOTPITCH_JAB, words, repeated('Q', letters + 1), DOTPITCH_ERROR_TOO_LONG, reason);
}
END_TEST

START_TEST(every_mask_can_be_fixed)
{
    char words[32];
    ck_assert_int_gt(snprintf(words, sizeof words, "mask=%d colors=%d", _i / 2, _i % 2 ? 4 : 8), 0);
    const struct jab_reading *reading = round_trip(words, text_of("Lot 42: 7.5 kg"));
    ck_assert_uint_eq(reading->mask, (unsigned)_i / 2);
    ck_assert(reading->default_mode == (reading->mask == 7 && reading->colors == 8));
}
END_TEST

START_TEST(short_texts_over_all_modes_read_back)
{
    struct rng rng = rng_seeded(1);
    uint8_t bytes[256];
    for (int round = 0; round < 300; round++) {
        const size_t length = rng_between(&rng, 1, 40);
        rng_fill(&rng, bytes, length, round % 2 ? "AZaz0199  .,:!#\r\n\344\x01" : "AaBbCcDd12 !#\x01");
        round_trip("", bytes_of(bytes, length));
    }
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)i;
    round_trip("", bytes_of(bytes, sizeof bytes));
    round_trip("", text_of("A\244B\247C\304D\326E\334F\337G\344H\366I\374J\r\nK\n\rL\r M"));
}
END_TEST

/* The largest symbol has 20394 data modules, and so room for 33985 bits. */
START_TEST(a_long_message_gets_a_cascade)
{
    ck_assert_uint_eq(round_trip("", repeated(0x81, 4245))->symbol_count, 1);
    const struct jab_reading *reading = round_trip("", repeated(0x81, 4246));
    ck_assert_uint_eq(reading->symbol_count, 2);
    ck_assert_int_lt(reading->symbols[1].width, 145);
    /* More than the longest byte run, too. */
    ck_assert_uint_eq(round_trip("mask=7", repeated(0x81, 9000))->symbol_count, 4);
}
END_TEST

START_TEST(the_largest_cascade_has_61_symbols)
{
    const struct dotpitch_options options = {.type = DOTPITCH_JAB, .jab = {.colors = 4, .level = 10}};
    struct dp_jab_plan plan;
    struct dotpitch_error error;
    ck_assert_int_eq(dp_jab_arrange(&options.jab, room_of(&options), &plan, &error), DOTPITCH_OK);
    ck_assert_uint_eq(plan.count, 61);
    assert_refused(DOTPITCH_JAB, "colors=4 ecc=10", repeated('Q', room_of(&options) / 5 + 1), DOTPITCH_ERROR_TOO_LONG,
                   "(61 symbols, 4 colours, level 10) holds");
}
END_TEST

/* Positions up to any number are joined to the primary symbol. These are the cells of the first thirteen. */
static const int cells[13][2] = {{2, 2}, {2, 1}, {2, 3}, {1, 2}, {3, 2}, {2, 0}, {1, 1},
                                 {3, 1}, {2, 4}, {1, 3}, {3, 3}, {0, 2}, {4, 2}};

/* Nearly full cascades are where the reference writer goes wrong: a symbol may have to inherit its host's weights. */
START_TEST(full_cascades_read_back)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    struct dotpitch_options options = {.type = DOTPITCH_JAB, .jab = {_i % 2 ? 4 : 8, rng_between(&rng, 1, 10)}};
    uint8_t widths[5], heights[5];
    rng_fill(&rng, widths, 5, "\1\1\2\3");
    rng_fill(&rng, heights, 5, "\1\1\2\6");
    options.jab.symbol_count = rng_between(&rng, 2, 13);
    for (unsigned i = 0; i < options.jab.symbol_count; i++)
        options.jab.symbols[options.jab.symbol_count - 1 - i] = (struct dotpitch_jab_symbol){
            i, widths[cells[i][0]], heights[cells[i][1]], rng_below(&rng, 4) ? 0 : rng_between(&rng, 1, 10)};

    const size_t most = room_of(&options) / 5, letters = most - (_i % 3 ? rng_below(&rng, 12) : 0);
    const struct jab_reading *reading = round_trip_options(&options, repeated('Q', letters));
    ck_assert_uint_eq(reading->symbol_count, options.jab.symbol_count);
    const struct dotpitch_message over = repeated('Q', most + 1);
    struct dotpitch_symbol *symbol;
    ck_assert_int_eq(dotpitch_encode(&over, &options, &symbol, NULL), DOTPITCH_ERROR_TOO_LONG);
}
END_TEST

START_TEST(cascades_are_written_as_words)
{
    const struct jab_reading *reading = round_trip("cascade=4/25x41/7,0/25x29,1/21x29", repeated('Q', 400));
    ck_assert_uint_eq(reading->symbol_count, 3);
    const struct jab_symbol_reading *right = &reading->symbols[2];
    ck_assert(right->left == 29 && right->top == 21 && right->width == 41 && right->height == 25);
    assert_level_kept(right, 7);

    ck_assert_int_eq(round_trip("cascade=0,2/5 size=21x33", text_of("A"))->symbols[1].width, 33);
    ck_assert_int_eq(round_trip("cascade=0,3,4", repeated('Q', 500))->symbols[2].width, 25);

    char all[256] = "cascade=0";
    for (int position = 1; position < DOTPITCH_JAB_MOST_SYMBOLS; position++)
        ck_assert_int_gt(snprintf(all + strlen(all), sizeof all - strlen(all), ",%d", position), 0);
    ck_assert_uint_eq(round_trip(all, repeated('7', 9000))->symbol_count, DOTPITCH_JAB_MOST_SYMBOLS);
}
END_TEST

START_TEST(a_false_finder_is_a_line_with_a_likeness_across)
{
    struct dotpitch_symbol *symbol = encode_words(DOTPITCH_JAB, "", text_of("LABEL 42"));
    uint8_t *centre = &symbol->modules[10 * 21 + 10];
    memcpy(centre - 2, (const uint8_t[]){3, 0, 3, 0, 3}, 5);
    centre[-21] = 0;
    centre[21] = 7;
    ck_assert_uint_eq(dp_jab_false_finders(symbol), 0);
    centre[21] = 1;
    ck_assert_uint_eq(dp_jab_false_finders(symbol), 1);
    dotpitch_symbol_free(symbol);
}
END_TEST

/* With 8 colours this means leaving default mode, whose mask is 7. */
START_TEST(the_chosen_mask_avoids_false_finders)
{
    struct rng rng = rng_seeded(2);
    uint8_t bytes[100];
    size_t avoided = 0;
    for (int round = 0; round < 4000 && avoided < 3; round++) {
        rng_fill(&rng, bytes, sizeof bytes, NULL);
        const struct dotpitch_message message = bytes_of(bytes, sizeof bytes);
        struct dotpitch_symbol *fixed = encode_words(DOTPITCH_JAB, _i ? "colors=4 mask=7" : "mask=7", message);
        struct dotpitch_symbol *chosen = encode_words(DOTPITCH_JAB, _i ? "colors=4" : "", message);
        ck_assert_uint_eq(dp_jab_false_finders(chosen), 0);
        ck_assert_uint_eq(chosen->rows, fixed->rows);
        if (dp_jab_false_finders(fixed) > 0) {
            ck_assert_uint_ne(read_back(chosen, message)->mask, 7);
            avoided++;
        } else {
            ck_assert(_i || memcmp(chosen->modules, fixed->modules, fixed->rows * fixed->columns) == 0);
            dotpitch_symbol_free(chosen);
        }
        dotpitch_symbol_free(fixed);
    }
    ck_assert_uint_eq(avoided, 3);
}
END_TEST

START_TEST(a_symbol_describes_itself)
{
    static const uint8_t four[4][3] = {{0, 0, 0}, {255, 0, 255}, {255, 255, 0}, {0, 255, 255}};
    struct dotpitch_symbol *symbol = encode_words(DOTPITCH_JAB, "colors=4 size=21x57 ecc=6", text_of("A"));
    ck_assert_str_eq(symbol->description, "21x57, 4 colours, level 6");
    ck_assert(symbol->rows == 21 && symbol->columns == 57 && symbol->quiet.top == 1);
    ck_assert_mem_eq(symbol->palette, four, sizeof four);
    dotpitch_symbol_free(symbol);

    symbol = encode_words(DOTPITCH_JAB, "", text_of("A"));
    for (unsigned i = 0; i < 8 * 3; i++)
        ck_assert_uint_eq(symbol->palette[i / 3][i % 3], i / 3 >> (2 - i % 3) & 1 ? 255 : 0);
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(the_decoder_notices_any_wrong_module)
{
    static struct jab_reading reading;
    struct dotpitch_symbol *symbol = encode_words(DOTPITCH_JAB, "colors=4", repeated('Q', 70));
    for (size_t i = 0; i < symbol->rows * symbol->columns; i += 2) {
        symbol->modules[i] ^= 1;
        ck_assert_ptr_nonnull(jab_decode(symbol->modules, symbol->rows, symbol->columns, &reading));
        symbol->modules[i] ^= 1;
    }
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(what_readers_cannot_take_is_refused)
{
    assert_refused(DOTPITCH_JAB, "colors=16", text_of("A"), DOTPITCH_ERROR_UNSUPPORTED, "readers cannot take");
    assert_refused(DOTPITCH_JAB, "colors=256", text_of("A"), DOTPITCH_ERROR_UNSUPPORTED, "readers cannot take");
    for (enum dotpitch_mark_kind kind = DOTPITCH_MARK_FNC1; kind <= DOTPITCH_MARK_ECI; kind++) {
        const struct dotpitch_message marked = {(const uint8_t *)"A", 1, &(struct dotpitch_mark){0, kind, 26}, 1};
        assert_refused(DOTPITCH_JAB, "", marked, DOTPITCH_ERROR_UNSUPPORTED, "readers cannot take");
    }
}
END_TEST

START_TEST(bad_options_are_refused)
{
    static const char *const cases[][2] = {
        {"colors=2", "4 or 8"},
        {"colors=0", "4|8"},
        {"ecc=11", "1..10"},
        {"mask=8", "0..7"},
        {"size=22x21", "21, 25"},
        {"size=21x149", "21, 25"},
        {"cascade=", "POSITION"},
        {"cascade=0,", "POSITION"},
        {"cascade=0,61", "POSITION"},
        {"cascade=0/3/21x21", "POSITION"},
        {"cascade=0/21x21/3/3", "POSITION"},
        {"cascade=0/21x21/11", "POSITION"},
        {"cascade=0/000021x21", "POSITION"},
        {"cascade=0,4,4", "position 4 twice"},
        {"cascade=1,5", "position 0"},
        {"cascade=0,12", "position 12 is not joined"},
        {"cascade=0/21x21,4", "position 4 has no size"},
        {"cascade=0/21x21,4/25x21", "0 and 4 are in one row, so they need the same height"},
        {"cascade=0/21x21,1/21x25", "0 and 1 are in one column, so they need the same width"},
    };
    for (size_t i = 0; i < DP_COUNT(cases); i++)
        assert_refused(DOTPITCH_JAB, cases[i][0], text_of("A"), DOTPITCH_ERROR_OPTION, cases[i][1]);

    static const struct dotpitch_jab_options fields[] = {{.level = 11},
                                                         {.version_x = 33, .version_y = 1},
                                                         {.version_y = 1},
                                                         {.fixed_mask = true, .mask = 8},
                                                         {.symbol_count = 62},
                                                         {.symbol_count = 1, .symbols = {{.position = 61}}},
                                                         {.symbol_count = 1, .symbols = {{.level = 11}}}};
    const struct dotpitch_message message = text_of("A");
    struct dotpitch_symbol *symbol;
    for (size_t i = 0; i < DP_COUNT(fields); i++) {
        const struct dotpitch_options options = {.type = DOTPITCH_JAB, .jab = fields[i]};
        ck_assert_int_eq(dotpitch_encode(&message, &options, &symbol, NULL), DOTPITCH_ERROR_OPTION);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("JAB Code");
    TCase *tests = tcase_create("symbols");
    tcase_add_loop_test(tests, mixed_data_reads_back_at_every_side_version, 1, 33);
    tcase_add_loop_test(tests, every_level_fills_its_symbol_and_no_more, 0, 20);
    tcase_add_loop_test(tests, every_mask_can_be_fixed, 0, 16);
    tcase_add_test(tests, short_texts_over_all_modes_read_back);
    tcase_add_test(tests, a_long_message_gets_a_cascade);
    tcase_add_test(tests, the_largest_cascade_has_61_symbols);
    tcase_add_loop_test(tests, full_cascades_read_back, 0, 24);
    tcase_add_test(tests, cascades_are_written_as_words);
    tcase_add_test(tests, a_false_finder_is_a_line_with_a_likeness_across);
    tcase_add_loop_test(tests, the_chosen_mask_avoids_false_finders, 0, 2);
    tcase_add_test(tests, a_symbol_describes_itself);
    tcase_add_test(tests, the_decoder_notices_any_wrong_module);
    tcase_add_test(tests, what_readers_cannot_take_is_refused);
    tcase_add_test(tests, bad_options_are_refused);
    suite_add_tcase(suite, tests);
    return suite;
}
