/* Decoding a whole JAB Code: the primary symbol's place in the grid, the cascade, and the message. */
#include "jab_decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CORNERS = 4,
    MOST_FINDER_ERRORS = 4, /* of 17 modules, in the one that the search starts from */
    MOST_ERRORS_IN_ALL = 24,
    SMALLEST_SIDE = 21,
    LONGEST_SIDE = 145
};

struct primary {
    struct dp_jab_area area;
    unsigned colors, errors;
};

/* Counts no further than just past `limit`. */
static unsigned finder_errors(struct dp_jab_area area, unsigned corner, unsigned colors, unsigned limit)
{
    const uint8_t black = 0, cyan = 3, yellow = (uint8_t)(colors - 2);
    const uint8_t cores[CORNERS] = {black, black, yellow, cyan}, rings[CORNERS] = {cyan, yellow, black, black};
    const uint8_t *centre = area.origin + (corner < 2 ? 3 : area.height - 4) * area.stride +
                            (corner == 1 || corner == 2 ? area.width - 4 : 3);
    unsigned wrong = *centre != cores[corner];
    for (int i = 1; i < 9 && wrong <= limit; i++) {
        const int x = i % 3, y = i / 3, offset = (corner < 2 ? y : -y) * area.stride + x;
        const uint8_t expected = x == 2 || y == 2 ? cores[corner] : rings[corner];
        wrong += (unsigned)(centre[offset] != expected) + (centre[-offset] != expected);
    }
    return wrong;
}

static void consider(struct dp_jab_area area, struct primary *best)
{
    for (unsigned colors = 4; colors <= 8; colors += 4) {
        unsigned wrong = 0;
        for (unsigned corner = 0; corner < CORNERS && wrong < best->errors; corner++)
            wrong += finder_errors(area, corner, colors, best->errors);
        if (wrong < best->errors)
            *best = (struct primary){area, colors, wrong};
    }
}

static bool is_side(int length)
{
    return length >= SMALLEST_SIDE && length <= LONGEST_SIDE && length % 4 == 1;
}

/* The place where the four finder patterns have the fewest wrong modules. */
static bool find_primary(struct dp_jab_area grid, struct primary *best)
{
    *best = (struct primary){.errors = MOST_ERRORS_IN_ALL + 1};
    if (is_side(grid.width) && is_side(grid.height))
        consider(grid, best);
    for (int top = 0; top + SMALLEST_SIDE <= grid.height && best->errors > 0; top++)
        for (int left = 0; left + SMALLEST_SIDE <= grid.width; left++) {
            struct dp_jab_area area = {grid.origin + top * grid.stride + left, 0, 0, grid.stride};
            if (finder_errors(area, 0, 8, MOST_FINDER_ERRORS) > MOST_FINDER_ERRORS)
                continue;
            for (area.width = SMALLEST_SIDE; is_side(area.width) && left + area.width <= grid.width; area.width += 4)
                for (area.height = SMALLEST_SIDE; is_side(area.height) && top + area.height <= grid.height;
                     area.height += 4)
                    consider(area, best);
        }
    return best->errors <= MOST_ERRORS_IN_ALL;
}

/* The values that the encoder never writes. The reference reader has no ECI and no FNC1, so they are refused. */
static bool read_other(unsigned set, unsigned value, struct dp_bit_reader *reader, struct dp_tokens *tokens)
{
    enum { LINE_END = 19, MORE_SWITCHES = 31, END_OF_MESSAGE = 3 };
    if (set == dp_jab_code_sets.special_set && value == LINE_END) {
        dp_add_text(tokens, "\n\r");
        return true;
    }
    if (set != 0 || value != MORE_SWITCHES || dp_take_bits(reader, 2) != END_OF_MESSAGE)
        return false;
    reader->at = reader->end;
    return true;
}

static enum dp_outcome read_symbols(struct dp_jab_area grid, const struct primary *primary,
                                    struct dp_jab_cascade *cascade)
{
    cascade->places[0].left = (int)((primary->area.origin - grid.origin) % grid.stride);
    cascade->places[0].top = (int)((primary->area.origin - grid.origin) / grid.stride);
    for (size_t i = 0; i < cascade->plan.count; i++) {
        const int left = cascade->places[i].left, top = cascade->places[i].top;
        const int width = (int)dp_jab_side_length(cascade->plan.symbols[i].version_x);
        const int height = (int)dp_jab_side_length(cascade->plan.symbols[i].version_y);
        if (left < 0 || top < 0 || left + width > grid.width || top + height > grid.height)
            return DP_TOO_DAMAGED;
        const struct dp_jab_area area = {grid.origin + top * grid.stride + left, width, height, grid.stride};
        const enum dp_outcome outcome = dp_jab_read_symbol(cascade, i, area);
        if (outcome != DP_DECODED)
            return outcome;
    }
    return DP_DECODED;
}

static void describe(const struct dp_jab_plan *plan, struct dotpitch_reading *reading)
{
    if (plan->count > 1)
        (void)snprintf(reading->description, sizeof reading->description, "%zu symbols, %u colours", plan->count,
                       plan->colors);
    else
        (void)snprintf(reading->description, sizeof reading->description, "%ux%u, %u colours",
                       dp_jab_side_length(plan->symbols[0].version_y), dp_jab_side_length(plan->symbols[0].version_x),
                       plan->colors);
}

enum dp_outcome dp_jab_decode_cascade(struct dp_decoding *decoding, struct dp_jab_cascade *cascade)
{
    struct dotpitch_reading *reading = decoding->reading;
    const size_t size = reading->rows * reading->columns;
    const struct dp_jab_area grid = {memcpy(reading->modules, decoding->modules, size), (int)reading->columns,
                                     (int)reading->rows, (int)reading->columns};
    struct primary primary;
    if (!find_primary(grid, &primary))
        return DP_NO_PATTERN;

    /* Default mode has 8 colours, and shows magenta where the metadata would begin. The likelier mode goes first. */
    const bool magenta = primary.area.origin[grid.stride + 6] == 5;
    enum dp_outcome outcome = DP_TOO_DAMAGED;
    for (unsigned mode = 0; mode < primary.colors / 4 && outcome == DP_TOO_DAMAGED; mode++) {
        memcpy(reading->modules, decoding->modules, size);
        dp_jab_begin(cascade, (unsigned)(primary.area.width - 17) / 4, (unsigned)(primary.area.height - 17) / 4,
                     primary.colors, primary.colors == 4 || magenta == mode);
        cascade->reading = reading;
        reading->block_count = 0;
        outcome = read_symbols(grid, &primary, cascade);
        const struct dp_stream_rules rules = {&dp_jab_code_sets, 0, read_other};
        struct dp_bit_reader reader = {.bytes = cascade->message.bytes, .end = cascade->message.at};
        if (outcome == DP_DECODED && !dp_read_stream(&rules, &reader, &decoding->tokens))
            outcome = DP_BAD_MESSAGE;
        dp_jab_end(cascade);
    }
    describe(&cascade->plan, reading);
    return outcome;
}

enum dp_outcome dp_jab_decode(struct dp_decoding *decoding)
{
    struct dp_jab_cascade cascade = {0};
    return dp_jab_decode_cascade(decoding, &cascade);
}
