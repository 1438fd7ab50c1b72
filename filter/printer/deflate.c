/*
 * A label is nine tenths blank or repeated rows, and a general compressor indexes every byte of it: libdeflate's
 * fastest level takes as long as drawing the label. This one looks in two places only, the byte before and the row
 * above. On labels that is several times faster, and its result is smaller than that of libdeflate's level 9.
 */
#include "printer/deflate.h"

#include "printer/huffman.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

enum {
    SHORTEST_MATCH = 3,
    LONGEST_MATCH = 258,
    WINDOW = 32768,
    END_OF_BLOCK = 256,
    LETTER_CODES = 286,
    DISTANCE_CODES = 30,
    LENGTH_CODES = 19 /* of the code in which the other two are described */
};

/* A symbol of one of the codes, and the plain bits that follow it. One word, as gcc builds a struct in memory. */
typedef uint32_t token;

enum { SYMBOL_BITS = 9, COUNT_BITS = 4 };

static token make_token(unsigned symbol, unsigned extra, unsigned extra_bits)
{
    return (extra << COUNT_BITS | extra_bits) << SYMBOL_BITS | symbol;
}

static unsigned symbol_of(token item)
{
    return item % (1U << SYMBOL_BITS);
}

/* The two alphabets lie end to end. */
struct block {
    token *tokens;
    size_t count;
    uint32_t uses[LETTER_CODES + DISTANCE_CODES];
};

static inline void add_token(struct block *block, token item)
{
    block->tokens[block->count++] = item;
    block->uses[symbol_of(item)]++;
}

/* Lengths and distances are coded alike (3.2.5): the number's size and its first `kept` bits give the symbol. */
static inline token number_token(unsigned first_symbol, size_t number, unsigned kept)
{
    const unsigned value = (unsigned)number, extra_bits = 31 - (unsigned)__builtin_clz(value | 1U << kept) - kept;
    return make_token(first_symbol + (extra_bits << kept) + (value >> extra_bits), value & ((1U << extra_bits) - 1),
                      extra_bits);
}

static inline token length_token(size_t length)
{
    return length == LONGEST_MATCH ? LETTER_CODES - 1 : number_token(END_OF_BLOCK + 1, length - SHORTEST_MATCH, 2);
}

static uint64_t load(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static inline size_t match_length(const uint8_t *at, size_t distance, size_t most)
{
    size_t length = 0;
    for (; length + 8 <= most; length += 8) {
        const uint64_t difference = load(at + length) ^ load(at + length - distance);
        if (difference)
            return length + (size_t)__builtin_ctzll(difference) / 8;
    }
    while (length < most && at[length] == (at - distance)[length])
        length++;
    return length;
}

/* Most of the bytes that begin no match are told by one test. */
static inline bool begins_no_match(const uint8_t *at, size_t row_size)
{
    const uint64_t shortest = (1U << 8 * SHORTEST_MATCH) - 1, here = load(at);
    return ((here ^ load(at - 1)) & shortest) * ((here ^ load(at - row_size)) & shortest) != 0;
}

static void find_matches(const uint8_t *bytes, size_t size, size_t row_size, struct block *restrict block)
{
    const token distances[] = {number_token(LETTER_CODES, 0, 1), number_token(LETTER_CODES, row_size - 1, 1)};
    for (size_t at = 0; at < size;) {
        while (at >= row_size && at + 8 < size && begins_no_match(bytes + at, row_size))
            add_token(block, bytes[at++]);
        const size_t most = size - at < LONGEST_MATCH ? size - at : LONGEST_MATCH;
        const size_t run = at > 0 ? match_length(bytes + at, 1, most) : 0;
        const size_t above = at >= row_size && row_size <= WINDOW ? match_length(bytes + at, row_size, most) : 0;
        const size_t length = above > run ? above : run;
        if (length >= SHORTEST_MATCH) {
            add_token(block, length_token(length));
            add_token(block, distances[above > run]);
            at += length;
        } else {
            add_token(block, bytes[at++]);
        }
    }
    add_token(block, END_OF_BLOCK);
}

struct bit_writer {
    uint8_t *next;
    uint64_t bits;
    unsigned count;
};

/* Writes eight bytes, of which it keeps the full ones. */
static void put_bits(struct bit_writer *writer, uint64_t bits, unsigned count)
{
    writer->bits |= bits << writer->count;
    writer->count += count;
    const uint64_t word = htole64(writer->bits);
    memcpy(writer->next, &word, sizeof word);
    writer->next += writer->count / 8;
    writer->bits >>= writer->count & ~7U;
    writer->count &= 7;
}

static void put_tokens(struct bit_writer *writer, const struct block *block, const struct huffman_code *codes)
{
    struct bit_writer local = *writer; /* in registers */
    for (size_t i = 0; i < block->count; i++) {
        const token item = block->tokens[i];
        const struct huffman_code code = codes[symbol_of(item)];
        const unsigned extra = item >> (SYMBOL_BITS + COUNT_BITS),
                       extra_bits = (item >> SYMBOL_BITS) % (1U << COUNT_BITS);
        put_bits(&local, code.bits | (uint64_t)extra << code.length, code.length + extra_bits);
    }
    *writer = local;
}

/* The header of a block with codes of its own (3.2.7). */
static void put_codes(struct bit_writer *writer, const struct huffman_code *codes)
{
    static const uint8_t order[LENGTH_CODES] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    token tokens[LETTER_CODES + DISTANCE_CODES];
    struct block lengths = {.tokens = tokens};
    for (unsigned i = 0, zeros; i < COUNT(tokens); i += zeros < 3 ? 1 : zeros) {
        for (zeros = 0; zeros < 138 && i + zeros < COUNT(tokens) && !codes[i + zeros].length;)
            zeros++;
        if (zeros < 3)
            add_token(&lengths, codes[i].length);
        else if (zeros < 11)
            add_token(&lengths, make_token(17, zeros - 3, 3));
        else
            add_token(&lengths, make_token(18, zeros - 11, 7));
    }
    struct huffman_code length_codes[LENGTH_CODES];
    huffman_build(lengths.uses, LENGTH_CODES, 7, length_codes);
    put_bits(writer, 1 | 2 << 1, 3); /* the last block, with dynamic codes */
    put_bits(writer, (LETTER_CODES - 257) | (DISTANCE_CODES - 1) << 5 | (LENGTH_CODES - 4) << 10, 14);
    for (size_t i = 0; i < LENGTH_CODES; i++)
        put_bits(writer, length_codes[order[i]].length, 3);
    put_tokens(writer, &lengths, length_codes);
}

void deflate_bitmap(const uint8_t *bytes, size_t size, size_t row_size, struct buffer *tokens, struct buffer *out)
{
    struct block block = {.tokens = (void *)buffer_reuse(tokens, (size + 1) * sizeof(token))};
    if (!block.tokens) {
        out->failed = true;
        return;
    }
    find_matches(bytes, size, row_size, &block);
    struct huffman_code codes[COUNT(block.uses)];
    huffman_build(block.uses, LETTER_CODES, 15, codes);
    huffman_build(block.uses + LETTER_CODES, DISTANCE_CODES, 15, codes + LETTER_CODES);

    /* No token has over 28 bits. */
    struct bit_writer writer = {.next = buffer_extend(out, 4 * (block.count + COUNT(codes)) + 32)};
    if (!writer.next)
        return;
    put_bits(&writer, 0x9C78, 16); /* deflate with a 32 KiB window */
    put_codes(&writer, codes);
    put_tokens(&writer, &block, codes);
    put_bits(&writer, 0, (8 - writer.count) % 8);
    put_bits(&writer, __builtin_bswap32(libdeflate_adler32(1, bytes, size)), 32);
    out->length = (size_t)(writer.next - out->bytes);
}
