/* JAB Code's masks, and the choice among them. */
#include "jab.h"

#include <string.h>

enum { TRUE_FINDERS = 4, LEAST_RUN = 5, CROSS_PENALTY = 100, SQUARE_PENALTY = 3 };

static unsigned mask_value(unsigned mask, unsigned x, unsigned y)
{
    switch (mask) {
    case 0:
        return x + y;
    case 1:
        return x;
    case 2:
        return y;
    case 3:
        return x / 2 + y / 3;
    case 4:
        return x / 3 + y / 2;
    case 5:
        return (x + y) / 2 + (x + y) / 3;
    case 6:
        return x * x * y % 7 + (2 * x * x + 2 * y) % 19;
    default:
        return x * y * y % 5 + (2 * x + y * y) % 13;
    }
}

unsigned dp_jab_mask_value(unsigned mask, unsigned x, unsigned y)
{
    return mask_value(mask, x, y);
}

void dp_jab_mask_area(struct dp_jab_area area, unsigned mask, unsigned colors)
{
    uint8_t *row = area.origin;
    for (unsigned y = 0; y < (unsigned)area.height; y++, row += area.stride)
        for (unsigned x = 0; x < (unsigned)area.width; x++)
            if (row[x] & DP_JAB_UNMASKED)
                row[x] = (uint8_t)((row[x] ^ mask_value(mask, x, y)) & (colors - 1));
}

void dp_jab_apply_mask(const struct dp_jab_plan *plan, unsigned mask, struct dotpitch_symbol *code)
{
    for (size_t i = 0; i < plan->count; i++)
        dp_jab_mask_area(dp_jab_area(plan, i, code), mask, plan->colors);
    dp_jab_draw_metadata(plan, mask, code);
}

/* Whether the five modules around `centre` read a b a b a. */
static bool alternates(const uint8_t *centre, ptrdiff_t step)
{
    return ((centre[-2 * step] ^ *centre) | (centre[2 * step] ^ *centre) | (centre[-step] ^ centre[step])) == 0;
}

/* ---- False finder patterns ---- */

/* The values are the indices of the eight-colour palette: a bit each for red, green and blue. */
enum color { BLACK, BLUE, GREEN, CYAN, RED, MAGENTA, YELLOW, WHITE, NO_COLOR };

static enum color color_of(const struct dotpitch_symbol *code, uint8_t module)
{
    static const enum color four_colors[] = {BLACK, MAGENTA, YELLOW, CYAN};
    if (module == DOTPITCH_NO_MODULE)
        return NO_COLOR;
    return code->colors == 8 ? module : four_colors[module];
}

/*
 * A reader looks for a line of five modules in a finder's colours, and is content with a loose likeness across it. So
 * a false finder is such a line with, on both sides of its core, the ring's colour or that with red or blue swapped.
 */
static bool is_finder(const struct dotpitch_symbol *code, const uint8_t *centre, ptrdiff_t along, ptrdiff_t across)
{
    static const struct {
        enum color core, ring, alike;
    } finders[] = {{BLACK, CYAN, GREEN}, {BLACK, YELLOW, GREEN}, {YELLOW, BLACK, RED}, {CYAN, BLACK, BLUE}};
    if (!alternates(centre, along))
        return false;
    const enum color before = color_of(code, centre[-across]), after = color_of(code, centre[across]);
    for (size_t i = 0; i < DP_COUNT(finders); i++)
        if (color_of(code, *centre) == finders[i].core && color_of(code, centre[along]) == finders[i].ring)
            return (before == finders[i].ring || before == finders[i].alike) &&
                   (after == finders[i].ring || after == finders[i].alike);
    return false;
}

size_t dp_jab_false_finders(const struct dotpitch_symbol *code)
{
    const ptrdiff_t down = (ptrdiff_t)code->columns;
    size_t count = 0;
    for (size_t y = 2; y + 2 < code->rows; y++)
        for (size_t x = 2; x + 2 < code->columns; x++) {
            const uint8_t *centre = &code->modules[y * code->columns + x];
            if (alternates(centre, 1) || alternates(centre, down))
                count += is_finder(code, centre, 1, down) || is_finder(code, centre, down, 1);
        }
    return count - TRUE_FINDERS;
}

/* ---- The reference writer's penalty ---- */

/* Crosses of opposite colours, which were the finder patterns of an older format. */
static size_t cross_penalty(const struct dotpitch_symbol *code)
{
    const ptrdiff_t down = (ptrdiff_t)code->columns;
    size_t penalty = 0;
    for (size_t y = 2; y + 2 < code->rows; y++)
        for (size_t x = 2; x + 2 < code->columns; x++) {
            const uint8_t *centre = &code->modules[y * code->columns + x];
            if (alternates(centre, 1) && alternates(centre, down) && centre[1] == centre[down] &&
                *centre + centre[1] + 1U == code->colors &&
                (code->colors == 4 || *centre == BLACK || *centre == CYAN || *centre == YELLOW))
                penalty += CROSS_PENALTY;
        }
    return penalty;
}

static size_t square_penalty(const struct dotpitch_symbol *code)
{
    size_t penalty = 0;
    for (size_t y = 1; y < code->rows; y++) {
        const uint8_t *row = &code->modules[y * code->columns], *above = row - code->columns;
        for (size_t x = 1; x < code->columns; x++)
            if (((row[x] ^ row[x - 1]) | (row[x] ^ above[x]) | (row[x] ^ above[x - 1])) == 0 &&
                row[x] != DOTPITCH_NO_MODULE)
                penalty += SQUARE_PENALTY;
    }
    return penalty;
}

/* A long run of one colour costs its length less 2. */
static size_t run_penalty(const uint8_t *line, size_t length, size_t step)
{
    size_t penalty = 0;
    for (size_t i = 1, run = 1; i < length; i++) {
        run = run * (line[i * step] == line[(i - 1) * step]) + 1;
        if (run >= LEAST_RUN && line[i * step] != DOTPITCH_NO_MODULE)
            penalty += run == LEAST_RUN ? LEAST_RUN - 2 : 1;
    }
    return penalty;
}

static size_t penalty_of(const struct dotpitch_symbol *code)
{
    size_t penalty = cross_penalty(code) + square_penalty(code);
    for (size_t y = 0; y < code->rows; y++)
        penalty += run_penalty(&code->modules[y * code->columns], code->columns, 1);
    for (size_t x = 0; x < code->columns; x++)
        penalty += run_penalty(&code->modules[x], code->rows, code->columns);
    return penalty;
}

/* The fewest false finders win. The penalty, taken as the reference writer takes it, decides among equals. */
bool dp_jab_apply_best_mask(const struct dp_jab_plan *plan, struct dotpitch_symbol *code)
{
    struct dotpitch_symbol *trial = dp_symbol_new(DOTPITCH_JAB, code->rows, code->columns);
    if (!trial)
        return false;
    trial->colors = code->colors;
    unsigned best = 0;
    size_t fewest_finders = SIZE_MAX, least_penalty = SIZE_MAX;
    for (unsigned mask = 0; mask < DP_JAB_MASKS; mask++) {
        memcpy(trial->modules, code->modules, code->rows * code->columns);
        dp_jab_apply_mask(plan, mask, trial);
        const size_t finders = dp_jab_false_finders(trial);
        if (finders > fewest_finders)
            continue;
        dp_jab_draw_metadata(plan, DP_JAB_DEFAULT_MASK, trial);
        const size_t penalty = penalty_of(trial);
        if (finders < fewest_finders || penalty < least_penalty) {
            best = mask;
            fewest_finders = finders;
            least_penalty = penalty;
        }
    }
    dotpitch_symbol_free(trial);
    dp_jab_apply_mask(plan, best, code);
    return true;
}
