/* dotpitch_decode() on zint's symbols and on our own, whole and damaged. */
#include "decode/decode.h"
#include "matrix_checks.h"

#include <stdlib.h>
#include <string.h>

static const enum dotpitch_type types[] = {DOTPITCH_AZTEC, DOTPITCH_DATAMATRIX, DOTPITCH_QR, DOTPITCH_JAB};

static struct dotpitch_reading *try_decode(const struct dotpitch_symbol *symbol)
{
    struct dotpitch_reading *reading;
    const struct dotpitch_grid grid = {symbol->type, symbol->rows, symbol->columns, symbol->modules};
    const enum dotpitch_status status = dotpitch_decode(&grid, &reading, NULL);
    ck_assert(status == (reading ? DOTPITCH_OK : DOTPITCH_ERROR_DATA));
    return reading;
}

static void assert_message(const struct dotpitch_reading *reading, const struct sample *sample)
{
    ck_assert_ptr_nonnull(reading);
    ck_assert_uint_eq(reading->message.length, sample->length);
    ck_assert_mem_eq(reading->message.bytes, sample->bytes, sample->length);
    ck_assert_uint_eq(reading->message.mark_count, sample->mark_count);
    for (size_t i = 0; i < sample->mark_count; i++) {
        const struct dotpitch_mark ours = reading->message.marks[i], given = sample->marks[i];
        ck_assert(ours.offset == given.offset && ours.kind == given.kind);
        ck_assert(ours.kind == DOTPITCH_MARK_FNC1 || ours.eci == given.eci);
    }
}

/* Frees the symbol. */
static struct dotpitch_reading *read_back(struct dotpitch_symbol *symbol, const struct sample *sample)
{
    struct dotpitch_reading *reading = try_decode(symbol);
    ck_assert_msg(reading, "%zux%zu is not read", symbol->rows, symbol->columns);
    assert_message(reading, sample);
    ck_assert(dotpitch_unused_correction(reading) == 1);
    ck_assert_mem_eq(reading->modules, symbol->modules, symbol->rows * symbol->columns);
    dotpitch_symbol_free(symbol);
    return reading;
}

START_TEST(every_size_from_zint_is_read)
{
    static const struct {
        int symbology, sizes;
    } kinds[] = {{BARCODE_AZTEC, 36}, {BARCODE_DATAMATRIX, 48}, {BARCODE_QRCODE, 40}};
    struct rng rng = rng_seeded((uint64_t)_i);
    for (int size = 1; size <= kinds[_i].sizes; size++) {
        struct dotpitch_symbol *symbol = NULL;
        struct sample sample;
        for (size_t length = 3 + (size_t)size * (size_t)size; !symbol; length = length * 3 / 4) {
            sample = sample_mixed(&rng, length, 20);
            symbol = zint_encode(zint_new(kinds[_i].symbology, _i == 2 ? 1 + size % 4 : -1, size, 0), &sample);
        }
        symbol->type = types[_i];
        dotpitch_reading_free(read_back(symbol, &sample));
    }
}
END_TEST

START_TEST(kanji_mode_gives_shift_jis)
{
    const struct sample sample = sample_of("\x93\x5F\xE4\xAA\x93\x5F\xE4\xAA");
    struct dotpitch_symbol *symbol = zint_encode(zint_new(BARCODE_QRCODE, 1, 0, ZINT_FULL_MULTIBYTE), &sample);
    symbol->type = DOTPITCH_QR;
    struct dotpitch_reading *reading = read_back(symbol, &sample);
    ck_assert(reading->kanji);
    dotpitch_reading_free(reading);
}
END_TEST

START_TEST(mixed_data_reads_back)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    for (int round = 0; round < 300; round++) {
        struct sample sample = sample_mixed(&rng, rng_between(&rng, 3, 90), 12);
        if (round % 2 && types[_i] != DOTPITCH_JAB)
            sample_add_marks(&sample, &rng, types[_i] == DOTPITCH_QR ? DOTPITCH_MARK_ECI : DOTPITCH_MARK_FNC1, 3);
        dotpitch_reading_free(read_back(encode(&sample, (struct dotpitch_options){.type = types[_i]}), &sample));
    }
}
END_TEST

static const struct {
    enum dotpitch_type type;
    const char *text, *identifier;
    struct dotpitch_part part;
    bool reader_init;
} headers[] = {
    {.type = DOTPITCH_AZTEC, "~10AB~21X", "]z1"},
    {.type = DOTPITCH_AZTEC, "37~AB", "]z2"},
    {.type = DOTPITCH_AZTEC, "A{7}B{999999}C", "]z3"},
    {.type = DOTPITCH_AZTEC, "PART", "]z6", {2, 26, "ID-7"}},
    {.type = DOTPITCH_AZTEC, "~PART", "]z7", {1, 2, ""}},
    {.type = DOTPITCH_AZTEC, "INIT", "]z0", .reader_init = true},
    {.type = DOTPITCH_AZTEC_RUNE, "025", "]zC"},
    {.type = DOTPITCH_DATAMATRIX, "~10AB~21X", "]d2"},
    {.type = DOTPITCH_DATAMATRIX, "a~B", "]d3"},
    {.type = DOTPITCH_DATAMATRIX, "A{126}B{127}C{16382}D{16383}E{999999}F", "]d4"},
    {.type = DOTPITCH_DATAMATRIX, "[)>\03606\035ABC\036\004", "]d1"},
    {.type = DOTPITCH_DATAMATRIX, "PART", "]d1", {3, 16, "12-34"}},
    {.type = DOTPITCH_DATAMATRIX, "INIT", "]d1", .reader_init = true},
    {.type = DOTPITCH_QR, "~10ABCDEFGH%IJKLMN~21XYZ", "]Q3"},
    {.type = DOTPITCH_QR, "37~AB", "]Q5"},
    {.type = DOTPITCH_QR, "A{127}B{128}C{999999}D", "]Q2"},
    {.type = DOTPITCH_QR, "PART", "]Q1", {16, 16, "201"}},
    {.type = DOTPITCH_JAB, "Lot 42", "]j0"},
};

START_TEST(marks_and_headers_read_back)
{
    const struct sample sample = sample_of(headers[_i].text);
    const struct dotpitch_options options = {
        .type = headers[_i].type, .part = headers[_i].part, .reader_init = headers[_i].reader_init};
    struct dotpitch_reading *reading = read_back(encode(&sample, options), &sample);
    ck_assert_str_eq(reading->identifier, headers[_i].identifier);
    ck_assert(reading->type == options.type && reading->reader_init == options.reader_init);
    ck_assert(reading->gs1 == (headers[_i].text[0] == '~'));
    ck_assert(reading->part.index == options.part.index && reading->part.count == options.part.count);
    ck_assert_str_eq(reading->part.id, options.part.id);
    dotpitch_reading_free(reading);
}
END_TEST

START_TEST(both_orders_of_the_largest_data_matrix_are_read)
{
    const struct sample sample = sample_repeating("Ab1", 1000);
    const struct dotpitch_options options = options_of(DOTPITCH_DATAMATRIX, "size=144x144%s", _i ? " iso144" : "");
    dotpitch_reading_free(read_back(encode(&sample, options), &sample));
}
END_TEST

/* A quarter turn clockwise, or a mirror image. */
static void move(struct dotpitch_symbol *symbol, bool turn)
{
    const size_t rows = symbol->rows, columns = symbol->columns;
    uint8_t *old = malloc(rows * columns);
    ck_assert_ptr_nonnull(old);
    memcpy(old, symbol->modules, rows * columns);
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            symbol->modules[turn ? column * rows + rows - 1 - row : row * columns + columns - 1 - column] =
                old[row * columns + column];
    symbol->rows = turn ? columns : rows;
    symbol->columns = turn ? rows : columns;
    free(old);
}

START_TEST(every_way_up_is_read)
{
    static const char *const words[] = {"full", "size=12x36", "ecc=q", "cascade=0,1,3"};
    const struct sample sample = sample_of("ORDER-1042");
    for (unsigned way = 0; way < 16; way++) {
        struct dotpitch_symbol *symbol = encode(&sample, options_of(types[_i], "%s", words[_i]));
        if (way & 4)
            move(symbol, false);
        for (unsigned turn = 0; turn < way % 4; turn++)
            move(symbol, true);
        for (size_t i = 0; way & 8 && i < symbol->rows * symbol->columns; i++)
            symbol->modules[i] ^= symbol->modules[i] > 7 ? 0 : symbol->colors ? 7 : 1;
        struct dotpitch_reading *reading = try_decode(symbol);
        assert_message(reading, &sample);
        ck_assert_uint_eq(reading->quarter_turns + 4U * reading->mirrored + 8U * reading->inverted, way);
        dotpitch_reading_free(reading);
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

/* Spoils one module in each of the first block's first words, counted from its end. */
static void spoil(struct dotpitch_symbol *symbol, const struct dotpitch_reading *whole, size_t errors, size_t erasures)
{
    for (size_t n = 0; n < errors + erasures; n++) {
        size_t i = 0;
        while (whole->words[i] != whole->blocks[0].words - 1 - n)
            i++;
        symbol->modules[i] = n < errors ? symbol->modules[i] ^ 1 : DOTPITCH_UNKNOWN_MODULE;
    }
}

START_TEST(damage_is_mended_up_to_the_capacity_and_refused_past_it)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    const struct dotpitch_options options = {.type = types[_i]};
    for (int round = 0; round < 150; round++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, round % 10 ? 30 : 500), 12);
        struct dotpitch_reading *whole = read_back(encode(&sample, options), &sample);
        const size_t capacity = whole->blocks[0].capacity;
        const size_t erasures = rng_below(&rng, capacity / 2 + 1), errors = (capacity - erasures) / 2;
        for (size_t more = 0; more < 2; more++) {
            struct dotpitch_symbol *symbol = encode(&sample, options);
            spoil(symbol, whole, errors + more, erasures);
            struct dotpitch_reading *reading = try_decode(symbol);
            ck_assert((reading == NULL) == more);
            if (reading) {
                assert_message(reading, &sample);
                ck_assert(reading->blocks[0].errors == errors && reading->blocks[0].erasures == erasures);
                ck_assert_mem_eq(reading->modules, whole->modules, whole->rows * whole->columns);
            }
            dotpitch_reading_free(reading);
            dotpitch_symbol_free(symbol);
        }
        dotpitch_reading_free(whole);
    }
}
END_TEST

START_TEST(scattered_damage_never_gives_other_data)
{
    struct rng rng = rng_seeded((uint64_t)_i);
    size_t mended = 0, refused = 0;
    for (int round = 0; round < (types[_i] == DOTPITCH_JAB ? 200 : 1500); round++) {
        const struct sample sample = sample_mixed(&rng, rng_between(&rng, 1, 30), 12);
        struct dotpitch_symbol *symbol = encode(&sample, (struct dotpitch_options){.type = types[_i]});
        const size_t area = symbol->rows * symbol->columns;
        for (size_t n = rng_between(&rng, 1, (unsigned)area / (symbol->colors ? 5 : 12)); n > 0; n--) {
            uint8_t *module = &symbol->modules[rng_below(&rng, area)];
            *module =
                (uint8_t)(rng_below(&rng, 5) ? (*module + 1) % (symbol->colors ? 8 : 2) : DOTPITCH_UNKNOWN_MODULE);
        }
        struct dotpitch_reading *reading = try_decode(symbol);
        if (reading)
            assert_message(reading, &sample);
        mended += reading && dotpitch_unused_correction(reading) < 0.6;
        refused += !reading;
        dotpitch_reading_free(reading);
        dotpitch_symbol_free(symbol);
    }
    ck_assert_msg(mended > 20 && refused > 20, "%zu mended, %zu refused", mended, refused);
}
END_TEST

/* Its data layers are a valid block for the longer length too. */
START_TEST(an_aztec_mode_message_that_is_mended_to_a_longer_length_is_refused)
{
    const struct sample brief = sample_of("AB"), longer = sample_of("ABCD");
    struct dotpitch_symbol *symbol = encode(&brief, options_of(DOTPITCH_AZTEC, "compact layers=1"));
    struct dotpitch_symbol *other = encode(&longer, options_of(DOTPITCH_AZTEC, "compact layers=1"));
    for (size_t row = 2; row < 13; row++)
        memcpy(symbol->modules + 15 * row + 2, other->modules + 15 * row + 2, 11);
    symbol->modules[15 * 2 + 6] ^= 1;
    ck_assert_ptr_null(try_decode(symbol));
    dotpitch_symbol_free(symbol);
    dotpitch_symbol_free(other);
}
END_TEST

START_TEST(what_is_no_symbol_is_refused_with_a_reason)
{
    static const uint8_t blank[21 * 21];
    struct dotpitch_reading *reading;
    struct dotpitch_error error;
    ck_assert_int_eq(dotpitch_decode(&(struct dotpitch_grid){types[_i], 21, 21, blank}, &reading, &error),
                     DOTPITCH_ERROR_DATA);
    ck_assert(!reading && strstr(error.message, "finder pattern"));
    ck_assert_int_eq(dotpitch_decode(&(struct dotpitch_grid){types[_i], 0, SIZE_MAX, blank}, &reading, NULL),
                     DOTPITCH_ERROR_DATA);
    ck_assert_int_eq(dotpitch_decode(&(struct dotpitch_grid){DOTPITCH_PDF417, 21, 21, blank}, &reading, NULL),
                     DOTPITCH_ERROR_UNSUPPORTED);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("decoding");
    TCase *tests = tcase_create("decoding");
    tcase_add_loop_test(tests, every_size_from_zint_is_read, 0, 3);
    tcase_add_test(tests, kanji_mode_gives_shift_jis);
    tcase_add_loop_test(tests, mixed_data_reads_back, 0, 4);
    tcase_add_loop_test(tests, marks_and_headers_read_back, 0, DP_COUNT(headers));
    tcase_add_loop_test(tests, both_orders_of_the_largest_data_matrix_are_read, 0, 2);
    tcase_add_loop_test(tests, every_way_up_is_read, 0, 4);
    tcase_add_loop_test(tests, damage_is_mended_up_to_the_capacity_and_refused_past_it, 0, 3);
    tcase_add_loop_test(tests, scattered_damage_never_gives_other_data, 0, 4);
    tcase_add_test(tests, an_aztec_mode_message_that_is_mended_to_a_longer_length_is_refused);
    tcase_add_loop_test(tests, what_is_no_symbol_is_refused_with_a_reason, 0, 4);
    suite_add_tcase(suite, tests);
    return suite;
}
