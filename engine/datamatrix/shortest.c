/*
 * The shortest encodation, in one pass.
 *
 * Every mode is entered from ASCII and returns to it, so a message is a path between positions at which ASCII is in
 * force. A step is an ASCII codeword or a whole segment of another mode. The search keeps, for each mode, the best
 * place to have entered it, and so finds the best route to each position in constant time. Costs are in codewords.
 */
#include "datamatrix.h"
#include "modes.h"

/* ---- C40, Text, X12 and EDIFACT ---- */

/*
 * These modes pack a group of values into one codeword less: 3 into 2, or 4 into 3. Count the values from the start
 * of the message, as if all of it were in the mode. A segment is then whole groups if the counts at its two ends
 * leave the same remainder, and its length is the difference between the codewords that they fill.
 */
enum { TRIPLE = 3, QUADRUPLE = 4 };

struct packing {
    uint64_t values;
    dp_route entries[QUADRUPLE]; /* by remainder: the best route with its latch, less the codewords filled there */
};

static dp_route filled(uint64_t values, unsigned group)
{
    return (dp_route)(values / group * (group - 1)) * DP_COST;
}

/* The best route that is in the mode and has whole groups once `extra` more values are added. */
static dp_route whole_groups(const struct packing *packing, unsigned group, unsigned extra)
{
    const uint64_t values = packing->values + extra;
    return packing->entries[values % group] + filled(values, group);
}

/* Offers a latch at `position`, then moves over its token. Returns the best route that unlatches after that. */
static inline dp_route pack(struct packing *packing, enum dotpitch_datamatrix_mode mode, dp_route here, size_t position,
                            dp_token token)
{
    const unsigned group = mode == DOTPITCH_DATAMATRIX_EDIFACT ? QUADRUPLE : TRIPLE;
    dp_route *entry = &packing->entries[packing->values % group];
    *entry = dp_better(*entry, dp_step(here, mode, position, 1) - filled(packing->values, group));
    packing->values += dp_dm_value_count(mode, token);

    /*
     * EDIFACT's unlatch is a value, and costs nothing more as the last of a group. As the second or third it is no
     * better than leaving one or two characters to ASCII.
     */
    const dp_route leave = whole_groups(packing, group, 0) + DP_COST;
    return group == QUADRUPLE ? dp_better(leave, whole_groups(packing, group, 1)) : leave;
}

/* ---- Base 256 ---- */

struct byte_run {
    dp_route counted;   /* with its length field */
    dp_route unbounded; /* with a length field of 0, which stands for the rest of the symbol */
};

/* As pack(). A run that has yet to pay for a longer length field gives way to a fresh one of the same cost. */
static dp_route extend_run(struct byte_run *run, dp_route here, size_t position, dp_token token)
{
    const dp_route fresh = dp_step(here, DOTPITCH_DATAMATRIX_BASE256, position, 2);
    const dp_route cost = dp_dm_value_count(DOTPITCH_DATAMATRIX_BASE256, token) * DP_COST;
    const size_t length = position - dp_step_start(run->counted);
    const dp_route kept = run->counted + (length == DP_DM_SHORT_RUN ? DP_COST : 0);
    run->counted = (fresh - (length < DP_DM_SHORT_RUN ? DP_COST : 0) < kept ? fresh : kept) + cost;
    run->unbounded = dp_better(run->unbounded, fresh) + cost;
    return run->counted;
}

/* ---- The search ---- */

struct mode_costs {
    struct packing c40, text, x12, edifact;
    struct byte_run bytes;
};

enum { LONGEST_REST = 4 }; /* two codewords of two digits */

static size_t ascii_length(const struct dp_input *input, size_t start)
{
    size_t length = 0;
    for (size_t i = start; i < input->count; i += dp_dm_is_pair(input->tokens, i, input->count) ? 2 : 1)
        length += dp_dm_ascii_cost(input->tokens[i]);
    return length;
}

static void offer_ending(struct dp_dm_ending *best, dp_route route, size_t end, size_t rest)
{
    /* The cost of a route that does not exist is too large for a size_t of 32 bits. */
    const uint64_t length = dp_route_cost(route) + rest;
    if (length < best->length)
        *best = (struct dp_dm_ending){route, end, (size_t)length};
}

/* The ways to finish from `position` without an unlatch, when the symbol is about to end. */
static void offer_tight_endings(const struct mode_costs *modes, const struct dp_input *input, size_t position,
                                struct dp_dm_ending *best)
{
    const size_t rest = ascii_length(input, position);
    if (rest <= 1) { /* 5.2.5.2 a and d, 5.2.7.2 */
        offer_ending(best, whole_groups(&modes->c40, TRIPLE, 0), position, rest);
        offer_ending(best, whole_groups(&modes->text, TRIPLE, 0), position, rest);
        offer_ending(best, whole_groups(&modes->x12, TRIPLE, 0), position, rest);
    }
    if (rest <= 2) /* 5.2.8.2 */
        offer_ending(best, whole_groups(&modes->edifact, QUADRUPLE, 0), position, rest);
    if (rest == 0) { /* 5.2.5.2 b, with a shift as the third value; 5.2.9 */
        offer_ending(best, whole_groups(&modes->c40, TRIPLE, 1), position, 0);
        offer_ending(best, whole_groups(&modes->text, TRIPLE, 1), position, 0);
        offer_ending(best, modes->bytes.unbounded, position, 0);
    }
}

struct dp_dm_endings dp_dm_search(const struct dp_input *input, dp_route *routes)
{
    const struct packing unused = {0, {DP_NO_ROUTE, DP_NO_ROUTE, DP_NO_ROUTE, DP_NO_ROUTE}};
    struct mode_costs modes = {unused, unused, unused, unused, {DP_NO_ROUTE, DP_NO_ROUTE}};
    struct dp_dm_ending tight = {.length = SIZE_MAX};
    const size_t count = input->count;
    dp_route here = 0, by_pair = DP_NO_ROUTE;

    routes[0] = here;
    for (size_t i = 0; i < count; i++) {
        const dp_token token = input->tokens[i];
        dp_route best = dp_better(by_pair, dp_step(here, DOTPITCH_DATAMATRIX_ASCII, i, dp_dm_ascii_cost(token)));
        by_pair = dp_dm_is_pair(input->tokens, i, count) ? dp_step(here, DOTPITCH_DATAMATRIX_ASCII, i, 1) : DP_NO_ROUTE;
        best = dp_better(best, pack(&modes.c40, DOTPITCH_DATAMATRIX_C40, here, i, token));
        best = dp_better(best, pack(&modes.text, DOTPITCH_DATAMATRIX_TEXT, here, i, token));
        best = dp_better(best, pack(&modes.x12, DOTPITCH_DATAMATRIX_X12, here, i, token));
        best = dp_better(best, pack(&modes.edifact, DOTPITCH_DATAMATRIX_EDIFACT, here, i, token));
        best = dp_better(best, extend_run(&modes.bytes, here, i, token));
        routes[i + 1] = here = best;
        if (count - (i + 1) <= LONGEST_REST)
            offer_tight_endings(&modes, input, i + 1, &tight);
    }
    const struct dp_dm_ending plain = {here, count, (size_t)dp_route_cost(here)};
    return (struct dp_dm_endings){plain, tight.length < plain.length ? tight : plain};
}

size_t dp_dm_trace(const dp_route *routes, const struct dp_dm_ending *ending, struct dp_dm_segment *segments,
                   size_t count)
{
    size_t first = count, end = ending->end;
    if (end < count)
        segments[--first] = (struct dp_dm_segment){DOTPITCH_DATAMATRIX_ASCII, (uint32_t)end, (uint32_t)count};
    for (dp_route route = ending->route; end > 0; route = routes[end]) {
        const enum dotpitch_datamatrix_mode mode = (enum dotpitch_datamatrix_mode)dp_step_mode(route);
        const size_t start = dp_step_start(route);
        if (mode == DOTPITCH_DATAMATRIX_ASCII && first < count && segments[first].mode == mode)
            segments[first].start = (uint32_t)start;
        else
            segments[--first] = (struct dp_dm_segment){mode, (uint32_t)start, (uint32_t)end};
        end = start;
    }
    return first;
}
