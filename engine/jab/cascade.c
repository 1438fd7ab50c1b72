/* The symbols of a JAB Code: their cells in the cascade's grid, their order and their sizes. */
#include "jab.h"

#include <stdlib.h>

enum { CELLS = 2 * DP_JAB_REACH + 1, NONE = UINT8_MAX };

/* The numbers by which people name the cells. */
/* clang-format off */
static const uint8_t positions[CELLS][CELLS] = {
    {NONE, NONE, NONE, NONE, NONE,   41, NONE, NONE, NONE, NONE, NONE},
    {NONE, NONE, NONE, NONE,   42,   25,   43, NONE, NONE, NONE, NONE},
    {NONE, NONE, NONE,   44,   26,   13,   27,   45, NONE, NONE, NONE},
    {NONE, NONE,   46,   28,   14,    5,   15,   29,   47, NONE, NONE},
    {NONE,   48,   30,   16,    6,    1,    7,   17,   31,   49, NONE},
    {  59,   39,   23,   11,    3,    0,    4,   12,   24,   40,   60},
    {NONE,   57,   37,   21,    9,    2,   10,   22,   38,   58, NONE},
    {NONE, NONE,   55,   35,   19,    8,   20,   36,   56, NONE, NONE},
    {NONE, NONE, NONE,   53,   33,   18,   34,   54, NONE, NONE, NONE},
    {NONE, NONE, NONE, NONE,   51,   32,   52, NONE, NONE, NONE, NONE},
    {NONE, NONE, NONE, NONE, NONE,   50, NONE, NONE, NONE, NONE, NONE},
};
/* clang-format on */

static unsigned position_at(int x, int y)
{
    return abs(x) + abs(y) <= DP_JAB_REACH ? positions[DP_JAB_REACH + y][DP_JAB_REACH + x] : NONE;
}

static unsigned position_of(const struct dp_jab_symbol *symbol)
{
    return position_at(symbol->cell_x, symbol->cell_y);
}

static unsigned first_given(unsigned own, unsigned otherwise)
{
    return own ? own : otherwise;
}

/* The symbols asked for, by position. */
typedef const struct dotpitch_jab_symbol *wishes[DOTPITCH_JAB_MOST_SYMBOLS];

/* Moves the symbol that is wished for in a cell, if there is one, to the end of the plan. */
static struct dp_jab_symbol *take(wishes wished, int x, int y, const struct dotpitch_jab_options *options,
                                  struct dp_jab_plan *plan)
{
    const unsigned position = position_at(x, y);
    if (position == NONE || !wished[position])
        return NULL;
    const struct dotpitch_jab_symbol *wish = wished[position];
    wished[position] = NULL;
    plan->symbols[plan->count] = (struct dp_jab_symbol){
        .cell_x = x,
        .cell_y = y,
        .version_x = first_given(wish->version_x, options->version_x),
        .version_y = first_given(wish->version_y, options->version_y),
        .level = first_given(wish->level, first_given(options->level, DP_JAB_DEFAULT_LEVEL)),
    };
    return &plan->symbols[plan->count++];
}

/* Starts a plan, with the symbols in the reader's breadth-first order. Those it cannot reach stay in `wished`. */
static void dock(wishes wished, const struct dotpitch_jab_options *options, struct dp_jab_plan *plan)
{
    static const int steps[DP_JAB_SIDES][2] = {{0, -1}, {0, 1}, {-1, 0}, {1, 0}};
    plan->count = 0;
    const struct dp_jab_symbol *primary = take(wished, 0, 0, options, plan);
    plan->colors = first_given(options->colors, 8);
    plan->metadata = plan->colors != 8 || (primary && primary->level != DP_JAB_DEFAULT_LEVEL) ||
                     (options->fixed_mask && options->mask != DP_JAB_DEFAULT_MASK);
    plan->strengthen = plan->metadata;

    for (size_t i = 0; i < plan->count; i++)
        for (enum dp_jab_side side = DP_JAB_TOP; side < DP_JAB_SIDES; side++) {
            struct dp_jab_symbol *host = &plan->symbols[i];
            struct dp_jab_symbol *docked =
                take(wished, host->cell_x + steps[side][0], host->cell_y + steps[side][1], options, plan);
            if (docked) {
                docked->host_side = side ^ 1;
                host->docked[side] = plan->count - 1;
            }
        }
}

/* Sizes all the symbols as the smallest equal squares that hold `bits`, or as the largest if none do. */
static bool fit_squares(struct dp_jab_plan *plan, size_t bits)
{
    for (unsigned version = 1; version <= DP_JAB_MOST_VERSION; version++) {
        for (size_t i = 0; i < plan->count; i++)
            plan->symbols[i].version_x = plan->symbols[i].version_y = version;
        if (dp_jab_room(plan) >= bits)
            return true;
    }
    return false;
}

/* Starts a plan with the cells of a block around the primary symbol. Large blocks lose their corners. */
static void dock_block(int columns, int rows, const struct dotpitch_jab_options *options, struct dp_jab_plan *plan)
{
    static const struct dotpitch_jab_symbol plain = {0};
    wishes wished = {NULL};
    for (int y = -(rows - 1) / 2; y <= rows / 2; y++)
        for (int x = -(columns - 1) / 2; x <= columns / 2; x++)
            if (position_at(x, y) != NONE)
                wished[position_at(x, y)] = &plain;
    dock(wished, options, plan);
}

/* One symbol if that is enough; else the block grows by a column and a row in turn. */
static void arrange_freely(const struct dotpitch_jab_options *options, size_t bits, struct dp_jab_plan *plan)
{
    for (int sum = 2; sum <= 2 * CELLS; sum++) {
        dock_block(sum - sum / 2, sum / 2, options, plan);
        if (options->version_x || fit_squares(plan, bits))
            return;
    }
}

static enum dotpitch_status check_sizes(const struct dp_jab_plan *plan, struct dotpitch_error *error)
{
    for (const struct dp_jab_symbol *a = plan->symbols; a < plan->symbols + plan->count; a++)
        for (const struct dp_jab_symbol *b = plan->symbols; b < a; b++) {
            if (!a->version_x != !b->version_x)
                return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                               "the JAB Code symbol at position %u has no size; give it one, or add size=",
                               position_of(a->version_x ? b : a));
            const bool column = a->cell_x == b->cell_x, row = a->cell_y == b->cell_y;
            if ((column && a->version_x != b->version_x) || (row && a->version_y != b->version_y))
                return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                               "the JAB Code symbols at positions %u and %u are in one %s, so they need the same %s",
                               position_of(b), position_of(a), row ? "row" : "column", row ? "height" : "width");
        }
    return DOTPITCH_OK;
}

static enum dotpitch_status arrange_as_given(const struct dotpitch_jab_options *options, size_t bits,
                                             struct dp_jab_plan *plan, struct dotpitch_error *error)
{
    wishes wished = {NULL};
    for (size_t i = 0; i < options->symbol_count; i++) {
        const unsigned position = options->symbols[i].position;
        if (wished[position])
            return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "the JAB Code cascade names position %u twice", position);
        wished[position] = &options->symbols[i];
    }
    if (!wished[0])
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "a JAB Code cascade needs its primary symbol, at position 0");
    dock(wished, options, plan);
    for (unsigned position = 0; position < DOTPITCH_JAB_MOST_SYMBOLS; position++)
        if (wished[position])
            return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                           "the JAB Code symbol at position %u is not joined to position 0; add those between",
                           position);

    const enum dotpitch_status status = check_sizes(plan, error);
    if (status == DOTPITCH_OK && !plan->symbols[0].version_x)
        fit_squares(plan, bits);
    return status;
}

enum dotpitch_status dp_jab_arrange(const struct dotpitch_jab_options *options, size_t bits, struct dp_jab_plan *plan,
                                    struct dotpitch_error *error)
{
    if (options->symbol_count)
        return arrange_as_given(options, bits, plan, error);
    arrange_freely(options, bits, plan);
    return DOTPITCH_OK;
}
