/* Decoding one symbol of a JAB Code: its metadata, its payload, and the trailer that names its neighbours. */
#include "jab_decode.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_WEIGHT = 3, MOST_WEIGHT = 9, MOST_METADATA_ERRORS = 7 /* modules */ };

void dp_jab_begin(struct dp_jab_cascade *cascade, unsigned version_x, unsigned version_y, unsigned colors,
                  bool metadata)
{
    *cascade = (struct dp_jab_cascade){.plan = {.colors = colors, .metadata = metadata, .count = 1},
                                       .mask = DP_JAB_DEFAULT_MASK};
    cascade->plan.symbols[0] =
        (struct dp_jab_symbol){.version_x = version_x, .version_y = version_y, .weights = {4, 9}};
}

void dp_jab_end(struct dp_jab_cascade *cascade)
{
    free(cascade->message.bytes);
    cascade->message.bytes = NULL;
}

/* The size is known already, so the weights and the mask are found by trying each. `ideal` is left with the best. */
static bool read_metadata(struct dp_jab_cascade *cascade, struct dp_jab_area area, struct dp_jab_area ideal)
{
    struct dp_jab_symbol *primary = &cascade->plan.symbols[0];
    struct dp_jab_weights best = primary->weights;
    unsigned fewest = MOST_METADATA_ERRORS + 1;
    for (unsigned column = LEAST_WEIGHT; column < MOST_WEIGHT; column++)
        for (unsigned row = column + 1; row <= MOST_WEIGHT; row++)
            for (unsigned mask = 0; mask < DP_JAB_MASKS; mask++) {
                primary->weights = (struct dp_jab_weights){column, row};
                const unsigned wrong = dp_jab_metadata_errors(&cascade->plan, mask, area);
                if (wrong < fewest) {
                    fewest = wrong;
                    best = primary->weights;
                    cascade->mask = mask;
                }
            }
    primary->weights = best;
    dp_jab_draw_metadata_in(&cascade->plan, cascade->mask, ideal);
    return fewest <= MOST_METADATA_ERRORS;
}

static void gather_bits(const struct dp_jab_cascade *cascade, struct dp_jab_area area, struct dp_jab_area ideal,
                        uint8_t *bits)
{
    for (int x = 0; x < area.width; x++)
        for (int y = 0; y < area.height; y++) {
            if (ideal.origin[y * ideal.stride + x] != DP_JAB_UNMASKED)
                continue;
            const unsigned module = area.origin[y * area.stride + x];
            const unsigned value = module ^ dp_jab_mask_value(cascade->mask, (unsigned)x, (unsigned)y);
            for (unsigned bit = dp_jab_module_bits(&cascade->plan); bit-- > 0;)
                *bits++ = (uint8_t)(module < cascade->plan.colors ? value >> bit & 1 : DP_JAB_UNKNOWN_BIT);
        }
}

static void redraw(const struct dp_jab_cascade *cascade, const uint8_t *bits, struct dp_jab_area ideal,
                   struct dp_jab_area area)
{
    dp_jab_draw_data(ideal, bits, dp_jab_module_bits(&cascade->plan));
    dp_jab_mask_area(ideal, cascade->mask, cascade->plan.colors);
    for (int y = 0; y < area.height; y++)
        memcpy(area.origin + y * area.stride, ideal.origin + y * ideal.stride, (size_t)area.width);
}

/* ---- The trailer, which is read backwards from the end of the payload ---- */

struct trailer {
    const uint8_t *payload;
    size_t left;
    bool overrun;
};

static unsigned take(struct trailer *trailer, unsigned width)
{
    unsigned value = 0;
    while (width-- > 0) {
        trailer->overrun |= trailer->left == 0;
        value = 2 * value + (trailer->overrun ? 0 : trailer->payload[--trailer->left]);
    }
    return value;
}

static bool add_docked(struct dp_jab_cascade *cascade, size_t host, enum dp_jab_side side, struct trailer *trailer)
{
    struct dp_jab_plan *plan = &cascade->plan;
    if (plan->count == DOTPITCH_JAB_MOST_SYMBOLS)
        return false;
    const struct dp_jab_symbol *from = &plan->symbols[host];
    const int step_x = (side == DP_JAB_RIGHT) - (side == DP_JAB_LEFT);
    const int step_y = (side == DP_JAB_BOTTOM) - (side == DP_JAB_TOP);
    struct dp_jab_symbol next = {.cell_x = from->cell_x + step_x,
                                 .cell_y = from->cell_y + step_y,
                                 .version_x = from->version_x,
                                 .version_y = from->version_y,
                                 .host_side = side ^ 1,
                                 .weights = from->weights};
    const bool own_size = take(trailer, 1), own_weights = take(trailer, 1);
    if (own_size)
        *(step_x ? &next.version_x : &next.version_y) = take(trailer, 5) + 1;
    if (own_weights) {
        next.weights.column = take(trailer, 3) + 3;
        next.weights.row = take(trailer, 3) + 4;
    }
    for (size_t i = 0; i < plan->count; i++)
        if (plan->symbols[i].cell_x == next.cell_x && plan->symbols[i].cell_y == next.cell_y)
            return false;
    const struct dp_jab_symbol *passed = step_x + step_y > 0 ? from : &next;
    cascade->places[plan->count].left =
        cascade->places[host].left + step_x * (int)dp_jab_side_length(passed->version_x);
    cascade->places[plan->count].top = cascade->places[host].top + step_y * (int)dp_jab_side_length(passed->version_y);
    plan->symbols[host].docked[side] = plan->count;
    plan->symbols[plan->count++] = next;
    return next.weights.column < next.weights.row && next.weights.row <= MOST_WEIGHT &&
           abs(next.cell_x) <= DP_JAB_REACH && abs(next.cell_y) <= DP_JAB_REACH;
}

static enum dp_outcome read_payload(struct dp_jab_cascade *cascade, size_t index, const uint8_t *payload, size_t length)
{
    struct trailer trailer = {payload, length, false};
    while (!trailer.overrun && !take(&trailer, 1))
        continue;
    bool docked[DP_JAB_SIDES];
    for (enum dp_jab_side side = DP_JAB_TOP; side < DP_JAB_SIDES; side++)
        docked[side] = (index == 0 || side != cascade->plan.symbols[index].host_side) && take(&trailer, 1);
    for (enum dp_jab_side side = DP_JAB_TOP; side < DP_JAB_SIDES; side++)
        if (docked[side] && !add_docked(cascade, index, side, &trailer))
            return DP_BAD_MESSAGE;
    if (trailer.overrun)
        return DP_BAD_MESSAGE;

    struct dp_bit_writer *message = &cascade->message;
    const size_t used = (message->at + 7) / 8, size = DP_BITS_SIZE(message->at + trailer.left);
    uint8_t *bytes = realloc(message->bytes, size);
    if (!bytes)
        return DP_SHORT_OF_MEMORY;
    memset(bytes + used, 0, size - used);
    message->bytes = bytes;
    for (size_t i = 0; i < trailer.left; i++)
        dp_put_bits(message, payload[i], 1);
    cascade->plan.symbols[index].share = trailer.left;
    return DP_DECODED;
}

/* `bits` has room for twice the capacity. */
static enum dp_outcome read_modules(struct dp_jab_cascade *cascade, size_t index, struct dp_jab_area area,
                                    struct dp_jab_area ideal, uint8_t *bits)
{
    dp_jab_draw_fixed(&cascade->plan, index, ideal);
    if (index == 0 && cascade->plan.metadata && !read_metadata(cascade, area, ideal))
        return DP_TOO_DAMAGED;
    const struct dp_jab_weights weights = cascade->plan.symbols[index].weights;
    const size_t capacity = dp_jab_capacity(&cascade->plan, index), groups = capacity / weights.row;
    gather_bits(cascade, area, ideal, bits);
    uint8_t *payload = bits + capacity;
    enum dp_outcome outcome = dp_jab_recover(weights, bits, groups * weights.row, payload, cascade->reading);
    if (outcome == DP_DECODED)
        outcome = read_payload(cascade, index, payload, groups * (weights.row - weights.column));
    for (size_t i = 0; i < capacity % weights.row; i++)
        bits[groups * weights.row + i] = i % 2;
    if (outcome == DP_DECODED)
        redraw(cascade, bits, ideal, area);
    return outcome;
}

enum dp_outcome dp_jab_read_symbol(struct dp_jab_cascade *cascade, size_t index, struct dp_jab_area area)
{
    const size_t modules = (size_t)area.width * (size_t)area.height;
    uint8_t *memory = calloc(modules + 2 * dp_jab_capacity(&cascade->plan, index), 1);
    if (!memory)
        return DP_SHORT_OF_MEMORY;
    const struct dp_jab_area ideal = {memory, area.width, area.height, area.width};
    const enum dp_outcome outcome = read_modules(cascade, index, area, ideal, memory + modules);
    free(memory);
    return outcome;
}
