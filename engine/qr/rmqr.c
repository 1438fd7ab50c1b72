/* Rectangular Micro QR Code (ISO/IEC 23941:2022). */
#include "blocks.h"
#include "segments.h"
#include "small.h"
#include "symbology.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 232, INDICATOR_BITS = 3, FORMAT_BITS = 18, MASK = 1 };

/* In the order of the version indicator. */
/* clang-format off */
static const struct size {
    uint8_t rows, columns, words;
    struct {
        uint8_t data_words, blocks;
    } levels[2]; /* M and H */
    uint8_t length_bits[DP_QR_DATA_MODES];
} sizes[] = {
    { 7,  43,  13, {{  6, 1}, { 3, 1}}, {4, 3, 3, 2}},
    { 7,  59,  21, {{ 12, 1}, { 7, 1}}, {5, 5, 4, 3}},
    { 7,  77,  32, {{ 20, 1}, {10, 1}}, {6, 5, 5, 4}},
    { 7,  99,  44, {{ 28, 1}, {14, 1}}, {7, 6, 5, 5}},
    { 7, 139,  68, {{ 44, 1}, {24, 2}}, {7, 6, 6, 5}},
    { 9,  43,  21, {{ 12, 1}, { 7, 1}}, {5, 5, 4, 3}},
    { 9,  59,  33, {{ 21, 1}, {11, 1}}, {6, 5, 5, 4}},
    { 9,  77,  49, {{ 31, 1}, {17, 2}}, {7, 6, 5, 5}},
    { 9,  99,  66, {{ 42, 1}, {22, 2}}, {7, 6, 6, 5}},
    { 9, 139,  99, {{ 63, 2}, {33, 3}}, {8, 7, 6, 6}},
    {11,  27,  15, {{  7, 1}, { 5, 1}}, {4, 4, 3, 2}},
    {11,  43,  31, {{ 19, 1}, {11, 1}}, {6, 5, 5, 4}},
    {11,  59,  47, {{ 31, 1}, {15, 2}}, {7, 6, 5, 5}},
    {11,  77,  67, {{ 43, 1}, {23, 2}}, {7, 6, 6, 5}},
    {11,  99,  89, {{ 57, 2}, {29, 2}}, {8, 7, 6, 6}},
    {11, 139, 132, {{ 84, 2}, {42, 3}}, {8, 7, 7, 6}},
    {13,  27,  21, {{ 12, 1}, { 7, 1}}, {5, 5, 4, 3}},
    {13,  43,  41, {{ 27, 1}, {13, 1}}, {6, 6, 5, 5}},
    {13,  59,  60, {{ 38, 1}, {20, 2}}, {7, 6, 6, 5}},
    {13,  77,  85, {{ 53, 2}, {29, 2}}, {7, 7, 6, 6}},
    {13,  99, 113, {{ 73, 2}, {35, 3}}, {8, 7, 7, 6}},
    {13, 139, 166, {{106, 3}, {54, 4}}, {8, 8, 7, 7}},
    {15,  43,  51, {{ 33, 1}, {15, 2}}, {7, 6, 6, 5}},
    {15,  59,  74, {{ 48, 1}, {26, 2}}, {7, 7, 6, 5}},
    {15,  77, 103, {{ 67, 2}, {31, 3}}, {8, 7, 7, 6}},
    {15,  99, 136, {{ 88, 2}, {48, 4}}, {8, 7, 7, 6}},
    {15, 139, 199, {{127, 3}, {69, 5}}, {9, 8, 7, 7}},
    {17,  43,  61, {{ 39, 1}, {21, 2}}, {7, 6, 6, 5}},
    {17,  59,  88, {{ 56, 2}, {28, 2}}, {8, 7, 6, 6}},
    {17,  77, 122, {{ 78, 2}, {38, 3}}, {8, 7, 7, 6}},
    {17,  99, 160, {{100, 3}, {56, 4}}, {8, 8, 7, 6}},
    {17, 139, 232, {{152, 4}, {76, 6}}, {9, 8, 8, 7}},
};
/* clang-format on */

struct format {
    const struct size *size;
    bool high; /* level H, not M */
};

/* ---- Options ---- */

static bool allows(const struct dotpitch_rmqr_options *options, const struct size *size)
{
    return (!options->rows || options->rows == size->rows) && (!options->columns || options->columns == size->columns);
}

static bool set_level(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    const bool known = dp_parse_choice(value, "m|h", &place);
    options->rmqr.level = place ? DOTPITCH_QR_H : DOTPITCH_QR_M;
    return known;
}

static bool set_size(struct dotpitch_options *options, const char *value)
{
    struct dotpitch_rmqr_options *own = &options->rmqr;
    return dp_parse_pair(value + (*value == 'r'), 'x', &own->rows, &own->columns) && own->rows && own->columns;
}

static bool set_version(struct dotpitch_options *options, const char *value)
{
    unsigned number;
    if (!dp_parse_number(value, 1, DP_COUNT(sizes), &number))
        return set_size(options, value);
    options->rmqr.rows = sizes[number - 1].rows;
    options->rmqr.columns = sizes[number - 1].columns;
    return true;
}

static bool set_rows(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, UINT8_MAX, &options->rmqr.rows);
}

static bool set_columns(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, UINT8_MAX, &options->rmqr.columns);
}

const struct dp_option dp_rmqr_options[] = {
    {{"ecc", "m|h", "the error correction level; default: h if it fits the size that m needs"}, set_level},
    {{"rows", "7|9|11|13|15|17", "a fixed height in modules, as on tape"}, set_rows},
    {{"columns", "27|43|59|77|99|139", "a fixed width in modules"}, set_columns},
    {{"size", "ROWSxCOLUMNS", "both at once, as in 7x43; default: the least area"}, set_size},
    {{"version", "r7x43..r17x139", "the same, by its name or by its number from 1 to 32"}, set_version},
    {{NULL, NULL, NULL}, NULL}};

/* ---- The size ---- */

static struct dp_qr_headers headers_of(const struct size *size)
{
    struct dp_qr_headers headers = {INDICATOR_BITS, {1, 2, 3, 4}, {0}};
    memcpy(headers.length_bits, size->length_bits, sizeof headers.length_bits);
    return headers;
}

static size_t need_of(const struct dp_qr_segments *segments, const struct size *size)
{
    const struct dp_qr_headers headers = headers_of(size);
    return dp_qr_search(segments, &headers);
}

static size_t capacity_of(const struct size *size, bool high)
{
    return 8 * (size_t)size->levels[high].data_words;
}

static enum dotpitch_status choose_format(const struct dp_qr_segments *segments,
                                          const struct dotpitch_rmqr_options *options, struct format *format,
                                          struct dotpitch_error *error)
{
    const bool high = options->level == DOTPITCH_QR_H;
    if (options->level && options->level != DOTPITCH_QR_M && !high)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "rMQR Code has only the levels M and H");
    const struct size *best = NULL, *largest = NULL;
    for (const struct size *size = sizes; size < sizes + DP_COUNT(sizes); size++) {
        if (!allows(options, size))
            continue;
        largest = size;
        const bool smaller = !best || size->rows * size->columns < best->rows * best->columns;
        if (smaller && segments->input.count < capacity_of(size, high) &&
            need_of(segments, size) <= capacity_of(size, high))
            best = size;
    }
    if (!largest)
        return DP_FAIL(
            error, DOTPITCH_ERROR_OPTION,
            "rMQR Code has 7, 9, 11, 13, 15 or 17 rows of 43, 59, 77, 99 or 139 columns, and 11 or 13 of 27");
    if (!best)
        return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                       "rMQR Code R%ux%u at level %c holds %zu codewords; this data needs %zu: shorten it, %sor %s",
                       largest->rows, largest->columns, high ? 'H' : 'M', capacity_of(largest, high) / 8,
                       (need_of(segments, largest) + 7) / 8, high ? "lower ecc=, " : "",
                       largest->words < MOST_WORDS ? "allow a larger size" : "use qr");
    const size_t need = need_of(segments, best);
    *format = (struct format){best, options->level ? high : need <= capacity_of(best, true)};
    return DOTPITCH_OK;
}

/* ---- The symbol ---- */

/* Annex D: each of these columns has a timing pattern, with an alignment pattern at either end. */
static bool is_alignment_column(size_t columns, size_t column)
{
    static const uint8_t lines[][2] = {{43, 21}, {59, 19}, {59, 39},  {77, 25},  {77, 51},  {99, 23},
                                       {99, 49}, {99, 75}, {139, 27}, {139, 55}, {139, 83}, {139, 111}};
    for (size_t i = 0; i < DP_COUNT(lines); i++)
        if (lines[i][0] == columns && lines[i][1] == column)
            return true;
    return false;
}

static void draw_function_patterns(struct dotpitch_symbol *symbol)
{
    const size_t bottom = symbol->rows - 1, right = symbol->columns - 1;
    for (size_t column = 0; column <= right; column++) {
        const bool line = column == 0 || column == right || is_alignment_column(symbol->columns, column);
        for (size_t row = 0; line && row <= bottom; row++)
            dp_small_qr_reserve(symbol, row, column, row % 2 == 0);
        dp_small_qr_reserve(symbol, 0, column, column % 2 == 0);
        dp_small_qr_reserve(symbol, bottom, column, column % 2 == 0);
    }
    for (size_t column = 0; column <= right; column++)
        if (is_alignment_column(symbol->columns, column)) {
            dp_small_qr_rings(symbol, 1, column, "01");
            dp_small_qr_rings(symbol, bottom - 1, column, "01");
        }
    /* The corner patterns. In the lowest symbols the finder pattern covers the one on the left. */
    dp_small_qr_rings(symbol, 0, right, "11");
    dp_small_qr_reserve(symbol, 1, right - 1, false);
    dp_small_qr_rings(symbol, bottom, 0, "11");
    dp_small_qr_reserve(symbol, bottom - 1, 1, false);
    dp_small_qr_finder(symbol);
    dp_small_qr_rings(symbol, bottom - 2, right - 2, "101");
}

/* One copy stands beside the finder pattern and one beside the sub-pattern, each with a mask of its own. */
static void draw_format(struct dotpitch_symbol *symbol, struct format format)
{
    const uint32_t bits = dp_small_qr_bch((uint32_t)format.high << 5 | (uint32_t)(format.size - sizes), 0x1F25, 12);
    const size_t row = symbol->rows - 6, column = symbol->columns - 8;
    for (size_t i = 0; i < FORMAT_BITS; i++) {
        dp_small_qr_reserve(symbol, 1 + i % 5, 8 + i / 5, (bits ^ 0x1FAB2) >> i & 1);
        dp_small_qr_reserve(symbol, row + (i < 15 ? i % 5 : 0), column + (i < 15 ? i / 5 : i - 12),
                            (bits ^ 0x20A7B) >> i & 1);
    }
}

static struct dotpitch_symbol *make_symbol(const struct dp_qr_segments *segments, struct format format)
{
    const struct size *size = format.size;
    const struct dp_qr_headers headers = headers_of(size);
    const size_t data_words = size->levels[format.high].data_words, count = size->levels[format.high].blocks;
    uint8_t data[DP_BITS_SIZE(8 * MOST_WORDS)] = {0}, words[DP_BITS_SIZE(8 * MOST_WORDS)] = {0};
    struct dp_bit_writer writer = {data, 0};
    dp_qr_write_segments(segments, &headers, 8 * data_words, &writer);
    dp_qr_pad(&writer, INDICATOR_BITS, data_words);
    if (!dp_qr_interleave(data, (struct dp_qr_blocks){count, (size->words - data_words) / count, data_words}, words))
        return NULL;

    struct dotpitch_symbol *symbol = dp_symbol_new(DOTPITCH_RMQR, size->rows, size->columns);
    if (!symbol)
        return NULL;
    draw_function_patterns(symbol);
    draw_format(symbol, format);
    dp_small_qr_place(symbol, symbol->columns - 2, words, 8 * (size_t)size->words);
    dp_small_qr_mask(symbol, MASK);
    (void)snprintf(symbol->description, sizeof symbol->description, "R%ux%u, level %c", size->rows, size->columns,
                   format.high ? 'H' : 'M');
    return symbol;
}

enum dotpitch_status dp_rmqr_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                    struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_qr_segments segments;
    struct format format;
    enum dotpitch_status status = dp_qr_segments_make(input, &segments, error);
    if (status != DOTPITCH_OK)
        return status;
    status = choose_format(&segments, &options->rmqr, &format, error);
    if (status == DOTPITCH_OK && (*symbol = make_symbol(&segments, format)) == NULL)
        status = DP_NO_MEMORY(error);
    free(segments.places);
    return status;
}
