/* Where the modules of a two-dimensional symbol lie in an image. The top left module's centre is at 0.5, 0.5. */
#ifndef VERIFY_LATTICE_H
#define VERIFY_LATTICE_H

#include "verify/image.h"
#include "verify/plane.h"

enum { MOST_NODES = 17, MOST_SEEDS = 4 };

struct lattice {
    int columns, rows;
    struct perspective map;
    /* Curved paper moves the modules from their places on a plane. This is known at evenly spaced nodes. */
    bool bent;
    struct {
        float x, y;
    } bends[MOST_NODES][MOST_NODES];
};

/* The modules at which a lattice is known to be right. */
struct seeds {
    int count;
    struct box boxes[MOST_SEEDS];
};

enum lattice_freedom { FIT_AFFINE, FIT_PERSPECTIVE, FIT_BENT, FIT_BENT_UNTILTED };

struct point lattice_point(const struct lattice *lattice, double x, double y);
struct quad lattice_quad(const struct lattice *lattice, struct rect modules);

static inline struct quad lattice_outline(const struct lattice *lattice)
{
    return lattice_quad(lattice, (struct rect){0, 0, lattice->columns, lattice->rows});
}

/* The mean pixels from module to module, along the rows and down the columns. */
struct point lattice_pitch(const struct lattice *lattice);

/* The same places in an image that is `factor` times as large. */
void lattice_scale(struct lattice *lattice, double factor);

/* For a symbol that the lattice shows mirrored, if it is, and then turned clockwise. */
struct lattice lattice_upright(const struct lattice *lattice, unsigned quarter_turns, bool mirrored);

/* Bends it so that the middle of each side, clockwise from the top, lies so many modules further in. */
void lattice_bow(struct lattice *lattice, const double bows[4]);

/* Moves the lattice onto the edges between the seeds' modules. Both return false if memory is short. */
bool lattice_fit(struct lattice *lattice, const struct image *image, const struct seeds *seeds,
                 enum lattice_freedom freedom, int rounds);

/* Fits ever more modules around the seeds, until it has them all. */
bool lattice_grow(struct lattice *lattice, const struct image *image, struct seeds seeds, enum lattice_freedom freedom);

static inline struct seeds lattice_all(const struct lattice *lattice)
{
    return (struct seeds){1, {{0, 0, lattice->columns, lattice->rows}}};
}

#endif
