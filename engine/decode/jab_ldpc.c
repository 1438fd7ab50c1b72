/*
 * Decoding JAB Code's LDPC blocks by belief propagation. Each parity check tells each of its bits what the other bits
 * make of it, and each bit weighs that against its own reading, until every check holds. Beliefs are kept as the odds
 * of 0 against 1, so that no logarithm is needed.
 */
#include "jab_decode.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 60, MOST_WEIGHT = 9 };

/* A check is never quite sure, which keeps the odds finite. */
static const double most_certainty = 0.9999;

/*
 * The bits in a thousand that may be wrong, by column weight from 3 and row weight from 4. An LDPC code has no sharp
 * limit, so these are the thresholds of belief propagation for long blocks, found by density evolution.
 */
static const uint8_t error_limits[6][6] = {{166, 113, 82, 63, 52, 42}, {0, 153, 116, 92, 76, 63},
                                           {0, 0, 136, 110, 92, 78},   {0, 0, 0, 122, 103, 87},
                                           {0, 0, 0, 0, 112, 96},      {0, 0, 0, 0, 0, 102}};

struct graph {
    size_t checks, weight;
    const uint16_t *members; /* the positions in each check */
    double *odds;            /* by position */
    double *told;            /* by member: what its check last said */
};

static void update_check(const struct graph *graph, size_t check)
{
    const uint16_t *members = graph->members + check * graph->weight;
    double *told = graph->told + check * graph->weight;
    double own[MOST_WEIGHT], leaning[MOST_WEIGHT], before[MOST_WEIGHT], product = most_certainty;
    for (size_t i = 0; i < graph->weight; i++) {
        own[i] = graph->odds[members[i]] / told[i];
        leaning[i] = (own[i] - 1) / (own[i] + 1);
        before[i] = product;
        product *= leaning[i];
    }
    product = 1;
    for (size_t i = graph->weight; i-- > 0;) {
        const double others = before[i] * product;
        product *= leaning[i];
        told[i] = (1 + others) / (1 - others);
        graph->odds[members[i]] = own[i] * told[i];
    }
}

/* A bit about which nothing is known fails its checks. */
static bool all_checks_hold(const struct graph *graph)
{
    for (size_t check = 0; check < graph->checks; check++) {
        bool odd = false;
        for (size_t i = 0; i < graph->weight; i++) {
            const double odds = graph->odds[graph->members[check * graph->weight + i]];
            if (odds > 0.5 && odds < 2)
                return false;
            odd ^= odds < 1;
        }
        if (odd)
            return false;
    }
    return true;
}

static bool propagate(const struct graph *graph, const uint8_t *bits, size_t length, double error_rate)
{
    const double sure = (1 - error_rate) / error_rate;
    for (size_t i = 0; i < length; i++)
        graph->odds[i] = bits[i] == DP_JAB_UNKNOWN_BIT ? 1 : bits[i] ? 1 / sure : sure;
    for (size_t i = 0; i < graph->checks * graph->weight; i++)
        graph->told[i] = 1;
    for (int round = 0; !all_checks_hold(graph); round++) {
        if (round == MOST_ROUNDS)
            return false;
        for (size_t check = 0; check < graph->checks; check++)
            update_check(graph, check);
    }
    return true;
}

static enum dp_outcome mend_block(struct dp_jab_weights weights, const struct dp_jab_checks *checks, uint8_t *bits,
                                  uint8_t *payload, struct dotpitch_reading *reading)
{
    const size_t length = checks->length, count = length / weights.row * weights.column;
    const size_t limit = error_limits[weights.column - 3][weights.row - 4];
    double *memory = calloc(1 + length + count * weights.row, sizeof *memory);
    if (!memory)
        return DP_SHORT_OF_MEMORY;
    const struct graph graph = {count, weights.row, checks->members, memory, memory + length};
    struct dotpitch_block block = {.words = length, .check_words = count, .capacity = 2 * (length * limit / 1000)};
    bool whole = propagate(&graph, bits, length, 0.0007 * (double)limit);
    for (size_t i = 0; whole && i < length; i++) {
        const uint8_t bit = graph.odds[i] < 1;
        block.erasures += bits[i] == DP_JAB_UNKNOWN_BIT;
        block.errors += bits[i] == !bit;
        bits[i] = bit;
        if (i >= checks->rank + length - count)
            whole = bit == 0; /* A codeword ends in a few zeros. */
        else if (i >= checks->rank)
            *payload++ = bit;
    }
    free(memory);
    if (!whole || block.erasures + 2 * block.errors > block.capacity)
        return DP_TOO_DAMAGED;
    return !reading || dp_add_block(reading, block) ? DP_DECODED : DP_SHORT_OF_MEMORY;
}

enum dp_outcome dp_jab_recover(struct dp_jab_weights weights, uint8_t *coded, size_t length, uint8_t *payload,
                               struct dotpitch_reading *reading)
{
    struct dp_jab_checks *checks = calloc(1, sizeof *checks);
    enum dp_outcome outcome = checks && dp_jab_deinterleave(coded, length) ? DP_DECODED : DP_SHORT_OF_MEMORY;
    for (size_t at = 0; outcome == DP_DECODED && at < length;) {
        const size_t size = dp_jab_block_length(weights, length, at);
        if (checks->length != size && !dp_jab_make_checks(weights, size, checks))
            outcome = DP_SHORT_OF_MEMORY;
        else
            outcome = mend_block(weights, checks, coded + at, payload, reading);
        payload += size / weights.row * (weights.row - weights.column);
        at += size;
    }
    free(checks);
    dp_jab_interleave(coded, length);
    return outcome;
}
