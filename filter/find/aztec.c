/* Aztec Code (ISO/IEC 24778, 7.1 and 7.2): the mode message around the bullseye gives the size. */
#include "find/grid.h"

#include "reed_solomon.h"

#include <stdlib.h>
#include <string.h>

enum { COMPACT_RING = 5, FULL_RING = 7, CORE = 2 * FULL_RING + 1, REFERENCE_STEP = 16 };

/* The modules around the centre, seen in one of the eight ways that turning and mirroring give. */
struct core {
    bool dark[CORE][CORE];
    int way;
};

static bool core_at(const struct core *core, int x, int y)
{
    x = core->way & 1 ? -x : x;
    y = core->way & 2 ? -y : y;
    return core->way & 4 ? core->dark[FULL_RING + x][FULL_RING + y] : core->dark[FULL_RING + y][FULL_RING + x];
}

static bool has_bullseye(const struct core *core, int ring)
{
    for (int y = 1 - ring; y < ring; y++)
        for (int x = 1 - ring; x < ring; x++)
            if (core_at(core, x, y) != (int_max(abs(x), abs(y)) % 2 == 0))
                return false;
    return true;
}

/* Module `offset` from the middle of a side of the ring; sides and offsets go clockwise from the top. */
static bool ring_at(const struct core *core, int ring, int side, int offset)
{
    const int x[] = {offset, ring, -offset, -ring}, y[] = {-ring, offset, ring, -offset};
    return core_at(core, x[side], y[side]);
}

/* Readers forgive a wrong one, and some encoders depend on that. */
static bool has_orientation_marks(const struct core *core, int ring)
{
    static const bool marks[4][3] = {{1, 1, 1}, {0, 1, 1}, {1, 0, 0}, {0, 0, 0}};
    int wrong = 0;
    for (int side = 0; side < 4; side++)
        wrong += (ring_at(core, ring, (side + 3) % 4, ring - 1) != marks[side][0]) +
                 (ring_at(core, ring, side, -ring) != marks[side][1]) +
                 (ring_at(core, ring, side, 1 - ring) != marks[side][2]);
    return wrong <= 2;
}

static bool check_words_match(const uint16_t *words, size_t data_count, size_t count)
{
    uint16_t check[6];
    return dp_reed_solomon(DP_GF16, words, data_count, check, count - data_count) &&
           memcmp(check, words + data_count, (count - data_count) * sizeof *check) == 0;
}

/* The side that the mode message in `ring` states, or 0 if its check words are wrong. */
static int read_mode_message(const struct core *core, int ring)
{
    uint16_t words[10] = {0};
    size_t bits = 0;
    for (int side = 0; side < 4; side++)
        for (int offset = 2 - ring; offset <= ring - 2; offset++)
            if (offset != 0 || ring == COMPACT_RING) {
                words[bits / 4] = (uint16_t)(words[bits / 4] << 1 | ring_at(core, ring, side, offset));
                bits++;
            }
    if (ring == FULL_RING) {
        const int data_side = 14 + 4 * (1 + (words[0] << 1 | words[1] >> 3));
        return check_words_match(words, 4, 10) ? data_side + 1 + 2 * ((data_side / 2 - 1) / 15) : 0;
    }
    if (check_words_match(words, 2, 7))
        return 11 + 4 * (1 + (words[0] >> 2));
    for (size_t i = 0; i < 7; i++)
        words[i] ^= 0xA; /* a rune has every other bit inverted (Annex A) */
    return check_words_match(words, 2, 7) ? 11 : 0;
}

static int stated_side(struct core *core)
{
    const int ring = has_bullseye(core, FULL_RING) ? FULL_RING : COMPACT_RING;
    int side = 0;
    for (core->way = 0; !side && core->way < 8; core->way++)
        if (has_orientation_marks(core, ring) && has_bullseye(core, ring))
            side = read_mode_message(core, ring);
    return side;
}

/* Whether the four lines at `distance` from the centre alternate, or with `blank` are light between the others. */
static bool has_reference_lines(const struct found_symbol *symbol, int distance, bool blank)
{
    const int centre = symbol->columns / 2;
    for (int side = -1; side <= 1; side += 2)
        for (int i = 0; i < symbol->columns; i++) {
            const int line = centre + side * distance;
            const bool dark = !blank && (i + centre) % 2 == 0, crossing = (i - centre) % REFERENCE_STEP == 0;
            if (!(blank && crossing) &&
                (cell_is_dark(symbol, i, line) != dark || cell_is_dark(symbol, line, i) != dark))
                return false;
        }
    return true;
}

/* One carrier's encoder leaves the outermost lines blank. They hold no data, and readers do without them. */
static bool has_reference_grid(const struct found_symbol *symbol)
{
    const int outermost = symbol->columns / 2 / REFERENCE_STEP * REFERENCE_STEP;
    for (int distance = 0; distance <= outermost; distance += REFERENCE_STEP)
        if (!has_reference_lines(symbol, distance, false) &&
            !(distance > 0 && distance == outermost && has_reference_lines(symbol, distance, true)))
            return false;
    return true;
}

static bool confirm(const struct found_symbol *symbol)
{
    struct core core = {0};
    const int centre = symbol->columns / 2, reach = int_min(centre, FULL_RING);
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++)
            core.dark[FULL_RING + y][FULL_RING + x] = cell_is_dark(symbol, centre + x, centre + y);
    return stated_side(&core) == symbol->columns && (!has_bullseye(&core, FULL_RING) || has_reference_grid(symbol));
}

static void resize(struct grid_axis *axis, int side)
{
    axis->origin -= axis->pitch * (side - axis->modules) / 2;
    axis->modules = side;
}

/* Nothing marks the outline, so the grid grows by steps small enough for its error to stay under half a module. */
static void grow(struct scanner *scanner, const struct view *view, struct grid *grid, int side)
{
    do {
        grid_fit(scanner, view, grid);
        const int next = int_min(side, grid->x.modules * 3 / 2 | 1);
        resize(&grid->x, next);
        resize(&grid->y, next);
    } while (grid->x.modules < side);
}

void find_aztec(struct scanner *scanner, const struct row *row)
{
    static const struct grid_type type = {FOUND_AZTEC, 1, confirm};
    for (size_t i = 1; i + 8 < row->count; i += 2) {
        struct grid grid;
        if (!grid_cross(scanner, row, i, "1111111", &grid) || grid_is_dark(row->view, &grid, 2, 2) ||
            !grid_is_dark(row->view, &grid, 1, 2) || !grid_is_dark(row->view, &grid, 5, 4))
            continue;
        grow(scanner, row->view, &grid, CORE);
        grid_fit(scanner, row->view, &grid);
        struct core core = {0};
        for (int y = 0; y < CORE; y++)
            for (int x = 0; x < CORE; x++)
                core.dark[y][x] = grid_is_dark(row->view, &grid, x, y);
        const int side = stated_side(&core);
        if (side) {
            grow(scanner, row->view, &grid, side);
            grid_read(scanner, row->view, grid, &type);
        }
    }
}
