#include "printer/huffman.h"

#include <string.h>

struct node {
    uint32_t weight;
    uint16_t symbol, parent;
};

/* A radix sort: for the few hundred symbols of a label, qsort() takes as long as the rest of the compression. */
static void sort_by_weight(struct node *nodes, size_t count, uint32_t all_weights)
{
    struct node sorted[HUFFMAN_MOST_SYMBOLS];
    for (unsigned shift = 0; shift < 32 && all_weights >> shift; shift += 6) {
        uint16_t starts[65] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(nodes[i].weight >> shift & 63) + 1]++;
        for (size_t digit = 1; digit < 64; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++)
            sorted[starts[nodes[i].weight >> shift & 63]++] = nodes[i];
        memcpy(nodes, sorted, count * sizeof *nodes);
    }
}

/* The leaves are in order of weight, and the nodes made from them come out so too. Returns the greatest depth. */
static unsigned grow_tree(struct node *nodes, size_t leaves, uint16_t *depths)
{
    const size_t root = 2 * leaves - 2;
    for (size_t made = leaves, leaf = 0, branch = leaves; made <= root; made++) {
        nodes[made].weight = 0;
        for (int i = 0; i < 2; i++) {
            const size_t lightest =
                leaf < leaves && (branch == made || nodes[leaf].weight <= nodes[branch].weight) ? leaf++ : branch++;
            nodes[lightest].parent = (uint16_t)made;
            nodes[made].weight += nodes[lightest].weight;
        }
    }
    depths[root] = 0;
    for (size_t i = root; i-- > 0;)
        depths[i] = (uint16_t)(depths[nodes[i].parent] + 1);
    return depths[0];
}

static unsigned reverse_16(unsigned bits)
{
    bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
    bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
    bits = (bits & 0x0F0F) << 4 | (bits >> 4 & 0x0F0F);
    return (bits & 0xFF) << 8 | bits >> 8;
}

/* `symbols` are those that have a length, in their order. */
static void assign_bits(struct huffman_code *codes, const uint16_t *symbols, size_t count)
{
    unsigned next[HUFFMAN_LONGEST + 2] = {0};
    for (size_t i = 0; i < count; i++)
        next[codes[symbols[i]].length + 1] += 2;
    for (size_t length = 2; length <= HUFFMAN_LONGEST; length++)
        next[length] += 2 * next[length - 1];
    for (size_t i = 0; i < count; i++) {
        struct huffman_code *code = &codes[symbols[i]];
        code->bits = (uint16_t)(reverse_16(next[code->length]++) >> (16 - code->length));
    }
}

void huffman_build(const uint32_t *uses, size_t count, unsigned longest, struct huffman_code *codes)
{
    uint16_t symbols[HUFFMAN_MOST_SYMBOLS + 1] = {0, 1};
    size_t leaves = 2;
    for (size_t i = 2; i < count; i++) {
        symbols[leaves] = (uint16_t)i;
        leaves += uses[i] > 0;
    }
    struct node nodes[2 * HUFFMAN_MOST_SYMBOLS] = {0};
    uint16_t depths[2 * HUFFMAN_MOST_SYMBOLS] = {0};
    uint32_t all_weights = 0;
    for (size_t i = 0; i < leaves; i++) {
        nodes[i] = (struct node){uses[symbols[i]] ? uses[symbols[i]] : 1, symbols[i], 0};
        all_weights |= nodes[i].weight;
    }
    sort_by_weight(nodes, leaves, all_weights);
    /* Evening out the weights keeps their order and makes the tree shallower. */
    while (grow_tree(nodes, leaves, depths) > longest)
        for (size_t i = 0; i < leaves; i++)
            nodes[i].weight = nodes[i].weight / 2 + 1;
    memset(codes, 0, count * sizeof *codes);
    for (size_t i = 0; i < leaves; i++)
        codes[nodes[i].symbol].length = (uint8_t)depths[i];
    assign_bits(codes, symbols, leaves);
}
