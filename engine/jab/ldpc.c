/*
 * JAB Code's error correction: a Gallager code with a pseudo-random matrix, and the interleaving.
 *
 * The format defines a codeword by Gauss-Jordan elimination of the parity-check matrix, row by row, each row's first 1
 * being its pivot. Going column by column, each column's first unused row being its pivot, finds the same pivots. That
 * is far less work: the search ends well before the last column, and since a column has only a few ones, it is enough
 * to keep the row operations and never form the reduced matrix.
 *
 * The rows come in bands. The first has one row for each group of adjacent columns, whose pivot is the group's first
 * column, its head. Eliminating that band adds the head to the other columns of its group, so it is never stored.
 */
#include "jab.h"

#include <stdlib.h>
#include <string.h>

enum {
    MATRIX_SEED = 785465,
    INTERLEAVE_SEED = 226759,
    USUAL_BLOCK = 2700,
    LONGEST_BLOCK = DP_JAB_LONGEST_BLOCK,
    MOST_BANDS = 7, /* after the first */
    MOST_WORDS = LONGEST_BLOCK / 64,
    NO_PIVOT = 0 /* column 0 is a head */
};

/* ---- Random numbers ---- */

/* Rounds to 24 significant bits, ties to even, as IEEE single precision does. */
static uint64_t round_to_single(uint64_t number)
{
    const uint64_t unit = UINT64_C(1) << (40 - __builtin_clzll(number | 1U << 23));
    const uint64_t odd = unit > 1 && (number & unit);
    return (number + (unit - 1) / 2 + odd) & ~(unit - 1);
}

/*
 * A number below `limit`. The reader scales in single precision, so its rounding is part of the format. It would give
 * `limit` itself for an output close to 2^32, but neither seed leads to one within the longest symbol.
 */
static size_t draw(uint64_t *state, size_t limit)
{
    *state = UINT64_C(6364136223846793005) * *state + 1;
    uint32_t output = (uint32_t)(*state >> 32);
    output ^= output >> 11;
    output ^= output << 7 & 0x9D2C5680;
    output ^= output << 15 & 0xEFC60000;
    output ^= output >> 18;
    return (size_t)(round_to_single(round_to_single(output) * limit) >> 32);
}

/* ---- The code of one block length ---- */

/* Rows count from the start of the second band. */
struct code {
    struct dp_jab_weights weights;
    size_t length, groups, rows, words, rank;
    uint16_t ones[LONGEST_BLOCK][MOST_BANDS]; /* the rows of each column */
    uint16_t head[LONGEST_BLOCK];             /* by column */
    uint16_t pivot_column[LONGEST_BLOCK];     /* by row */
    uint16_t pivot_rows[LONGEST_BLOCK];       /* in the order of their columns */
    uint16_t column_at[LONGEST_BLOCK];        /* by position in the codeword */
    /* What the row operations make of a lone 1 in each row: word w for row r is at [w * rows + r]. */
    uint64_t operations[];
};

static bool has_bit(const uint64_t *vector, size_t bit)
{
    return vector[bit / 64] >> bit % 64 & 1;
}

static void draw_matrix(struct code *code)
{
    uint16_t groups[LONGEST_BLOCK] = {0};
    for (size_t group = 0, column = 0; group < code->groups; group++)
        for (unsigned i = 0; i < code->weights.row; i++, column++) {
            groups[column] = (uint16_t)group;
            code->head[column] = (uint16_t)(column - i);
        }
    uint64_t state = MATRIX_SEED;
    for (size_t band = 0; band + 1 < code->weights.column; band++)
        for (size_t column = 0; column < code->length; column++) {
            const size_t left = code->length - column, pick = draw(&state, left);
            const uint16_t group = groups[pick];
            groups[pick] = groups[left - 1];
            groups[left - 1] = group;
            code->ones[column][band] = (uint16_t)(band * code->groups + group);
        }
}

/* Adds a column, as the row operations so far leave it, to a vector. */
static void add_column(const struct code *code, size_t column, uint64_t *vector)
{
    const uint16_t *own = code->ones[column], *head = code->ones[code->head[column]];
    for (size_t word = 0; word < code->words; word++) {
        const uint64_t *operations = &code->operations[word * code->rows];
        uint64_t sum = vector[word];
        for (size_t band = 0; band + 1 < code->weights.column; band++)
            sum ^= operations[own[band]] ^ operations[head[band]];
        vector[word] = sum;
    }
}

/* Adds row `pivot` to each of the rows in `targets`, all of which lie below it. */
static void add_row(struct code *code, size_t pivot, const uint64_t *targets)
{
    uint16_t sources[LONGEST_BLOCK];
    size_t count = 0;
    const uint64_t *pivot_words = &code->operations[pivot / 64 * code->rows], bit = UINT64_C(1) << pivot % 64;
#pragma GCC unroll 4
    for (size_t row = 0; row <= pivot; row++) {
        sources[count] = (uint16_t)row;
        count += (pivot_words[row] & bit) != 0;
    }
    for (size_t word = pivot / 64; word < code->words; word++) {
        uint64_t *operations = &code->operations[word * code->rows];
        const uint64_t change = targets[word];
        if (!change)
            continue;
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            operations[sources[i]] ^= change; // NOLINT(clang-analyzer-core.uninitialized.ArraySubscript)
    }
}

static void eliminate(struct code *code)
{
    uint64_t used[MOST_WORDS] = {0}, vector[MOST_WORDS] = {0};
    for (size_t row = 0; row < code->rows; row++)
        code->operations[row / 64 * code->rows + row] = UINT64_C(1) << row % 64;

    /* The rows of every band have the same sum, so each band has one that depends on the others. */
    const size_t most_pivots = code->rows - (code->weights.column - 1);
    size_t pivots = 0;
    for (size_t column = 0; column < code->length && pivots < most_pivots; column++) {
        memset(vector, 0, code->words * sizeof *vector);
        add_column(code, column, vector);
        size_t first = code->words;
        for (size_t word = code->words; word-- > 0;) {
            vector[word] &= ~used[word];
            first = vector[word] ? word : first;
        }
        if (first == code->words)
            continue;
        const size_t pivot = 64 * first + (size_t)__builtin_ctzll(vector[first]);
        used[first] |= UINT64_C(1) << pivot % 64;
        vector[first] &= ~used[first];
        add_row(code, pivot, vector);
        code->pivot_column[pivot] = (uint16_t)column;
        code->pivot_rows[pivots++] = (uint16_t)pivot;
    }
    code->rank = code->groups + pivots;
}

/*
 * Parity comes first in a codeword, so each pivot column past the rank changes places with a column before it that has
 * no pivot. Those within the square part of the matrix go first, from the left; the others follow in order of row.
 */
static void exchange_columns(struct code *code)
{
    const size_t square = code->groups + code->rows;
    uint16_t pivots[LONGEST_BLOCK], strays[LONGEST_BLOCK];
    bool is_pivot[LONGEST_BLOCK] = {false};
    size_t pivot_count = 0, stray_count = 0;
    for (size_t head = 0; head < code->length; head += code->weights.row)
        pivots[pivot_count++] = (uint16_t)head;
    for (size_t row = 0; row < code->rows; row++)
        if (code->pivot_column[row] != NO_PIVOT)
            pivots[pivot_count++] = code->pivot_column[row];
    for (size_t i = 0; i < pivot_count; i++)
        is_pivot[pivots[i]] = true;

    for (size_t column = code->rank; column < square; column++)
        if (is_pivot[column])
            strays[stray_count++] = (uint16_t)column;
    for (size_t i = 0; i < pivot_count; i++)
        if (pivots[i] >= square)
            strays[stray_count++] = pivots[i];

    for (size_t column = 0; column < code->length; column++)
        code->column_at[column] = (uint16_t)column;
    for (size_t hole = 0, next = 0; next < stray_count; hole++)
        if (!is_pivot[hole]) {
            code->column_at[hole] = strays[next];
            code->column_at[strays[next++]] = (uint16_t)hole;
        }
}

/* NULL if memory is short. */
static struct code *make_code(struct dp_jab_weights weights, size_t length)
{
    const size_t groups = length / weights.row, rows = (weights.column - 1) * groups, words = (rows + 63) / 64;
    struct code *code = calloc(1, sizeof *code + words * rows * sizeof *code->operations);
    if (!code)
        return NULL;
    code->weights = weights;
    code->length = length;
    code->groups = groups;
    code->rows = rows;
    code->words = words;
    draw_matrix(code);
    eliminate(code);
    exchange_columns(code);
    return code;
}

/* ---- Coding ---- */

static size_t payload_length(const struct code *code)
{
    return code->length - code->groups - code->rows;
}

/* Gives the checks that the bits of the columns fail, after the row operations. */
static void failed_checks(const struct code *code, const uint8_t *bits, uint64_t *vector)
{
    uint8_t failed[LONGEST_BLOCK] = {0};
    for (size_t column = 0; column < code->length; column++)
        for (size_t band = 0; band + 1 < code->weights.column; band++)
            failed[code->ones[column][band]] ^= bits[column];
    for (size_t word = 0; word < code->words; word++) {
        uint64_t sum = 0;
        for (size_t row = 0; row < code->rows; row++)
            sum ^= code->operations[word * code->rows + row] * failed[row];
        vector[word] = sum;
    }
}

/* A head changes with every bit of its group, which keeps the checks of the first band true. */
static void code_block(const struct code *code, const uint8_t *payload, uint8_t *codeword)
{
    uint8_t bits[LONGEST_BLOCK] = {0};
    for (size_t i = 0; i < payload_length(code); i++) {
        const size_t column = code->column_at[code->rank + i];
        bits[column] = payload[i];
        bits[code->head[column]] ^= payload[i];
    }

    /* The pivot columns are triangular by now: substitute backwards. */
    uint64_t failed[MOST_WORDS] = {0};
    failed_checks(code, bits, failed);
    for (size_t i = code->rank - code->groups; i-- > 0;) {
        const size_t row = code->pivot_rows[i], column = code->pivot_column[row];
        if (has_bit(failed, row)) {
            bits[column] = 1;
            bits[code->head[column]] ^= 1;
            add_column(code, column, failed);
        }
    }
    for (size_t position = 0; position < code->length; position++)
        codeword[position] = bits[code->column_at[position]];
}

void dp_jab_interleave(uint8_t *bits, size_t length)
{
    uint64_t state = INTERLEAVE_SEED;
    for (size_t left = length; left > 0; left--) {
        const size_t pick = draw(&state, left);
        const uint8_t bit = bits[pick];
        bits[pick] = bits[left - 1];
        bits[left - 1] = bit;
    }
}

size_t dp_jab_block_length(struct dp_jab_weights weights, size_t length, size_t at)
{
    const size_t blocks = length / USUAL_BLOCK + 1, usual = length / blocks / weights.row * weights.row;
    return at < (blocks - 1) * usual ? usual : length - at;
}

bool dp_jab_protect(struct dp_jab_weights weights, const uint8_t *payload, uint8_t *coded, size_t length)
{
    struct code *code = NULL;
    for (size_t at = 0; at < length; at += code->length) {
        const size_t block_length = dp_jab_block_length(weights, length, at);
        if (!code || code->length != block_length) {
            free(code);
            code = make_code(weights, block_length);
            if (!code)
                return false;
        }
        code_block(code, payload, coded + at);
        payload += payload_length(code);
    }
    free(code);
    dp_jab_interleave(coded, length);
    return true;
}

/* ---- For the decoder ---- */

bool dp_jab_deinterleave(uint8_t *bits, size_t length)
{
    uint32_t *picks = calloc(length, sizeof *picks);
    if (!picks)
        return false;
    uint64_t state = INTERLEAVE_SEED;
    for (size_t left = length; left > 0; left--)
        picks[left - 1] = (uint32_t)draw(&state, left);
    for (size_t i = 0; i < length; i++) {
        const uint8_t bit = bits[picks[i]];
        bits[picks[i]] = bits[i];
        bits[i] = bit;
    }
    free(picks);
    return true;
}

bool dp_jab_make_checks(struct dp_jab_weights weights, size_t length, struct dp_jab_checks *checks)
{
    struct code *code = make_code(weights, length);
    if (!code)
        return false;
    uint8_t filled[LONGEST_BLOCK] = {0};
    for (size_t position = 0; position < length; position++) {
        const size_t column = code->column_at[position];
        for (size_t band = 0; band < weights.column; band++) {
            const size_t check = band ? code->groups + code->ones[column][band - 1] : column / weights.row;
            checks->members[check * weights.row + filled[check]++] = (uint16_t)position;
        }
    }
    checks->length = length;
    checks->rank = code->rank;
    free(code);
    return true;
}
