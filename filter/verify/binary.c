/*
 * A tile's threshold lies between the darkest and the lightest pixel of the tiles around it. Where those differ by no
 * more than the noise, the tile takes the threshold of the nearest one that has contrast.
 */
#include "verify/binary.h"

#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_CONTRAST = 10, REACH = 1 /* in tiles */, FAR = UINT16_MAX - 1 };

struct tile {
    uint8_t darkest, lightest;
    uint16_t distance; /* to a tile with contrast */
};

struct tiles {
    struct tile *items;
    int across, down;
};

/* Whole rows are compared first, which compilers do many pixels at a time. */
static void measure_tiles(const struct image *image, const struct tiles *tiles)
{
    enum { LANES = 2 * BINARY_TILE };
    for (int top = 0; top < image->height; top += BINARY_TILE)
        for (int left = 0; left < image->width; left += LANES) {
            const int count = int_min(LANES, image->width - left);
            uint8_t darkest[LANES], lightest[LANES] = {0}, rest[LANES] = {0};
            memset(darkest, 255, sizeof darkest);
            for (int y = top; y < int_min(top + BINARY_TILE, image->height); y++) {
                const uint8_t *pixels = image->pixels + (size_t)y * (size_t)image->width + left;
                const uint8_t *row = count == LANES ? pixels : memcpy(rest, pixels, (size_t)count);
                for (int i = 0; i < LANES; i++) {
                    darkest[i] = row[i] < darkest[i] ? row[i] : darkest[i];
                    lightest[i] = row[i] > lightest[i] ? row[i] : lightest[i];
                }
            }
            for (int i = 0; i < count; i++) {
                struct tile *tile = &tiles->items[top / BINARY_TILE * tiles->across + (left + i) / BINARY_TILE];
                tile->darkest = i % BINARY_TILE && tile->darkest < darkest[i] ? tile->darkest : darkest[i];
                tile->lightest = tile->lightest > lightest[i] ? tile->lightest : lightest[i];
            }
        }
}

/* The calmer tiles show the noise. A tightly cropped symbol has none, so the liveliest tile sets a limit. */
static int estimate_noise(const struct tiles *tiles)
{
    int counts[256] = {0}, widest = 0, calm = 0;
    for (int i = 0; i < tiles->across * tiles->down; i++) {
        const int range = tiles->items[i].lightest - tiles->items[i].darkest;
        counts[range]++;
        widest = int_max(widest, range);
    }
    for (int sum = counts[0]; 4 * sum < tiles->across * tiles->down;)
        sum += counts[++calm];
    return int_max(LEAST_CONTRAST, int_min(9 * calm / 4, widest / 2));
}

static void set_thresholds(struct binary *binary, const struct tiles *tiles, double level)
{
    for (int y = 0; y < tiles->down; y++)
        for (int x = 0; x < tiles->across; x++) {
            int darkest = 255, lightest = 0;
            for (int j = int_max(y - REACH, 0); j <= int_min(y + REACH, tiles->down - 1); j++)
                for (int i = int_max(x - REACH, 0); i <= int_min(x + REACH, tiles->across - 1); i++) {
                    darkest = int_min(darkest, tiles->items[j * tiles->across + i].darkest);
                    lightest = int_max(lightest, tiles->items[j * tiles->across + i].lightest);
                }
            const bool flat = lightest - darkest <= binary->noise;
            tiles->items[y * tiles->across + x].distance = flat ? FAR : 0;
            binary->thresholds[y * tiles->across + x] =
                flat ? 0 : (uint8_t)(darkest + 1 + level * (lightest - darkest));
        }
}

static void inherit(struct binary *binary, const struct tiles *tiles, int to, int from)
{
    if (tiles->items[from].distance + 1 < tiles->items[to].distance) {
        tiles->items[to].distance = (uint16_t)(tiles->items[from].distance + 1);
        binary->thresholds[to] = binary->thresholds[from];
    }
}

static void fill_flat_tiles(struct binary *binary, const struct tiles *tiles)
{
    const int count = tiles->across * tiles->down;
    for (int i = 1; i < count; i++) {
        if (i % tiles->across)
            inherit(binary, tiles, i, i - 1);
        if (i >= tiles->across)
            inherit(binary, tiles, i, i - tiles->across);
    }
    for (int i = count - 1; i > 0; i--) {
        if (i % tiles->across)
            inherit(binary, tiles, i - 1, i);
        if (i >= tiles->across)
            inherit(binary, tiles, i - tiles->across, i);
    }
}

static bool add_row(struct binary *binary, const struct tiles *tiles, int y)
{
    const int width = binary->image->width, first_tile = y / BINARY_TILE * tiles->across;
    int32_t *starts =
        array_reserve(binary->starts, &binary->start_capacity, binary->start_count + (size_t)width + 3, sizeof *starts);
    if (!starts)
        return false;
    binary->starts = starts;
    const uint8_t *row = binary->image->pixels + (size_t)y * (size_t)width;
    int32_t *next = starts + binary->start_count;
    *next++ = 0;
    bool dark = false;
    for (int left = 0, i = first_tile; left < width; left += BINARY_TILE, i++) {
        const uint8_t threshold = binary->thresholds[i];
        if (dark ? tiles->items[i].lightest < threshold : tiles->items[i].darkest >= threshold)
            continue;
        for (int x = left; x < int_min(left + BINARY_TILE, width); x++) {
            *next = x;
            next += (row[x] < threshold) != dark;
            dark = row[x] < threshold;
        }
    }
    *next++ = width;
    binary->rows[y + 1] = binary->start_count = (size_t)(next - starts);
    return true;
}

bool binary_make(struct binary *binary, const struct image *image, double level)
{
    struct tiles tiles = {NULL, (image->width + BINARY_TILE - 1) / BINARY_TILE,
                          (image->height + BINARY_TILE - 1) / BINARY_TILE};
    const size_t count = (size_t)tiles.across * (size_t)tiles.down;
    free(binary->thresholds);
    free(binary->rows);
    binary->image = image;
    binary->tiles_across = tiles.across;
    binary->thresholds = calloc(count, 1);
    binary->rows = calloc((size_t)image->height + 1, sizeof *binary->rows);
    binary->start_count = 0;
    tiles.items = calloc(count, sizeof *tiles.items);
    bool ok = binary->thresholds && binary->rows && tiles.items;
    if (ok) {
        measure_tiles(image, &tiles);
        binary->noise = estimate_noise(&tiles);
        set_thresholds(binary, &tiles, level);
        fill_flat_tiles(binary, &tiles);
    }
    for (int y = 0; ok && y < image->height; y++)
        ok = add_row(binary, &tiles, y);
    free(tiles.items);
    return ok;
}

void binary_free(struct binary *binary)
{
    free(binary->thresholds);
    free(binary->starts);
    free(binary->rows);
    *binary = (struct binary){0};
}
