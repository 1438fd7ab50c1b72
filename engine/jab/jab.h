/*
 * The stages of the JAB Code encoder. The format is the one that the reference reader, version 2.0.0, takes. The
 * older BSI TR-03137 part 2 describes another, which that reader cannot read.
 */
#ifndef DP_JAB_H
#define DP_JAB_H

#include "code_sets.h"

enum {
    DP_JAB_MOST_VERSION = 32,
    DP_JAB_MOST_LEVEL = 10,
    DP_JAB_MASKS = 8,
    DP_JAB_DEFAULT_LEVEL = 3,
    DP_JAB_DEFAULT_MASK = 7,
    DP_JAB_REACH = 5 /* a cascade ends this many docking steps from its primary symbol */
};

/* In the order of the docking flags. Flipping the lowest bit gives the opposite side. */
enum dp_jab_side { DP_JAB_TOP, DP_JAB_BOTTOM, DP_JAB_LEFT, DP_JAB_RIGHT, DP_JAB_SIDES };

/* The ones in each column and in each row of the LDPC matrix. Of `row` bits, `column` are parity. */
struct dp_jab_weights {
    unsigned column, row;
};

struct dp_jab_symbol {
    int cell_x, cell_y; /* in the cascade's grid; the primary symbol is at 0, 0 */
    unsigned version_x, version_y, level;
    enum dp_jab_side host_side;  /* of a secondary symbol: the side that touches its host */
    size_t docked[DP_JAB_SIDES]; /* the symbols that it hosts; 0 where there is none */
    bool own_weights;            /* its host's trailer gives them; otherwise they are the host's */
    struct dp_jab_weights weights;
    size_t share; /* of the message, in bits */
};

/* Every choice that shapes a code, but for the mask. */
struct dp_jab_plan {
    unsigned colors;
    bool metadata;   /* false in default mode: 8 colours, the default level and mask */
    bool strengthen; /* the primary symbol may take stronger weights than its level's; this needs the metadata */
    size_t count;
    struct dp_jab_symbol symbols[DOTPITCH_JAB_MOST_SYMBOLS]; /* in reading order, the primary first */
};

static inline unsigned dp_jab_side_length(unsigned version)
{
    return 17 + 4 * version;
}

/* The six bits that name them in metadata and trailers. */
static inline unsigned dp_jab_weights_field(struct dp_jab_weights weights)
{
    return (weights.column - 3) << 3 | (weights.row - 4);
}

static inline unsigned dp_jab_module_bits(const struct dp_jab_plan *plan)
{
    return plan->colors == 8 ? 3 : 2;
}

/* ---- jab.c ---- */

/* Everything after the encodation: makes a code of the message's bits. The options are checked already. */
enum dotpitch_status dp_jab_build(const struct dp_bit_writer *message, const struct dotpitch_jab_options *options,
                                  struct dotpitch_symbol **symbol, struct dotpitch_error *error);

/* ---- options.c ---- */

enum dotpitch_status dp_jab_check_options(const struct dotpitch_jab_options *options, struct dotpitch_error *error);

/* ---- encodation.c ---- */

extern const struct dp_code_sets dp_jab_code_sets;

/* Makes the shortest bit stream; stream->bytes is the caller's to free. Returns false if memory is short. */
bool dp_jab_encodation(const struct dp_input *input, struct dp_bit_writer *stream);

/* ---- cascade.c ---- */

/* Chooses the symbols and their sizes for a message of `bits`. If it fits in none, the plan is the largest allowed. */
enum dotpitch_status dp_jab_arrange(const struct dotpitch_jab_options *options, size_t bits, struct dp_jab_plan *plan,
                                    struct dotpitch_error *error);

/* ---- payload.c ---- */

/* The message bits that the arranged symbols hold at their levels. */
size_t dp_jab_room(const struct dp_jab_plan *plan);

/* Gives each symbol its share of `bits`, for which there is room, and spends what is left on error correction. */
void dp_jab_share_out(struct dp_jab_plan *plan, size_t bits);

/*
 * The bits for the data modules of a symbol whose share starts at bit `at` of the message, one to a byte. They are
 * the caller's to free; NULL if memory is short.
 */
uint8_t *dp_jab_data_bits(const struct dp_jab_plan *plan, size_t index, const uint8_t *message, size_t at);

/* ---- ldpc.c ---- */

/* Codes a payload into `length` interleaved bits, all one to a byte. Returns false if memory is short. */
bool dp_jab_protect(struct dp_jab_weights weights, const uint8_t *payload, uint8_t *coded, size_t length);

/* The length of the block that starts at bit `at` of `length`. */
size_t dp_jab_block_length(struct dp_jab_weights weights, size_t length, size_t at);

void dp_jab_interleave(uint8_t *bits, size_t length);

/* Returns false if memory is short. */
bool dp_jab_deinterleave(uint8_t *bits, size_t length);

enum { DP_JAB_LONGEST_BLOCK = 2880 };

/* The parity checks of a block. */
struct dp_jab_checks {
    size_t length;
    size_t rank;                                /* the payload starts here */
    uint16_t members[8 * DP_JAB_LONGEST_BLOCK]; /* check after check, the positions in the codeword */
};

/* Returns false if memory is short. */
bool dp_jab_make_checks(struct dp_jab_weights weights, size_t length, struct dp_jab_checks *checks);

/* ---- draw.c ---- */

/* Added to the value of a module that waits for its mask. */
enum { DP_JAB_UNMASKED = 0x40 };

/* A symbol's place in the modules of the whole code. */
struct dp_jab_area {
    uint8_t *origin;
    int width, height, stride;
};

/* The bits in the data modules of a symbol. */
size_t dp_jab_capacity(const struct dp_jab_plan *plan, size_t index);

struct dp_jab_area dp_jab_area(const struct dp_jab_plan *plan, size_t index, const struct dotpitch_symbol *code);

/* Draws the whole code but for its data modules. Returns NULL if memory is short. */
struct dotpitch_symbol *dp_jab_draw_patterns(const struct dp_jab_plan *plan);

/* Draws one symbol's patterns and palettes. The metadata's part II is left unknown, and the data DP_JAB_UNMASKED. */
void dp_jab_draw_fixed(const struct dp_jab_plan *plan, size_t index, struct dp_jab_area area);

/* Fills one symbol's data modules, unmasked. */
void dp_jab_draw_data(struct dp_jab_area area, const uint8_t *bits, unsigned module_bits);

/* Names the mask in the metadata, if there is any. */
void dp_jab_draw_metadata(const struct dp_jab_plan *plan, unsigned mask, struct dotpitch_symbol *code);
void dp_jab_draw_metadata_in(const struct dp_jab_plan *plan, unsigned mask, struct dp_jab_area primary);

/* The modules of part II that differ from what dp_jab_draw_metadata_in() would draw. */
unsigned dp_jab_metadata_errors(const struct dp_jab_plan *plan, unsigned mask, struct dp_jab_area primary);

/* ---- mask.c ---- */

unsigned dp_jab_mask_value(unsigned mask, unsigned x, unsigned y);

/* Masks the modules that wait for it. */
void dp_jab_mask_area(struct dp_jab_area area, unsigned mask, unsigned colors);

void dp_jab_apply_mask(const struct dp_jab_plan *plan, unsigned mask, struct dotpitch_symbol *code);

/* For a plan with metadata. Returns false if memory is short. */
bool dp_jab_apply_best_mask(const struct dp_jab_plan *plan, struct dotpitch_symbol *code);

/* The places, the four true ones aside, that a reader could take for a finder pattern. */
size_t dp_jab_false_finders(const struct dotpitch_symbol *code);

#endif
