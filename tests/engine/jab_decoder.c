/* Written for plainness: floating-point draws, and the matrix reduced in full, row by row. */
#include "jab_decoder.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SIDE = 145, MOST_BITS = 3 * MOST_SIDE * MOST_SIDE, MOST_BLOCK = 2880, ROW_WORDS = MOST_BLOCK / 64 };

struct decoder {
    const uint8_t *modules;
    int rows, columns;
    struct jab_reading *reading;
    const struct jab_symbol_reading *symbol;
    bool fixed[MOST_SIDE][MOST_SIDE];
    const char *fault;
    uint8_t coded[MOST_BITS], payload[MOST_BITS], message[DOTPITCH_JAB_MOST_SYMBOLS * MOST_BITS];
    size_t at;

    size_t n, rank; /* of the matrix in hand */
    unsigned wc, wr;
    uint64_t matrix[MOST_BLOCK][ROW_WORDS];
    size_t exchanged[MOST_BLOCK];
};

static bool require(struct decoder *d, bool condition, const char *fault)
{
    if (!condition && !d->fault)
        d->fault = fault;
    return !d->fault;
}

/* ---- Fixed modules ---- */

static unsigned module(const struct decoder *d, int x, int y)
{
    return x >= 0 && y >= 0 && x < d->columns && y < d->rows ? d->modules[y * d->columns + x] : DOTPITCH_NO_MODULE;
}

static unsigned take_fixed(struct decoder *d, int x, int y)
{
    d->fixed[y][x] = true;
    return module(d, d->symbol->left + x, d->symbol->top + y);
}

static bool in_pattern(int dx, int dy, bool rising)
{
    return rising ? dx * dy <= 0 : dx * dy >= 0;
}

static bool is_pattern(const struct decoder *d, int x, int y, int radius, bool rising, unsigned core, unsigned ring)
{
    for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++) {
            const bool in_ring = abs(dx) <= 1 && abs(dy) <= 1 && (dx || dy);
            if (in_pattern(dx, dy, rising) && module(d, x + dx, y + dy) != (in_ring ? ring : core))
                return false;
        }
    return true;
}

static void take_pattern(struct decoder *d, int x, int y, int radius, bool rising, unsigned core, unsigned ring)
{
    require(d, is_pattern(d, d->symbol->left + x, d->symbol->top + y, radius, rising, core, ring), "a wrong pattern");
    for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++)
            d->fixed[y + dy][x + dx] |= in_pattern(dx, dy, rising);
}

static unsigned yellow(const struct decoder *d)
{
    return d->reading->colors - 2;
}

/* Gives the centres of the patterns along a side and returns their count. */
static int centres(int side, int *list)
{
    /* clang-format off */
    static const char *const inner[32] = {
        "", "", "", "", "", "16", "19", "22", "25", "13 31", "16 38", "19 45", "22 43", "25 36 50", "13 35 57",
        "16 38 55", "19 41 62", "22 37 53 69", "25 37 55 76", "13 32 52 71", "16 37 58 78", "19 35 52 69 85",
        "22 35 54 73 92", "25 35 57 78 99", "13 35 57 79 91", "16 33 51 69 87 98", "19 36 53 71 88 105",
        "22 37 55 73 91 112", "25 35 57 77 97 119", "13 31 48 66 83 101 111", "16 34 52 70 88 106 118",
        "19 37 54 72 90 107 125"};
    /* clang-format on */
    int count = 0;
    list[count++] = 3;
    char *end;
    for (const char *text = inner[(side - 21) / 4]; *text; text = end)
        list[count++] = (int)strtol(text, &end, 10);
    list[count++] = side - 4;
    return count;
}

static void take_patterns(struct decoder *d)
{
    int xs[9], ys[9];
    const int nx = centres(d->symbol->width, xs), ny = centres(d->symbol->height, ys);
    const unsigned finders[2][2][2] = {{{0, 3}, {0, yellow(d)}}, {{3, 0}, {yellow(d), 0}}};
    for (int j = 0; j < ny; j++)
        for (int i = 0; i < nx; i++) {
            const unsigned *finder = finders[j > 0][i > 0];
            if (i % (nx - 1) || j % (ny - 1))
                take_pattern(d, xs[i], ys[j], 1, (i + j) % 2, yellow(d), 3);
            else if (d->symbol->host_side < 0)
                take_pattern(d, xs[i], ys[j], 2, j > 0, finder[0], finder[1]);
            else
                take_pattern(d, xs[i], ys[j], 1, j > 0, 3, yellow(d));
        }
}

static unsigned take_path(struct decoder *d, int *n)
{
    const int p = "66666654321"[*n / 4] - '0', q = "12345666666"[*n / 4] - '0', corner = (*n)++ % 4;
    return take_fixed(d, corner % 3 ? d->symbol->width - 1 - p : p, corner / 2 ? d->symbol->height - 1 - q : q);
}

static void expect_path(struct decoder *d, int *n, const char *digits)
{
    for (; *digits; digits++)
        require(d, take_path(d, n) == (unsigned)(*digits - '0'), "a wrong palette or colour count");
}

static unsigned module_bits(const struct decoder *d)
{
    return d->reading->colors / 4 + 1;
}

static void take_metadata(struct decoder *d, struct jab_symbol_reading *primary)
{
    static const uint32_t parities[] = {0x72F24, 0x15E51, 0x10FD3, 0x5753D, 0x2075B, 0x515A9, 0x3F76E,
                                        0x43E05, 0x696AC, 0x66330, 0x7779C, 0x491F6, 0x7F9A3, 0x64A2A,
                                        0x25C4A, 0x5F2C6, 0x78D3C, 0x2BAC0, 0x2F840};
    struct jab_reading *reading = d->reading;
    const bool eight = reading->colors == 8;
    int n = 0;
    reading->default_mode = module(d, primary->left + 6, primary->top + 1) == 5;
    if (!reading->default_mode)
        expect_path(d, &n, eight ? "6306" : "3003");
    expect_path(d, &n, eight ? "555563361111222244447777" : "11112332");
    if (reading->default_mode)
        return;

    uint64_t word = 0;
    for (int i = 0; i < (eight ? 13 : 19); i++)
        word = word << module_bits(d) | take_path(d, &n);
    require(d, !eight || word % 2 == 0, "a stray bit after the metadata");
    word >>= eight;
    uint64_t parity = word >> 19;
    for (int i = 0; i < 19; i++)
        parity ^= parities[i] * (word >> i & 1);
    require(d, parity == 0, "wrong metadata parity");
    require(d, (int)(word >> 14 & 31) * 4 + 21 == primary->width && (int)(word >> 9 & 31) * 4 + 21 == primary->height,
            "metadata for another size");
    primary->wc = 3 + (word >> 6 & 7);
    primary->wr = 4 + (word >> 3 & 7);
    reading->mask = word & 7;
}

static void take_secondary_palette(struct decoder *d)
{
    const char *palette = d->reading->colors == 8 ? "501247" : "10";
    const int w = d->symbol->width, h = d->symbol->height;
    for (int t = 0; palette[t]; t++) {
        const int places[4][2] = {{4, 5 + t}, {w - 6 - t, 4}, {w - 5, h - 6 - t}, {5 + t, h - 5}};
        for (int i = 0; i < 4; i++)
            require(d, take_fixed(d, places[i][0], places[i][1]) == (unsigned)(palette[t] - '0'), "a wrong palette");
    }
}

/* Looks for the first three finder patterns; the fourth is checked later. */
static bool find_primary(struct decoder *d, struct jab_symbol_reading *primary)
{
    for (int top = 0; top < d->rows; top++)
        for (int left = 0; left < d->columns; left++) {
            if (!is_pattern(d, left + 3, top + 3, 2, false, 0, 3))
                continue;
            *primary = (struct jab_symbol_reading){left, top, 21, 21, .wc = 4, .wr = 9, .host_side = -1};
            while (primary->width <= MOST_SIDE &&
                   !is_pattern(d, left + primary->width - 4, top + 3, 2, false, 0, yellow(d)))
                primary->width += 4;
            while (primary->height <= MOST_SIDE && !is_pattern(d, left + 3, top + primary->height - 4, 2, true, 3, 0))
                primary->height += 4;
            if (primary->width <= MOST_SIDE && primary->height <= MOST_SIDE)
                return true;
        }
    return false;
}

/* ---- Error correction ---- */

static size_t draw(uint64_t *seed, size_t m)
{
    *seed = *seed * 6364136223846793005U + 1;
    uint32_t r = (uint32_t)(*seed >> 32);
    r ^= r >> 11;
    r ^= (r << 7) & 0x9D2C5680U;
    r ^= (r << 15) & 0xEFC60000U;
    r ^= r >> 18;
    const float product = (float)r * (float)m;
    return (size_t)(product / 4294967296.0F);
}

static bool entry(const uint64_t *row, size_t column)
{
    return (row[column / 64] >> (column % 64)) & 1;
}

static void swap(size_t *a, size_t *b)
{
    const size_t kept = *a;
    *a = *b;
    *b = kept;
}

static void fill_matrix(struct decoder *d)
{
    size_t permutation[MOST_BLOCK] = {0};
    uint64_t seed = 785465;
    memset(d->matrix, 0, sizeof d->matrix);
    for (size_t band = 0; band < d->wc; band++)
        for (size_t j = 0; j < d->n; j++) {
            size_t source = j;
            if (band == 0) {
                permutation[j] = d->exchanged[j] = j;
            } else {
                swap(&permutation[draw(&seed, d->n - j)], &permutation[d->n - 1 - j]);
                source = permutation[d->n - 1 - j];
            }
            d->matrix[(band * d->n + source) / d->wr][j / 64] |= UINT64_C(1) << (j % 64);
        }
}

static void add_words(uint64_t *restrict sum, const uint64_t *restrict row, size_t first, size_t end)
{
    for (size_t word = first; word < end; word++)
        sum[word] ^= row[word];
}

/* Clearing a pivot's column above it would change no later pivot, so that is left undone. */
static void reduce_matrix(struct decoder *d)
{
    const size_t m = d->n / d->wr * d->wc;
    size_t found[MOST_BLOCK], hole = 0;
    bool pivot[MOST_BLOCK] = {false};
    d->rank = 0;
    for (size_t i = 0; i < m; i++) {
        size_t column = 0;
        while (column < d->n && !entry(d->matrix[i], column))
            column++;
        if (column == d->n)
            continue;
        pivot[found[d->rank++] = column] = true;
        for (size_t below = i + 1; below < m; below++)
            if (entry(d->matrix[below], column))
                add_words(d->matrix[below], d->matrix[i], column / 64, (d->n + 63) / 64);
    }
    for (size_t i = d->rank; i < m + d->rank; i++) {
        const size_t column = i < m ? i : found[i - m];
        if (!pivot[column] || (i >= m && column < m))
            continue;
        while (pivot[hole])
            hole++;
        swap(&d->exchanged[hole++], &d->exchanged[column]);
    }
}

/* Checks a codeword, copies its payload and returns the length of that. */
static size_t read_block(struct decoder *d, const uint8_t *codeword, size_t n, uint8_t *payload)
{
    if (n != d->n || d->wc != d->symbol->wc || d->wr != d->symbol->wr) {
        d->n = n;
        d->wc = d->symbol->wc;
        d->wr = d->symbol->wr;
        fill_matrix(d);
        reduce_matrix(d);
    }
    const size_t m = n / d->wr * d->wc;
    uint64_t vector[ROW_WORDS] = {0};
    for (size_t p = 0; p < n; p++)
        vector[d->exchanged[p] / 64] |= (uint64_t)codeword[p] << (d->exchanged[p] % 64);
    for (size_t i = 0; i < m; i++) {
        uint64_t sum = 0;
        for (size_t word = 0; word < ROW_WORDS; word++)
            sum ^= vector[word] & d->matrix[i][word];
        require(d, !__builtin_parityll(sum), "a failed parity check");
    }
    require(d, !memchr(codeword + d->rank + n - m, 1, m - d->rank), "a codeword that does not end in zeros");
    memcpy(payload, codeword + d->rank, n - m);
    return n - m;
}

/* Returns the number of bits. */
static size_t unmask(struct decoder *d, uint8_t *bits)
{
    size_t count = 0;
    for (int x = 0; x < d->symbol->width; x++)
        for (int y = 0; y < d->symbol->height; y++) {
            const int masks[] = {x + y,
                                 x,
                                 y,
                                 x / 2 + y / 3,
                                 x / 3 + y / 2,
                                 (x + y) / 2 + (x + y) / 3,
                                 (x * x * y) % 7 + (2 * x * x + 2 * y) % 19,
                                 (x * y * y) % 5 + (2 * x + y * y) % 13};
            const unsigned value = module(d, d->symbol->left + x, d->symbol->top + y);
            require(d, value < d->reading->colors, "a module that is missing or of no known colour");
            for (unsigned bit = module_bits(d); !d->fixed[y][x] && bit-- > 0;)
                bits[count++] = (value ^ (unsigned)masks[d->reading->mask]) >> bit & 1;
        }
    return count;
}

/* Returns the length of the payload. */
static size_t read_payload(struct decoder *d)
{
    static size_t origin[MOST_BITS];
    const size_t capacity = unmask(d, d->payload), gross = capacity / d->symbol->wr * d->symbol->wr;
    for (size_t i = gross; i < capacity; i++)
        require(d, d->payload[i] == (i - gross) % 2, "wrong stuffing");
    uint64_t seed = 226759;
    for (size_t i = 0; i < gross; i++)
        origin[i] = i;
    for (size_t m = gross; m > 0; m--)
        swap(&origin[draw(&seed, m)], &origin[m - 1]);
    for (size_t i = 0; i < gross; i++)
        d->coded[origin[i]] = d->payload[i];

    const size_t blocks = gross / 2700 + 1, n = gross / blocks / d->symbol->wr * d->symbol->wr;
    size_t length = 0;
    for (size_t i = 0; i < blocks; i++)
        length += read_block(d, d->coded + i * n, i == blocks - 1 ? gross - i * n : n, d->payload + length);
    return length;
}

/* ---- Cascades ---- */

static unsigned pop(struct decoder *d, size_t *end, unsigned count)
{
    unsigned value = 0;
    while (count-- > 0 && require(d, *end > 0, "a trailer that is cut short"))
        value = 2 * value + d->payload[--*end];
    return value;
}

/* Sides are top, bottom, left and right. */
static void add_docked(struct decoder *d, size_t *end, int side)
{
    struct jab_symbol_reading next = *d->symbol;
    const unsigned own_size = pop(d, end, 1), own_weights = pop(d, end, 1);
    if (own_size)
        *(side < 2 ? &next.height : &next.width) = 21 + 4 * (int)pop(d, end, 5);
    if (own_weights) {
        next.wc = 3 + pop(d, end, 3);
        next.wr = 4 + pop(d, end, 3);
    }
    next.top += side == 0 ? -next.height : side == 1 ? d->symbol->height : 0;
    next.left += side == 2 ? -next.width : side == 3 ? d->symbol->width : 0;
    next.host_side = side ^ 1;
    if (require(d, d->reading->symbol_count < DOTPITCH_JAB_MOST_SYMBOLS, "too many symbols"))
        d->reading->symbols[d->reading->symbol_count++] = next;
}

static void read_one_symbol(struct decoder *d, struct jab_symbol_reading *symbol)
{
    d->symbol = symbol;
    memset(d->fixed, 0, sizeof d->fixed);
    take_patterns(d);
    if (symbol->host_side < 0)
        take_metadata(d, symbol);
    else
        take_secondary_palette(d);
    if (!require(d, symbol->wc < symbol->wr && symbol->wr <= 9, "impossible weights"))
        return;

    size_t end = read_payload(d);
    while (!d->fault && !pop(d, &end, 1))
        continue;
    bool docked[4];
    for (int side = 0; side < 4; side++)
        docked[side] = side != symbol->host_side && pop(d, &end, 1);
    for (int side = 0; side < 4; side++)
        if (docked[side])
            add_docked(d, &end, side);
    memcpy(d->message + d->reading->bits, d->payload, end);
    d->reading->bits += end;
}

/* ---- The message ---- */

static unsigned next_bits(struct decoder *d, unsigned count)
{
    unsigned value = 0;
    while (count-- > 0 && require(d, d->at < d->reading->bits, "a message that is cut short"))
        value = 2 * value + d->message[d->at++];
    return value;
}

static void put(struct decoder *d, unsigned byte)
{
    if (require(d, d->reading->length < sizeof d->reading->bytes, "too long a message"))
        d->reading->bytes[d->reading->length++] = (uint8_t)byte;
}

/* Reads a value of a mode that can be latched. Returns 0 after a character; else a latch, a shift in lower case, or !.
 */
static int read_value(struct decoder *d, int mode)
{
    static const struct {
        unsigned bits;
        const char *characters, *switches, *longer_switches;
    } modes[] = {{5, " ABCDEFGHIJKLMNOPQRSTUVWXYZ", "pLNA", "bm!!"},
                 {5, " abcdefghijklmnopqrstuvwxyz", "puNA", "bmU!"},
                 {4, " 0123456789,.", "pU", "bmuL"},
                 {6, " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz", "", "bmpU"}};
    const size_t m = mode == 'U' ? 0 : mode == 'L' ? 1 : mode == 'N' ? 2 : 3;
    const size_t value = next_bits(d, modes[m].bits), count = strlen(modes[m].characters);
    if (value < count) {
        put(d, (unsigned char)modes[m].characters[value]);
        return 0;
    }
    return modes[m].switches[value - count] ? modes[m].switches[value - count]
                                            : modes[m].longer_switches[next_bits(d, 2)];
}

static void read_shifted(struct decoder *d, int shift)
{
    if (shift == 'u') {
        require(d, read_value(d, 'U') == 0, "a switch after a shift");
    } else if (shift == 'p') {
        put(d, (unsigned char)"\x21\x22\x24\x25\x26\x27\x28\x29\x2C\x2D\x2E\x2F\x3A\x3B\x3F\x40"[next_bits(d, 4)]);
    } else if (shift == 'm') {
        const unsigned value = next_bits(d, 5);
        require(d, value != 19, "the pair that the reference reader turns round");
        put(d, (unsigned char)"\x23\x2A\x2B\x3C\x3D\x3E\x5B\x5C\x5D\x5E\x5F\x60\x7B\x7C\x7D\x7E\x09\x0A\x0D"
                              "?,.:\244\247\304\326\334\337\344\366\374"[value]);
        if (value >= 20 && value <= 22)
            put(d, ' ');
    } else if (require(d, shift == 'b', "a code at which the reference reader stops")) {
        const unsigned short_length = next_bits(d, 4), length = short_length ? short_length : 16 + next_bits(d, 13);
        for (unsigned i = 0; i < length; i++)
            put(d, next_bits(d, 8));
    }
}

static void read_message(struct decoder *d)
{
    for (int mode = 'U'; !d->fault && d->at < d->reading->bits;) {
        const int action = read_value(d, mode);
        if (action >= 'A' && action <= 'Z')
            mode = action;
        else if (action)
            read_shifted(d, action);
    }
}

const char *jab_decode(const uint8_t *modules, size_t rows, size_t columns, struct jab_reading *reading)
{
    struct decoder *d = calloc(1, sizeof *d);
    if (!d)
        return "too little memory";
    d->modules = modules;
    d->rows = (int)rows;
    d->columns = (int)columns;
    d->reading = reading;
    reading->bits = reading->length = 0;
    reading->mask = 7;
    reading->symbol_count = 1;
    reading->colors = 4;
    size_t unread = 0;
    for (size_t i = 0; i < rows * columns; i++) {
        unread += modules[i] != DOTPITCH_NO_MODULE;
        if (modules[i] == 7)
            reading->colors = 8;
    }

    require(d, find_primary(d, &reading->symbols[0]), "no primary symbol");
    for (size_t i = 0; i < reading->symbol_count && !d->fault; i++) {
        read_one_symbol(d, &reading->symbols[i]);
        unread -= (size_t)(reading->symbols[i].width * reading->symbols[i].height);
    }
    require(d, unread == 0, "modules outside every symbol");
    read_message(d);
    const char *fault = d->fault;
    free(d);
    return fault;
}
