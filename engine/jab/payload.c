/*
 * What each symbol of a JAB Code carries: its share of the message, a trailer that describes the symbols docked to it,
 * and error correction. The choices are those of the reference writer wherever its result can be read.
 */
#include "jab.h"

#include <stdlib.h>

enum { LEAST_WEIGHT = 3, MOST_WEIGHT = 9, VERSION_BITS = 5, WEIGHTS_BITS = 6 };

static struct dp_jab_weights level_weights(unsigned level)
{
    static const struct dp_jab_weights levels[DP_JAB_MOST_LEVEL] = {{3, 8}, {3, 7}, {4, 9}, {3, 6}, {4, 7},
                                                                    {4, 6}, {3, 4}, {4, 5}, {5, 6}, {6, 7}};
    return levels[level - 1];
}

static size_t net_bits(size_t capacity, struct dp_jab_weights weights)
{
    return capacity / weights.row * (weights.row - weights.column);
}

static size_t net_bits_at_level(const struct dp_jab_plan *plan, size_t index)
{
    return net_bits(dp_jab_capacity(plan, index), level_weights(plan->symbols[index].level));
}

/* ---- Trailers ---- */

/* At most 1 + 4 * 14 bits. */
struct trailer {
    uint64_t bits;
    unsigned length;
};

static void append(struct trailer *trailer, unsigned value, unsigned width)
{
    trailer->bits = trailer->bits << width | value;
    trailer->length += width;
}

static void describe_docked(struct trailer *trailer, const struct dp_jab_symbol *host,
                            const struct dp_jab_symbol *docked)
{
    const bool own_size = docked->version_x != host->version_x || docked->version_y != host->version_y;
    const bool own_weights = docked->own_weights || docked->level != host->level;
    append(trailer, own_size, 1);
    append(trailer, own_weights, 1);
    if (own_size)
        append(trailer, (docked->cell_x == host->cell_x ? docked->version_y : docked->version_x) - 1, VERSION_BITS);
    if (own_weights)
        append(trailer, dp_jab_weights_field(docked->weights), WEIGHTS_BITS);
}

/* Before the weights are chosen, only its length is of use. */
static struct trailer make_trailer(const struct dp_jab_plan *plan, size_t index)
{
    const struct dp_jab_symbol *symbol = &plan->symbols[index];
    struct trailer trailer = {1, 1};
    for (enum dp_jab_side side = DP_JAB_TOP; side < DP_JAB_SIDES; side++)
        if (index == 0 || side != symbol->host_side)
            append(&trailer, symbol->docked[side] != 0, 1);
    for (enum dp_jab_side side = DP_JAB_TOP; side < DP_JAB_SIDES; side++)
        if (symbol->docked[side])
            describe_docked(&trailer, symbol, &plan->symbols[symbol->docked[side]]);
    return trailer;
}

/* ---- Shares ---- */

/* Even the smallest symbol at the highest level has more bits than a trailer. */
static size_t room_in(const struct dp_jab_plan *plan, size_t index)
{
    return net_bits_at_level(plan, index) - make_trailer(plan, index).length;
}

size_t dp_jab_room(const struct dp_jab_plan *plan)
{
    size_t room = 0;
    for (size_t i = 0; i < plan->count; i++)
        room += room_in(plan, i);
    return room;
}

/* In proportion to the symbols' sizes. What is left over goes to the last that have room. */
static void divide(struct dp_jab_plan *plan, size_t bits)
{
    uint64_t total = 0;
    for (size_t i = 0; i < plan->count; i++)
        total += net_bits_at_level(plan, i);
    size_t left = bits;
    for (size_t i = 0; i < plan->count; i++) {
        const size_t share = (size_t)((uint64_t)net_bits_at_level(plan, i) * bits / total), room = room_in(plan, i);
        plan->symbols[i].share = share < room ? share : room;
        left -= plan->symbols[i].share;
    }
    for (size_t i = plan->count; i-- > 0;) {
        const size_t spare = room_in(plan, i) - plan->symbols[i].share, more = left < spare ? left : spare;
        plan->symbols[i].share += more;
        left -= more;
    }
}

/* The weights that leave the fewest bits unused. Some hold `needed`. */
static struct dp_jab_weights strongest_weights(size_t capacity, size_t needed)
{
    struct dp_jab_weights best = {0, 0};
    size_t least = SIZE_MAX;
    for (unsigned column = LEAST_WEIGHT; column < MOST_WEIGHT; column++)
        for (unsigned row = column + 1; row <= MOST_WEIGHT; row++) {
            const struct dp_jab_weights weights = {column, row};
            const size_t net = net_bits(capacity, weights);
            if (net >= needed && net < least) {
                best = weights;
                least = net;
            }
        }
    return best;
}

/* A symbol keeps the weights of its level if they cannot be named, or if a symbol docked to it inherits them. */
static void choose_weights(struct dp_jab_plan *plan, size_t index)
{
    struct dp_jab_symbol *symbol = &plan->symbols[index];
    bool free_choice = index == 0 ? plan->strengthen : symbol->own_weights;
    for (enum dp_jab_side side = DP_JAB_TOP; side < DP_JAB_SIDES; side++) {
        if (!symbol->docked[side])
            continue;
        struct dp_jab_symbol *docked = &plan->symbols[symbol->docked[side]];
        docked->own_weights = docked->level != symbol->level || symbol->share + WEIGHTS_BITS <= room_in(plan, index);
        free_choice = free_choice && docked->own_weights;
    }
    const size_t needed = symbol->share + make_trailer(plan, index).length;
    symbol->weights =
        free_choice ? strongest_weights(dp_jab_capacity(plan, index), needed) : level_weights(symbol->level);
}

void dp_jab_share_out(struct dp_jab_plan *plan, size_t bits)
{
    divide(plan, bits);
    for (size_t i = 0; i < plan->count; i++)
        choose_weights(plan, i);
}

/* ---- Bits ---- */

uint8_t *dp_jab_data_bits(const struct dp_jab_plan *plan, size_t index, const uint8_t *message, size_t at)
{
    const struct dp_jab_symbol *symbol = &plan->symbols[index];
    const size_t capacity = dp_jab_capacity(plan, index), coded = capacity - capacity % symbol->weights.row;
    uint8_t *bits = calloc(capacity + net_bits(capacity, symbol->weights), 1);
    if (!bits)
        return NULL;

    /* The trailer is written backwards, since the reader finds it from the end. */
    uint8_t *payload = bits + capacity;
    for (size_t i = 0; i < symbol->share; i++)
        payload[i] = (uint8_t)dp_get_bits(message, at + i, 1);
    const struct trailer trailer = make_trailer(plan, index);
    for (unsigned i = 0; i < trailer.length; i++)
        payload[symbol->share + i] = trailer.bits >> i & 1;

    for (size_t i = coded; i < capacity; i++)
        bits[i] = (i - coded) % 2;
    if (dp_jab_protect(symbol->weights, payload, bits, coded))
        return bits;
    free(bits);
    return NULL;
}
