/* The modules of an Aztec Code symbol (7.1, 7.2.5, 7.3.4). Coordinates count from its centre. */
#include "aztec.h"

#include <string.h>

enum { GRID_PITCH = 16, MOST_DATA_LINES = 14 + 4 * 32, SIDES = 4 };

const uint8_t dp_aztec_orientation[SIDES][3] = {{1, 1, 0}, {1, 1, 1}, {0, 0, 0}, {0, 0, 1}};

/* A side of the symbol, as the steps in the array of modules that lead outward and clockwise. */
struct side {
    ptrdiff_t out, along;
};

/* The top, right, bottom and left side. */
static struct side side_of(unsigned number, ptrdiff_t width)
{
    const ptrdiff_t directions[SIDES] = {-width, 1, width, -1};
    return (struct side){directions[number], directions[(number + 1) % SIDES]};
}

/* Gives the coordinates of the rows (and so of the columns) that are not reference grid, and returns their count. */
static int data_lines(struct dp_aztec_size size, int *lines)
{
    const int count = (size.compact ? 11 : 14) + 4 * (int)size.layers;
    for (int i = 0; i < (count + 1) / 2; i++) {
        const int distance = size.compact ? i : i + 1 + i / (GRID_PITCH - 1);
        lines[count / 2 + i] = distance;
        lines[(count - 1) / 2 - i] = -distance;
    }
    return count;
}

static void draw_grid(uint8_t *centre, int width)
{
    const int edge = width / 2;
    for (int line = -edge / GRID_PITCH * GRID_PITCH; line <= edge; line += GRID_PITCH)
        for (int i = -edge / 2 * 2; i <= edge; i += 2)
            centre[line * width + i] = centre[i * width + line] = 1;
}

/* The finder, and the ring around it: orientation patterns at the corners, the mode message between them. */
static void draw_core(uint8_t *centre, int width, bool compact, const uint16_t *mode_message)
{
    const int finder = compact ? 4 : 6;
    unsigned bit = 0;
    *centre = 1;
    for (unsigned number = 0; number < SIDES; number++) {
        const struct side side = side_of(number, width);
        for (int ring = 2; ring <= finder; ring += 2)
            for (int i = -ring; i < ring; i++)
                centre[ring * side.out + i * side.along] = 1;

        uint8_t *middle = centre + (finder + 1) * side.out;
        middle[-(finder + 1) * side.along] = dp_aztec_orientation[number][0];
        middle[-finder * side.along] = dp_aztec_orientation[number][1];
        middle[finder * side.along] = dp_aztec_orientation[number][2];
        for (int i = 1 - finder; i < finder; i++)
            if (compact || i != 0) {
                middle[i * side.along] = mode_message[bit / 4] >> (3 - bit % 4) & 1;
                bit++;
            }
    }
}

/* The standard's spiral, followed from its end: inward and anticlockwise, starting down the left side. */
static void draw_layers(uint8_t *centre, int width, const int *lines, int count, unsigned layers, const uint8_t *bits)
{
    size_t at = 0;
    for (int inset = 0; inset < 2 * (int)layers; inset += 2) {
        const int last = count - 1 - inset;
        for (unsigned number = SIDES; number-- > 0;) {
            const struct side side = side_of(number, width);
            uint8_t *outer = centre + lines[last] * side.out, *inner = centre + lines[last - 1] * side.out;
            for (int i = last; i >= inset + 2; i--, at += 2) {
                const unsigned domino = (unsigned)bits[at / 8] >> (6 - at % 8);
                const ptrdiff_t place = lines[i] * side.along;
                outer[place] = domino >> 1 & 1;
                inner[place] = domino & 1;
            }
        }
    }
}

struct dotpitch_symbol *dp_aztec_draw_words(struct dp_aztec_size size, const uint16_t *mode_message,
                                            const uint16_t *words)
{
    /* Bits that make no whole word stay light, at the outer end of the spiral (7.3.4). */
    const unsigned word_bits = dp_aztec_word_bits(size), bits = dp_aztec_layer_bits(size);
    uint8_t layers[DP_BITS_SIZE(DP_AZTEC_MOST_BITS)];
    memset(layers, 0, DP_BITS_SIZE(bits));
    struct dp_bit_writer writer = {layers, bits % word_bits};
    for (size_t i = 0; i < bits / word_bits; i++)
        dp_put_bits(&writer, words[i], word_bits);

    int lines[MOST_DATA_LINES] = {0};
    const int count = data_lines(size, lines);
    const int width = 2 * lines[count - 1] + 1;
    struct dotpitch_symbol *symbol =
        dp_symbol_new(size.layers ? DOTPITCH_AZTEC : DOTPITCH_AZTEC_RUNE, (size_t)width, (size_t)width);
    if (!symbol)
        return NULL;

    uint8_t *centre = symbol->modules + width * width / 2;
    if (!size.compact)
        draw_grid(centre, width);
    draw_core(centre, width, size.compact, mode_message);
    draw_layers(centre, width, lines, count, size.layers, layers);
    /* The standard asks for none (4.1), but readers miss a symbol that touches other print. */
    dp_symbol_set_quiet(symbol, 1);
    return symbol;
}
