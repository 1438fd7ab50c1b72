/* The modules of a JAB Code: patterns, palettes, metadata and data. */
#include "dotpitch_decode.h"
#include "jab.h"

#include <string.h>

enum {
    CORNERS = 4, /* clockwise from the top left */
    FINDER_MODULES = 17,
    ALIGNMENT_MODULES = 7,
    PART_1_MODULES = 4,
    PART_2_FIELD_BITS = 19,
    MOST_CENTRES = 9
};

/* The palette indices of what is fixed, for one number of colours. */
struct colors {
    uint8_t black, cyan, yellow;
    uint8_t part_1[PART_1_MODULES];
    unsigned palette_count; /* the corner patterns show the other two colours */
    uint8_t primary_palette[6][CORNERS], secondary_palette[6];
    uint8_t rgb[8][3];
};

/* clang-format off */
static const struct colors four_colors = {
    .black = 0, .cyan = 3, .yellow = 2,
    .part_1 = {3, 0, 0, 3},
    .palette_count = 2,
    .primary_palette = {{1, 1, 1, 1}, {2, 3, 3, 2}},
    .secondary_palette = {1, 0},
    .rgb = {{0, 0, 0}, {255, 0, 255}, {255, 255, 0}, {0, 255, 255}},
};

static const struct colors eight_colors = {
    .black = 0, .cyan = 3, .yellow = 6,
    .part_1 = {6, 3, 0, 6},
    .palette_count = 6,
    .primary_palette = {{5, 5, 5, 5}, {6, 3, 3, 6}, {1, 1, 1, 1}, {2, 2, 2, 2}, {4, 4, 4, 4}, {7, 7, 7, 7}},
    .secondary_palette = {5, 0, 1, 2, 4, 7},
    .rgb = {{0, 0, 0}, {0, 0, 255}, {0, 255, 0}, {0, 255, 255},
            {255, 0, 0}, {255, 0, 255}, {255, 255, 0}, {255, 255, 255}},
};

/* Where patterns are centred along a side, by side version. Each list ends with a zero. */
static const uint8_t centres[DP_JAB_MOST_VERSION][MOST_CENTRES + 1] = {
    {3, 17}, {3, 21}, {3, 25}, {3, 29}, {3, 33}, {3, 16, 37}, {3, 19, 41}, {3, 22, 45}, {3, 25, 49}, {3, 13, 31, 53},
    {3, 16, 38, 57}, {3, 19, 45, 61}, {3, 22, 43, 65}, {3, 25, 36, 50, 69}, {3, 13, 35, 57, 73}, {3, 16, 38, 55, 77},
    {3, 19, 41, 62, 81}, {3, 22, 37, 53, 69, 85}, {3, 25, 37, 55, 76, 89}, {3, 13, 32, 52, 71, 93},
    {3, 16, 37, 58, 78, 97}, {3, 19, 35, 52, 69, 85, 101}, {3, 22, 35, 54, 73, 92, 105}, {3, 25, 35, 57, 78, 99, 109},
    {3, 13, 35, 57, 79, 91, 113}, {3, 16, 33, 51, 69, 87, 98, 117}, {3, 19, 36, 53, 71, 88, 105, 121},
    {3, 22, 37, 55, 73, 91, 112, 125}, {3, 25, 35, 57, 77, 97, 119, 129}, {3, 13, 31, 48, 66, 83, 101, 111, 133},
    {3, 16, 34, 52, 70, 88, 106, 118, 137}, {3, 19, 37, 54, 72, 90, 107, 125, 141},
};
/* clang-format on */

static const struct colors *colors_of(const struct dp_jab_plan *plan)
{
    return plan->colors == 8 ? &eight_colors : &four_colors;
}

static size_t centre_count(unsigned version)
{
    return strlen((const char *)centres[version - 1]);
}

static unsigned part_2_modules(const struct dp_jab_plan *plan)
{
    return (2 * PART_2_FIELD_BITS + dp_jab_module_bits(plan) - 1) / dp_jab_module_bits(plan);
}

size_t dp_jab_capacity(const struct dp_jab_plan *plan, size_t index)
{
    const struct dp_jab_symbol *symbol = &plan->symbols[index];
    size_t fixed = ALIGNMENT_MODULES * centre_count(symbol->version_x) * centre_count(symbol->version_y) +
                   CORNERS * colors_of(plan)->palette_count;
    if (index == 0)
        fixed += CORNERS * (FINDER_MODULES - ALIGNMENT_MODULES);
    if (index == 0 && plan->metadata)
        fixed += PART_1_MODULES + part_2_modules(plan);
    const size_t modules = dp_jab_side_length(symbol->version_x) * dp_jab_side_length(symbol->version_y);
    return (modules - fixed) * dp_jab_module_bits(plan);
}

/* ---- Places ---- */

struct point {
    int x, y;
};

/* The width of the grid's columns before `cell_x`, and the height of its rows before `cell_y`. */
static struct point extent_before(const struct dp_jab_plan *plan, int cell_x, int cell_y)
{
    unsigned widths[2 * DP_JAB_REACH + 1] = {0}, heights[2 * DP_JAB_REACH + 1] = {0};
    for (const struct dp_jab_symbol *symbol = plan->symbols; symbol < plan->symbols + plan->count; symbol++) {
        widths[DP_JAB_REACH + symbol->cell_x] = dp_jab_side_length(symbol->version_x);
        heights[DP_JAB_REACH + symbol->cell_y] = dp_jab_side_length(symbol->version_y);
    }
    struct point extent = {0, 0};
    for (int cell = -DP_JAB_REACH; cell <= DP_JAB_REACH; cell++) {
        extent.x += cell < cell_x ? (int)widths[DP_JAB_REACH + cell] : 0;
        extent.y += cell < cell_y ? (int)heights[DP_JAB_REACH + cell] : 0;
    }
    return extent;
}

struct dp_jab_area dp_jab_area(const struct dp_jab_plan *plan, size_t index, const struct dotpitch_symbol *code)
{
    const struct dp_jab_symbol *symbol = &plan->symbols[index];
    const struct point corner = extent_before(plan, symbol->cell_x, symbol->cell_y);
    const int stride = (int)code->columns;
    return (struct dp_jab_area){code->modules + corner.y * stride + corner.x,
                                (int)dp_jab_side_length(symbol->version_x), (int)dp_jab_side_length(symbol->version_y),
                                stride};
}

static uint8_t *module_at(const struct dp_jab_area *area, int x, int y)
{
    return area->origin + y * area->stride + x;
}

/* The module that lies `x` and `y` inward from a corner. */
static uint8_t *from_corner(const struct dp_jab_area *area, unsigned corner, int x, int y)
{
    return module_at(area, corner == 1 || corner == 2 ? area->width - 1 - x : x,
                     corner >= 2 ? area->height - 1 - y : y);
}

/* The primary symbol's metadata and palette lie on a path that bends around each finder, visiting them in turn. */
static uint8_t *on_path(const struct dp_jab_area *area, unsigned place)
{
    const int step = (int)(place / CORNERS);
    return from_corner(area, place % CORNERS, step < 6 ? 6 : 11 - step, step < 6 ? 1 + step : 6);
}

/* ---- Fixed modules ---- */

/* Two opposite quarters of a square of rings: top left and bottom right, or the other two if `rising`. */
static void draw_pattern(const struct dp_jab_area *area, uint8_t *centre, int radius, bool rising, uint8_t core,
                         uint8_t ring)
{
    for (int y = 0; y <= radius; y++)
        for (int x = 0; x <= radius; x++) {
            const int offset = (rising ? -y : y) * area->stride + x;
            centre[offset] = centre[-offset] = (x > y ? x : y) % 2 ? ring : core;
        }
}

static void draw_alignment_patterns(const struct dp_jab_area *area, const struct dp_jab_symbol *symbol,
                                    const struct colors *colors)
{
    const uint8_t *xs = centres[symbol->version_x - 1], *ys = centres[symbol->version_y - 1];
    for (size_t j = 0; ys[j]; j++)
        for (size_t i = 0; xs[i]; i++) {
            const bool corner = (i == 0 || !xs[i + 1]) && (j == 0 || !ys[j + 1]);
            if (!corner)
                draw_pattern(area, module_at(area, xs[i], ys[j]), 1, (i + j) % 2, colors->yellow, colors->cyan);
        }
}

static void draw_primary(const struct dp_jab_area *area, const struct colors *colors, bool metadata)
{
    const uint8_t cores[CORNERS] = {colors->black, colors->black, colors->yellow, colors->cyan};
    const uint8_t rings[CORNERS] = {colors->cyan, colors->yellow, colors->black, colors->black};
    unsigned place = 0;
    for (; metadata && place < PART_1_MODULES; place++)
        *on_path(area, place) = colors->part_1[place];
    for (unsigned corner = 0; corner < CORNERS; corner++) {
        draw_pattern(area, from_corner(area, corner, 3, 3), 2, corner >= 2, cores[corner], rings[corner]);
        for (unsigned i = 0; i < colors->palette_count; i++)
            *on_path(area, place + CORNERS * i + corner) = colors->primary_palette[i][corner];
    }
}

static void draw_secondary(const struct dp_jab_area *area, const struct colors *colors)
{
    for (unsigned corner = 0; corner < CORNERS; corner++) {
        draw_pattern(area, from_corner(area, corner, 3, 3), 1, corner >= 2, colors->cyan, colors->yellow);
        for (int i = 0; i < (int)colors->palette_count; i++)
            *from_corner(area, corner, corner % 2 ? 5 + i : 4, corner % 2 ? 4 : 5 + i) = colors->secondary_palette[i];
    }
}

/* Part II of the metadata: parity, then the size, the weights and the mask. */
static uint64_t part_2_bits(const struct dp_jab_plan *plan, unsigned mask)
{
    static const uint32_t parity_of_bit[PART_2_FIELD_BITS] = {
        0x2F840, 0x2BAC0, 0x78D3C, 0x5F2C6, 0x25C4A, 0x64A2A, 0x7F9A3, 0x491F6, 0x7779C, 0x66330,
        0x696AC, 0x43E05, 0x3F76E, 0x515A9, 0x2075B, 0x5753D, 0x10FD3, 0x15E51, 0x72F24};
    const struct dp_jab_symbol *primary = &plan->symbols[0];
    const uint32_t fields = (primary->version_x - 1) << 14 | (primary->version_y - 1) << 9 |
                            dp_jab_weights_field(primary->weights) << 3 | mask;
    uint32_t parity = 0;
    for (unsigned i = 0; i < PART_2_FIELD_BITS; i++)
        if (fields >> (PART_2_FIELD_BITS - 1 - i) & 1)
            parity ^= parity_of_bit[i];
    const unsigned padding = part_2_modules(plan) * dp_jab_module_bits(plan) - 2 * PART_2_FIELD_BITS;
    return ((uint64_t)parity << PART_2_FIELD_BITS | fields) << padding;
}

/* The modules of part II, counted from its end. */
static uint8_t *part_2_module(const struct dp_jab_plan *plan, const struct dp_jab_area *area, unsigned i)
{
    return on_path(area, PART_1_MODULES + CORNERS * colors_of(plan)->palette_count + part_2_modules(plan) - 1 - i);
}

void dp_jab_draw_metadata_in(const struct dp_jab_plan *plan, unsigned mask, struct dp_jab_area primary)
{
    uint64_t bits = part_2_bits(plan, mask);
    for (unsigned i = 0; i < part_2_modules(plan); i++, bits /= plan->colors)
        *part_2_module(plan, &primary, i) = (uint8_t)(bits % plan->colors);
}

unsigned dp_jab_metadata_errors(const struct dp_jab_plan *plan, unsigned mask, struct dp_jab_area primary)
{
    uint64_t bits = part_2_bits(plan, mask);
    unsigned wrong = 0;
    for (unsigned i = 0; i < part_2_modules(plan); i++, bits /= plan->colors)
        wrong += *part_2_module(plan, &primary, i) != bits % plan->colors;
    return wrong;
}

void dp_jab_draw_metadata(const struct dp_jab_plan *plan, unsigned mask, struct dotpitch_symbol *code)
{
    if (plan->metadata)
        dp_jab_draw_metadata_in(plan, mask, dp_jab_area(plan, 0, code));
}

/* ---- The whole code ---- */

void dp_jab_draw_fixed(const struct dp_jab_plan *plan, size_t index, struct dp_jab_area area)
{
    for (int y = 0; y < area.height; y++)
        memset(module_at(&area, 0, y), DP_JAB_UNMASKED, (size_t)area.width);
    draw_alignment_patterns(&area, &plan->symbols[index], colors_of(plan));
    if (index == 0) {
        draw_primary(&area, colors_of(plan), plan->metadata);
        for (unsigned i = 0; plan->metadata && i < part_2_modules(plan); i++)
            *part_2_module(plan, &area, i) = DOTPITCH_UNKNOWN_MODULE;
    } else {
        draw_secondary(&area, colors_of(plan));
    }
}

/* The bits go column by column into the modules that nothing else has taken. */
void dp_jab_draw_data(struct dp_jab_area area, const uint8_t *bits, unsigned module_bits)
{
    for (int x = 0; x < area.width; x++)
        for (int y = 0; y < area.height; y++) {
            uint8_t *module = module_at(&area, x, y);
            if (*module != DP_JAB_UNMASKED)
                continue;
            unsigned value = 0;
            for (unsigned i = 0; i < module_bits; i++)
                value = value << 1 | *bits++;
            *module |= (uint8_t)value;
        }
}

struct dotpitch_symbol *dp_jab_draw_patterns(const struct dp_jab_plan *plan)
{
    const struct point size = extent_before(plan, DP_JAB_REACH + 1, DP_JAB_REACH + 1);
    struct dotpitch_symbol *code = dp_symbol_new(DOTPITCH_JAB, (size_t)size.y, (size_t)size.x);
    if (!code)
        return NULL;
    code->colors = plan->colors;
    memcpy(code->palette, colors_of(plan)->rgb, sizeof code->palette);
    memset(code->modules, DOTPITCH_NO_MODULE, code->rows * code->columns);

    for (size_t i = 0; i < plan->count; i++)
        dp_jab_draw_fixed(plan, i, dp_jab_area(plan, i, code));
    dp_jab_draw_metadata(plan, DP_JAB_DEFAULT_MASK, code);
    return code;
}
