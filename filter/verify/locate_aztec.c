/* From a bullseye to an Aztec Code: the core gives the size, and the lattice grows outward from it (14.4 and 14.5). */
#include "decode/decode.h"
#include "verify/locate.h"

/* A square of modules around the bullseye. */
static struct lattice centred(const struct perspective *map, int side)
{
    const struct perspective shift = {{{1, 0, -side / 2.0}, {0, 1, -side / 2.0}, {0, 0, 1}}};
    return (struct lattice){.columns = side, .rows = side, .map = perspective_then(shift, *map)};
}

static struct seeds middle(int side, int modules)
{
    const int first = (side - modules) / 2;
    return (struct seeds){1, {{first, first, first + modules, first + modules}}};
}

/* Fits `modules` of the core across, and tries each size that its mode message seems to give. */
static bool read_from_core(struct pass *pass, const struct image *image, struct perspective *map, int modules)
{
    struct lattice core = centred(map, DP_AZTEC_CORE);
    const struct seeds seeds = middle(DP_AZTEC_CORE, modules);
    if (!pass_check(pass, lattice_fit(&core, image, &seeds, FIT_PERSPECTIVE, 3)))
        return false;
    *map = centred(&core.map, -DP_AZTEC_CORE).map;

    struct samples samples;
    bool read = false;
    int tried = 0;
    pass_check(pass, samples_take(&samples, &core, image));
    for (int way = 0; way < GRID_READINGS && !read && !pass_is_over(pass); way++) {
        uint8_t bits[DP_AZTEC_CORE * DP_AZTEC_CORE];
        samples_to_modules(&samples, way, bits);
        const int side = (int)dp_aztec_width(bits);
        if (side == 0 || side == tried)
            continue;
        tried = side;
        const struct lattice whole = centred(map, side);
        const struct seeds known = middle(side, int_min(side, modules));
        read = read_grid(pass, image, DOTPITCH_AZTEC, &whole, &known);
    }
    samples_free(&samples);
    return read;
}

void locate_aztec(struct pass *pass, const struct rings *rings, size_t count)
{
    for (const struct rings *bullseye = rings; bullseye < rings + count; bullseye++) {
        if (!bullseye->bullseye || pass_covers(pass, bullseye->centre))
            continue;
        const struct image image = image_with_polarity(pass->image, bullseye->inverted);
        struct perspective map = bullseye->map;
        if (!read_from_core(pass, &image, &map, 11)) /* a compact symbol's core, and then a full-range one's */
            read_from_core(pass, &image, &map, DP_AZTEC_CORE);
    }
}
