/*
 * Reed-Solomon decoding with errors and erasures. The Berlekamp-Massey algorithm, started from the erasures' locator,
 * gives the polynomial whose roots are the damaged places, and Forney's formula gives the damage at each. Polynomials
 * have their lowest power first; in a block the highest comes first.
 */
#include "decode.h"
#include "field_tables.h"

#include <stdlib.h>
#include <string.h>

struct solver {
    const struct dp_field_tables *field;
    size_t order;  /* of the field's multiplicative group */
    size_t checks; /* each polynomial has room for one more coefficient than this */
    uint16_t *syndromes, *locator, *previous, *spare;
    size_t degree; /* of the locator */
};

/* value * 2^exponent, for an exponent up to the order. */
static uint16_t scale(const struct solver *solver, uint16_t value, size_t exponent)
{
    if (value == 0)
        return 0;
    const size_t sum = solver->field->logarithm[value] + exponent;
    return solver->field->power[sum >= solver->order ? sum - solver->order : sum];
}

static uint16_t times(const struct solver *solver, uint16_t a, uint16_t b)
{
    return b ? scale(solver, a, solver->field->logarithm[b]) : 0;
}

static uint16_t over(const struct solver *solver, uint16_t a, uint16_t b)
{
    return scale(solver, a, solver->order - solver->field->logarithm[b]);
}

static uint16_t value_at(const struct solver *solver, const uint16_t *polynomial, size_t count, size_t exponent)
{
    uint16_t sum = 0;
    while (count-- > 0)
        sum = scale(solver, sum, exponent) ^ polynomial[count];
    return sum;
}

/* Returns whether all of them are zero. */
static bool find_syndromes(const struct solver *solver, const uint16_t *words, size_t count)
{
    bool clean = true;
    for (size_t i = 0; i < solver->checks; i++) {
        uint16_t sum = 0;
        for (size_t j = 0; j < count; j++)
            sum = scale(solver, sum, solver->field->first_root + i) ^ words[j];
        solver->syndromes[i] = sum;
        clean = clean && sum == 0;
    }
    return clean;
}

/* A coefficient of the product of the locator and the syndromes. */
static uint16_t product_term(const struct solver *solver, size_t power)
{
    uint16_t sum = 0;
    for (size_t i = 0; i <= power && i <= solver->degree; i++)
        sum ^= times(solver, solver->locator[i], solver->syndromes[power - i]);
    return sum;
}

static void find_locator(struct solver *solver, const bool *erased, size_t count)
{
    const size_t size = (solver->checks + 1) * sizeof *solver->locator;
    solver->locator[0] = 1;
    for (size_t i = 0; i < count; i++)
        for (size_t k = erased[i] ? ++solver->degree : 0; k > 0; k--)
            solver->locator[k] ^= scale(solver, solver->locator[k - 1], count - 1 - i);
    memcpy(solver->previous, solver->locator, size);

    const size_t erasures = solver->degree;
    uint16_t last_discrepancy = 1;
    for (size_t step = erasures, gap = 1; step < solver->checks; step++, gap++) {
        const uint16_t discrepancy = product_term(solver, step);
        if (discrepancy == 0)
            continue;
        memcpy(solver->spare, solver->locator, size);
        const uint16_t factor = over(solver, discrepancy, last_discrepancy);
        for (size_t k = gap; k <= solver->checks; k++)
            solver->locator[k] ^= times(solver, solver->previous[k - gap], factor);
        if (2 * solver->degree <= step + erasures) {
            solver->degree = step + 1 + erasures - solver->degree;
            memcpy(solver->previous, solver->spare, size);
            last_discrepancy = discrepancy;
            gap = 0;
        }
    }
}

/* Returns false unless the locator has all its roots inside the block. */
static bool mend(const struct solver *solver, uint16_t *words, size_t count)
{
    uint16_t *evaluator = solver->spare, *derivative = solver->previous;
    for (size_t k = 0; k < solver->degree; k++) {
        evaluator[k] = product_term(solver, k);
        derivative[k] = k % 2 ? 0 : solver->locator[k + 1];
    }
    size_t roots = 0;
    for (size_t place = 0; place < count; place++) {
        const size_t inverse = solver->order - place;
        if (value_at(solver, solver->locator, solver->degree + 1, inverse) != 0)
            continue;
        const uint16_t slope = value_at(solver, derivative, solver->degree, inverse);
        if (slope == 0)
            return false;
        const uint16_t damage = over(solver, value_at(solver, evaluator, solver->degree, inverse), slope);
        words[count - 1 - place] ^= solver->field->first_root ? damage : scale(solver, damage, place);
        roots++;
    }
    return roots == solver->degree;
}

enum dp_outcome dp_correct(enum dp_field field, uint16_t *words, const bool *erased, size_t erasure_capacity,
                           struct dotpitch_block *block)
{
    block->errors = block->erasures = 0;
    for (size_t i = 0; i < block->words; i++)
        block->erasures += erased[i];
    if (2 * block->erasures > block->check_words && erasure_capacity < block->capacity)
        block->capacity = erasure_capacity;
    if (block->erasures > block->capacity)
        return DP_TOO_DAMAGED;

    const size_t room = block->check_words + 1;
    uint16_t *memory = calloc(4 * room, sizeof *memory);
    if (!memory)
        return DP_SHORT_OF_MEMORY;
    struct solver solver = {.field = &dp_field_tables[field],
                            .order = ((size_t)1 << dp_field_tables[field].bits) - 1,
                            .checks = block->check_words,
                            .syndromes = memory,
                            .locator = memory + room,
                            .previous = memory + 2 * room,
                            .spare = memory + 3 * room};
    bool whole = find_syndromes(&solver, words, block->words);
    if (!whole) {
        find_locator(&solver, erased, block->words);
        block->errors = solver.degree - block->erasures;
        whole = block->erasures + 2 * block->errors <= block->capacity && mend(&solver, words, block->words) &&
                find_syndromes(&solver, words, block->words);
    }
    free(memory);
    return whole ? DP_DECODED : DP_TOO_DAMAGED;
}
