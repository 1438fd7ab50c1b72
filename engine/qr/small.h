/* What Micro QR and rMQR share: one finder pattern, timing patterns along the edges, and a few masks. */
#ifndef DP_QR_SMALL_H
#define DP_QR_SMALL_H

#include "qr.h"

/* Until dp_small_qr_mask(), a module has the bits DP_QR_DARK and DP_QR_RESERVED. */
void dp_small_qr_reserve(struct dotpitch_symbol *symbol, size_t row, size_t column, bool dark);

/* Draws squares within squares about a centre, as far as the symbol reaches. `rings` is like "110", from inside. */
void dp_small_qr_rings(struct dotpitch_symbol *symbol, size_t row, size_t column, const char *rings);

/* Draws the finder pattern and its separator. */
void dp_small_qr_finder(struct dotpitch_symbol *symbol);

/* A value followed by the `degree` check bits of a BCH code. */
uint32_t dp_small_qr_bch(uint32_t value, uint32_t generator, unsigned degree);

/* Puts `count` bits in the free modules, in strips of two columns that start at the bottom of column `right`. */
void dp_small_qr_place(struct dotpitch_symbol *symbol, size_t right, const uint8_t *bits, size_t count);

/* A module under one of Micro QR's four masks: 0 or 1. rMQR always has mask 1. */
uint8_t dp_small_qr_masked(const struct dotpitch_symbol *symbol, unsigned mask, size_t row, size_t column);

/* Applies the mask to every module, and sets the quiet zone. */
void dp_small_qr_mask(struct dotpitch_symbol *symbol, unsigned mask);

#endif
