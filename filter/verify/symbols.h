/* The symbols read in a scan, with their grades. Lengths are the scan's pixels. */
#ifndef VERIFY_SYMBOLS_H
#define VERIFY_SYMBOLS_H

#include "base/buffer.h"
#include "dotpitch_decode.h"
#include "verify/lattice.h"

/* Of equally bad parameters, the first is named as the worst, so causes come before their effects. */
enum parameter {
    PARAMETER_SYMBOL_CONTRAST,
    PARAMETER_MINIMUM_REFLECTANCE,
    PARAMETER_QUIET_ZONE,
    PARAMETER_AXIAL_NONUNIFORMITY,
    PARAMETER_GRID_NONUNIFORMITY,
    PARAMETER_UNUSED_ERROR_CORRECTION,
    PARAMETER_MODULATION,
    PARAMETER_REFLECTANCE_MARGIN,
    PARAMETER_EDGE_CONTRAST,
    PARAMETER_DEFECTS,
    PARAMETER_FIXED_PATTERN_DAMAGE,
    PARAMETER_DECODE,
    PARAMETER_DECODABILITY,
    PARAMETER_COUNT
};

struct measurement {
    bool measured;
    double value; /* a fraction */
    double grade; /* 0 to 4 */
};

/* A module, or an element on one scan line, that grades below C. */
struct flaw {
    struct quad place;
    bool wrong; /* it has the wrong colour; otherwise it is only weak */
};

struct scanned_symbol {
    enum dotpitch_type type;
    char identifier[4];
    struct buffer data; /* as a scanner sends it: without ECIs or a leading FNC1, and with GS for each other FNC1 */
    char add_on[6];
    bool gs1, inverted, mirrored;
    struct quad outline; /* without the quiet zone */
    double module;

    struct dotpitch_reading *reading; /* NULL for a linear symbol */
    struct lattice lattice;           /* upright */

    bool graded; /* JAB Code has no grade */
    double grade;
    struct measurement parameters[PARAMETER_COUNT];
    double aperture;
    bool has_growth;
    struct point growth; /* how much wider and higher than nominal a dark element is, in modules */
    struct flaw *flaws;
    size_t flaw_count, flaw_capacity;
};

/* Starts as {0}. */
struct scanned_symbols {
    struct scanned_symbol *items;
    size_t count, capacity;
};

/* Adds an empty symbol; NULL if memory is short. */
struct scanned_symbol *symbols_add(struct scanned_symbols *symbols);
bool symbols_cover(const struct scanned_symbols *symbols, struct point p);
void symbols_free(struct scanned_symbols *symbols);

/* Gives the symbol the reading, and the data from it. Both return false if memory is short. */
bool symbol_take_reading(struct scanned_symbol *symbol, struct dotpitch_reading *reading);
bool symbol_add_flaw(struct scanned_symbol *symbol, struct quad place, bool wrong);

/* Whether a reading's mark is an FNC1 that separates fields, and not one that names the format. */
bool mark_is_separator(const struct dotpitch_reading *reading, size_t index);

#endif
