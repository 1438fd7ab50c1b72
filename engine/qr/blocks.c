#include "blocks.h"

#include "reed_solomon.h"

bool dp_qr_interleave(const uint8_t *data, struct dp_qr_blocks blocks, uint8_t *words)
{
    enum { MOST_BLOCK_WORDS = 255 };
    const size_t short_length = blocks.data_words / blocks.count;
    const size_t short_blocks = blocks.count - blocks.data_words % blocks.count;
    uint16_t block_words[MOST_BLOCK_WORDS] = {0};
    for (size_t block = 0; block < blocks.count; block++) {
        const size_t length = short_length + (block >= short_blocks);
        for (size_t i = 0; i < length; i++) {
            block_words[i] = *data;
            words[i * blocks.count + block - (i == short_length ? short_blocks : 0)] = *data++;
        }
        if (!dp_reed_solomon(DP_GF256_QR, block_words, length, block_words + length, blocks.check_words))
            return false;
        for (size_t i = 0; i < blocks.check_words; i++)
            words[blocks.data_words + i * blocks.count + block] = (uint8_t)block_words[length + i];
    }
    return true;
}
