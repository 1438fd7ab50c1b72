/* MicroPDF417 (ISO/IEC 24728): PDF417's codewords in 34 fixed sizes, between row address patterns. */
#include "pdf417/codewords.h"
#include "symbology.h"

#include <stdio.h>

enum { MOST_COLUMNS = 4, LEAST_ROWS = 4, MOST_ROWS = 44, QUIET_ZONE = 1 };

/* The standard's least height is 2 modules. Readers that search line by line miss a symbol of few such rows. */
enum { USUAL_ROW_HEIGHT = 2, FEW_ROWS = 6, HIGHER_ROW = 3 };

enum { ADDRESSES = 52, ADDRESS_MODULES = 10 };

/* Table 1, and the number of the first row's left address. Each further address in a row is `rotation` higher. */
static const struct size {
    uint8_t columns, rows, check_words, first_address, rotation;
} sizes[] = {
    {1, 11, 7, 1, 8},   {1, 14, 7, 8, 0},    {1, 17, 7, 36, 0},   {1, 20, 8, 19, 0},  {1, 24, 8, 9, 8},
    {1, 28, 8, 25, 8},  {2, 8, 8, 1, 0},     {2, 11, 9, 1, 8},    {2, 14, 9, 8, 0},   {2, 17, 10, 36, 0},
    {2, 20, 11, 19, 0}, {2, 23, 13, 9, 8},   {2, 26, 15, 27, 8},  {3, 6, 12, 1, 0},   {3, 8, 14, 7, 0},
    {3, 10, 16, 15, 0}, {3, 12, 18, 25, 0},  {3, 15, 21, 37, 0},  {3, 20, 26, 1, 16}, {3, 26, 32, 1, 8},
    {3, 32, 38, 21, 8}, {3, 38, 44, 15, 16}, {3, 44, 50, 1, 24},  {4, 4, 8, 47, 24},  {4, 6, 12, 1, 0},
    {4, 8, 14, 7, 0},   {4, 10, 16, 15, 0},  {4, 12, 18, 25, 0},  {4, 15, 21, 37, 0}, {4, 20, 26, 1, 16},
    {4, 26, 32, 1, 8},  {4, 32, 38, 21, 8},  {4, 38, 44, 15, 16}, {4, 44, 50, 1, 24},
};

/* Table 2: the modules of the row address patterns, from the top bit. */
static const uint16_t side_addresses[ADDRESSES] = {
    0x322, 0x3A2, 0x3B2, 0x332, 0x372, 0x37A, 0x33A, 0x3BA, 0x39A, 0x3DA, 0x3CA, 0x38A, 0x30A,
    0x31A, 0x312, 0x392, 0x3D2, 0x3D6, 0x3D4, 0x394, 0x3B4, 0x3A4, 0x3A6, 0x3AE, 0x3AC, 0x3A8,
    0x328, 0x32C, 0x32E, 0x326, 0x336, 0x3B6, 0x396, 0x316, 0x314, 0x334, 0x374, 0x364, 0x366,
    0x36E, 0x36C, 0x368, 0x348, 0x358, 0x35C, 0x35E, 0x34E, 0x34C, 0x344, 0x346, 0x342, 0x362};
static const uint16_t centre_addresses[ADDRESSES] = {
    0x2CE, 0x24E, 0x26E, 0x22E, 0x226, 0x236, 0x216, 0x212, 0x21A, 0x23A, 0x232, 0x222, 0x262,
    0x272, 0x27A, 0x2FA, 0x2F2, 0x2F6, 0x276, 0x274, 0x264, 0x266, 0x246, 0x242, 0x2C2, 0x2E2,
    0x2E6, 0x2E4, 0x2EC, 0x26C, 0x22C, 0x228, 0x268, 0x2E8, 0x2C8, 0x2CC, 0x2C4, 0x2C6, 0x286,
    0x28E, 0x28C, 0x29C, 0x298, 0x2B8, 0x2B0, 0x290, 0x2D0, 0x250, 0x258, 0x25C, 0x2DC, 0x2DE};

static size_t capacity_of(const struct size *size)
{
    return (size_t)(size->columns * size->rows - size->check_words);
}

static bool has_centre(const struct size *size)
{
    return size->columns > 2;
}

static size_t width_of(const struct size *size)
{
    return (size_t)size->columns * DP_PDF417_WORD_MODULES + (has_centre(size) ? 3U : 2U) * ADDRESS_MODULES + 1;
}

static bool is_tighter(const struct size *size, const struct size *than)
{
    if (capacity_of(size) != capacity_of(than))
        return capacity_of(size) < capacity_of(than);
    return size->rows > LEAST_ROWS && size->rows * width_of(size) < than->rows * width_of(than);
}

/* Takes the size that needs the least padding, and of two such the one with less area, unless that has only four rows.
 */
static enum dotpitch_status choose_size(size_t words, const struct dotpitch_pdf417_options *options,
                                        const struct size **chosen, struct dotpitch_error *error)
{
    const struct size *best = NULL;
    size_t most = 0;
    for (const struct size *size = sizes; size < sizes + DP_COUNT(sizes); size++) {
        if ((options->columns && size->columns != options->columns) || (options->rows && size->rows != options->rows))
            continue;
        most = capacity_of(size) > most ? capacity_of(size) : most;
        if (words <= capacity_of(size) && (!best || is_tighter(size, best)))
            best = size;
    }
    *chosen = best;
    if (best)
        return DOTPITCH_OK;
    if (!most)
        return DP_FAIL(
            error, DOTPITCH_ERROR_OPTION,
            "MicroPDF417 has no such size: 1 column has 11, 14, 17, 20, 24 or 28 rows; 2 have 8, 11, 14, 17, "
            "20, 23 or 26; 3 and 4 have 6, 8, 10, 12, 15, 20, 26, 32, 38 or 44, and 4 also 4");
    const bool sized = options->rows || options->columns;
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "MicroPDF417%s holds %zu codewords of data; this data needs %zu: shorten it, or %s",
                   sized ? " with the rows and columns asked for" : "", most, words,
                   sized ? "allow a larger size" : "use pdf417");
}

/* The number of a row's left address also gives its cluster. */
static void draw_rows(uint8_t *modules, const uint16_t *values, const struct size *size)
{
    for (unsigned row = 0; row < size->rows; row++) {
        const unsigned left = size->first_address - 1 + row;
        unsigned address = left;
        modules = dp_pdf417_draw(modules, side_addresses[address], ADDRESS_MODULES);
        for (unsigned column = 0; column < size->columns; column++) {
            if (has_centre(size) && column + 2 == size->columns) {
                address += size->rotation;
                modules = dp_pdf417_draw(modules, centre_addresses[address % ADDRESSES], ADDRESS_MODULES);
            }
            modules = dp_pdf417_draw_word(modules, left, *values++);
        }
        modules = dp_pdf417_draw(modules, side_addresses[(address + size->rotation) % ADDRESSES], ADDRESS_MODULES);
        *modules++ = 1;
    }
}

enum dotpitch_status dp_micropdf417_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                           struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const struct dotpitch_pdf417_options *own = &options->pdf417;
    if (own->fixed_level || own->row_height > DP_PDF417_MOST_ROW_HEIGHT)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "MicroPDF417 has no choice of error correction, and rows of 1 to %d modules",
                       DP_PDF417_MOST_ROW_HEIGHT);
    struct dp_pdf417_words words = {.needs_latch = true};
    const struct size *size;
    if (options->reader_init)
        dp_pdf417_put(&words, DP_PDF417_READER_INIT);
    enum dotpitch_status status = dp_pdf417_compact(input, &words, error);
    if (status == DOTPITCH_OK)
        status = choose_size(words.count, own, &size, error);
    if (status != DOTPITCH_OK)
        return status;

    while (words.count < capacity_of(size))
        dp_pdf417_put(&words, DP_PDF417_TEXT_LATCH);
    dp_pdf417_add_check_words(&words, size->check_words);
    *symbol = dp_symbol_new(options->type, size->rows, width_of(size));
    if (!*symbol)
        return DP_NO_MEMORY(error);
    draw_rows((*symbol)->modules, words.values, size);
    (*symbol)->row_height = own->row_height ? own->row_height : size->rows <= FEW_ROWS ? HIGHER_ROW : USUAL_ROW_HEIGHT;
    dp_symbol_set_quiet(*symbol, QUIET_ZONE);
    (void)snprintf((*symbol)->description, sizeof(*symbol)->description, "%u rows of %u", size->rows, size->columns);
    return DOTPITCH_OK;
}

static bool set_columns(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, MOST_COLUMNS, &options->pdf417.columns);
}

static bool set_rows(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, LEAST_ROWS, MOST_ROWS, &options->pdf417.rows);
}

const struct dp_option dp_micropdf417_options[] = {
    {{"columns", "1..4", "columns of data; fewer make a narrower symbol"}, set_columns},
    {{"rows", "4..44", "rows, of which only some counts exist; fewer make a lower symbol"}, set_rows},
    {{"size", "ROWSxCOLUMNS", "both at once, as in 6x4"}, dp_pdf417_set_size},
    {{"rowheight", "1..20", "a row's height in modules; default 2, and 3 with 4 or 6 rows"}, dp_pdf417_set_row_height},
    {{NULL, NULL, NULL}, NULL},
};
