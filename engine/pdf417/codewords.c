#include "pdf417/codewords.h"

#include "pdf417/clusters.h"

#include <string.h>

enum { PRIME = DP_PDF417_VALUES, MOST_CHECK_WORDS = 512 };
enum { LANES = 8 }; /* loops run over a multiple of this, so that compilers use vector instructions on them */

static void add_multiple(uint32_t *restrict sums, const uint16_t *restrict terms, uint16_t factor, size_t count)
{
    for (size_t i = 0; i < count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[i + lane] += (uint32_t)factor * terms[i + lane];
}

/* 5.10: Reed-Solomon modulo 929, with the roots 3, 9, 27 and so on. The check words come from a long division. */
void dp_pdf417_add_check_words(struct dp_pdf417_words *words, size_t count)
{
    uint16_t generator[1 + MOST_CHECK_WORDS + LANES] = {1}; /* highest power first */
    for (unsigned degree = 1, root = 3; degree <= count; degree++, root = root * 3 % PRIME)
        for (size_t i = degree; i > 0; i--)
            generator[i] = (uint16_t)((generator[i] + (PRIME - root) * generator[i - 1]) % PRIME);

    /* 512 products below 929 squared fit in 32 bits, so only the sum that is needed next is reduced. */
    const size_t length = words->count;
    uint32_t sums[DP_PDF417_MOST_WORDS + LANES];
    memset(sums, 0, (length + count + LANES) * sizeof *sums);
    for (size_t at = 0; at < length; at++)
        add_multiple(sums + at + 1, generator + 1, (uint16_t)(PRIME - (words->values[at] + sums[at]) % PRIME), count);
    for (size_t i = 0; i < count; i++)
        dp_pdf417_put(words, (PRIME - sums[length + i] % PRIME) % PRIME);
}

uint8_t *dp_pdf417_draw(uint8_t *modules, uint32_t pattern, unsigned count)
{
    static const uint8_t nibbles[16][4] = {
        {0, 0, 0, 0}, {0, 0, 0, 1}, {0, 0, 1, 0}, {0, 0, 1, 1}, {0, 1, 0, 0}, {0, 1, 0, 1}, {0, 1, 1, 0}, {0, 1, 1, 1},
        {1, 0, 0, 0}, {1, 0, 0, 1}, {1, 0, 1, 0}, {1, 0, 1, 1}, {1, 1, 0, 0}, {1, 1, 0, 1}, {1, 1, 1, 0}, {1, 1, 1, 1}};
    for (; count >= 4; count -= 4, modules += 4)
        memcpy(modules, nibbles[pattern >> (count - 4) & 15], 4);
    while (count-- > 0)
        *modules++ = pattern >> count & 1;
    return modules;
}

uint8_t *dp_pdf417_draw_word(uint8_t *modules, unsigned row, unsigned value)
{
    return dp_pdf417_draw(modules, (uint32_t)dp_pdf417_patterns[row % DP_PDF417_CLUSTERS][value] << 1,
                          DP_PDF417_WORD_MODULES);
}

bool dp_pdf417_set_size(struct dotpitch_options *options, const char *value)
{
    struct dotpitch_pdf417_options *own = &options->pdf417;
    return dp_parse_pair(value, 'x', &own->rows, &own->columns) && own->rows && own->columns;
}

bool dp_pdf417_set_row_height(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, DP_PDF417_MOST_ROW_HEIGHT, &options->pdf417.row_height);
}
