#include "decode.h"

void dp_turn_upright(const uint8_t *modules, size_t rows, size_t columns, unsigned way, uint8_t *upright)
{
    const ptrdiff_t width = (ptrdiff_t)columns, last = (ptrdiff_t)(rows * columns) - 1;
    /* The grid's corners clockwise, and the step along the side that starts at each. */
    const ptrdiff_t corners[4] = {0, width - 1, last, last - width + 1}, steps[4] = {1, width, -1, -width};
    const unsigned turns = way % 4;
    const bool mirrored = way >= 4;
    const ptrdiff_t across = mirrored ? -steps[turns] : steps[turns], down = steps[(turns + 1) % 4];
    const ptrdiff_t first = corners[(turns + mirrored) % 4];
    for (ptrdiff_t row = 0; row < (ptrdiff_t)(turns % 2 ? columns : rows); row++)
        for (ptrdiff_t column = 0; column < (ptrdiff_t)(turns % 2 ? rows : columns); column++)
            *upright++ = modules[first + row * down + column * across];
}
