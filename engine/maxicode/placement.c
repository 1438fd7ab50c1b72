/* ISO/IEC 16023, 4.11. Bits are numbered through all codewords, each from its top bit. */
#include "maxicode/placement.h"

#include <stdbool.h>
#include <stddef.h>

enum { CENTRE_TOP = 9, CENTRE_LEFT = 6, CENTRE_ROWS = 15, CENTRE_COLUMNS = 16, BLOCK_COLUMNS = 28 };

/* After the primary message's bits: always light, always dark (for orientation), and part of the secondary message. */
enum { PRIMARY_BITS = 120, L = PRIMARY_BITS, D, S };

/* Figure 5, round the bull's eye. */
/* clang-format off */
static const uint8_t centre[CENTRE_ROWS][CENTRE_COLUMNS] = {
    {  S,   S,  79,  78,   D,   D,  13,  12,  37,  36,   2,   L,  44,  43, 109, 108},
    {  S,   S,  81,  80,  40,   D,  15,  14,  39,  38,   3,   L,   L,  45, 111, 110},
    {  S,   S,  83,  82,  41,   L,   L,   L,   L,   L,   5,   4,  47,  46, 113, 112},
    {103, 102,  55,  54,  16,   L,   L,   L,   L,   L,   L,   L,  20,  19,  85,  84},
    {105, 104,  57,  56,   L,   L,   L,   L,   L,   L,   L,   L,  22,  21,  87,  86},
    {107, 106,  59,  58,   L,   L,   L,   L,   L,   L,   L,   L,   L,  23,  89,  88},
    { 48,   D,  30,   L,   L,   L,   L,   L,   L,   L,   L,   L,   L,   0,  53,  52},
    { 49,   L,   D,   L,   L,   L,   L,   L,   L,   L,   L,   L,   L,   L,   D,   L},
    { 51,  50,  31,   L,   L,   L,   L,   L,   L,   L,   L,   L,   L,   1,   D,  42},
    { 97,  96,  61,  60,   L,   L,   L,   L,   L,   L,   L,   L,   L,  26,  91,  90},
    { 99,  98,  63,  62,   L,   L,   L,   L,   L,   L,   L,   L,  28,  27,  93,  92},
    {101, 100,  65,  64,  17,   L,   L,   L,   L,   L,   L,   L,  18,  29,  95,  94},
    {  S,   S,  73,  72,  32,   L,   L,   L,   L,   L,   L,  10,  67,  66, 115, 114},
    {  S,   S,  75,  74,   D,   L,   7,   6,  35,  34,  11,   D,  69,  68, 117, 116},
    {  S,   S,  77,  76,   D,  33,   9,   8,  25,  24,   L,   D,  71,  70, 119, 118},
};
/* clang-format on */

static uint8_t bit_at(const uint16_t *words, size_t bit)
{
    return words[bit / 6] >> (5 - bit % 6) & 1;
}

static void place_centre(const uint16_t *words, uint8_t *modules)
{
    for (size_t row = 0; row < CENTRE_ROWS; row++) {
        uint8_t *line = modules + (CENTRE_TOP + row) * DP_MAXICODE_COLUMNS + CENTRE_LEFT;
        for (size_t column = 0; column < CENTRE_COLUMNS; column++) {
            const uint8_t entry = centre[row][column];
            line[column] = entry < PRIMARY_BITS ? bit_at(words, entry) : entry == D;
        }
    }
}

static bool is_secondary(size_t row, size_t column)
{
    return row < CENTRE_TOP || row >= CENTRE_TOP + CENTRE_ROWS || column < CENTRE_LEFT ||
           column >= CENTRE_LEFT + CENTRE_COLUMNS || centre[row - CENTRE_TOP][column - CENTRE_LEFT] == S;
}

void dp_maxicode_place(const uint16_t words[DP_MAXICODE_WORDS], uint8_t *modules)
{
    place_centre(words, modules);

    /* A codeword is a block two wide and three high. Bands of them run to the right and to the left by turns. */
    size_t bit = PRIMARY_BITS;
    for (size_t row = 0; row < DP_MAXICODE_ROWS; row += 3) {
        for (size_t step = 0; step < BLOCK_COLUMNS; step += 2) {
            const size_t column = row % 2 ? BLOCK_COLUMNS - 2 - step : step;
            for (size_t i = 0; i < 6 && is_secondary(row, column); i++)
                modules[(row + i / 2) * DP_MAXICODE_COLUMNS + column + 1 - i % 2] = bit_at(words, bit++);
        }
    }

    /* The last eight run down the right edge, under two modules that are always dark. */
    modules[BLOCK_COLUMNS] = modules[BLOCK_COLUMNS + 1] = 1;
    for (size_t row = 1; row < DP_MAXICODE_ROWS; row++)
        for (size_t column = DP_MAXICODE_COLUMNS - row % 2; column-- > BLOCK_COLUMNS;)
            modules[row * DP_MAXICODE_COLUMNS + column] = bit_at(words, bit++);
}
