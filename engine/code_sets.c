/*
 * A shortest path through the states (position in the input, code set in force). The loops over sets are so short
 * that counting takes a third of their time, hence the pragmas.
 */
#include "code_sets.h"

#include <stdlib.h>

/*
 * A way to a state. From the top: its length in bits, then its last step, which is a number of tokens, the set they
 * are coded in and the set in force meanwhile. Latches to the state's own set follow that step. Packed like this,
 * ways are compared without a branch.
 */
typedef uint64_t way;
typedef way states[DP_MOST_LATCHED];

#define NO_WAY UINT64_MAX
enum { BYTES = DP_MOST_SETS }; /* in place of a set: the step is a byte run */

static way make_way(uint32_t bits, uint32_t tokens, unsigned set, unsigned latched)
{
    return (way)bits << 32 | tokens << 16 | set << 8 | latched;
}

static uint32_t bits_of(way w)
{
    return (uint32_t)(w >> 32);
}

static unsigned latched_of(way w)
{
    return (uint8_t)w;
}

static way shorter(way a, way b)
{
    return a < b ? a : b;
}

/*
 * The best start for a byte run is the minimum of (bits so far - 8 * position) over a sliding window, which a queue of
 * rising values gives in constant amortised time. The queue is short: a run from its first start reaches all the
 * others, so their values differ by at most the bits of one run's header.
 */
enum { QUEUE = 32 };

struct run_starts {
    unsigned first, end;
    struct {
        uint32_t position;
        int32_t value;
    } queue[QUEUE];
};

/* Notes the start at `position`, and returns the length, up to `longest`, of the best run that ends with that byte. */
static inline uint32_t best_run(struct run_starts *starts, uint32_t position, uint32_t bits, uint32_t longest)
{
    const int32_t value = (int32_t)bits - 8 * (int32_t)position;
    unsigned first = starts->first, end = starts->end;
    while (first != end && starts->queue[(end - 1) % QUEUE].value >= value)
        end--;
    if (first != end && position - starts->queue[first % QUEUE].position >= longest)
        first++;
    starts->queue[end % QUEUE].position = position;
    starts->queue[end % QUEUE].value = value;
    starts->first = first;
    starts->end = end + 1;
    return position + 1 - starts->queue[first % QUEUE].position;
}

struct path_search {
    const struct dp_code_sets *scheme;
    const struct dp_input *input;
    uint8_t values[256][DP_MOST_SETS]; /* of each byte in each set, plus 1; 0 if the set lacks it */
    struct run_starts short_runs[DP_MOST_LATCHED], long_runs[DP_MOST_LATCHED];
    states *rows; /* one for each position, and one for the end */
};

static uint32_t longest_short_run(const struct dp_code_sets *scheme)
{
    return (1U << scheme->short_bits) - 1;
}

/* 0 if the two are no pair. */
static unsigned pair_value(const struct dp_code_sets *scheme, const dp_token *tokens)
{
    for (size_t i = 0; i < DP_PAIRS; i++)
        if (tokens[1] == scheme->pairs[i].second && tokens[0] == scheme->pairs[i].first)
            return scheme->pairs[i].value;
    return 0;
}

/* Offers `bits` of `set` for the last `tokens` tokens, both with that set in force and by a shift from any other. */
static inline void offer_value(const struct dp_code_sets *scheme, states *row, unsigned set, uint32_t tokens,
                               uint32_t bits)
{
    const way *before = *(row - tokens);
#pragma GCC unroll 6
    for (unsigned latched = 0; latched < scheme->latched_count; latched++) {
        const unsigned shift = scheme->shifts[latched][set].bits;
        if (shift || latched == set)
            (*row)[latched] =
                shorter((*row)[latched], make_way(bits_of(before[latched]) + shift + bits, tokens, set, latched));
    }
}

static void offer_characters(const struct path_search *search, uint32_t position)
{
    const struct dp_code_sets *scheme = search->scheme;
    const dp_token *token = &search->input->tokens[position];
    states *row = &search->rows[position + 1];
#pragma GCC unroll 6
    for (unsigned set = 0; set < scheme->count; set++)
        if (search->values[*token][set])
            offer_value(scheme, row, set, 1, scheme->sets[set].bits);
    if (position > 0 && pair_value(scheme, token - 1))
        offer_value(scheme, row, scheme->special_set, 2, scheme->sets[scheme->special_set].bits);
}

static way run_way(states *row, unsigned latched, uint32_t header, uint32_t length)
{
    return make_way(bits_of((*(row - length))[latched]) + header + 8 * length, length, BYTES, latched);
}

static void offer_runs(struct path_search *search, uint32_t position)
{
    const struct dp_code_sets *scheme = search->scheme;
    const uint32_t short_run = longest_short_run(scheme), long_run = scheme->long_base + (1U << scheme->long_bits) - 1;
    states *row = &search->rows[position + 1];
#pragma GCC unroll 6
    for (unsigned set = 0; set < scheme->latched_count; set++) {
        if (!scheme->byte_shifts[set].bits)
            continue;
        const uint32_t bits = bits_of(row[-1][set]), header = scheme->byte_shifts[set].bits + scheme->short_bits;
        way best = run_way(row, set, header, best_run(&search->short_runs[set], position, bits, short_run));
        /* A run that fits the short form loses in the long one, so there is no need to exclude it. */
        if (search->input->count > short_run)
            best = shorter(best, run_way(row, set, header + scheme->long_bits,
                                         best_run(&search->long_runs[set], position, bits, long_run)));
        (*row)[set] = shorter((*row)[set], best);
    }
}

static void offer_flag(struct path_search *search, uint32_t position)
{
    const struct dp_code_sets *scheme = search->scheme;
    const struct dp_code flag = scheme->flag(search->input->tokens[position]);
    offer_value(scheme, &search->rows[position + 1], scheme->special_set, 1, flag.bits);
    for (unsigned set = 0; set < scheme->latched_count; set++) { /* no run reaches across it */
        search->short_runs[set].first = search->short_runs[set].end;
        search->long_runs[set].first = search->long_runs[set].end;
    }
}

static inline void offer_latches_from(const struct dp_code_sets *scheme, states row, way arrival)
{
    const struct dp_code *latches = scheme->latches[latched_of(arrival)];
#pragma GCC unroll 6
    for (unsigned to = 0; to < scheme->latched_count; to++)
        row[to] = shorter(row[to], arrival + make_way(latches[to].bits, 0, 0, 0));
}

/*
 * The table holds whole sequences, so a state that is best reached by latches has none to offer in turn. Starting with
 * the shortest way usually makes that true of all the others.
 */
static void offer_latches(const struct dp_code_sets *scheme, states row)
{
    way best = row[0];
#pragma GCC unroll 6
    for (unsigned set = 0; set < scheme->latched_count; set++)
        best = shorter(best, row[set]);
    offer_latches_from(scheme, row, best);
#pragma GCC unroll 6
    for (unsigned set = 0; set < scheme->latched_count; set++)
        if (latched_of(row[set]) == set && row[set] != best)
            offer_latches_from(scheme, row, row[set]);
}

static void find_ways(struct path_search *search, uint32_t prefix_bits)
{
    const struct dp_code_sets *scheme = search->scheme;
    for (unsigned set = 0; set < scheme->count; set++) {
        const unsigned char *characters = (const unsigned char *)scheme->sets[set].characters;
        for (unsigned value = 0; characters[value]; value++)
            search->values[characters[value]][set] = (uint8_t)(value + 1);
        search->values[0377][set] = 0;
    }
    for (unsigned set = 0; set < DP_MOST_LATCHED; set++)
        search->rows[0][set] = make_way(prefix_bits + scheme->latches[0][set].bits, 0, 0, 0);

    for (uint32_t position = 0; position < search->input->count; position++) {
        for (unsigned set = 0; set < DP_MOST_LATCHED; set++)
            search->rows[position + 1][set] = NO_WAY;
        if (dp_is_byte(search->input->tokens[position])) {
            offer_characters(search, position);
            offer_runs(search, position);
        } else {
            offer_flag(search, position);
        }
        offer_latches(scheme, search->rows[position + 1]);
    }
}

static inline void put_code(struct dp_bit_writer *writer, struct dp_code code)
{
    if (code.bits > 16) {
        dp_put_bits(writer, code.value >> 16, code.bits - 16);
        dp_put_bits(writer, code.value & 0xFFFF, 16);
    } else if (code.bits) {
        dp_put_bits(writer, code.value, code.bits);
    }
}

static void put_run(const struct dp_code_sets *scheme, const dp_token *tokens, uint32_t length,
                    struct dp_bit_writer *writer)
{
    if (length <= longest_short_run(scheme))
        dp_put_bits(writer, length, scheme->short_bits);
    else
        dp_put_bits(writer, length - scheme->long_base, scheme->short_bits + scheme->long_bits);
    for (uint32_t i = 0; i < length; i++)
        dp_put_bits(writer, tokens[i], 8);
}

static struct dp_code code_in(const struct path_search *search, unsigned set, const dp_token *tokens, uint32_t length)
{
    const struct dp_code_sets *scheme = search->scheme;
    if (!dp_is_byte(tokens[0]))
        return scheme->flag(tokens[0]);
    const unsigned value = length == 2 ? pair_value(scheme, tokens) : search->values[tokens[0]][set] - 1U;
    return (struct dp_code){value, scheme->sets[set].bits};
}

/* Follows the way back from `state` at the end. Each state knows its place in the stream, so nothing is reversed. */
static void put_way(const struct path_search *search, unsigned state, struct dp_code prefix,
                    struct dp_bit_writer writer)
{
    const struct dp_code_sets *scheme = search->scheme;
    for (size_t position = search->input->count; position > 0;) {
        const way step = search->rows[position][state];
        const unsigned length = (uint16_t)(step >> 16), set = (uint8_t)(step >> 8), latched = latched_of(step);
        position -= length;
        const dp_token *tokens = &search->input->tokens[position];
        writer.at = bits_of(search->rows[position][latched]);
        if (set == BYTES) {
            put_code(&writer, scheme->byte_shifts[latched]);
            put_run(scheme, tokens, length, &writer);
        } else {
            put_code(&writer, scheme->shifts[latched][set]);
            put_code(&writer, code_in(search, set, tokens, length));
        }
        put_code(&writer, scheme->latches[latched][state]);
        state = latched;
    }
    writer.at = 0;
    put_code(&writer, prefix);
    put_code(&writer, scheme->latches[0][state]);
}

bool dp_shortest_stream(const struct dp_code_sets *scheme, struct dp_code prefix, const struct dp_input *input,
                        struct dp_bit_writer *stream)
{
    struct path_search search = {.scheme = scheme, .input = input, .rows = malloc((input->count + 1) * sizeof(states))};
    if (!search.rows)
        return false;
    find_ways(&search, prefix.bits);

    const way *ends = search.rows[input->count];
    unsigned best = 0;
    for (unsigned set = 1; set < scheme->latched_count; set++)
        if (ends[set] < ends[best])
            best = set;
    stream->at = bits_of(ends[best]);
    stream->bytes = calloc(DP_BITS_SIZE(stream->at), 1);
    if (stream->bytes)
        put_way(&search, best, prefix, *stream);
    free(search.rows);
    return stream->bytes != NULL;
}
