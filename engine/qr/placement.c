/* Function patterns, format and version information, and the codewords' way between them. */
#include "qr.h"

enum { TIMING_LINE = 6, FORMAT_LINE = 8, FIRST_VERSION_WITH_INFORMATION = 7 };

struct grid {
    uint8_t *modules;
    size_t side;
};

static void reserve(const struct grid *grid, size_t row, size_t column, bool dark)
{
    grid->modules[row * grid->side + column] = DP_QR_RESERVED | dark;
}

static size_t distance(size_t a, size_t b)
{
    return a > b ? a - b : b - a;
}

/* Squares around a centre, as far as the symbol reaches. Bit n of `dark_rings` is for the one n modules out. */
static void draw_rings(const struct grid *grid, size_t centre_row, size_t centre_column, size_t radius,
                       unsigned dark_rings)
{
    const size_t top = centre_row > radius ? centre_row - radius : 0;
    const size_t left = centre_column > radius ? centre_column - radius : 0;
    for (size_t row = top; row <= centre_row + radius && row < grid->side; row++) {
        for (size_t column = left; column <= centre_column + radius && column < grid->side; column++) {
            const size_t down = distance(row, centre_row), across = distance(column, centre_column);
            reserve(grid, row, column, dark_rings >> (down > across ? down : across) & 1);
        }
    }
}

/* 6.3.3 and 6.3.4: the outermost ring is the separator. */
static void draw_finder(const struct grid *grid, size_t row, size_t column)
{
    draw_rings(grid, row, column, 4, 1 << 0 | 1 << 1 | 1 << 3);
}

/* 6.3.6 and Annex E: at each crossing of some lines, but for the three under the finder patterns. */
static void draw_alignment(const struct grid *grid, unsigned version)
{
    const size_t last = version / 7 + 1;
    size_t lines[DP_QR_VERSIONS / 7 + 2] = {TIMING_LINE};
    for (size_t i = 1; i <= last; i++)
        lines[i] = grid->side - 7 - (last - i) * dp_qr_alignment_spacing(version);
    for (size_t i = 0; i <= last; i++)
        for (size_t j = 0; j <= last; j++)
            if (!(i == 0 && (j == 0 || j == last)) && !(i == last && j == 0))
                draw_rings(grid, lines[i], lines[j], 2, 1 << 0 | 1 << 2);
}

/* Annexes C and D: a value of up to 6 bits, followed by its remainder from a generator polynomial. */
static uint32_t with_bch_bits(uint32_t value, uint32_t generator, unsigned degree)
{
    uint32_t remainder = value << degree;
    for (unsigned shift = 6; shift-- > 0;)
        if (remainder >> (degree + shift) & 1)
            remainder ^= generator << shift;
    return value << degree | remainder;
}

/* 7.10. */
static void draw_version(const struct grid *grid, unsigned version)
{
    const uint32_t bits = with_bch_bits(version, 0x1F25, 12);
    for (size_t i = 0; i < 18; i++) {
        reserve(grid, i / 3, grid->side - 11 + i % 3, bits >> i & 1);
        reserve(grid, grid->side - 11 + i % 3, i / 3, bits >> i & 1);
    }
}

/* 7.9.1: one copy goes round the top left finder pattern, the other is shared between the other two. */
void dp_qr_format_modules(struct dp_qr_format format, unsigned mask, struct dp_qr_module modules[DP_QR_FORMAT_MODULES])
{
    static const uint8_t level_bits[] = {
        [DOTPITCH_QR_L] = 1, [DOTPITCH_QR_M] = 0, [DOTPITCH_QR_Q] = 3, [DOTPITCH_QR_H] = 2};
    static const uint8_t round_finder[] = {0, 1, 2, 3, 4, 5, 7, 8};
    const uint32_t bits = with_bch_bits((uint32_t)level_bits[format.level] << 3 | mask, 0x537, 10) ^ 0x5412;
    const size_t side = dp_qr_side(format.version);
    for (size_t i = 0; i < DP_QR_FORMAT_MODULES / 2; i++) {
        const bool dark = bits >> i & 1;
        if (i < 8) {
            *modules++ = (struct dp_qr_module){round_finder[i], FORMAT_LINE, dark};
            *modules++ = (struct dp_qr_module){FORMAT_LINE, side - 1 - i, dark};
        } else {
            *modules++ = (struct dp_qr_module){FORMAT_LINE, round_finder[14 - i], dark};
            *modules++ = (struct dp_qr_module){side - 15 + i, FORMAT_LINE, dark};
        }
    }
}

static void draw_function_patterns(const struct grid *grid, unsigned version)
{
    const size_t side = grid->side;
    for (size_t i = 0; i < 8; i++) {
        reserve(grid, i, FORMAT_LINE, false);
        reserve(grid, FORMAT_LINE, i, false);
        reserve(grid, FORMAT_LINE, side - 1 - i, false);
        reserve(grid, side - 1 - i, FORMAT_LINE, i == 7); /* the one module that is always dark */
    }
    reserve(grid, FORMAT_LINE, FORMAT_LINE, false);
    for (size_t i = 0; i < side; i++) {
        reserve(grid, TIMING_LINE, i, i % 2 == 0);
        reserve(grid, i, TIMING_LINE, i % 2 == 0);
    }
    draw_finder(grid, 3, 3);
    draw_finder(grid, 3, side - 4);
    draw_finder(grid, side - 4, 3);
    if (version > 1)
        draw_alignment(grid, version);
    if (version >= FIRST_VERSION_WITH_INFORMATION)
        draw_version(grid, version);
}

/* 7.7.3: up and down in strips of two columns, from the right. The few modules left over stay light. */
static void place_words(const struct grid *grid, const uint8_t *words, size_t count)
{
    const size_t side = grid->side;
    size_t bit = 0;
    for (size_t strip = 0; strip < side / 2; strip++) {
        const size_t right = side - 1 - 2 * strip;
        uint8_t *top = grid->modules + (right > TIMING_LINE ? right : right - 1);
        for (size_t i = 0; i < side; i++) {
            uint8_t *pair = top + (strip % 2 ? i : side - 1 - i) * side;
            for (int left = 0; left < 2; left++) {
                if (pair[-left] & DP_QR_RESERVED || bit == 8 * count)
                    continue;
                pair[-left] = words[bit / 8] >> (7 - bit % 8) & 1;
                bit++;
            }
        }
    }
}

void dp_qr_place(unsigned version, const uint8_t *words, size_t count, struct dotpitch_symbol *symbol)
{
    const struct grid grid = {symbol->modules, symbol->rows};
    draw_function_patterns(&grid, version);
    place_words(&grid, words, count);
}
