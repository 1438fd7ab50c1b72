#include "engine/everyday.h"

#include <stdarg.h>
#include <stdlib.h>
#include <zbar.h>

struct dotpitch_options options_of(const char *header, ...)
{
    char words[128], *rest;
    va_list arguments;
    va_start(arguments, header);
    const int length = vsnprintf(words, sizeof words, header, arguments);
    va_end(arguments);
    ck_assert(length > 0 && (size_t)length < sizeof words);

    struct dotpitch_options options = {.type = dotpitch_type_find(strtok_r(words, " ", &rest))->type};
    for (char *word; (word = strtok_r(NULL, " ", &rest)) != NULL;) {
        const char *name = strsep(&word, "=");
        struct dotpitch_error error;
        if (dotpitch_set_option(&options, name, word, &error) != DOTPITCH_OK)
            ck_abort_msg("%s", error.message);
    }
    return options;
}

struct dotpitch_message message_of(const char *text)
{
    return (struct dotpitch_message){.bytes = (const uint8_t *)text, .length = strlen(text)};
}

/* A message as a failure shows it. */
static const char *shown(struct dotpitch_message message)
{
    static char text[1024];
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < message.length && length + 5 < sizeof text; i++) {
        const uint8_t byte = message.bytes[i];
        length += (size_t)sprintf(text + length, byte < ' ' || byte > '~' ? "\\x%02X" : "%c", byte);
    }
    return text;
}

const char *random_text(struct rng *rng, const char *alphabet, size_t length)
{
    static char text[512];
    ck_assert_uint_lt(length, sizeof text);
    rng_fill(rng, (uint8_t *)text, length, alphabet);
    text[length] = '\0';
    return text;
}

struct dotpitch_symbol *must_encode(struct dotpitch_options options, struct dotpitch_message message)
{
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    if (dotpitch_encode(&message, &options, &symbol, &error) != DOTPITCH_OK)
        ck_abort_msg("%s: %s", shown(message), error.message);
    return symbol;
}

void must_refuse(struct dotpitch_options options, struct dotpitch_message message, enum dotpitch_status status,
                 const char *words)
{
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error = {DOTPITCH_OK, "accepted"};
    if (dotpitch_encode(&message, &options, &symbol, &error) != status || symbol || !strstr(error.message, words))
        ck_abort_msg("%s: status %d, \"%s\"; expected %d, \"%s\"", shown(message), error.code, error.message, status,
                     words);
}

void check_refusal(const struct refusal *refusal)
{
    must_refuse(options_of("%s", refusal->header), message_of(refusal->data), refusal->status, refusal->words);
}

const struct reading *must_read(const struct dotpitch_symbol *symbol, const char *identifier,
                                struct dotpitch_message expected)
{
    static struct reading reading;
    if (!read_symbol(symbol, &reading))
        ck_abort_msg("zxing reads nothing of %s", shown(expected));
    if (reading.length != expected.length || memcmp(reading.bytes, expected.bytes, expected.length) != 0)
        ck_abort_msg("%s is read as %.200s", shown(expected), reading.text);
    if (strcmp(reading.identifier, identifier) != 0)
        ck_abort_msg("%s is read with %s, not %s", shown(expected), reading.identifier, identifier);
    return &reading;
}

static zbar_image_t *zbar_picture(const struct dotpitch_symbol *symbol)
{
    enum { MODULE = 3, MARGIN = 20, HEIGHT = 8 };
    const size_t width = (MARGIN + symbol->columns + MARGIN) * MODULE;
    uint8_t *pixels = malloc(width * HEIGHT);
    if (!pixels)
        abort();
    for (size_t i = 0; i < width * HEIGHT; i++) {
        const size_t column = i % width / MODULE - MARGIN;
        pixels[i] = column < symbol->columns && symbol->modules[column] ? 0 : 255;
    }
    zbar_image_t *image = zbar_image_create();
    zbar_image_set_format(image, zbar_fourcc('Y', '8', '0', '0'));
    zbar_image_set_size(image, (unsigned)width, HEIGHT);
    zbar_image_set_data(image, pixels, width * HEIGHT, zbar_image_free_data);
    return image;
}

void zbar_must_read(const struct dotpitch_symbol *symbol, struct dotpitch_message expected)
{
    zbar_image_t *image = zbar_picture(symbol);
    zbar_image_scanner_t *scanner = zbar_image_scanner_create();
    zbar_image_scanner_set_config(scanner, ZBAR_EAN2, ZBAR_CFG_ENABLE, 1);
    zbar_image_scanner_set_config(scanner, ZBAR_EAN5, ZBAR_CFG_ENABLE, 1);
    zbar_scan_image(scanner, image);

    size_t matched = 0;
    for (const zbar_symbol_t *found = zbar_image_first_symbol(image); found; found = zbar_symbol_next(found)) {
        const size_t length = zbar_symbol_get_data_length(found);
        const bool add_on = zbar_symbol_get_type(found) == ZBAR_EAN2 || zbar_symbol_get_type(found) == ZBAR_EAN5;
        if (length > expected.length ||
            memcmp(zbar_symbol_get_data(found), expected.bytes + (add_on ? expected.length - length : 0), length) != 0)
            ck_abort_msg("zbar reads %s as %s", shown(expected), zbar_symbol_get_data(found));
        matched += length;
    }
    zbar_image_destroy(image);
    zbar_image_scanner_destroy(scanner);
    if (matched != expected.length)
        ck_abort_msg("zbar reads %zu bytes of %s", matched, shown(expected));
}

struct dotpitch_symbol *zint_encode(struct zint_request request, struct dotpitch_message message)
{
    struct zint_symbol *zint = ZBarcode_Create();
    zint->symbology = request.symbology;
    zint->option_1 = request.option_1;
    zint->option_2 = request.option_2;
    zint->option_3 = request.option_3;
    zint->input_mode = request.gs1 ? GS1_MODE : DATA_MODE;
    (void)snprintf(zint->primary, sizeof zint->primary, "%s", request.primary ? request.primary : "");
    struct dotpitch_symbol *symbol = NULL;
    if (ZBarcode_Encode(zint, message.bytes, (int)message.length) == 0)
        symbol = dp_symbol_new(DOTPITCH_CODE128, (size_t)zint->rows, (size_t)zint->width);
    for (size_t row = 0; symbol && row < symbol->rows; row++)
        for (size_t column = 0; column < symbol->columns; column++)
            symbol->modules[row * symbol->columns + column] = zint->encoded_data[row][column / 8] >> column % 8 & 1;
    /* It counts a gap after some linear symbols. */
    while (symbol && symbol->rows == 1 && !symbol->modules[symbol->columns - 1])
        symbol->columns--;
    ZBarcode_Delete(zint);
    return symbol;
}

void must_equal_zint(const struct dotpitch_symbol *symbol, struct zint_request request, struct dotpitch_message message)
{
    struct dotpitch_symbol *theirs = zint_encode(request, message);
    size_t columns = symbol->columns;
    while (symbol->rows == 1 && !symbol->modules[columns - 1]) /* as zint_encode() does */
        columns--;
    if (!theirs || theirs->rows != symbol->rows || theirs->columns != columns ||
        memcmp(theirs->modules, symbol->modules, symbol->rows * columns) != 0)
        ck_abort_msg("%s: %s", shown(message), theirs ? "zint's modules differ" : "zint refuses it");
    dotpitch_symbol_free(theirs);
}
