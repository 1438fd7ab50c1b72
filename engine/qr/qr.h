/* The stages of a QR Code. Clauses are those of ISO/IEC 18004:2015. */
#ifndef DP_QR_H
#define DP_QR_H

#include "bits.h"
#include "engine.h"

enum { DP_QR_VERSIONS = 40, DP_QR_MASKS = 8, DP_QR_LONGEST_SIDE = 177, DP_QR_MOST_WORDS = 3706 };

/* What the format and version information of a symbol tell, the mask aside. */
struct dp_qr_format {
    unsigned version;
    enum dotpitch_qr_level level; /* never the default */
};

static inline size_t dp_qr_side(unsigned version)
{
    return 17 + 4 * (size_t)version;
}

static inline char dp_qr_level_letter(enum dotpitch_qr_level level)
{
    return "LMQH"[level - DOTPITCH_QR_L];
}

/* ---- versions.c ---- */

struct dp_qr_blocks {
    size_t count;
    size_t check_words; /* in each block */
    size_t data_words;  /* in all of them */
};

struct dp_qr_blocks dp_qr_blocks(struct dp_qr_format format);

/* The distance between alignment patterns, from version 2. Only the first gap may be another. */
size_t dp_qr_alignment_spacing(unsigned version);

/* ---- encodation.c ---- */

/* All zero to begin with. */
struct dp_qr_data {
    struct dp_qr_format format;
    size_t bits; /* without terminator and padding */
    uint8_t words[DP_BITS_SIZE(8 * DP_QR_MOST_WORDS)];
};

/* Chooses segments and version, and fills in the data codewords. `parity` is that of a Structured Append. */
enum dotpitch_status dp_qr_encodation(const struct dp_input *input, const struct dotpitch_options *options,
                                      unsigned parity, struct dp_qr_data *data, struct dotpitch_error *error);

/* ---- placement.c ---- */

/* Until the mask is applied, a module has these bits. */
enum { DP_QR_DARK = 1, DP_QR_RESERVED = 2 };

/* Draws all but the format information into an all-light symbol. */
void dp_qr_place(unsigned version, const uint8_t *words, size_t count, struct dotpitch_symbol *symbol);

enum { DP_QR_FORMAT_MODULES = 30 };

struct dp_qr_module {
    size_t row, column;
    bool dark;
};

/* Both copies of the format information. */
void dp_qr_format_modules(struct dp_qr_format format, unsigned mask, struct dp_qr_module modules[DP_QR_FORMAT_MODULES]);

/* ---- mask.c ---- */

/* The mask with the lowest penalty, for modules from dp_qr_place(). */
unsigned dp_qr_best_mask(struct dp_qr_format format, const uint8_t *modules);

/* Also draws the format information, and leaves every module 0 or 1. */
void dp_qr_apply_mask(struct dp_qr_format format, unsigned mask, uint8_t *modules);

#endif
