#include "base/contrast.h"

#include <stdlib.h>
#include <string.h>

enum {
    PLAIN_COLOR_EDGE = 96, /* Neighbours that differ this much in one channel are plainly two colours. */
    LOST_GREY_EDGE = 24,   /* Dither patterns of greys that are closer than this look the same. */
    MUCH_STRONGER = 64,    /* A mark stands out against another if it is a quarter of the range darker or lighter. */
    BORDER_PERCENT = 30    /* A sliver has half of its outline on one side; a line that only crosses has far less. */
};

/* What is known of a dot, as bits. */
enum state {
    BLACK_MARK = 1,
    WHITE_MARK = 2,
    MARK = BLACK_MARK | WHITE_MARK,
    VISITED = 4,
    EARLIER_MARK = 8 /* It was a mark in the last call. */
};

struct layer {
    struct contrast *contrast;
    const uint8_t *ground, *marked;
    uint8_t *states, *grey;
    int width, height;
};

static int color_distance(const uint8_t *a, const uint8_t *b)
{
    return int_max(abs(a[0] - b[0]), int_max(abs(a[1] - b[1]), abs(a[2] - b[2])));
}

static int grey_of(const uint8_t *dot)
{
    return color_grey((struct color){dot[0], dot[1], dot[2]});
}

static void outline_lost_edge(const struct canvas *areas, uint8_t *grey, size_t a, size_t b)
{
    const uint8_t *first = areas->pixels + 3 * a, *second = areas->pixels + 3 * b;
    if (color_distance(first, second) < PLAIN_COLOR_EDGE || abs(grey_of(first) - grey_of(second)) >= LOST_GREY_EDGE)
        return;
    grey[a] = grey_of(first) < grey_of(second) ? 0 : 255;
    grey[b] = (uint8_t)~grey[a];
}

bool contrast_begin(struct contrast *contrast, const struct canvas *areas, struct fault *fault)
{
    const size_t width = (size_t)areas->width, count = width * (size_t)areas->height;
    if (!canvas_reset(&contrast->grey, areas->width, areas->height, 1, fault))
        return false;
    if (!buffer_reuse(&contrast->states, count) || !buffer_reuse(&contrast->distances, count))
        return FAIL_MEMORY(fault);
    memset(contrast->states.bytes, 0, count);
    uint8_t *grey = contrast->grey.pixels;
    for (size_t start = 0; start < count; start += width)
        for (size_t at = start; at < start + width; at++) {
            const uint8_t *dot = areas->pixels + 3 * at;
            grey[at] = (uint8_t)grey_of(dot);
            if (at > start && memcmp(dot, dot - 3, 3) != 0)
                outline_lost_edge(areas, grey, at - 1, at);
            if (start > 0 && memcmp(dot, dot - 3 * width, 3) != 0)
                outline_lost_edge(areas, grey, at - width, at);
        }
    return true;
}

void contrast_add_tints(struct contrast *contrast, const struct canvas *ground, const struct canvas *marked)
{
    for (size_t at = 0; at < (size_t)ground->width * (size_t)ground->height; at++) {
        const uint8_t *under = ground->pixels + 3 * at, *over = marked->pixels + 3 * at;
        if (memcmp(under, over, 3) == 0)
            continue;
        const int base = grey_of(under), change = grey_of(over) - base;
        const int step = int_max(abs(change), color_distance(under, over) * 3 / 4);
        const bool lighter = base - step < 0 || (change >= LEAST_CONTRAST && base + step <= 255);
        contrast->grey.pixels[at] = (uint8_t)int_min(lighter ? base + step : base - step, 255);
    }
}

/* A mark that differs from its ground in hue alone is printed black. */
static void find_marks(const struct layer *layer, size_t count, int least_contrast)
{
    for (size_t at = 0; at < count; at++) {
        const uint8_t *ground = layer->ground + 3 * at, *mark = layer->marked + 3 * at;
        layer->states[at] = layer->states[at] & MARK ? EARLIER_MARK : 0;
        if (memcmp(ground, mark, 3) != 0 && color_distance(ground, mark) >= least_contrast)
            layer->states[at] |= grey_of(mark) - grey_of(ground) >= LEAST_CONTRAST ? WHITE_MARK : BLACK_MARK;
    }
}

/* Lists the dots to the left, right, top and bottom that exist, and returns their number. */
static size_t neighbours(const struct layer *layer, size_t at, size_t list[4])
{
    const size_t width = (size_t)layer->width, x = at % width;
    size_t count = 0;
    if (x > 0)
        list[count++] = at - 1;
    if (x + 1 < width)
        list[count++] = at + 1;
    if (at >= width)
        list[count++] = at - width;
    if (at + width < width * (size_t)layer->height)
        list[count++] = at + width;
    return count;
}

/* What lies next to a dot of a mark. */
enum border { SAME_MARK, SAME_AREA, STRONGER_MARK, OTHER, BORDER_KINDS };

static enum border border_between(const struct layer *layer, size_t at, size_t next)
{
    const uint8_t *own = layer->marked + 3 * at, *other = layer->marked + 3 * next;
    if (color_distance(own, other) < LEAST_CONTRAST / 2)
        return layer->states[next] & MARK ? SAME_MARK : SAME_AREA;
    const int darker = grey_of(own) - grey_of(other), sign = layer->states[at] & BLACK_MARK ? 1 : -1;
    return layer->states[next] & layer->states[at] & MARK && sign * darker >= MUCH_STRONGER ? STRONGER_MARK : OTHER;
}

static size_t region_dot(const struct buffer *region, size_t index)
{
    uint32_t at;
    memcpy(&at, region->bytes + index * sizeof at, sizeof at);
    return at;
}

static void visit(const struct layer *layer, size_t at)
{
    layer->states[at] |= VISITED;
    buffer_add(&layer->contrast->region, &(uint32_t){(uint32_t)at}, sizeof(uint32_t));
}

/*
 * Judges the connected dots of one colour around `seed` by what borders on them. A sliver beside an area of its own
 * colour, as word processors draw around a table cell, is part of that area. Paint that mostly borders on stronger
 * marks, such as a barcode's tinted spaces or the shadow of a letter, is their ground.
 */
static void judge_region(const struct layer *layer, size_t seed)
{
    struct buffer *region = &layer->contrast->region;
    size_t borders[BORDER_KINDS] = {0}, list[4];
    region->length = 0;
    visit(layer, seed);
    for (size_t i = 0; i < region->length / sizeof(uint32_t); i++) {
        const size_t at = region_dot(region, i);
        for (size_t k = neighbours(layer, at, list); k-- > 0;) {
            const enum border border = border_between(layer, at, list[k]);
            borders[border]++;
            if (border == SAME_MARK && !(layer->states[list[k]] & VISITED))
                visit(layer, list[k]);
        }
    }
    const size_t most = (borders[SAME_AREA] + borders[STRONGER_MARK] + borders[OTHER]) * BORDER_PERCENT / 100;
    if (borders[SAME_AREA] <= most && borders[STRONGER_MARK] <= most)
        return;
    for (size_t i = 0; i < region->length / sizeof(uint32_t); i++) {
        const size_t at = region_dot(region, i);
        if (borders[SAME_AREA] > most)
            layer->grey[at] = (uint8_t)grey_of(layer->marked + 3 * at);
        else
            layer->grey[at] = layer->states[at] & BLACK_MARK ? 255 : 0;
        layer->states[at] &= (uint8_t)~MARK;
    }
}

static void drop_false_marks(const struct layer *layer, size_t count)
{
    for (size_t at = 0, list[4]; at < count; at++) {
        if (!(layer->states[at] & MARK))
            continue;
        for (size_t k = neighbours(layer, at, list); k-- > 0 && !(layer->states[at] & VISITED);) {
            const enum border border = border_between(layer, at, list[k]);
            if (border == SAME_AREA || border == STRONGER_MARK)
                judge_region(layer, at);
        }
    }
}

static bool needs_halo(const struct layer *layer, size_t at, struct halo halo)
{
    const bool clear = layer->states[at] & BLACK_MARK ? layer->grey[at] == 255 : layer->grey[at] == 0;
    if (clear || color_distance(layer->ground + 3 * at, layer->marked + 3 * at) < halo.least_contrast)
        return false;
    size_t list[4];
    for (size_t k = neighbours(layer, at, list); k-- > 0;)
        if (!(layer->states[list[k]] & MARK))
            return true;
    return false;
}

/* The halo spares what looks more like the mark than like its ground, and other line art that the mark is not on. */
static void draw_halo(const struct layer *layer, size_t from, struct halo halo)
{
    const int x0 = (int)(from % (size_t)layer->width), y0 = (int)(from / (size_t)layer->width);
    const struct box box = box_intersect((struct box){x0 - halo.x, y0 - halo.y, x0 + halo.x + 1, y0 + halo.y + 1},
                                         (struct box){0, 0, layer->width, layer->height});
    const unsigned spared = layer->states[from] & EARLIER_MARK ? MARK : MARK | EARLIER_MARK;
    uint8_t *distances = layer->contrast->distances.bytes;
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++) {
            const size_t at = (size_t)y * (size_t)layer->width + (size_t)x;
            const int distance = abs(x - x0) + abs(y - y0);
            const uint8_t *ground = layer->ground + 3 * at;
            if (distance >= distances[at] || layer->states[at] & spared ||
                color_distance(ground, layer->ground + 3 * from) >= color_distance(ground, layer->marked + 3 * from))
                continue;
            distances[at] = (uint8_t)distance;
            layer->grey[at] = layer->states[from] & BLACK_MARK ? 255 : 0;
        }
}

bool contrast_add_marks(struct contrast *contrast, const struct canvas *ground, const struct canvas *marked,
                        int least_contrast, struct halo halo, struct fault *fault)
{
    const struct layer layer = {
        contrast,      ground->pixels, marked->pixels, contrast->states.bytes, contrast->grey.pixels,
        ground->width, ground->height};
    const size_t count = (size_t)layer.width * (size_t)layer.height;
    find_marks(&layer, count, least_contrast);
    drop_false_marks(&layer, count);
    memset(contrast->distances.bytes, UINT8_MAX, count);
    for (size_t at = 0; at < count; at++)
        if (layer.states[at] & MARK && needs_halo(&layer, at, halo))
            draw_halo(&layer, at, halo);
    for (size_t at = 0; at < count; at++)
        if (layer.states[at] & MARK)
            layer.grey[at] = layer.states[at] & BLACK_MARK ? 0 : 255;
    return !contrast->region.failed || FAIL_MEMORY(fault);
}

/* In a quiet zone, what differs from the ground by this much is a picture or a panel, which must not be wiped out. */
enum { OTHER_PRINT = 80 };

/* The marks of one kind in a box, with the sums of their colours and of their grounds' colours. */
struct tally {
    size_t count, mark[3], ground[3];
};

void contrast_clear_around(struct contrast *contrast, const struct canvas *ground, const struct canvas *marked,
                           struct box core, struct box zone)
{
    core = box_intersect(core, canvas_box(ground));
    zone = box_intersect(zone, canvas_box(ground));
    uint8_t *states = contrast->states.bytes;
    struct tally tallies[MARK + 1] = {{0}};
    for (int y = core.y0; y < core.y1; y++)
        for (int x = core.x0; x < core.x1; x++) {
            struct tally *tally = &tallies[states[(size_t)y * (size_t)ground->width + (size_t)x] & MARK];
            tally->count++;
            for (size_t i = 0; i < 3; i++) {
                tally->mark[i] += canvas_at(marked, x, y)[i];
                tally->ground[i] += canvas_at(ground, x, y)[i];
            }
        }
    /* Many scanners cannot read light on dark, so bars that are dark for a good part of their height print black. */
    const bool black = 6 * tallies[BLACK_MARK].count >= tallies[WHITE_MARK].count;
    const struct tally *most = &tallies[black ? BLACK_MARK : WHITE_MARK];
    /* Most of the pattern is painted over, or has the colour of its ground. */
    if (most->count == 0 || 5 * (tallies[BLACK_MARK].count + tallies[WHITE_MARK].count) < tallies[0].count)
        return;
    /* A pattern across the edge of a panel has two grounds, and the second may look like its ink. */
    const struct tally *others = &tallies[black ? WHITE_MARK : BLACK_MARK];
    const struct tally *second = 50 * others->count > most->count ? others : most;
    uint8_t ink[3], paper[3], second_paper[3];
    for (size_t i = 0; i < 3; i++) {
        ink[i] = (uint8_t)(most->mark[i] / most->count);
        paper[i] = (uint8_t)(most->ground[i] / most->count);
        second_paper[i] = (uint8_t)(second->ground[i] / second->count);
    }
    for (int y = zone.y0; y < zone.y1; y++)
        for (int x = zone.x0; x < zone.x1; x++) {
            const uint8_t *dot = canvas_at(marked, x, y);
            const uint8_t state = states[(size_t)y * (size_t)ground->width + (size_t)x];
            const bool is_mark = state & MARK;
            const bool is_faint =
                !(state & VISITED) && color_distance(dot, canvas_at(ground, x, y)) >= LEAST_CONTRAST / 3;
            const bool in_core = box_contains(core, (struct box){x, y, x + 1, y + 1});
            const int from_paper = int_min(color_distance(dot, paper), color_distance(dot, second_paper));
            if ((is_mark || is_faint) && in_core)
                *canvas_at(&contrast->grey, x, y) = black ? 0 : 255;
            else if (!is_mark && from_paper < 2 * color_distance(dot, ink) && (in_core || from_paper < OTHER_PRINT))
                *canvas_at(&contrast->grey, x, y) = black ? 255 : 0;
        }
}

void contrast_free(struct contrast *contrast)
{
    canvas_free(&contrast->grey);
    buffer_free(&contrast->states);
    buffer_free(&contrast->distances);
    buffer_free(&contrast->region);
}
