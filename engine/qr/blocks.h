/* Error correction, the same in QR Code, Micro QR and rMQR. */
#ifndef DP_QR_BLOCKS_H
#define DP_QR_BLOCKS_H

#include "qr.h"

/*
 * 7.5.2 and 7.6: the data is cut into blocks, the last of which are one longer, each gets its check words, and a word
 * is taken from each in turn. Returns false if memory is short.
 */
bool dp_qr_interleave(const uint8_t *data, struct dp_qr_blocks blocks, uint8_t *words);

#endif
