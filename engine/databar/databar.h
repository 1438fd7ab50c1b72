/* What the forms of GS1 DataBar share. Clauses are those of ISO/IEC 24724:2011. */
#ifndef DP_DATABAR_H
#define DP_DATABAR_H

#include "symbology.h"

enum { DP_DATABAR_FINDER_ELEMENTS = 5, DP_DATABAR_LONGEST_ROW = 543 };

/* ---- Symbol characters ---- */

/* The widths of a character's odd elements, or of its even ones. */
struct dp_databar_subset {
    uint8_t modules, widest;
};

/* A range of a character's values. The value within it is split between the two subsets by `divisor`. */
struct dp_databar_group {
    uint32_t first;
    uint16_t divisor;
    struct dp_databar_subset odd, even;
};

struct dp_databar_characters {
    const struct dp_databar_group *groups;
    size_t group_count;
    unsigned pairs;    /* of an odd and an even element */
    bool odd_narrow;   /* one of the odd elements must be a single module; else one of the even elements */
    bool odd_is_minor; /* the odd subset takes the remainder of the division, and not the quotient */
};

/* The widths of a value's elements. */
void dp_databar_widths(const struct dp_databar_characters *characters, uint32_t value, uint8_t *widths);

/* The sum of some widths, each times its weight. The weights are the powers of 3 from `first_power` on. */
unsigned dp_databar_weigh(const uint8_t *widths, size_t count, size_t first_power, unsigned modulus);

/* ---- Rows ---- */

/* A row in the making. Start it zeroed, with `dark` set if it begins with a bar. */
struct dp_databar_row {
    uint8_t modules[DP_DATABAR_LONGEST_ROW];
    size_t length;
    bool dark; /* the next element */
};

void dp_databar_add(struct dp_databar_row *row, const uint8_t *widths, size_t count, bool reversed);

/* Adds the two single modules that end a row on either side. */
void dp_databar_add_guard(struct dp_databar_row *row);

/* The separator beside a row of bars is the row's complement, with four light modules at each end (5.3.2.2). */
void dp_databar_complement(const struct dp_databar_row *row, struct dp_databar_row *separator);

/* Beside the 13 modules of a finder pattern's wide elements, from `first`, it alternates wherever the row is light. */
void dp_databar_alternate(const struct dp_databar_row *row, size_t first, struct dp_databar_row *separator);

/* The middle one of three separators, for rows of `length` modules. */
struct dp_databar_row dp_databar_middle_separator(size_t length);

/* ---- Symbols ---- */

/* An empty symbol, in the linear layout if it has one row. NULL if memory is short. */
struct dotpitch_symbol *dp_databar_symbol(enum dotpitch_type type, size_t rows, size_t columns);

void dp_databar_set_row(struct dotpitch_symbol *symbol, size_t index, const struct dp_databar_row *row,
                        unsigned height);

struct dp_databar_gtin {
    uint64_t value; /* without the check digit */
    char text[sizeof "(01)12345678901231"];
};

/* Reads a GTIN from its digits, or from the tokens of GS1 data. */
enum dotpitch_status dp_databar_read_gtin(const struct dp_input *input, enum dotpitch_type type,
                                          struct dp_databar_gtin *gtin, struct dotpitch_error *error);

/* ---- Options ---- */

bool dp_databar_set_stacked(struct dotpitch_options *options, const char *value);

#endif
