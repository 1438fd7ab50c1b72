/*
 * The check words are the remainder of a long division by the generator polynomial, each step of which subtracts a
 * multiple of the generator. Multiplication distributes over exclusive or, so that multiple is the sum of three that
 * are worked out beforehand, one for each four bits of the factor. A step then looks nothing up word by word.
 */
#include "field_tables.h"

#include <stdlib.h>
#include <string.h>

enum {
    LANES = 8, /* rows are padded to a multiple of this, so that compilers use vector instructions on them */
    NIBBLE_BITS = 4,
    NIBBLE_VALUES = 1 << NIBBLE_BITS,
    MOST_NIBBLES = 3
};

/* The generator, without its leading 1, times each value of each nibble. */
struct multiples {
    uint16_t *rows;
    size_t width;
};

static uint16_t *multiple(const struct multiples *multiples, unsigned nibble, unsigned value)
{
    return multiples->rows + (nibble * NIBBLE_VALUES + value) * multiples->width;
}

/* Adds two logarithms, neither above `order`, and keeps the sum below it. */
static unsigned add_logarithms(unsigned a, unsigned b, unsigned order)
{
    return a + b >= order ? a + b - order : a + b;
}

/*
 * The roots are consecutive powers of 2, so the q-binomial theorem gives each coefficient from the one before it,
 * in linear time: c[k] = c[k - 1] * 2^(first_root + k - 1) * (1 + 2^(degree - k + 1)) / (1 + 2^k).
 */
static void make_generator(const struct dp_field_tables *field, unsigned degree, uint16_t *coefficients)
{
    const unsigned order = (1U << field->bits) - 1;
    unsigned logarithm = 0;
    for (unsigned k = 1; k <= degree; k++) {
        const unsigned above = field->logarithm[1 ^ field->power[degree - k + 1]];
        const unsigned below = field->logarithm[1 ^ field->power[k]];
        const unsigned ratio = add_logarithms(above, order - below, order);
        logarithm = add_logarithms(logarithm, add_logarithms(ratio, field->first_root + k - 1, order), order);
        coefficients[k - 1] = field->power[logarithm];
    }
}

static void double_row(const struct dp_field_tables *field, uint16_t *restrict twice, const uint16_t *restrict row,
                       size_t width)
{
    const uint16_t top_bit = (uint16_t)(1U << (field->bits - 1)), polynomial = (uint16_t)field->polynomial;
    for (size_t i = 0; i < width; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            twice[i + lane] = (uint16_t)(row[i + lane] << 1 ^ (row[i + lane] & top_bit ? polynomial : 0));
}

static void add_rows(uint16_t *restrict sum, const uint16_t *restrict a, const uint16_t *restrict b, size_t width)
{
    for (size_t i = 0; i < width; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sum[i + lane] = a[i + lane] ^ b[i + lane];
}

static void make_multiples(const struct dp_field_tables *field, unsigned degree, const struct multiples *multiples)
{
    const uint16_t *previous = NULL;
    for (unsigned bit = 0; bit < field->bits; bit++) {
        const unsigned nibble = bit / NIBBLE_BITS, value = 1U << bit % NIBBLE_BITS;
        uint16_t *row = multiple(multiples, nibble, value);
        if (previous)
            double_row(field, row, previous, multiples->width);
        else
            make_generator(field, degree, row);
        for (unsigned low = 1; low < value; low++)
            add_rows(multiple(multiples, nibble, value + low), row, multiple(multiples, nibble, low), multiples->width);
        previous = row;
    }
}

static void subtract_multiple(uint16_t *restrict rest, const struct multiples *multiples, unsigned factor)
{
    const uint16_t *low = multiple(multiples, 0, factor % NIBBLE_VALUES);
    const uint16_t *middle = multiple(multiples, 1, (factor >> NIBBLE_BITS) % NIBBLE_VALUES);
    const uint16_t *high = multiple(multiples, 2, factor >> 2 * NIBBLE_BITS);
    for (size_t i = 0; i < multiples->width; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            rest[i + lane] ^= low[i + lane] ^ middle[i + lane] ^ high[i + lane];
}

bool dp_reed_solomon(enum dp_field field, const uint16_t *data, size_t data_count, uint16_t *check, size_t check_count)
{
    if (check_count == 0)
        return true;
    const struct dp_field_tables *tables = &dp_field_tables[field];
    const size_t width = (check_count + LANES - 1) / LANES * LANES;
    const size_t row_count = MOST_NIBBLES * NIBBLE_VALUES;
    uint16_t *dividend = calloc(data_count + width + row_count * width, sizeof *dividend);
    if (!dividend)
        return false;
    const struct multiples multiples = {dividend + data_count + width, width};
    make_multiples(tables, (unsigned)check_count, &multiples);

    memcpy(dividend, data, data_count * sizeof *data);
    for (size_t i = 0; i < data_count; i++)
        subtract_multiple(dividend + i + 1, &multiples, dividend[i]);
    memcpy(check, dividend + data_count, check_count * sizeof *check);
    free(dividend);
    return true;
}
