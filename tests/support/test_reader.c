/* The reader is shown to read zint's symbols before it judges ours. */
#include "support/reader.h"
#include "support/suite.h"

#include <string.h>
#include <zint.h>

static const struct {
    int symbology;
    enum dotpitch_layout layout;
    unsigned row_height;
    const char *data, *format, *identifier;
} samples[] = {
    {BARCODE_AZTEC, DOTPITCH_LAYOUT_MATRIX, 1, "ORDER\xff\n1042", "Aztec", "]z0"},
    {BARCODE_DATAMATRIX, DOTPITCH_LAYOUT_MATRIX, 1, "ORDER-1042", "DataMatrix", "]d1"},
    {BARCODE_QRCODE, DOTPITCH_LAYOUT_MATRIX, 1, "ORDER-1042", "QRCode", "]Q1"},
    {BARCODE_PDF417, DOTPITCH_LAYOUT_MATRIX, 3, "ORDER-1042", "PDF417", "]L2"},
    {BARCODE_MAXICODE, DOTPITCH_LAYOUT_HEXAGONS, 1, "ORDER-1042", "MaxiCode", "]U0"},
    {BARCODE_CODE128, DOTPITCH_LAYOUT_LINEAR, 1, "ORDER-1042", "Code128", "]C0"},
    {BARCODE_EANX_CHK, DOTPITCH_LAYOUT_LINEAR, 1, "4006381333931", "EAN13", "]E0"},
};

static bool read_zint(struct zint_symbol *zint, const char *data, struct dotpitch_symbol symbol,
                      struct reading *reading)
{
    uint8_t modules[4096];
    ck_assert_int_eq(ZBarcode_Encode(zint, (const unsigned char *)data, (int)strlen(data)), 0);
    symbol.rows = (size_t)zint->rows;
    symbol.columns = (size_t)zint->width;
    symbol.modules = modules;
    symbol.quiet.left = symbol.quiet.right = 10;
    for (size_t row = 0; row < symbol.rows; row++)
        for (size_t column = 0; column < symbol.columns; column++)
            modules[row * symbol.columns + column] =
                (zint->encoded_data[row][column / 8] >> column % 8 & 1) != symbol.inverted;
    ZBarcode_Delete(zint);
    return read_symbol(&symbol, reading);
}

START_TEST(reads_every_layout)
{
    struct zint_symbol *zint = ZBarcode_Create();
    zint->symbology = samples[_i].symbology;
    const struct dotpitch_symbol shape = {.layout = samples[_i].layout, .row_height = samples[_i].row_height};
    struct reading reading;
    ck_assert(read_zint(zint, samples[_i].data, shape, &reading));
    ck_assert_str_eq(reading.format, samples[_i].format);
    ck_assert_str_eq(reading.identifier, samples[_i].identifier);
    ck_assert_str_eq((const char *)reading.bytes, samples[_i].data);
    ck_assert(!reading.part_index && !reading.part_count && !reading.reader_init);
}
END_TEST

START_TEST(reads_eci_and_structured_append)
{
    struct zint_symbol *zint = ZBarcode_Create();
    zint->symbology = BARCODE_AZTEC;
    zint->eci = 7;
    zint->structapp = (struct zint_structapp){2, 3, "LOT"};
    struct reading reading;
    ck_assert(read_zint(zint, "\xe2\\", (struct dotpitch_symbol){0}, &reading));
    ck_assert_str_eq((const char *)reading.eci_bytes + 3, "\\000007\xe2\\\\");
    ck_assert_str_eq(reading.text, "т\\");
    ck_assert(reading.part_index == 2 && reading.part_count == 3);
    ck_assert_str_eq(reading.part_id, "LOT");
}
END_TEST

START_TEST(reads_an_inverted_programming_symbol)
{
    struct zint_symbol *zint = ZBarcode_Create();
    zint->symbology = BARCODE_DATAMATRIX;
    zint->output_options |= READER_INIT;
    struct reading reading;
    ck_assert(read_zint(zint, "SET", (struct dotpitch_symbol){.inverted = true}, &reading));
    ck_assert(reading.reader_init);
}
END_TEST

START_TEST(finds_nothing_in_a_blank_picture)
{
    const uint8_t pixels[40 * 40] = {0};
    ck_assert_uint_eq(read_picture(pixels, 40, 40, NULL, 0), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("reader");
    TCase *tests = tcase_create("zint");
    tcase_add_loop_test(tests, reads_every_layout, 0, sizeof samples / sizeof *samples);
    tcase_add_test(tests, reads_eci_and_structured_append);
    tcase_add_test(tests, reads_an_inverted_programming_symbol);
    tcase_add_test(tests, finds_nothing_in_a_blank_picture);
    suite_add_tcase(suite, tests);
    return suite;
}
