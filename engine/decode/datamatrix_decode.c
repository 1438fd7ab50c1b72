/* Decoding Data Matrix ECC 200: from modules to data codewords. */
#include "datamatrix/datamatrix.h"
#include "decode.h"

#include <stdio.h>

enum { RESERVED_WITH_ERASURES = 3 /* 5.7.3 */ };

struct layout {
    const struct dp_dm_size *size;
    bool iso144;
};

static size_t data_in_block(const struct dp_dm_size *size, size_t block)
{
    return ((size_t)size->data_words + size->blocks - 1 - block) / size->blocks;
}

/* Deals the blocks' words out as the encoder does. */
static void interleave(const struct layout *layout, const uint16_t *words, struct dp_dm_codewords *dealt)
{
    const struct dp_dm_size *size = dealt->size = layout->size;
    for (size_t block = 0; block < size->blocks; block++) {
        size_t at = block;
        for (; at < size->data_words; at += size->blocks)
            dealt->words[at] = (uint8_t)*words++;
        if (layout->iso144)
            at = size->data_words + block;
        for (size_t i = 0; i < size->block_check_words; i++)
            dealt->words[at + i * size->blocks] = (uint8_t)*words++;
    }
}

static bool draw(const void *context, const uint16_t *words, uint8_t *modules)
{
    struct dp_dm_codewords dealt;
    interleave(context, words, &dealt);
    dp_dm_place(&dealt, modules);
    return true;
}

/* A quarter turn gets a quarter of the border wrong, or more. */
static bool has_border(const uint8_t *modules, size_t rows, size_t columns)
{
    size_t wrong = 0;
    for (size_t row = 0; row < rows; row++)
        wrong += (size_t)(modules[row * columns] == 0) + (modules[row * columns + columns - 1] == (row + 1) % 2);
    for (size_t column = 0; column < columns; column++)
        wrong += (size_t)(modules[column] == column % 2) + (modules[(rows - 1) * columns + column] == 0);
    return 2 * wrong < rows + columns;
}

static enum dp_outcome read_blocks(const struct layout *layout, struct dp_codewords *codewords,
                                   struct dp_decoding *decoding)
{
    struct dotpitch_reading *reading = decoding->reading;
    const struct dp_dm_size *size = layout->size;
    if (!dp_codewords_gather(codewords, decoding))
        return DP_SHORT_OF_MEMORY;
    reading->block_count = 0;
    for (size_t i = 0, first = 0, checks = size->block_check_words; i < size->blocks; i++) {
        /* An odd check word corrects no error, so it is kept for detection. */
        const struct dotpitch_block block = {
            .words = data_in_block(size, i) + checks, .check_words = checks, .capacity = checks - checks % 2};
        const enum dp_outcome outcome =
            dp_codewords_correct(codewords, DP_GF256, first, block, checks - RESERVED_WITH_ERASURES, reading);
        if (outcome != DP_DECODED)
            return outcome;
        first += block.words;
    }
    struct dp_dm_codewords dealt;
    interleave(layout, codewords->words, &dealt);
    dp_dm_place(&dealt, reading->modules);
    (void)snprintf(reading->description, sizeof reading->description, "%dx%d", size->rows, size->columns);
    return dp_dm_read_message(dealt.words, size->data_words, decoding) ? DP_DECODED : DP_BAD_MESSAGE;
}

static enum dp_outcome decode_layout(struct layout layout, struct dp_decoding *decoding)
{
    const size_t count = layout.size->data_words + (size_t)layout.size->blocks * layout.size->block_check_words;
    struct dp_codewords codewords = {count, 8, draw, &layout, NULL, NULL};
    const enum dp_outcome outcome = read_blocks(&layout, &codewords, decoding);
    dp_codewords_free(&codewords);
    return outcome;
}

enum dp_outcome dp_datamatrix_decode(struct dp_decoding *decoding)
{
    const size_t rows = decoding->reading->rows, columns = decoding->reading->columns;
    const struct dp_dm_size *size = dp_dm_find_size((unsigned)rows, (unsigned)columns);
    if (!size || !has_border(decoding->modules, rows, columns))
        return DP_NO_PATTERN;
    const enum dp_outcome outcome = decode_layout((struct layout){size, false}, decoding);
    const bool has_two_orders = size->data_words % size->blocks != 0;
    return outcome == DP_TOO_DAMAGED && has_two_orders ? decode_layout((struct layout){size, true}, decoding) : outcome;
}
