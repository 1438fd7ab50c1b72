/*
 * From tokens to the shortest bit stream (7.3.2.2): a shortest path through the states (position, code set).
 *
 * One sequence that Table 2 seems to allow is never written: U/S followed by B/S. Readers disagree about the
 * code set that follows such a run.
 */
#include "aztec.h"
#include "byte_run.h"

#include <stdlib.h>
#include <string.h>

/* Only the sets before PUNCT have a byte shift. */
enum code_set { UPPER, LOWER, MIXED, PUNCT, DIGIT, SETS, BYTES = SETS };

enum {
    FLAG = 0, /* FLG(n), in PUNCT */
    BYTE_SHIFT = 31,
    SHORT_RUN = 31,
    SHORT_HEADER = 5 + 5,
    LONG_RUN = SHORT_RUN + 2047,
    LONG_HEADER = SHORT_HEADER + 11,
    APPEND_FLAG = 29 << 5 | 29, /* M/L U/L (clause 8) */
    APPEND_FLAG_BITS = 10,
    UNREACHED = 1 << 30
};

struct code {
    uint16_t value;
    uint8_t bits;
};

/* clang-format off */
/* The shortest latch sequences, by [from][to]. */
static const struct code latches[SETS][SETS] = {
    [UPPER] = {{0, 0},            {28, 5},            {29, 5},            {29 << 5 | 30, 10},            {30, 5}},
    [LOWER] = {{30 << 4 | 14, 9}, {0, 0},             {29, 5},            {29 << 5 | 30, 10},            {30, 5}},
    [MIXED] = {{29, 5},           {28, 5},            {0, 0},             {30, 5},            {29 << 5 | 30, 10}},
    [PUNCT] = {{31, 5},           {31 << 5 | 28, 10}, {31 << 5 | 29, 10}, {0, 0},             {31 << 5 | 30, 10}},
    [DIGIT] = {{14, 4},           {14 << 5 | 28, 9},  {14 << 5 | 29, 9},  {14 << 10 | 29 << 5 | 30, 14}, {0, 0}},
};

/* By [from][to]; no bits where there is no such shift. */
static const struct code shifts[SETS][SETS] = {
    [UPPER] = {[PUNCT] = {0, 5}},
    [LOWER] = {[PUNCT] = {0, 5}, [UPPER] = {28, 5}},
    [MIXED] = {[PUNCT] = {0, 5}},
    [DIGIT] = {[PUNCT] = {0, 4}, [UPPER] = {15, 4}},
};

/* Table 2 for the two sets that are no plain ranges. */
static const uint8_t mixed_values[128] = {
    [' '] = 1, [1] = 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, [27] = 15, 16, 17, 18, 19,
    ['@'] = 20, ['\\'] = 21, ['^'] = 22, ['_'] = 23, ['`'] = 24, ['|'] = 25, ['~'] = 26, [127] = 27,
};
static const uint8_t punct_values[128] = {
    ['\r'] = 1, ['!'] = 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, [':'] = 21, 22, 23, 24, 25, 26,
    ['['] = 27, [']'] = 28, ['{'] = 29, ['}'] = 30,
};
/* clang-format on */

static unsigned value_bits(enum code_set set)
{
    return set == DIGIT ? 4 : 5;
}

/* 0 if the set lacks the character. */
static inline unsigned value_in(enum code_set set, dp_token token)
{
    if (token == ' ')
        return set != PUNCT;
    switch (set) {
    case UPPER:
        return token >= 'A' && token <= 'Z' ? token - 'A' + 2 : 0;
    case LOWER:
        return token >= 'a' && token <= 'z' ? token - 'a' + 2 : 0;
    case MIXED:
        return token < 128 ? mixed_values[token] : 0;
    case PUNCT:
        return token < 128 ? punct_values[token] : 0;
    default:
        return dp_is_digit(token) ? token - '0' + 2 : token == ',' ? 12 : token == '.' ? 13 : 0;
    }
}

/* The value in PUNCT that stands for both characters, or 0. */
static unsigned pair_value(dp_token first, dp_token second)
{
    if (second == ' ')
        return first == '.' ? 3 : first == ',' ? 4 : first == ':' ? 5 : 0;
    return first == '\r' && second == '\n' ? 2 : 0;
}

/* The n of FLG(n): 0 for FNC1, else the digits of the ECI's number. */
static unsigned flag_digits(dp_token token)
{
    if (token == DP_FNC1)
        return 0;
    unsigned digits = 1;
    for (uint32_t number = dp_eci_number(token); number >= 10; number /= 10)
        digits++;
    return digits;
}

/* The last step of the shortest way to a state: `length` tokens, coded in `set` while `latched` is in force. */
struct step {
    uint32_t bits; /* of the whole way, with any latches from `latched` to the state's own set */
    uint16_t length;
    uint8_t latched, set;
};

typedef struct step states[SETS];

/* Offers the state row[0][latched] a step that starts `length` rows back and takes `bits`. */
static inline void offer(states *row, enum code_set latched, enum code_set set, uint32_t length, uint32_t bits)
{
    bits += (*(row - length))[latched].bits;
    if (bits < (*row)[latched].bits)
        (*row)[latched] = (struct step){bits, (uint16_t)length, (uint8_t)latched, (uint8_t)set};
}

/* Offers one value of `set`, both with that set in force and by a shift from any other. */
static inline void offer_value(states *row, enum code_set set, uint32_t length, uint32_t bits)
{
    offer(row, set, set, length, bits);
    for (enum code_set latched = UPPER; latched < SETS; latched++)
        if (shifts[latched][set].bits)
            offer(row, latched, set, length, shifts[latched][set].bits + bits);
}

static void offer_characters(states *row, dp_token previous, dp_token token)
{
    for (enum code_set set = UPPER; set < SETS; set++)
        if (value_in(set, token))
            offer_value(row, set, 1, value_bits(set));
    if (pair_value(previous, token))
        offer_value(row, PUNCT, 2, value_bits(PUNCT));
}

struct run_starts {
    struct dp_run_starts short_form, long_form;
};

/* Offers the best runs that end with the byte at `position`. */
static void offer_runs(states *row, uint32_t position, struct run_starts *starts)
{
    for (enum code_set set = UPPER; set < PUNCT; set++) {
        const uint32_t bits = row[-1][set].bits;
        uint32_t length = position + 1 - dp_best_run_start(&starts[set].short_form, position, bits, SHORT_RUN);
        offer(row, set, BYTES, length, SHORT_HEADER + 8 * length);
        length = position + 1 - dp_best_run_start(&starts[set].long_form, position, bits, LONG_RUN);
        if (length > SHORT_RUN)
            offer(row, set, BYTES, length, LONG_HEADER + 8 * length);
    }
}

/* One pass is enough, since `latches` holds whole sequences. */
static void offer_latches(states row)
{
    for (enum code_set from = UPPER; from < SETS; from++) {
        const struct step step = row[from];
        if (step.bits == UNREACHED || step.latched != from)
            continue;
        for (enum code_set to = UPPER; to < SETS; to++)
            if (step.bits + latches[from][to].bits < row[to].bits) {
                row[to] = step;
                row[to].bits += latches[from][to].bits;
            }
    }
}

/* Fills rows[0] to rows[count], for a stream that has `start` bits already. */
static void search(const dp_token *tokens, size_t count, uint32_t start, states *rows)
{
    struct run_starts starts[PUNCT] = {0};
    for (enum code_set set = UPPER; set < SETS; set++)
        rows[0][set] = (struct step){.bits = start + latches[UPPER][set].bits, .latched = UPPER};

    for (uint32_t position = 0; position < count; position++) {
        states *row = &rows[position + 1];
        const dp_token token = tokens[position];
        for (enum code_set set = UPPER; set < SETS; set++)
            (*row)[set] = (struct step){.bits = UNREACHED};
        if (dp_is_byte(token)) {
            offer_characters(row, position ? tokens[position - 1] : 0, token);
            offer_runs(row, position, starts);
        } else {
            offer_value(row, PUNCT, 1, value_bits(PUNCT) + 3 + 4 * flag_digits(token));
            memset(starts, 0, sizeof starts); /* no run reaches across a flag */
        }
        offer_latches(*row);
    }
}

static void put_code(struct dp_bit_writer *writer, struct code code)
{
    dp_put_bits(writer, code.value, code.bits);
}

static void put_run(struct dp_bit_writer *writer, const dp_token *tokens, unsigned length)
{
    dp_put_bits(writer, BYTE_SHIFT, 5);
    if (length <= SHORT_RUN)
        dp_put_bits(writer, length, 5);
    else
        dp_put_bits(writer, length - SHORT_RUN, 5 + 11);
    for (unsigned i = 0; i < length; i++)
        dp_put_bits(writer, tokens[i], 8);
}

static void put_flag(struct dp_bit_writer *writer, dp_token token)
{
    const unsigned digits = flag_digits(token);
    dp_put_bits(writer, FLAG, value_bits(PUNCT));
    dp_put_bits(writer, digits, 3);
    uint32_t values = 0, number = dp_eci_number(token);
    for (unsigned i = 0; i < digits; i++, number /= 10)
        values |= value_in(DIGIT, '0' + number % 10) << 4 * i;
    dp_put_bits(writer, values, 4 * digits);
}

static void put_step(struct dp_bit_writer *writer, struct step step, const dp_token *tokens)
{
    if (step.set == BYTES) {
        put_run(writer, tokens, step.length);
        return;
    }
    put_code(writer, shifts[step.latched][step.set]);
    if (!dp_is_byte(tokens[0]))
        put_flag(writer, tokens[0]);
    else if (step.length == 2)
        dp_put_bits(writer, pair_value(tokens[0], tokens[1]), value_bits(PUNCT));
    else
        dp_put_bits(writer, value_in(step.set, tokens[0]), value_bits(step.set));
}

/* Follows the shortest way backwards. Each state knows its place in the stream, so no reversal is needed. */
static bool write_stream(const dp_token *tokens, size_t count, states *rows, struct dp_bit_writer *stream)
{
    enum code_set set = UPPER;
    for (enum code_set other = LOWER; other < SETS; other++)
        if (rows[count][other].bits < rows[count][set].bits)
            set = other;
    stream->at = rows[count][set].bits;
    stream->bytes = calloc(DP_BITS_SIZE(stream->at), 1);
    if (!stream->bytes)
        return false;

    struct dp_bit_writer writer = *stream;
    while (count > 0) {
        const struct step step = rows[count][set];
        count -= step.length;
        writer.at = rows[count][step.latched].bits;
        put_step(&writer, step, tokens + count);
        put_code(&writer, latches[step.latched][set]);
        set = step.latched;
    }
    writer.at = rows[0][UPPER].bits;
    put_code(&writer, latches[UPPER][set]);
    return true;
}

static bool encode(const dp_token *tokens, size_t count, uint32_t start, struct dp_bit_writer *stream)
{
    states *rows = malloc((count + 1) * sizeof *rows);
    if (!rows)
        return false;
    search(tokens, count, start, rows);
    const bool written = write_stream(tokens, count, rows, stream);
    free(rows);
    return written;
}

/* Clause 8: the flag, the id between spaces, and the part's number and the count as letters. */
static bool encode_part(const struct dp_input *input, const struct dotpitch_part *part, struct dp_bit_writer *stream)
{
    dp_token *tokens = malloc((sizeof part->id + 4 + input->count) * sizeof *tokens);
    if (!tokens)
        return false;
    size_t count = 0;
    if (part->id[0]) {
        tokens[count++] = ' ';
        for (const char *c = part->id; *c; c++)
            tokens[count++] = (unsigned char)*c;
        tokens[count++] = ' ';
    }
    tokens[count++] = 'A' + part->index - 1;
    tokens[count++] = 'A' + part->count - 1;
    memcpy(tokens + count, input->tokens, input->count * sizeof *tokens);

    const bool written = encode(tokens, count + input->count, APPEND_FLAG_BITS, stream);
    if (written)
        dp_put_bits(&(struct dp_bit_writer){stream->bytes, 0}, APPEND_FLAG, APPEND_FLAG_BITS);
    free(tokens);
    return written;
}

bool dp_aztec_encodation(const struct dp_input *input, const struct dotpitch_part *part, struct dp_bit_writer *stream)
{
    return part->count ? encode_part(input, part, stream) : encode(input->tokens, input->count, 0, stream);
}
