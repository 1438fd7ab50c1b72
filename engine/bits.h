/* Numbers at any bit position of a byte array, most significant bit first. */
#ifndef DP_BITS_H
#define DP_BITS_H

#include <stddef.h>
#include <stdint.h>

/* The size of an array for `bits` bits. It has slack, since four bytes are read at a time. */
#define DP_BITS_SIZE(bits) ((bits) / 8 + 4)

/* A place in an array whose unwritten bits are zero. */
struct dp_bit_writer {
    uint8_t *bytes;
    size_t at;
};

/* `value` fits in `width` bits, from 0 to 24. */
static inline void dp_put_bits(struct dp_bit_writer *writer, uint32_t value, unsigned width)
{
    uint8_t *bytes = writer->bytes + writer->at / 8;
    const unsigned end = writer->at % 8 + width;
    const uint32_t window = (uint32_t)((uint64_t)value << (32 - end));
    for (unsigned done = 0; done < end; done += 8)
        *bytes++ |= (uint8_t)(window >> (24 - done));
    writer->at += width;
}

/* `width` is from 1 to 24. */
static inline uint32_t dp_get_bits(const uint8_t *bytes, size_t at, unsigned width)
{
    bytes += at / 8;
    const uint32_t window = (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
    return window << at % 8 >> (32 - width);
}

#endif
