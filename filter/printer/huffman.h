/* Huffman codes in the form that deflate has them (RFC 1951, 3.2.2). */
#ifndef PRINTER_HUFFMAN_H
#define PRINTER_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

enum { HUFFMAN_MOST_SYMBOLS = 286, HUFFMAN_LONGEST = 15 };

struct huffman_code {
    uint16_t bits;  /* the first to be sent is the lowest */
    uint8_t length; /* 0 for a symbol that has no code */
};

/* Makes a complete code, of at most `longest` bits, for `count` symbols. Symbols 0 and 1 are always in it. */
void huffman_build(const uint32_t *uses, size_t count, unsigned longest, struct huffman_code *codes);

#endif
