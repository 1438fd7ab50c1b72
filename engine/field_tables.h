/* The arithmetic of each Galois field. field_tables.awk writes the tables at build time. */
#ifndef DP_FIELD_TABLES_H
#define DP_FIELD_TABLES_H

#include "reed_solomon.h"

struct dp_field_tables {
    unsigned bits;
    unsigned polynomial;
    unsigned first_root;       /* the logarithm of the generator's first root */
    const uint16_t *power;     /* of 2, for exponents below 2^bits - 1 */
    const uint16_t *logarithm; /* to the base 2, for every value but 0 */
};

/* Indexed by enum dp_field. */
extern const struct dp_field_tables dp_field_tables[];

#endif
