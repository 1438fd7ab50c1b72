#include "printer/huffman.h"

#include <stdlib.h>

struct node {
    uint32_t weight;
    uint16_t symbol, parent;
};

static int by_weight(const void *left, const void *right)
{
    const struct node *a = left, *b = right;
    return a->weight != b->weight ? (a->weight < b->weight ? -1 : 1) : a->symbol - b->symbol;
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

static void assign_bits(struct huffman_code *codes, size_t count)
{
    unsigned next[HUFFMAN_LONGEST + 2] = {0};
    for (size_t i = 0; i < count; i++)
        next[codes[i].length + 1] += codes[i].length ? 2 : 0;
    for (size_t length = 2; length <= HUFFMAN_LONGEST; length++)
        next[length] += 2 * next[length - 1];
    for (size_t i = 0; i < count; i++)
        for (unsigned code = next[codes[i].length]++, bit = 0; bit < codes[i].length; bit++, code >>= 1)
            codes[i].bits = (uint16_t)((unsigned)codes[i].bits << 1 | (code & 1));
}

void huffman_build(const uint32_t *uses, size_t count, unsigned longest, struct huffman_code *codes)
{
    struct node nodes[2 * HUFFMAN_MOST_SYMBOLS] = {0};
    uint16_t depths[2 * HUFFMAN_MOST_SYMBOLS] = {0};
    size_t leaves = 0;
    for (size_t i = 0; i < count; i++) {
        codes[i] = (struct huffman_code){0};
        if (uses[i] || i < 2)
            nodes[leaves++] = (struct node){uses[i] ? uses[i] : 1, (uint16_t)i, 0};
    }
    qsort(nodes, leaves, sizeof *nodes, by_weight);
    /* Evening out the weights keeps their order and makes the tree shallower. */
    while (grow_tree(nodes, leaves, depths) > longest)
        for (size_t i = 0; i < leaves; i++)
            nodes[i].weight = nodes[i].weight / 2 + 1;
    for (size_t i = 0; i < leaves; i++)
        codes[nodes[i].symbol].length = (uint8_t)depths[i];
    assign_bits(codes, count);
}
