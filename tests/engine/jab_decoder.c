#include "jab_decoder.h"

#include "decode/jab_decode.h"

#include <stdlib.h>
#include <string.h>

static void note_structure(const struct dp_jab_cascade *cascade, struct jab_reading *reading)
{
    reading->colors = cascade->plan.colors;
    reading->mask = cascade->mask;
    reading->default_mode = !cascade->plan.metadata;
    reading->symbol_count = cascade->plan.count;
    reading->bits = cascade->message.at;
    for (size_t i = 0; i < cascade->plan.count; i++) {
        const struct dp_jab_symbol *symbol = &cascade->plan.symbols[i];
        reading->symbols[i] = (struct jab_symbol_reading){cascade->places[i].left,
                                                          cascade->places[i].top,
                                                          (int)dp_jab_side_length(symbol->version_x),
                                                          (int)dp_jab_side_length(symbol->version_y),
                                                          symbol->weights.column,
                                                          symbol->weights.row};
    }
}

const char *jab_decode(const uint8_t *modules, size_t rows, size_t columns, struct jab_reading *reading)
{
    struct dotpitch_reading corrected = {.rows = rows, .columns = columns, .modules = malloc(rows * columns)};
    struct dp_decoding decoding = {.modules = modules, .reading = &corrected};
    struct dp_jab_cascade cascade;
    const char *fault = NULL;
    if (!corrected.modules || dp_jab_decode_cascade(&decoding, &cascade) != DP_DECODED)
        fault = "no message";
    else if (memcmp(corrected.modules, modules, rows * columns) != 0)
        fault = "a wrong module";
    else
        note_structure(&cascade, reading);
    for (reading->length = 0; !fault && reading->length < decoding.tokens.count; reading->length++)
        reading->bytes[reading->length] = (uint8_t)decoding.tokens.items[reading->length];
    free(decoding.tokens.items);
    free(corrected.blocks);
    free(corrected.modules);
    return fault;
}
