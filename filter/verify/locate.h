/* One pass over a scan in search of symbols: what the locators of the symbologies share. */
#ifndef VERIFY_LOCATE_H
#define VERIFY_LOCATE_H

#include "verify/binary.h"
#include "verify/scan.h"
#include "verify/symbols.h"

struct pass {
    const struct scan *scan;
    const struct image *image;
    double scale; /* the scan's pixels to one of the image's */
    const struct binary *binary;
    const struct canvas *colors; /* for JAB Code */
    double color_scale;          /* its pixels to one of the image's */
    struct scanned_symbols *symbols;
    long budget; /* the modules that may still be tried in vain, which bounds the time that a picture takes */
    bool failed; /* memory was short */
};

/* Notes a shortage of memory. */
static inline bool pass_check(struct pass *pass, bool ok)
{
    pass->failed |= !ok;
    return ok;
}

static inline bool pass_is_over(const struct pass *pass)
{
    return pass->failed || pass->budget <= 0;
}

/* Whether a symbol has been read there already. */
static inline bool pass_covers(const struct pass *pass, struct point p)
{
    return symbols_cover(pass->symbols, point_times(p, pass->scale));
}

/* ---- read_grid.c ---- */

/* Ways to tell dark modules from light ones, from the likeliest to succeed. */
enum { GRID_READINGS = 9 };

/* The greys of a lattice's modules, with a ring of the quiet zone. */
struct samples {
    int columns, rows;
    float *centres, *areas, *work;
};

/* Returns false if memory is short. Call samples_free() whatever the result. */
bool samples_take(struct samples *samples, const struct lattice *lattice, const struct image *image);
void samples_to_modules(const struct samples *samples, int way, uint8_t *modules);
void samples_free(struct samples *samples);

/* Grows the lattice from its seeds, decodes it and adds the symbol. `image` is the pass's, or its negative. */
bool read_grid(struct pass *pass, const struct image *image, enum dotpitch_type type, const struct lattice *lattice,
               const struct seeds *seeds);

/* Adds a symbol that was read from a lattice, and takes over the reading. */
bool add_grid_symbol(struct pass *pass, const struct lattice *lattice, bool inverted, struct dotpitch_reading *reading);

/* ---- rings.c ---- */

/* A pattern of concentric squares: a finder of QR Code, or the bullseye of Aztec Code. */
struct rings {
    struct perspective map; /* from modules, with 0, 0 at its centre */
    struct point centre;
    double pitch;
    double likeness; /* up to 1 */
    bool inverted, bullseye;
};

enum { MOST_RINGS = 600 };

size_t find_rings(struct pass *pass, struct rings found[MOST_RINGS]);

/* ---- One for each symbology ---- */

void locate_aztec(struct pass *pass, const struct rings *rings, size_t count);
void locate_qr(struct pass *pass, const struct rings *rings, size_t count);
void locate_datamatrix(struct pass *pass);
void locate_linear(struct pass *pass);

/* The pass's image must be the green channel. */
void locate_jab(struct pass *pass);

#endif
