#include "label/crop_sketch.h"

#include <stdlib.h>

enum {
    INK = 232,    /* a line of a quarter point is darker than this */
    BAND = 3,     /* rows that are taken together, and the gap that does not part two blocks */
    CUT_LINE = 16 /* its greatest thickness, with scissors or a caption */
};

enum texture { TEXTURE_OTHER, TEXTURE_BARS_ALONG_X, TEXTURE_BARS_ALONG_Y, TEXTURE_MODULES };

static int grey_at(const struct sketch *sketch, int x, int y)
{
    return sketch->canvas.pixels[y * sketch->canvas.width + x];
}

static bool has_ink(const struct sketch *sketch, struct box box)
{
    if (box_height(box) == 1 && canvas_run_is_white(&sketch->canvas, box.x0, box.y0, box_width(box)))
        return false;
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++)
            if (grey_at(sketch, x, y) < INK)
                return true;
    return false;
}

struct box sketch_ink(const struct sketch *sketch, struct box b)
{
    b = box_intersect(b, canvas_box(&sketch->canvas));
    while (!box_is_empty(b) && !has_ink(sketch, (struct box){b.x0, b.y0, b.x1, b.y0 + 1}))
        b.y0++;
    while (!box_is_empty(b) && !has_ink(sketch, (struct box){b.x0, b.y1 - 1, b.x1, b.y1}))
        b.y1--;
    while (!box_is_empty(b) && !has_ink(sketch, (struct box){b.x0, b.y0, b.x0 + 1, b.y1}))
        b.x0++;
    while (!box_is_empty(b) && !has_ink(sketch, (struct box){b.x1 - 1, b.y0, b.x1, b.y1}))
        b.x1--;
    return b;
}

/* Adds a block to the first `*count`, and joins to it those within `gap`. With no room left, any one joins it. */
static void add_block(struct box *blocks, size_t *count, struct box block, int gap)
{
    for (size_t i = *count; i-- > 0;) {
        const struct box other = blocks[i];
        if (*count == SKETCH_MOST_BLOCKS || (other.y1 + gap > block.y0 && other.y0 - gap < block.y1 &&
                                             other.x1 + gap > block.x0 && other.x0 - gap < block.x1)) {
            block = box_round(rect_union(box_rect(block), box_rect(other)));
            blocks[i] = blocks[--*count];
            i = *count;
        }
    }
    blocks[(*count)++] = block;
}

static void find_blocks(struct sketch *sketch)
{
    const int width = sketch->canvas.width, height = sketch->canvas.height;
    sketch->block_count = 0;
    for (int y = 0; y < height; y += BAND) {
        const int bottom = int_min(y + BAND, height);
        const struct box ink = canvas_ink(&sketch->canvas, (struct box){0, y, width, bottom});
        for (int x = ink.x0; x < ink.x1; x += BAND) {
            const int from = x;
            while (x < width && has_ink(sketch, (struct box){x, y, int_min(x + BAND, width), bottom}))
                x += BAND;
            if (x > from)
                add_block(sketch->blocks, &sketch->block_count, sketch_ink(sketch, (struct box){from, y, x, bottom}),
                          BAND);
        }
    }
}

void sketch_join_blocks(struct sketch *sketch, int gap)
{
    size_t count = 0;
    for (size_t i = 0; i < sketch->block_count; i++) {
        const int width = box_width(sketch->blocks[i]), height = box_height(sketch->blocks[i]);
        const bool cut_line = (height <= CUT_LINE && 5 * width > 4 * sketch->canvas.width) ||
                              (width <= CUT_LINE && 5 * height > 4 * sketch->canvas.height);
        if (!cut_line)
            add_block(sketch->blocks, &count, sketch->blocks[i], gap);
    }
    sketch->block_count = count;
}

bool sketch_is_framed(const struct sketch *sketch, struct box b)
{
    int sides[4] = {0};
    for (int x = b.x0; x < b.x1; x++) {
        sides[0] += has_ink(sketch, (struct box){x, b.y0, x + 1, b.y0 + 2});
        sides[1] += has_ink(sketch, (struct box){x, b.y1 - 2, x + 1, b.y1});
    }
    for (int y = b.y0; y < b.y1; y++) {
        sides[2] += has_ink(sketch, (struct box){b.x0, y, b.x0 + 2, y + 1});
        sides[3] += has_ink(sketch, (struct box){b.x1 - 2, y, b.x1, y + 1});
    }
    return 5 * int_min(sides[0], sides[1]) > 2 * box_width(b) && 5 * int_min(sides[2], sides[3]) > 2 * box_height(b);
}

/* Bars change along one axis alone, and more often than a rule does; modules along both, and cover half the paper. */
static enum texture texture_of(const struct sketch *sketch, int left, int top)
{
    enum { LAST = SKETCH_TILE - 1, PIXELS = LAST * LAST, STEP = 12 };
    bool blank = true;
    for (int y = top + 1; blank && y < top + LAST; y += 3)
        blank = canvas_run_is_white(&sketch->canvas, left, y, SKETCH_TILE);
    if (blank)
        return TEXTURE_OTHER;
    int change_x = 0, change_y = 0, steps_x = 0, steps_y = 0, grey = 0;
    for (int y = top; y < top + LAST; y++)
        for (int x = left; x < left + LAST; x++) {
            const int here = grey_at(sketch, x, y);
            const int dx = abs(grey_at(sketch, x + 1, y) - here), dy = abs(grey_at(sketch, x, y + 1) - here);
            change_x += dx, steps_x += dx > STEP;
            change_y += dy, steps_y += dy > STEP;
            grey += here;
        }
    if (grey > 190 * PIXELS || grey < 60 * PIXELS)
        return TEXTURE_OTHER;
    if (change_x > 6 * change_y && steps_x >= 4 * LAST)
        return TEXTURE_BARS_ALONG_X;
    if (change_y > 6 * change_x && steps_y >= 4 * LAST)
        return TEXTURE_BARS_ALONG_Y;
    return grey < 165 * PIXELS && int_min(change_x, change_y) > 22 * PIXELS ? TEXTURE_MODULES : TEXTURE_OTHER;
}

bool sketch_draw(struct sketch *sketch, const struct page *page, double scale, struct fault *fault)
{
    struct canvas *canvas = &sketch->canvas;
    if (!canvas_reset(canvas, int_min(dots_round(page->width * scale), SKETCH_MOST_SIDE),
                      int_min(dots_round(page->height * scale), SKETCH_MOST_SIDE), 1, fault) ||
        !page->draw(page, transform_scale(scale, scale), PAINT_EXACT, canvas, canvas_box(canvas), fault))
        return false;
    find_blocks(sketch);
    for (int row = 0; row < canvas->height / SKETCH_TILE; row++)
        for (int column = 0; column < canvas->width / SKETCH_TILE; column++)
            sketch->textures[row][column] = (uint8_t)texture_of(sketch, column * SKETCH_TILE, row * SKETCH_TILE);
    return true;
}

/* One tile alone can be part of a large letter. */
static bool is_barcode(const struct sketch *sketch, int column, int row)
{
    const uint8_t texture = sketch->textures[row][column];
    const bool right = sketch->textures[row][column + 1] == texture,
               below = sketch->textures[row + 1][column] == texture;
    if (texture == TEXTURE_BARS_ALONG_X)
        return right && sketch->textures[row][column - 1] == texture;
    if (texture == TEXTURE_BARS_ALONG_Y)
        return below && sketch->textures[row - 1][column] == texture;
    return texture == TEXTURE_MODULES && right && below && sketch->textures[row + 1][column + 1] == texture;
}

struct barcode_tiles sketch_barcodes(const struct sketch *sketch, struct box box)
{
    const int most = SKETCH_MOST_SIDE / SKETCH_TILE - 1;
    struct barcode_tiles tiles = {0};
    for (int row = int_max(box.y0 / SKETCH_TILE, 1); row < int_min(box.y1 / SKETCH_TILE, most); row++)
        for (int column = int_max(box.x0 / SKETCH_TILE, 1); column < int_min(box.x1 / SKETCH_TILE, most); column++)
            if (is_barcode(sketch, column, row)) {
                tiles.count++;
                tiles.centre.x += ((column + 0.5) * SKETCH_TILE - tiles.centre.x) / tiles.count;
                tiles.centre.y += ((row + 0.5) * SKETCH_TILE - tiles.centre.y) / tiles.count;
            }
    return tiles;
}
