/*
 * The decoders' fuzz targets. Random modules would hardly ever pass the error correction, so an input's first byte
 * chooses among three kinds: a message that is encoded and then damaged, data codewords of any kind, and bare modules.
 */
#include "aztec/aztec.h"
#include "decode/decode.h"
#include "fuzz/targets.h"
#include "jab/jab.h"
#include "verify/bars.h"
#include "verify/gs1_fields.h"
#include "verify/search.h"
#include "verify/test_label.h"

#include <string.h>

enum { HEADER = 4, MOST_MESSAGE = 400 };

/* Returns NULL if the grid is refused. */
static struct dotpitch_reading *decode(enum dotpitch_type type, size_t rows, size_t columns, const uint8_t *modules)
{
    struct dotpitch_reading *reading;
    struct dotpitch_error error;
    const enum dotpitch_status status =
        dotpitch_decode(&(struct dotpitch_grid){type, rows, columns, modules}, &reading, &error);
    REQUIRE(reading ? status == DOTPITCH_OK : status == DOTPITCH_ERROR_DATA && error.message[0]);
    if (!reading)
        return NULL;
    REQUIRE(reading->rows * reading->columns == rows * columns && reading->identifier[0] == ']');
    REQUIRE(dotpitch_unused_correction(reading) >= 0 && reading->part.index <= reading->part.count);
    for (size_t i = 0; i < reading->message.mark_count; i++)
        REQUIRE(reading->message.marks[i].offset <= reading->message.length && reading->message.marks[i].eci < 1000000);
    return reading;
}

static struct dotpitch_options options_from(enum dotpitch_type type, uint8_t choice)
{
    struct dotpitch_options options = {.type = type};
    options.aztec = (struct dotpitch_aztec_options){10U + choice % 64, 0, choice / 64 % 3};
    options.datamatrix = (struct dotpitch_datamatrix_options){
        .shape = DOTPITCH_SHAPE_ANY, .mode = choice % 7, .dmre = choice & 8, .invert = choice & 16};
    options.qr = (struct dotpitch_qr_options){choice % 5, choice / 16, true, choice % 8};
    options.jab = (struct dotpitch_jab_options){.colors = choice % 2 ? 4 : 8, .level = choice / 2 % 11U};
    options.jab.symbol_count = choice > 200 ? choice % 5U : 0;
    for (unsigned i = 0; i < options.jab.symbol_count; i++)
        options.jab.symbols[i].position = i;
    return options;
}

/* No code has two codewords so close that two wrong modules could lead to the other, but for JAB Code's. */
static void damaged_symbol(enum dotpitch_type type, const uint8_t *header, const uint8_t *bytes, size_t length)
{
    const size_t kept = header[2] + (header[3] & 1U) * 144 < length ? header[2] + (header[3] & 1U) * 144 : length;
    const struct dotpitch_message message = {.bytes = bytes, .length = kept};
    const struct dotpitch_options options = options_from(type, header[1]);
    struct dotpitch_symbol *symbol;
    if (dotpitch_encode(&message, &options, &symbol, NULL) != DOTPITCH_OK)
        return;
    size_t blows = 0;
    for (size_t at = kept; at + 3 <= length; at += 3, blows++)
        symbol->modules[(bytes[at] * 256U + bytes[at + 1]) % (symbol->rows * symbol->columns)] =
            (uint8_t)(bytes[at + 2] > 200 ? bytes[at + 2] : bytes[at + 2] % (symbol->colors ? symbol->colors : 2));
    struct dotpitch_reading *reading = decode(type, symbol->rows, symbol->columns, symbol->modules);
    REQUIRE(reading || blows > 0);
    if (reading && blows <= (type == DOTPITCH_JAB ? 1 : 2))
        REQUIRE(reading->message.length == kept && memcmp(reading->message.bytes, bytes, kept) == 0);
    dotpitch_reading_free(reading);
    dotpitch_symbol_free(symbol);
}

static struct dotpitch_symbol *aztec_of_words(const uint8_t *bytes, size_t length, uint8_t choice)
{
    const struct dp_aztec_size size = {true, 1U + choice % 4};
    const size_t bits = dp_aztec_word_bits(size), total = dp_aztec_layer_bits(size) / bits;
    const size_t data = 1 + (length - 1) % (total < 64 ? total : 64), value = (size.layers - 1) << 6 | (data - 1);
    uint16_t words[DP_AZTEC_MOST_WORDS], mode[7] = {(uint16_t)(value >> 4), value & 15};
    for (size_t i = 0; i < data; i++)
        words[i] = (uint16_t)(bytes[i] % (1U << bits));
    REQUIRE(dp_reed_solomon(DP_GF16, mode, 2, mode + 2, 5) &&
            dp_reed_solomon(dp_aztec_field(size), words, data, words + data, total - data));
    return dp_aztec_draw_words(size, mode, words);
}

static void any_codewords(enum dotpitch_type type, const uint8_t *header, const uint8_t *bytes, size_t length)
{
    uint8_t padded[MOST_MESSAGE + 4] = {0};
    length = length < MOST_MESSAGE ? length : MOST_MESSAGE;
    memcpy(padded, bytes, length);
    struct dotpitch_reading reading = {0};
    struct dp_decoding decoding = {.reading = &reading};
    struct dotpitch_symbol *symbol = NULL;
    const struct dotpitch_options options = options_from(type, header[1]);
    if (type == DOTPITCH_DATAMATRIX)
        (void)dp_dm_read_message(bytes, length, &decoding);
    else if (type == DOTPITCH_QR)
        (void)dp_qr_read_message(&(struct dp_bit_reader){padded, 0, 8 * length, false}, 1U + header[1] % 40, &decoding);
    else if (type == DOTPITCH_AZTEC)
        symbol = aztec_of_words(bytes, length, header[1]);
    else
        (void)dp_jab_build(&(struct dp_bit_writer){padded, 8 * length - header[2] % 8}, &options.jab, &symbol,
                           &(struct dotpitch_error){0});
    if (symbol)
        dotpitch_reading_free(decode(type, symbol->rows, symbol->columns, symbol->modules));
    dotpitch_symbol_free(symbol);
    free(decoding.tokens.items);
}

static void bare_modules(enum dotpitch_type type, const uint8_t *header, const uint8_t *bytes, size_t length)
{
    const size_t rows = header[1] % 180U, columns = header[3] % 2 ? rows : header[2] % 180U;
    uint8_t *modules = malloc(rows && columns ? rows * columns : 1);
    REQUIRE(modules);
    for (size_t i = 0; i < rows * columns; i++)
        modules[i] = (uint8_t)(header[3] & 2 ? bytes[i % length] : bytes[i / 8 % length] >> i % 8 & 1);
    dotpitch_reading_free(decode(type, rows, columns, modules));
    free(modules);
}

static void fuzz(enum dotpitch_type type, const uint8_t *bytes, size_t length)
{
    if (length > HEADER)
        (bytes[0] % 3 == 0   ? damaged_symbol
         : bytes[0] % 3 == 1 ? any_codewords
                             : bare_modules)(type, bytes, bytes + HEADER, length - HEADER);
}

static void fuzz_aztec(const uint8_t *bytes, size_t length)
{
    fuzz(DOTPITCH_AZTEC, bytes, length);
}

static void fuzz_datamatrix(const uint8_t *bytes, size_t length)
{
    fuzz(DOTPITCH_DATAMATRIX, bytes, length);
}

static void fuzz_jab(const uint8_t *bytes, size_t length)
{
    fuzz(DOTPITCH_JAB, bytes, length);
}

static void fuzz_qr(const uint8_t *bytes, size_t length)
{
    fuzz(DOTPITCH_QR, bytes, length);
}

/* Each byte is the width of a bar or a space. */
static void fuzz_bars(const uint8_t *bytes, size_t length)
{
    static struct bars_reading reading;
    double *edges = calloc(length + 1, sizeof *edges);
    REQUIRE(edges);
    for (size_t i = 0; i < length; i++)
        edges[i + 1] = edges[i] + bytes[i];
    if (length > 1 && bars_read((struct bars){edges + 1, length - 1}, &reading))
        REQUIRE(reading.count < length - 1 && reading.message.length > 0 &&
                reading.message.length <= sizeof reading.message.bytes);
    free(edges);
}

static void examine(const struct canvas *canvas)
{
    struct scan scan;
    struct scanned_symbols symbols = {0};
    struct test_label label;
    struct fault fault;
    REQUIRE(scan_open(&scan, canvas, 300) && verify_scan(&scan, &symbols));
    for (size_t i = 0; i < symbols.count; i++) {
        REQUIRE(symbols.items[i].grade >= 0 && symbols.items[i].grade <= 4);
        (void)gs1_check_fields(&symbols.items[i].data, fault.text, sizeof fault.text);
    }
    (void)test_label_measure(&scan, &symbols, 203.2, &label, &fault);
    symbols_free(&symbols);
    scan_close(&scan);
}

/* A small picture: a symbol, stretched and sheared by the header, with patches from the bytes after its message. */
static void fuzz_scan(const uint8_t *bytes, size_t length)
{
    static const enum dotpitch_type types[] = {DOTPITCH_AZTEC, DOTPITCH_DATAMATRIX, DOTPITCH_JAB,
                                               DOTPITCH_QR,    DOTPITCH_CODE128,    DOTPITCH_CODE39,
                                               DOTPITCH_ITF,   DOTPITCH_EAN8,       DOTPITCH_AZTEC_RUNE};
    enum { SCAN_HEADER = 10, PATCH = 5 };
    if (length < SCAN_HEADER || length < SCAN_HEADER + bytes[1] % 16U)
        return;
    const struct dotpitch_message message = {.bytes = bytes + SCAN_HEADER, .length = bytes[1] % 16U};
    const struct dotpitch_options options = {.type = types[bytes[0] % DP_COUNT(types)]};
    struct dotpitch_symbol *symbol;
    struct canvas canvas = {0};
    struct fault fault;
    if (dotpitch_encode(&message, &options, &symbol, NULL) != DOTPITCH_OK)
        return;
    REQUIRE(canvas_reset(&canvas, 1 + bytes[2] % 200, 1 + bytes[3] % 100, 3, &fault));
    for (int y = 0; y < canvas.height; y++)
        for (int x = 0; x < canvas.width; x++) {
            const size_t column = (size_t)((x * bytes[4] + y * (bytes[5] - 128)) / 256 - bytes[8] % 16);
            const size_t row = (size_t)((y * bytes[6] + x * (bytes[7] - 128)) / 256 - bytes[9] % 16);
            if (column >= symbol->columns || row >= (symbol->rows == 1 ? 20 : symbol->rows))
                continue;
            const uint8_t module = symbol->modules[row % symbol->rows * symbol->columns + column];
            for (int i = 0; i < 3; i++)
                canvas_at(&canvas, x, y)[i] = symbol->colors ? symbol->palette[module % 8][i] : module ? 0 : 255;
        }
    for (const uint8_t *p = message.bytes + message.length; p + PATCH <= bytes + length; p += PATCH)
        canvas_fill(&canvas, (struct box){p[0], p[1] % 100, p[0] + p[2] % 40, p[1] % 100 + p[3] % 40},
                    (struct color){p[4], p[4], p[4]});
    examine(&canvas);
    canvas_free(&canvas);
    dotpitch_symbol_free(symbol);
}

const struct fuzz_target fuzz_targets[] = {{"decode-aztec", fuzz_aztec}, {"decode-datamatrix", fuzz_datamatrix},
                                           {"decode-jab", fuzz_jab},     {"decode-qr", fuzz_qr},
                                           {"decode-bars", fuzz_bars},   {"decode-scan", fuzz_scan}};
const size_t fuzz_target_count = DP_COUNT(fuzz_targets);
