/*
 * The dither is ordered, not error diffusion: a dot then depends on its own neighbourhood alone, so a barcode
 * changes nothing around it, shading stays even, and the result compresses well.
 */
#include "label/halftone.h"

#include "base/buffer.h"

#include <endian.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    NEAR_BLACK = 24,
    MIDDLE = 128,
    EDGE_CONTRAST = 96, /* this much between neighbours is the edge of a letter or a bar, not a shade */
    HAIRLINE_GREY = 208 /* a line this dark on white is meant to be seen */
};

/* An 8x8 Bayer matrix. */
static int dither_level(int x, int y)
{
    const int mixed = x ^ y;
    int rank = 0;
    for (int bit = 0; bit < 3; bit++)
        rank = rank << 2 | (mixed >> bit & 1) << 1 | (y >> bit & 1);
    return 4 * rank + 2;
}

/* Beyond the edge, the edge goes on. */
static int grey_at(const struct canvas *canvas, int x, int y)
{
    x = x < 0 ? 0 : x >= canvas->width ? canvas->width - 1 : x;
    y = y < 0 ? 0 : y >= canvas->height ? canvas->height - 1 : y;
    return canvas->pixels[(size_t)y * (size_t)canvas->width + (size_t)x];
}

/* The darkest dot across a thin line on white. */
static bool is_hairline(const struct canvas *canvas, int x, int y, int dx, int dy)
{
    const int grey = grey_at(canvas, x, y);
    return grey <= HAIRLINE_GREY && grey_at(canvas, x - 2 * dx, y - 2 * dy) >= NEAR_WHITE &&
           grey_at(canvas, x + 2 * dx, y + 2 * dy) >= NEAR_WHITE && grey < grey_at(canvas, x - dx, y - dy) &&
           grey <= grey_at(canvas, x + dx, y + dy);
}

static bool is_black(const struct canvas *canvas, enum halftone method, int x, int y)
{
    static const int around[][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-2, 0}, {2, 0}, {0, -2}, {0, 2}};
    const int grey = grey_at(canvas, x, y);
    if (grey >= NEAR_WHITE || grey <= NEAR_BLACK)
        return grey <= NEAR_BLACK;
    if (is_hairline(canvas, x, y, 1, 0) || is_hairline(canvas, x, y, 0, 1))
        return true;
    if (method == HALFTONE_THRESHOLD)
        return grey < MIDDLE;
    if (method == HALFTONE_AUTO) {
        int darkest = grey, lightest = grey;
        for (size_t i = 0; i < COUNT(around); i++) {
            const int other = grey_at(canvas, x + around[i][0], y + around[i][1]);
            darkest = other < darkest ? other : darkest;
            lightest = other > lightest ? other : lightest;
        }
        if (lightest - darkest >= EDGE_CONTRAST)
            return 2 * grey < lightest + darkest;
    }
    return grey < dither_level(x, y);
}

static uint8_t pack_greys(const struct canvas *canvas, enum halftone method, int first, int y)
{
    unsigned byte = 0;
    for (int x = first; x < first + 8; x++)
        byte = byte << 1 | (x < canvas->width && is_black(canvas, method, x, y));
    return (uint8_t)byte;
}

/* Nearly all of a label is pure black and white, which takes a few operations for eight dots. */
static bool pack_pure(const uint8_t *pixels, uint8_t *byte)
{
    uint64_t word;
    memcpy(&word, pixels, sizeof word);
    const uint64_t ink = ~le64toh(word), low_bits = ink & 0x0101010101010101U;
    *byte = (uint8_t)(low_bits * 0x8040201008040201U >> 56);
    return low_bits * 255 == ink;
}

/* The same for a row, sixteen dots at a time. Returns the bytes made: none unless all are pure. */
static int pack_pure_row(const uint8_t *pixels, int width, uint8_t *bits)
{
#ifdef __SSE2__
    const __m128i black = _mm_setzero_si128(), white = _mm_set1_epi8(-1), bit = _mm_set1_epi64x(0x0102040810204080);
    __m128i pure = white;
    int made = 0;
    for (; 8 * made + 16 <= width; made += 2) {
        const __m128i dots = _mm_loadu_si128((const void *)(pixels + 8 * made)), ink = _mm_cmpeq_epi8(dots, black);
        const __m128i sums = _mm_sad_epu8(_mm_and_si128(ink, bit), black);
        bits[made] = (uint8_t)_mm_cvtsi128_si32(sums);
        bits[made + 1] = (uint8_t)_mm_extract_epi16(sums, 4);
        pure = _mm_and_si128(pure, _mm_or_si128(dots, ink));
    }
    return _mm_movemask_epi8(_mm_cmpeq_epi8(pure, white)) == 0xFFFF ? made : 0;
#else
    (void)pixels, (void)width, (void)bits;
    return 0;
#endif
}

/* Returns whether the row was pure, so that an equal row packs the same. */
static bool pack_row(const struct canvas *canvas, enum halftone method, int y, uint8_t *bits)
{
    const uint8_t *pixels = canvas_at(canvas, 0, y);
    const int whole = canvas->width / 8;
    bool pure = true;
    for (int i = pack_pure_row(pixels, canvas->width, bits); i < whole; i++)
        if (!pack_pure(pixels + 8 * i, &bits[i])) {
            bits[i] = pack_greys(canvas, method, 8 * i, y);
            pure = false;
        }
    if (canvas->width % 8) {
        uint8_t rest[8];
        memset(rest, 255, sizeof rest);
        memcpy(rest, pixels + 8 * whole, (size_t)canvas->width % 8);
        if (!pack_pure(rest, &bits[whole])) {
            bits[whole] = pack_greys(canvas, method, 8 * whole, y);
            pure = false;
        }
    }
    return pure;
}

void halftone(const struct canvas *canvas, enum halftone method, uint8_t *bits)
{
    const size_t width = (size_t)canvas->width, row_size = (width + 7) / 8;
    bool pure = false;
    for (int y = 0; y < canvas->height; y++, bits += row_size) {
        if (pure && memcmp(canvas_at(canvas, 0, y), canvas_at(canvas, 0, y - 1), width) == 0)
            memcpy(bits, bits - row_size, row_size);
        else
            pure = pack_row(canvas, method, y, bits);
    }
}
