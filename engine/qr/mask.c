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
enum { RUN_PENALTY = 3, BLOCK_PENALTY = 3, FINDER_PENALTY = 40, BALANCE_PENALTY = 10 };

enum direction { ROWS, COLUMNS, DIRECTIONS };

/* Table 10. */
static bool inverts(unsigned mask, unsigned row, unsigned column)
{
    const unsigned sum = row + column, product = row * column;
    switch (mask) {
    case 0:
        return sum % 2 == 0;
    case 1:
        return row % 2 == 0;
    case 2:
        return column % 3 == 0;
    case 3:
        return sum % 3 == 0;
    case 4:
        return (row / 2 + column / 3) % 2 == 0;
    case 5:
        return product % 2 + product % 3 == 0;
    case 6:
        return (product % 2 + product % 3) % 2 == 0;
    default:
        return (sum % 2 + product % 3) % 2 == 0;
    }
}

/* A mask's word for each line of a period. */
struct pattern {
    uint64_t lines[DIRECTIONS][PERIOD];
};

static struct pattern make_pattern(unsigned mask)
{
    const uint64_t every_period = UINT64_C(0x1001001001001001);
    struct pattern pattern = {0};
    for (unsigned row = 0; row < PERIOD; row++) {
        for (unsigned column = 0; column < PERIOD / 2; column++) { /* along a row, the period is half as long */
            const uint64_t bits = inverts(mask, row, column) ? every_period : 0;
            pattern.lines[ROWS][row] |= bits << column | bits << (column + PERIOD / 2);
            pattern.lines[COLUMNS][column] |= bits << row;
            pattern.lines[COLUMNS][column + PERIOD / 2] |= bits << row;
        }
    }
    return pattern;
}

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

static void set_bit(struct band *bands, size_t line, size_t along, bool dark)
{
    uint64_t *word = &bands[along / BAND].dark[line];
    *word = (*word & ~(UINT64_C(1) << along % BAND)) | (uint64_t)dark << along % BAND;
    if (along >= BAND && along % BAND == 0) {
        word = &bands[along / BAND - 1].dark[line];
        *word = (*word & ~(UINT64_C(1) << BAND)) | (uint64_t)dark << BAND;
    }
}

static void set_format(struct board *board, struct dp_qr_format format, unsigned mask)
{
    struct dp_qr_module modules[DP_QR_FORMAT_MODULES];
    dp_qr_format_modules(format, mask, modules);
    for (const struct dp_qr_module *module = modules; module < modules + DP_QR_FORMAT_MODULES; module++) {
        set_bit(board->bands[ROWS], module->row, module->column, module->dark);
        set_bit(board->bands[COLUMNS], module->column, module->row, module->dark);
    }
}

/* ---- Penalties ---- */

static size_t count_bits(uint64_t word)
{
    return (size_t)__builtin_popcountll(word);
}

/* A word for the first `count` modules of a band. */
static uint64_t first_modules(size_t count)
{
    return (UINT64_C(1) << at_most(count, BAND)) - 1;
}

/* A run of one colour costs 3 with five modules, and 1 for each further one. */
static size_t run_penalty(const uint64_t *lines, size_t count, uint64_t inside)
{
    size_t penalty = 0;
    uint64_t before = 0;
    for (const uint64_t *at = lines; at + 5 <= lines + count; at++) {
        const uint64_t five = ~((at[0] ^ at[1]) | (at[1] ^ at[2]) | (at[2] ^ at[3]) | (at[3] ^ at[4])) & inside;
        penalty += count_bits(five) + (RUN_PENALTY - 1) * count_bits(five & ~before);
        before = five;
    }
    return penalty;
}

/* The proportions of a finder pattern, with four light modules on one side or both. */
static size_t finder_penalty(const uint64_t *lines, size_t count, uint64_t inside)
{
    size_t found = 0;
    for (const uint64_t *at = lines; at + 7 <= lines + count; at++) {
        const uint64_t core = at[0] & ~at[1] & at[2] & at[3] & at[4] & ~at[5] & at[6] & inside;
        const uint64_t hemmed_in = (at[-4] | at[-3] | at[-2] | at[-1]) & (at[7] | at[8] | at[9] | at[10]);
        found += count_bits(core & ~hemmed_in);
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
    const size_t light = all - dark;
    return BALANCE_PENALTY * (10 * (dark > light ? dark - light : light - dark) / all);
}

static size_t mask_penalty(const struct board *board, unsigned mask)
{
    const struct pattern pattern = make_pattern(mask);
    const size_t side = board->side;
    uint64_t padded[MARGIN + DP_QR_LONGEST_SIDE + MARGIN] = {0}, *lines = padded + MARGIN;
    size_t penalty = 0, dark = 0;
    for (enum direction direction = ROWS; direction < DIRECTIONS; direction++) {
        for (size_t first = 0; first < side; first += BAND) {
            const struct band *band = &board->bands[direction][first / BAND];
            const uint64_t inside = first_modules(side - first);
            for (size_t i = 0; i < side; i++)
                lines[i] = band->dark[i] ^ (pattern.lines[direction][i % PERIOD] & band->maskable[i]);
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
    struct board board = {.side = dp_qr_side(format.version)};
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
    const struct pattern pattern = make_pattern(mask);
    const size_t side = dp_qr_side(format.version);
    for (size_t row = 0; row < side; row++) {
        for (size_t first = 0; first < side; first += BAND) {
            uint8_t *module = modules + row * side + first;
            uint64_t bits = pattern.lines[ROWS][row % PERIOD];
            for (size_t left = at_most(side - first, BAND); left > 0; left--, module++, bits >>= 1)
                *module = (*module ^ (bits & (*module < DP_QR_RESERVED))) & DP_QR_DARK;
        }
    }

    struct dp_qr_module information[DP_QR_FORMAT_MODULES];
    dp_qr_format_modules(format, mask, information);
    for (size_t i = 0; i < DP_QR_FORMAT_MODULES; i++)
        modules[information[i].row * side + information[i].column] = information[i].dark;
}
