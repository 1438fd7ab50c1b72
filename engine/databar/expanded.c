/* GS1 DataBar Expanded and Expanded Stacked (clause 7): pairs of characters, each pair about a finder pattern. */
#include "databar/compaction.h"
#include "databar/databar.h"

#include <stdio.h>
#include <string.h>

enum { ELEMENTS = 8, MODULUS = 211, HEIGHT = 34, MOST_SEGMENTS = DP_EXPANDED_MOST_CHARACTERS, USUAL_SEGMENTS = 4 };
enum { MOST_PAIRS = MOST_SEGMENTS / 2, SEPARATORS = 3 };

/* Table 8. */
static const struct dp_databar_group groups[] = {{0, 4, {12, 7}, {5, 2}},
                                                 {348, 20, {10, 5}, {7, 4}},
                                                 {1388, 52, {8, 4}, {9, 5}},
                                                 {2948, 104, {6, 3}, {11, 6}},
                                                 {3988, 204, {4, 1}, {13, 8}}};
static const struct dp_databar_characters character_set = {groups, DP_COUNT(groups), ELEMENTS / 2, true, false};

/* Table 15: the finder patterns A to F. Every second one in a symbol is drawn in reverse. */
static const uint8_t finders[][DP_DATABAR_FINDER_ELEMENTS] = {{1, 8, 4, 1, 1}, {3, 6, 4, 1, 1}, {3, 4, 6, 1, 1},
                                                              {3, 2, 8, 1, 1}, {2, 6, 5, 1, 1}, {2, 2, 9, 1, 1}};

/* Table 16, for symbols of 2 to 11 pairs. */
static const char sequences[][MOST_PAIRS + 1] = {"AA",      "ABB",      "ACBD",      "AEBDC",      "AEBDDF",
                                                 "AEBDEFF", "AABBCCDD", "AABBCCDEE", "AABBCCDEFF", "AABBCDDEEFF"};

struct elements {
    uint8_t widths[MOST_SEGMENTS][ELEMENTS];
    size_t count; /* of characters */
    size_t pairs;
    char sequence[MOST_PAIRS + 1];
};

static size_t finder_of(const struct elements *elements, size_t pair)
{
    return (size_t)(elements->sequence[pair] - 'A');
}

/* 7.2.6: a character's weights depend on its finder pattern, on that pattern's direction, and on its own side. */
static void make_elements(const struct dp_expanded_characters *characters, struct elements *elements)
{
    elements->count = characters->count;
    elements->pairs = (characters->count + 1) / 2;
    memcpy(elements->sequence, sequences[elements->pairs - 2], sizeof elements->sequence);
    unsigned sum = 0;
    for (size_t i = 1; i < characters->count; i++) {
        dp_databar_widths(&character_set, characters->values[i], elements->widths[i]);
        sum += dp_databar_weigh(elements->widths[i], ELEMENTS, (4 * finder_of(elements, i / 2) + i % 4 - 1) * ELEMENTS,
                                MODULUS);
    }
    dp_databar_widths(&character_set, (uint32_t)(MODULUS * (characters->count - 4) + sum % MODULUS),
                      elements->widths[0]);
}

static void mirror(struct dp_databar_row *row)
{
    for (size_t left = 0, right = row->length - 1; left < right; left++, right--) {
        const uint8_t module = row->modules[left];
        row->modules[left] = row->modules[right];
        row->modules[right] = module;
    }
}

static void indent(struct dp_databar_row *row)
{
    memmove(row->modules + 1, row->modules, row->length++);
    row->modules[0] = 0;
}

/*
 * 7.2.8: every second row must start with a bar. With an odd number of pairs in a row it does so by itself. With an
 * even number it is mirrored; and a last row that would then still start with a space is moved right by a module
 * instead.
 */
static void make_row(const struct elements *elements, size_t index, size_t row_pairs, struct dp_databar_row *row,
                     struct dp_databar_row *separator)
{
    const size_t first = index * row_pairs;
    const size_t pairs = elements->pairs - first < row_pairs ? elements->pairs - first : row_pairs;
    size_t wide_elements[MOST_PAIRS] = {0};
    *row = (struct dp_databar_row){.dark = first % 2};
    dp_databar_add_guard(row);
    for (size_t pair = first; pair < first + pairs; pair++) {
        dp_databar_add(row, elements->widths[2 * pair], ELEMENTS, false);
        wide_elements[pair - first] = row->length + (pair % 2 ? 2 : 0);
        dp_databar_add(row, finders[finder_of(elements, pair)], DP_DATABAR_FINDER_ELEMENTS, pair % 2);
        if (2 * pair + 1 < elements->count)
            dp_databar_add(row, elements->widths[2 * pair + 1], ELEMENTS, true);
    }
    dp_databar_add_guard(row);

    dp_databar_complement(row, separator);
    for (size_t i = 0; i < pairs; i++)
        dp_databar_alternate(row, wide_elements[i], separator);
    if (index % 2 && row_pairs % 2 == 0) {
        (pairs % 2 ? indent : mirror)(row);
        (pairs % 2 ? indent : mirror)(separator);
    }
}

static struct dotpitch_symbol *make_symbol(const struct elements *elements, size_t segments)
{
    const size_t rows = (elements->count + segments - 1) / segments;
    struct dp_databar_row row, separator;
    make_row(elements, 0, segments / 2, &row, &separator);
    struct dotpitch_symbol *symbol =
        dp_databar_symbol(DOTPITCH_DATABAR_EXPANDED, rows + (rows - 1) * SEPARATORS, row.length);
    if (!symbol)
        return NULL;
    dp_databar_set_row(symbol, 0, &row, HEIGHT);
    const struct dp_databar_row middle = dp_databar_middle_separator(row.length);
    for (size_t index = 1, at = 1; index < rows; index++) {
        dp_databar_set_row(symbol, at++, &separator, 1);
        dp_databar_set_row(symbol, at++, &middle, 1);
        make_row(elements, index, segments / 2, &row, &separator);
        dp_databar_set_row(symbol, at++, &separator, 1);
        dp_databar_set_row(symbol, at++, &row, HEIGHT);
    }
    if (rows > 1)
        (void)snprintf(symbol->description, sizeof symbol->description, "%zu rows of %zu segments", rows, segments);
    return symbol;
}

/* With `rows`, the rows grow from the usual four segments until there are few enough. */
static enum dotpitch_status compact(const struct dp_input *input, const struct dotpitch_databar_options *options,
                                    struct dp_expanded_characters *characters, size_t *segments,
                                    struct dotpitch_error *error)
{
    const bool stacked = options->stacked || options->rows > 1;
    for (*segments = options->segments ? options->segments
                     : stacked         ? USUAL_SEGMENTS
                                       : MOST_SEGMENTS;
         ; *segments += 2) {
        const enum dotpitch_status status = dp_expanded_compact(input, *segments, characters, error);
        if (status != DOTPITCH_OK || !options->rows || characters->count <= options->rows * *segments)
            return status;
        if (options->segments)
            return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                           "%u rows of %zu segments are too few; this data needs %zu segments, so raise one of the two",
                           options->rows, *segments, characters->count);
    }
}

enum dotpitch_status dp_databar_expanded_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                                struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const struct dotpitch_databar_options *own = &options->databar;
    if (own->rows > MOST_PAIRS || own->segments > MOST_SEGMENTS || own->segments % 2)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "GS1 DataBar Expanded has up to %d rows, each of an even number of segments up to %d",
                       MOST_PAIRS, MOST_SEGMENTS);
    struct dp_expanded_characters characters;
    size_t segments;
    const enum dotpitch_status status = compact(input, own, &characters, &segments, error);
    if (status != DOTPITCH_OK)
        return status;
    struct elements elements;
    make_elements(&characters, &elements);
    *symbol = make_symbol(&elements, segments);
    return *symbol ? DOTPITCH_OK : DP_NO_MEMORY(error);
}

static bool set_rows(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, MOST_PAIRS, &options->databar.rows);
}

static bool set_segments(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 2, MOST_SEGMENTS, &options->databar.segments) && options->databar.segments % 2 == 0;
}

static bool set_columns(struct dotpitch_options *options, const char *value)
{
    unsigned pairs = 0;
    const bool known = dp_parse_number(value, 1, MOST_PAIRS, &pairs);
    options->databar.segments = 2 * pairs;
    return known;
}

const struct dp_option dp_databar_expanded_options[] = {
    {{"stacked", NULL, "rows of four segments, 102 modules wide"}, dp_databar_set_stacked},
    {{"rows", "1..11", "stacked, in at most so many rows"}, set_rows},
    {{"segments", "2|4|...|22", "stacked, with so many symbol characters in a row"}, set_segments},
    {{"columns", "1..11", "the same, counted in pairs of segments"}, set_columns},
    {{NULL, NULL, NULL}, NULL},
};
