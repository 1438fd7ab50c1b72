/* The stages of a Data Matrix ECC 200 symbol. Clauses are those of ISO/IEC 16022:2006. */
#ifndef DP_DATAMATRIX_H
#define DP_DATAMATRIX_H

#include "route.h"

enum {
    DP_DM_MOST_DATA = 1558,
    DP_DM_MOST_WORDS = 2178,
    DP_DM_LONGEST_SIDE = 144,
    DP_DM_LAST_FILE_BYTE = 254,
    DP_DM_FILE_IDS = DP_DM_LAST_FILE_BYTE * DP_DM_LAST_FILE_BYTE
};

/* ---- sizes.c ---- */

struct dp_dm_size {
    uint8_t rows, columns;
    uint8_t regions_down, regions_across;
    uint16_t data_words;
    uint8_t blocks, block_check_words;
};

/* NULL if there is no such size. */
const struct dp_dm_size *dp_dm_find_size(unsigned rows, unsigned columns);

/* Returns NULL past the last, so counting up from 0 lists them all. */
const struct dp_dm_size *dp_dm_size_at(size_t index);

/* Gives the size of least area that the options allow and that holds `need` data codewords. */
enum dotpitch_status dp_dm_choose_size(const struct dotpitch_datamatrix_options *options, size_t need,
                                       const struct dp_dm_size **size, struct dotpitch_error *error);

/* ---- shortest.c ---- */

/* The tokens from `start` up to `end`, in one mode. */
struct dp_dm_segment {
    enum dotpitch_datamatrix_mode mode;
    uint32_t start, end;
};

/* A route to `end`, from where the rest is ASCII. */
struct dp_dm_ending {
    dp_route route;
    size_t end;
    size_t length; /* in codewords, with the rest */
};

struct dp_dm_endings {
    struct dp_dm_ending plain; /* the shortest that returns to ASCII */
    struct dp_dm_ending tight; /* the shortest of all, which may rely on the symbol's ending there */
};

/* Fills routes[0] to routes[input->count] with the shortest way to be in ASCII mode at each position. */
struct dp_dm_endings dp_dm_search(const struct dp_input *input, dp_route *routes);

/* Writes an ending's segments at the end of an array of `count`, one for each token. Returns the index of the first. */
size_t dp_dm_trace(const dp_route *routes, const struct dp_dm_ending *ending, struct dp_dm_segment *segments,
                   size_t count);

/* ---- codewords.c ---- */

/* Codewords are counted beyond DP_DM_MOST_DATA, but not stored. */
struct dp_dm_writer {
    uint8_t *words;
    size_t count, capacity;
    size_t separators_from; /* a reader takes an earlier FNC1 for a flag */
};

/* Writes the codewords that must come first, and returns the tokens that are left. */
struct dp_input dp_dm_write_header(struct dp_dm_writer *writer, const struct dp_input *input,
                                   const struct dotpitch_options *options, const unsigned file_id[2]);

/* Applies the end-of-data rules for the writer's capacity. The count exceeds that if the data does not fit. */
void dp_dm_write_segments(struct dp_dm_writer *writer, const struct dp_input *input,
                          const struct dp_dm_segment *segments, size_t count);

void dp_dm_write_padding(struct dp_dm_writer *writer);

/* ---- encodation.c ---- */

struct dp_dm_codewords {
    const struct dp_dm_size *size;
    uint8_t words[DP_DM_MOST_WORDS];
};

/* Chooses modes and size, and fills in the data codewords. */
enum dotpitch_status dp_dm_encodation(const struct dp_input *input, const struct dotpitch_options *options,
                                      const unsigned file_id[2], struct dp_dm_codewords *codewords,
                                      struct dotpitch_error *error);

/* ---- placement.c ---- */

/* Draws data and check codewords, finder and clock patterns. */
void dp_dm_place(const struct dp_dm_codewords *codewords, uint8_t *modules);

#endif
