/*
 * Data masks and their penalties (7.8).
 *
 * A word holds a stretch of one line, a bit for each module. Comparing the words of successive lines then looks
 * for a feature across the lines in sixty places at once. That is done for the rows and again for the columns.
 */
#include "qr.h"

enum {
    PERIOD = 12,       /* of every mask, in both directions */
    BAND = 5 * PERIOD, /* the modules that a word stands for. It holds one more, for blocks on the boundary */
    MOST_BANDS = (DP_QR_LONGEST_SIDE + BAND - 1) / BAND,
    MARGIN = 4 /* light lines before the first and after the last */
};

/* Table 11. */
enum { BLOCK_PENALTY = 3, FINDER_PENALTY = 40, BALANCE_PENALTY = 10 };

enum direction { ROWS, COLUMNS, DIRECTIONS };

/* Table 10: whether a mask inverts the module in row i and column j. */
#define MASK_0(i, j) (((i) + (j)) % 2 == 0)
#define MASK_1(i, j) ((i) % 2 == 0)
#define MASK_2(i, j) ((j) % 3 == 0)
#define MASK_3(i, j) (((i) + (j)) % 3 == 0)
#define MASK_4(i, j) (((i) / 2 + (j) / 3) % 2 == 0)
#define MASK_5(i, j) ((i) * (j) % 2 + (i) * (j) % 3 == 0)
#define MASK_6(i, j) (((i) * (j) % 2 + (i) * (j) % 3) % 2 == 0)
#define MASK_7(i, j) ((((i) + (j)) % 2 + (i) * (j) % 3) % 2 == 0)

/* The compiler works out each mask's word for each line of a period. */
/* clang-format off */
#define IN_ROW(mask, line, n) (mask(line, n) << (n))
#define IN_COLUMN(mask, line, n) (mask(n, line) << (n))
#define FOUR_BITS(in, mask, line, n) \
    (in(mask, line, n) | in(mask, line, (n) + 1) | in(mask, line, (n) + 2) | in(mask, line, (n) + 3))
#define WORD(in, mask, line) (UINT64_C(0x1001001001001001) * \
    (FOUR_BITS(in, mask, line, 0) | FOUR_BITS(in, mask, line, 4) | FOUR_BITS(in, mask, line, 8)))
#define FOUR_WORDS(in, mask, line) \
    WORD(in, mask, line), WORD(in, mask, (line) + 1), WORD(in, mask, (line) + 2), WORD(in, mask, (line) + 3)
#define WORDS(in, mask) {FOUR_WORDS(in, mask, 0), FOUR_WORDS(in, mask, 4), FOUR_WORDS(in, mask, 8)}
#define PATTERN(mask) {[ROWS] = WORDS(IN_ROW, mask), [COLUMNS] = WORDS(IN_COLUMN, mask)}
/* clang-format on */

static const uint64_t patterns[DP_QR_MASKS][DIRECTIONS][PERIOD] = {PATTERN(MASK_0), PATTERN(MASK_1), PATTERN(MASK_2),
                                                                   PATTERN(MASK_3), PATTERN(MASK_4), PATTERN(MASK_5),
                                                                   PATTERN(MASK_6), PATTERN(MASK_7)};

/* ---- The symbol as words ---- */

struct band {
    uint64_t dark[DP_QR_LONGEST_SIDE], maskable[DP_QR_LONGEST_SIDE];
};

struct board {
    size_t side;
    struct band bands[DIRECTIONS][MOST_BANDS];
};

static size_t at_most(size_t value, size_t limit)
{
    return value < limit ? value : limit;
}

static void fill_board(struct board *board, enum direction direction, const uint8_t *modules)
{
    const size_t side = board->side, line_step = direction == ROWS ? side : 1, step = direction == ROWS ? 1 : side;
    for (size_t first = 0; first < side; first += BAND) {
        struct band *band = &board->bands[direction][first / BAND];
        for (size_t line = 0; line < side; line++) {
            uint64_t dark = 0, maskable = 0;
            for (size_t i = at_most(first + BAND + 1, side); i-- > first;) {
                const uint8_t module = modules[line * line_step + i * step];
                dark = dark << 1 | (module & DP_QR_DARK);
                maskable = maskable << 1 | (module < DP_QR_RESERVED);
            }
            band->dark[line] = dark;
            band->maskable[line] = maskable;
        }
    }
}

static void flip(struct band *bands, size_t line, size_t along)
{
    bands[along / BAND].dark[line] ^= UINT64_C(1) << along % BAND;
    if (along >= BAND && along % BAND == 0)
        bands[along / BAND - 1].dark[line] ^= UINT64_C(1) << BAND;
}

static void set_format(struct board *board, struct dp_qr_format format, unsigned mask)
{
    struct dp_qr_module modules[DP_QR_FORMAT_MODULES];
    dp_qr_format_modules(format, mask, modules);
    for (const struct dp_qr_module *module = modules; module < modules + DP_QR_FORMAT_MODULES; module++) {
        const uint64_t word = board->bands[ROWS][module->column / BAND].dark[module->row];
        if ((word >> module->column % BAND & 1) != module->dark) {
            flip(board->bands[ROWS], module->row, module->column);
            flip(board->bands[COLUMNS], module->column, module->row);
        }
    }
}

/* ---- Penalties ---- */

/* Sums in pairs, nibbles and bytes. The compiler's own is a library call on plain x86-64. */
static size_t count_bits(uint64_t word)
{
    const uint64_t each_byte = UINT64_MAX / 0xFF;
    word -= word >> 1 & 0x55 * each_byte;
    word = (word & 0x33 * each_byte) + (word >> 2 & 0x33 * each_byte);
    return (size_t)(((word + (word >> 4)) & 0x0F * each_byte) * each_byte >> 56);
}

/* A word for the first `count` modules of a band. */
static uint64_t first_modules(size_t count)
{
    return (UINT64_C(1) << at_most(count, BAND)) - 1;
}

/* A run of five or more modules of one colour costs two less than its length: one for each but its first two. */
static size_t run_penalty(const uint64_t *lines, size_t count, uint64_t inside)
{
    size_t penalty = 0;
    uint64_t last = 0, before_last = 0;
    for (const uint64_t *at = lines; at + 5 <= lines + count; at++) {
        const uint64_t five = ~((at[0] ^ at[1]) | (at[1] ^ at[2]) | (at[2] ^ at[3]) | (at[3] ^ at[4])) & inside;
        penalty += count_bits(five | last | before_last);
        before_last = last;
        last = five;
    }
    return penalty + count_bits(last | before_last) + count_bits(last);
}

/* The proportions of a finder pattern, with four light modules on one side or both. */
static size_t finder_penalty(const uint64_t *lines, size_t count, uint64_t inside)
{
    size_t found = 0;
    for (const uint64_t *at = lines; at + 7 <= lines + count; at++) {
        const uint64_t core = at[0] & ~at[1] & at[2] & at[3] & at[4] & ~at[5] & at[6] & inside;
        if (core)
            found += count_bits(core & ~((at[-4] | at[-3] | at[-2] | at[-1]) & (at[7] | at[8] | at[9] | at[10])));
    }
    return FINDER_PENALTY * found;
}

/* Two by two modules of one colour. `corners` are the places where such a block may begin. */
static size_t block_penalty(const uint64_t *lines, size_t count, uint64_t corners)
{
    size_t found = 0;
    for (const uint64_t *at = lines; at + 2 <= lines + count; at++) {
        const uint64_t changes = at[0] ^ at[1];
        found += count_bits(~(changes | changes >> 1 | (at[0] ^ at[0] >> 1)) & corners);
    }
    return BLOCK_PENALTY * found;
}

/* For each full 5 % by which the share of dark modules is off one half. */
static size_t balance_penalty(size_t dark, size_t all)
{
    const size_t light = all - dark, excess = dark > light ? dark - light : light - dark;
    return excess ? BALANCE_PENALTY * (10 * excess / all) : 0;
}

static size_t mask_penalty(const struct board *board, unsigned mask)
{
    const size_t side = board->side;
    uint64_t padded[MARGIN + DP_QR_LONGEST_SIDE + MARGIN] = {0}, *lines = padded + MARGIN;
    size_t penalty = 0, dark = 0;
    for (enum direction direction = ROWS; direction < DIRECTIONS; direction++) {
        for (size_t first = 0; first < side; first += BAND) {
            const struct band *band = &board->bands[direction][first / BAND];
            const uint64_t inside = first_modules(side - first);
            for (size_t i = 0; i < side; i++)
                lines[i] = band->dark[i] ^ (patterns[mask][direction][i % PERIOD] & band->maskable[i]);
            penalty += run_penalty(lines, side, inside) + finder_penalty(lines, side, inside);
            if (direction == COLUMNS)
                continue;
            penalty += block_penalty(lines, side, first_modules(side - first - 1));
            for (size_t i = 0; i < side; i++)
                dark += count_bits(lines[i] & inside);
        }
    }
    return penalty + balance_penalty(dark, side * side);
}

unsigned dp_qr_best_mask(struct dp_qr_format format, const uint8_t *modules)
{
    struct board board; /* not cleared: a small symbol uses little of it */
    board.side = dp_qr_side(format.version);
    fill_board(&board, ROWS, modules);
    fill_board(&board, COLUMNS, modules);

    unsigned best = 0;
    size_t least = SIZE_MAX;
    for (unsigned mask = 0; mask < DP_QR_MASKS; mask++) {
        set_format(&board, format, mask);
        const size_t penalty = mask_penalty(&board, mask);
        if (penalty < least) {
            least = penalty;
            best = mask;
        }
    }
    return best;
}

void dp_qr_apply_mask(struct dp_qr_format format, unsigned mask, uint8_t *modules)
{
    const size_t side = dp_qr_side(format.version);
    for (size_t row = 0; row < side; row++) {
        for (size_t first = 0; first < side; first += BAND) {
            uint8_t *module = modules + row * side + first;
            uint64_t bits = patterns[mask][ROWS][row % PERIOD];
            for (size_t left = at_most(side - first, BAND); left > 0; left--, module++, bits >>= 1)
                *module = (*module ^ (bits & (*module < DP_QR_RESERVED))) & DP_QR_DARK;
        }
    }

    struct dp_qr_module information[DP_QR_FORMAT_MODULES];
    dp_qr_format_modules(format, mask, information);
    for (size_t i = 0; i < DP_QR_FORMAT_MODULES; i++)
        modules[information[i].row * side + information[i].column] = information[i].dark;
}
