#include "small.h"

#include <string.h>

enum { QUIET_ZONE = 2 };

void dp_small_qr_reserve(struct dotpitch_symbol *symbol, size_t row, size_t column, bool dark)
{
    if (row < symbol->rows && column < symbol->columns)
        symbol->modules[row * symbol->columns + column] = DP_QR_RESERVED | dark;
}

/* A place above or left of the symbol wraps round to a large number, and so lies outside it too. */
void dp_small_qr_rings(struct dotpitch_symbol *symbol, size_t row, size_t column, const char *rings)
{
    for (size_t radius = strlen(rings); radius-- > 0;)
        for (size_t down = 0; down <= 2 * radius; down++)
            for (size_t across = 0; across <= 2 * radius; across++)
                dp_small_qr_reserve(symbol, row + down - radius, column + across - radius, rings[radius] == '1');
}

void dp_small_qr_finder(struct dotpitch_symbol *symbol)
{
    dp_small_qr_rings(symbol, 3, 3, "11010");
}

uint32_t dp_small_qr_bch(uint32_t value, uint32_t generator, unsigned degree)
{
    uint32_t rest = value;
    for (unsigned i = 0; i < degree; i++)
        rest = rest << 1 ^ (rest >> (degree - 1) ? generator : 0);
    return value << degree | rest;
}

void dp_small_qr_place(struct dotpitch_symbol *symbol, size_t right, const uint8_t *bits, size_t count)
{
    size_t at = 0;
    for (size_t strip = 0; 2 * strip < right; strip++)
        for (size_t step = 0; step < 2 * symbol->rows && at < count; step++) {
            const size_t row = strip % 2 ? step / 2 : symbol->rows - 1 - step / 2;
            uint8_t *module = &symbol->modules[row * symbol->columns + right - 2 * strip - step % 2];
            if (!(*module & DP_QR_RESERVED))
                *module = (uint8_t)dp_get_bits(bits, at++, 1);
        }
}

/* ISO/IEC 18004, Table 10. A module is inverted where its mask's sum is even. */
uint8_t dp_small_qr_masked(const struct dotpitch_symbol *symbol, unsigned mask, size_t row, size_t column)
{
    const uint8_t module = symbol->modules[row * symbol->columns + column];
    const size_t product = row * column;
    const size_t sums[] = {row, row / 2 + column / 3, product + product % 3, row + column + product % 3};
    return (module & DP_QR_DARK) ^ (!(module & DP_QR_RESERVED) && sums[mask] % 2 == 0);
}

void dp_small_qr_mask(struct dotpitch_symbol *symbol, unsigned mask)
{
    for (size_t row = 0; row < symbol->rows; row++)
        for (size_t column = 0; column < symbol->columns; column++)
            symbol->modules[row * symbol->columns + column] = dp_small_qr_masked(symbol, mask, row, column);
    dp_symbol_set_quiet(symbol, QUIET_ZONE);
}
