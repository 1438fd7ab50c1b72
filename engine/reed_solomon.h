/* Reed-Solomon check words over the binary fields that the symbologies use. */
#ifndef DP_REED_SOLOMON_H
#define DP_REED_SOLOMON_H

#include "engine.h"

/* Each is named by its size and, where two share a size, its symbology. */
enum dp_field {
    DP_GF16,     /* x^4 + x + 1: Aztec mode message */
    DP_GF64,     /* x^6 + x + 1: Aztec, MaxiCode */
    DP_GF256,    /* x^8 + x^5 + x^3 + x^2 + 1: Aztec, Data Matrix */
    DP_GF256_QR, /* x^8 + x^4 + x^3 + x^2 + 1; the generator's first root is 1, elsewhere it is 2 */
    DP_GF1024,   /* x^10 + x^3 + 1: Aztec */
    DP_GF4096    /* x^12 + x^6 + x^5 + x^3 + 1: Aztec */
};

/*
 * Writes `check_count` check words, highest power first, for `data_count` data words. The two counts
 * together are less than the size of the field. Returns false if memory is short.
 */
bool dp_reed_solomon(enum dp_field field, const uint16_t *data, size_t data_count, uint16_t *check, size_t check_count);

#endif
