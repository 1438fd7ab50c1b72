/*
 * Each tile sums its gradients with their angles doubled, so that the two edges of a bar agree. In stripes that sum is
 * nearly as long as the gradients' energy; in text, noise and matrix symbols it cancels.
 */
#include "verify/stripes.h"

#include <stdlib.h>

enum { TILE = 12, LEAST_TILES = 3 };

static const double least_coherence = 0.6, least_energy = 6 /* a pixel */,
                    least_agreement = 0.88 /* about 14 degrees */;

struct tile {
    struct point doubled; /* of length 1 */
    bool open;            /* it is striped, and in no area yet */
};

static struct tile measure_tile(const struct image *image, int left, int top)
{
    int xx = 0, yy = 0, xy = 0, count = 0;
    const int width = image->width, right = int_min(left + TILE, width - 1);
    for (int y = int_max(top, 1); y < int_min(top + TILE, image->height - 1); y += 3) {
        const uint8_t *row = image->pixels + (size_t)y * (size_t)width, *above = row - width, *below = row + width;
        for (int x = int_max(left, 1); x < right; x++, count++) { /* Scharr's weights are true to every angle. */
            const int falling = below[x + 1] - above[x - 1], rising = above[x + 1] - below[x - 1];
            const int dx = (3 * (falling + rising) + 10 * (row[x + 1] - row[x - 1])) / 4;
            const int dy = (3 * (falling - rising) + 10 * (below[x] - above[x])) / 4;
            xx += dx * dx;
            yy += dy * dy;
            xy += dx * dy;
        }
    }
    const struct point doubled = {xx - yy, 2.0 * xy};
    const double length = sqrt(point_dot(doubled, doubled)), energy = (double)xx + yy;
    return (struct tile){point_times(doubled, 1 / double_max(length, 1)),
                         length > least_coherence * energy && length > 64 * least_energy * count};
}

/* Gathers the tiles that are joined to members[0] and agree with it. */
static size_t flood(struct tile *tiles, int across, int down, int *members, struct point *sum)
{
    size_t count = 1;
    *sum = tiles[members[0]].doubled;
    tiles[members[0]].open = false;
    for (size_t next = 0; next < count; next++) {
        const int column = members[next] % across, row = members[next] / across;
        const double least = least_agreement * sqrt(point_dot(*sum, *sum));
        const struct point so_far = *sum;
        for (int y = int_max(row - 1, 0); y <= int_min(row + 1, down - 1); y++)
            for (int x = int_max(column - 1, 0); x <= int_min(column + 1, across - 1); x++) {
                struct tile *tile = &tiles[y * across + x];
                if (tile->open && point_dot(tile->doubled, so_far) > least) {
                    tile->open = false;
                    *sum = point_add(*sum, tile->doubled);
                    members[count++] = y * across + x;
                }
            }
    }
    return count;
}

static struct stripes describe(const int *members, size_t count, int across, struct point doubled)
{
    const double angle = atan2(doubled.y, doubled.x) / 2;
    struct stripes stripes = {.across = {cos(angle), sin(angle)}};
    for (size_t i = 0; i < count; i++) {
        const int column = members[i] % across, row = members[i] / across;
        const struct point centre = {(column + 0.5) * TILE, (row + 0.5) * TILE};
        const double x = point_dot(centre, stripes.across), y = point_cross(stripes.across, centre);
        stripes.extent = rect_union(stripes.extent, rect_grown((struct rect){x, y, x, y}, TILE / 2.0, TILE / 2.0));
    }
    return stripes;
}

bool stripes_visit(const struct image *image, stripes_visitor *visit, void *context)
{
    const int across = (image->width + TILE - 1) / TILE, down = (image->height + TILE - 1) / TILE;
    struct tile *tiles = calloc((size_t)across * (size_t)down, sizeof *tiles);
    int *members = calloc((size_t)across * (size_t)down, sizeof *members);
    const bool ok = tiles && members;
    for (int i = 0; ok && i < across * down; i++)
        tiles[i] = measure_tile(image, i % across * TILE, i / across * TILE);
    for (int i = 0; ok && i < across * down; i++) {
        if (!tiles[i].open)
            continue;
        struct point sum;
        members[0] = i;
        const size_t count = flood(tiles, across, down, members, &sum);
        const struct stripes stripes = describe(members, count, across, sum);
        if (count >= LEAST_TILES && rect_width(stripes.extent) > (LEAST_TILES - 0.5) * TILE)
            visit(context, &stripes);
    }
    free(tiles);
    free(members);
    return ok;
}
