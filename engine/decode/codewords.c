/*
 * From modules to codewords, with the encoder's own placement, so that each symbology has only one.
 *
 * The bits of all codewords are numbered from 1. The symbol is drawn once for each binary digit of those numbers, with
 * every bit set to that digit of its own number. The drawings in which a module differs from a symbol of zeros then
 * spell the number of the bit that it carries. The symbol of zeros also shows the mask.
 */
#include "decode.h"

#include <stdlib.h>
#include <string.h>

static bool number_modules(const struct dp_codewords *codewords, size_t area, uint8_t *zeros, uint32_t *numbers)
{
    uint8_t *drawn = zeros + area;
    if (!codewords->draw(codewords->context, codewords->words, zeros))
        return false;
    memset(numbers, 0, area * sizeof *numbers);
    for (unsigned digit = 0; (codewords->count * codewords->bits) >> digit; digit++) {
        for (size_t i = 0, number = 1; i < codewords->count; i++) {
            codewords->words[i] = 0;
            for (unsigned bit = 0; bit < codewords->bits; bit++, number++)
                codewords->words[i] |= (uint16_t)((number >> digit & 1) << bit);
        }
        if (!codewords->draw(codewords->context, codewords->words, drawn))
            return false;
        for (size_t i = 0; i < area; i++)
            numbers[i] |= (uint32_t)(drawn[i] ^ zeros[i]) << digit;
    }
    return true;
}

bool dp_codewords_gather(struct dp_codewords *codewords, struct dp_decoding *decoding)
{
    struct dotpitch_reading *reading = decoding->reading;
    const size_t area = reading->rows * reading->columns;
    codewords->words = calloc(codewords->count, sizeof *codewords->words);
    codewords->erased = calloc(codewords->count, sizeof *codewords->erased);
    uint8_t *zeros = calloc(2, area);
    const bool ok = codewords->bits > 0 && codewords->words && codewords->erased && zeros &&
                    number_modules(codewords, area, zeros, reading->words);
    if (ok)
        memset(codewords->words, 0, codewords->count * sizeof *codewords->words);
    for (size_t i = 0; ok && i < area; i++) {
        const uint32_t number = reading->words[i];
        const uint32_t word = reading->words[i] = number ? (number - 1) / codewords->bits : DOTPITCH_NO_WORD;
        if (number && decoding->modules[i] > 1)
            codewords->erased[word] = true;
        else if (number)
            codewords->words[word] |= (uint16_t)((decoding->modules[i] ^ zeros[i]) << (number - 1) % codewords->bits);
    }
    free(zeros);
    return ok;
}

void dp_codewords_free(struct dp_codewords *codewords)
{
    free(codewords->words);
    free(codewords->erased);
}

bool dp_add_block(struct dotpitch_reading *reading, struct dotpitch_block block)
{
    struct dotpitch_block *blocks = realloc(reading->blocks, (reading->block_count + 1) * sizeof *blocks);
    if (!blocks)
        return false;
    reading->blocks = blocks;
    blocks[reading->block_count++] = block;
    return true;
}

enum dp_outcome dp_codewords_correct(const struct dp_codewords *codewords, enum dp_field field, size_t first,
                                     struct dotpitch_block block, size_t erasure_capacity,
                                     struct dotpitch_reading *reading)
{
    const enum dp_outcome outcome =
        dp_correct(field, codewords->words + first, codewords->erased + first, erasure_capacity, &block);
    return outcome != DP_DECODED || dp_add_block(reading, block) ? outcome : DP_SHORT_OF_MEMORY;
}
