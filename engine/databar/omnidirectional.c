/*
 * GS1 DataBar Omnidirectional, Truncated, Stacked and Stacked Omnidirectional (clause 5). All have the same two halves,
 * each a finder pattern between an outside and an inside character. The finder patterns carry the checksum.
 */
#include "databar/databar.h"

#include <stdio.h>
#include <string.h>

enum { ELEMENTS = 8, INSIDE_VALUES = 1597, HALF_VALUES = 2841 * INSIDE_VALUES, MODULUS = 79, FINDERS = 9 };
enum { FULL_HEIGHT = 33, TRUNCATED_HEIGHT = 13, UPPER_HEIGHT = 5, LOWER_HEIGHT = 7 };

/* Tables 1 and 2. */
static const struct dp_databar_group outside_groups[] = {{0, 1, {12, 8}, {4, 1}},
                                                         {161, 10, {10, 6}, {6, 3}},
                                                         {961, 34, {8, 4}, {8, 5}},
                                                         {2015, 70, {6, 3}, {10, 6}},
                                                         {2715, 126, {4, 1}, {12, 8}}};
static const struct dp_databar_group inside_groups[] = {
    {0, 4, {5, 2}, {10, 7}}, {336, 20, {7, 4}, {8, 5}}, {1036, 48, {9, 6}, {6, 3}}, {1516, 81, {11, 8}, {4, 1}}};
static const struct dp_databar_characters outside = {outside_groups, DP_COUNT(outside_groups), ELEMENTS / 2, false,
                                                     false};
static const struct dp_databar_characters inside = {inside_groups, DP_COUNT(inside_groups), ELEMENTS / 2, true, true};

/* Table 4, from the outside inwards. */
static const uint8_t finders[FINDERS][DP_DATABAR_FINDER_ELEMENTS] = {{3, 8, 2, 1, 1}, {3, 5, 5, 1, 1}, {3, 3, 7, 1, 1},
                                                                     {3, 1, 9, 1, 1}, {2, 7, 4, 1, 1}, {2, 5, 6, 1, 1},
                                                                     {2, 3, 8, 1, 1}, {1, 5, 7, 1, 1}, {1, 3, 9, 1, 1}};

struct half {
    uint8_t outside[ELEMENTS], inside[ELEMENTS];
    unsigned finder;
};

static void make_halves(uint64_t gtin, struct half halves[2])
{
    const uint32_t values[2] = {(uint32_t)(gtin / HALF_VALUES), (uint32_t)(gtin % HALF_VALUES)};
    unsigned sum = 0;
    for (size_t i = 0; i < 2; i++) {
        dp_databar_widths(&outside, values[i] / INSIDE_VALUES, halves[i].outside);
        dp_databar_widths(&inside, values[i] % INSIDE_VALUES, halves[i].inside);
        sum += dp_databar_weigh(halves[i].outside, ELEMENTS, 2 * i * ELEMENTS, MODULUS) +
               dp_databar_weigh(halves[i].inside, ELEMENTS, (2 * i + 1) * ELEMENTS, MODULUS);
    }
    /* The pairs of finder patterns 0, 8 and 8, 0 are passed over, since one wrong edge would exchange them. */
    unsigned pair = sum % MODULUS;
    pair += pair >= FINDERS - 1;
    pair += pair >= FINDERS * (FINDERS - 1);
    halves[0].finder = pair / FINDERS;
    halves[1].finder = pair % FINDERS;
}

/* The right half is the mirror image of the left in its order. Each character is read towards the finder pattern. */
static void add_half(struct dp_databar_row *row, const struct half *half, bool right)
{
    dp_databar_add(row, right ? half->inside : half->outside, ELEMENTS, false);
    dp_databar_add(row, finders[half->finder], DP_DATABAR_FINDER_ELEMENTS, right);
    dp_databar_add(row, right ? half->outside : half->inside, ELEMENTS, true);
}

static struct dotpitch_symbol *make_row(const struct half halves[2], unsigned height)
{
    struct dp_databar_row row = {0};
    dp_databar_add_guard(&row);
    add_half(&row, &halves[0], false);
    add_half(&row, &halves[1], true);
    dp_databar_add_guard(&row);
    struct dotpitch_symbol *symbol = dp_databar_symbol(DOTPITCH_DATABAR, 1, row.length);
    if (symbol)
        dp_databar_set_row(symbol, 0, &row, height);
    return symbol;
}

/* 5.3.2.1: a module is the opposite of the two beside it where they agree, and else of the one before it. */
static void stack_low(const struct dp_databar_row rows[2], struct dotpitch_symbol *symbol)
{
    enum { MARGIN = 4 };
    struct dp_databar_row separator = {.length = rows[0].length};
    for (size_t i = 1; i + MARGIN < separator.length; i++)
        separator.modules[i] =
            !(rows[0].modules[i] == rows[1].modules[i] ? rows[0].modules[i] : separator.modules[i - 1]);
    memset(separator.modules, 0, MARGIN);
    dp_databar_set_row(symbol, 0, &rows[0], UPPER_HEIGHT);
    dp_databar_set_row(symbol, 1, &separator, 1);
    dp_databar_set_row(symbol, 2, &rows[1], LOWER_HEIGHT);
}

/* 5.3.2.2. */
static void stack_high(const struct dp_databar_row rows[2], unsigned right_finder, struct dotpitch_symbol *symbol)
{
    enum { UPPER_FINDER = 18, LOWER_FINDER = 19 }; /* where the wide elements start */
    const struct dp_databar_row middle = dp_databar_middle_separator(rows[0].length);
    struct dp_databar_row upper, lower;
    dp_databar_complement(&rows[0], &upper);
    dp_databar_alternate(&rows[0], UPPER_FINDER, &upper);
    dp_databar_complement(&rows[1], &lower);
    dp_databar_alternate(&rows[1], LOWER_FINDER, &lower);
    /* Over finder pattern 3, the one dark module moves right, to the start of the bar that is three wide. */
    if (right_finder == 3) {
        lower.modules[LOWER_FINDER + 9] = 0;
        lower.modules[LOWER_FINDER + 10] = 1;
    }
    dp_databar_set_row(symbol, 0, &rows[0], FULL_HEIGHT);
    dp_databar_set_row(symbol, 1, &upper, 1);
    dp_databar_set_row(symbol, 2, &middle, 1);
    dp_databar_set_row(symbol, 3, &lower, 1);
    dp_databar_set_row(symbol, 4, &rows[1], FULL_HEIGHT);
}

static struct dotpitch_symbol *make_stack(const struct half halves[2], bool omnidirectional)
{
    struct dp_databar_row rows[2] = {{.dark = false}, {.dark = true}};
    for (size_t i = 0; i < 2; i++) {
        dp_databar_add_guard(&rows[i]);
        add_half(&rows[i], &halves[i], i == 1);
        dp_databar_add_guard(&rows[i]);
    }
    struct dotpitch_symbol *symbol = dp_databar_symbol(DOTPITCH_DATABAR, omnidirectional ? 5 : 3, rows[0].length);
    if (!symbol)
        return NULL;
    if (omnidirectional)
        stack_high(rows, halves[1].finder, symbol);
    else
        stack_low(rows, symbol);
    (void)snprintf(symbol->description, sizeof symbol->description, "stacked%s",
                   omnidirectional ? " omnidirectional" : "");
    return symbol;
}

enum dotpitch_status dp_databar_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                       struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const struct dotpitch_databar_options *own = &options->databar;
    if (own->rows > 2 || (own->stacked && own->rows == 1))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "GS1 DataBar has one row, or two if it is stacked");
    if (own->truncated && own->omnidirectional)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "a truncated symbol is too low to be omnidirectional; keep one of the two options");
    struct dp_databar_gtin gtin;
    const enum dotpitch_status status = dp_databar_read_gtin(input, options->type, &gtin, error);
    if (status != DOTPITCH_OK)
        return status;

    struct half halves[2];
    make_halves(gtin.value, halves);
    struct dotpitch_symbol *made = own->stacked || own->rows == 2
                                       ? make_stack(halves, own->omnidirectional)
                                       : make_row(halves, own->truncated ? TRUNCATED_HEIGHT : FULL_HEIGHT);
    *symbol = dp_symbol_with_text(made, gtin.text, strlen(gtin.text));
    return *symbol ? DOTPITCH_OK : DP_NO_MEMORY(error);
}

static bool set_omnidirectional(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->databar.omnidirectional = true;
    return true;
}

static bool set_truncated(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->databar.truncated = true;
    return true;
}

static bool set_rows(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, 2, &options->databar.rows);
}

const struct dp_option dp_databar_options[] = {
    {{"stacked", NULL, "two low rows, for small items; a shop's till also needs omni"}, dp_databar_set_stacked},
    {{"rows", "1|2", "2 is the same as stacked"}, set_rows},
    {{"omni", NULL, "with stacked: two high rows, as on loose fruit"}, set_omnidirectional},
    {{"omnidirectional", NULL, "the same as omni"}, set_omnidirectional},
    {{"truncated", NULL, "one low row, for hand-held scanners"}, set_truncated},
    {{NULL, NULL, NULL}, NULL},
};
