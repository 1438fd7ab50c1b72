/* Data Matrix ECC 200: options, error correction and the symbol. */
#include "datamatrix.h"
#include "opening.h"
#include "reed_solomon.h"
#include "symbology.h"

#include <stdio.h>

/* ---- Options ---- */

/* In the order of their enums. */
#define SHAPES "square|rect|any"
#define MODES "auto|ascii|c40|text|x12|edifact|base256"

static bool set_size(struct dotpitch_options *options, const char *value)
{
    return dp_parse_pair(value, 'x', &options->datamatrix.rows, &options->datamatrix.columns) &&
           options->datamatrix.rows > 0;
}

static bool set_shape(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    const bool known = dp_parse_choice(value, SHAPES, &place);
    options->datamatrix.shape = (enum dotpitch_datamatrix_shape)place;
    return known;
}

static bool set_mode(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    const bool known = dp_parse_choice(value, MODES, &place);
    options->datamatrix.mode = (enum dotpitch_datamatrix_mode)place;
    return known;
}

static bool set_dmre(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->datamatrix.dmre = true;
    return true;
}

static bool set_iso144(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->datamatrix.iso144 = true;
    return true;
}

static bool set_invert(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->datamatrix.invert = true;
    return true;
}

const struct dp_option dp_datamatrix_options[] = {
    {{"size", "ROWSxCOLUMNS", "a fixed size, such as 16x48; default: the smallest"}, set_size},
    {{"shape", SHAPES, "the sizes to choose from; default square"}, set_shape},
    {{"dmre", NULL, "with shape=rect or any, choose among the DMRE rectangles too"}, set_dmre},
    {{"mode", MODES, "force one encodation mode; default: the shortest mix"}, set_mode},
    {{"iso144", NULL, "the other order of the check codewords of 144x144"}, set_iso144},
    {{"invert", NULL, "light modules on a dark ground"}, set_invert},
    {{NULL, NULL, NULL}, NULL}};

static enum dotpitch_status check_size(const struct dotpitch_datamatrix_options *options, struct dotpitch_error *error)
{
    const unsigned rows = options->rows, columns = options->columns;
    if (!rows && !columns) {
        if (options->dmre && options->shape == DOTPITCH_SHAPE_SQUARE)
            return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "DMRE sizes are rectangles; add shape=rect or shape=any");
        return DOTPITCH_OK;
    }
    if (!dp_dm_find_size(rows, columns))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "Data Matrix has no size %ux%u; %s", rows, columns,
                       dp_dm_find_size(columns, rows)
                           ? "give the rows first, and turn the symbol with rotate=90"
                           : "its squares run from 10x10 to 144x144, and its rectangles from 8x18 to 26x64");
    if (options->shape == DOTPITCH_SHAPE_RECT && rows == columns)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "size=%ux%u conflicts with shape=rect; leave one out", rows,
                       columns);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_options(const struct dp_input *input, const struct dotpitch_options *options,
                                          struct dotpitch_error *error)
{
    const struct dotpitch_datamatrix_options *own = &options->datamatrix;
    if ((unsigned)own->shape > DOTPITCH_SHAPE_ANY)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a Data Matrix shape", (int)own->shape);
    if ((unsigned)own->mode > DOTPITCH_DATAMATRIX_BASE256)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a Data Matrix mode", (int)own->mode);
    /* Each of them claims the first codeword (5.2.4.9). */
    if (options->reader_init && (options->part.count || dp_read_opening(input).fnc1))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "a Data Matrix that programs the reader can neither have parts nor begin with FNC1");
    return check_size(own, error);
}

/* The two codewords that name the message of a Structured Append (5.6.3): given as such, or as one number. */
static bool parse_file_id(const char *id, unsigned file_id[2])
{
    unsigned number = 1;
    if (!*id || dp_parse_number(id, 1, DP_DM_FILE_IDS, &number)) {
        file_id[0] = (number - 1) / DP_DM_LAST_FILE_BYTE + 1;
        file_id[1] = (number - 1) % DP_DM_LAST_FILE_BYTE + 1;
        return true;
    }
    return dp_parse_pair(id, '-', &file_id[0], &file_id[1]) && file_id[0] >= 1 && file_id[0] <= DP_DM_LAST_FILE_BYTE &&
           file_id[1] >= 1 && file_id[1] <= DP_DM_LAST_FILE_BYTE;
}

/* ---- The symbol ---- */

/*
 * Codewords are dealt to the blocks in turn (Annex A). Only in 144x144 does the data not come out even. Common
 * practice goes on dealing from where the data stopped; the standard starts again with the first block.
 */
static bool add_check_words(struct dp_dm_codewords *codewords, bool iso144)
{
    enum { MOST_BLOCK_WORDS = 255 };
    const size_t blocks = codewords->size->blocks, data_count = codewords->size->data_words;
    const size_t check_count = codewords->size->block_check_words;
    uint16_t words[MOST_BLOCK_WORDS] = {0};
    for (size_t block = 0; block < blocks; block++) {
        size_t count = 0, at = block;
        for (; at < data_count; at += blocks)
            words[count++] = codewords->words[at];
        if (!dp_reed_solomon(DP_GF256, words, count, words + count, check_count))
            return false;
        if (iso144)
            at = data_count + block;
        for (size_t i = 0; i < check_count; i++)
            codewords->words[at + i * blocks] = (uint8_t)words[count + i];
    }
    return true;
}

static struct dotpitch_symbol *draw(const struct dp_dm_codewords *codewords, bool invert)
{
    const struct dp_dm_size *size = codewords->size;
    struct dotpitch_symbol *symbol = dp_symbol_new(DOTPITCH_DATAMATRIX, size->rows, size->columns);
    if (!symbol)
        return NULL;
    dp_dm_place(codewords, symbol->modules);
    dp_symbol_set_quiet(symbol, 1);
    (void)snprintf(symbol->description, sizeof symbol->description, "%dx%d", size->rows, size->columns);
    symbol->inverted = invert;
    for (size_t i = 0; invert && i < symbol->rows * symbol->columns; i++)
        symbol->modules[i] ^= 1;
    return symbol;
}

enum dotpitch_status dp_datamatrix_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                          struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    enum dotpitch_status status = check_options(input, options, error);
    if (status != DOTPITCH_OK)
        return status;
    unsigned file_id[2];
    if (!parse_file_id(options->part.id, file_id))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "a Data Matrix id is a number from 1 to %d, or two from 1 to %d as in 12-34, not '%s'",
                       DP_DM_FILE_IDS, DP_DM_LAST_FILE_BYTE, options->part.id);

    struct dp_dm_codewords codewords;
    status = dp_dm_encodation(input, options, file_id, &codewords, error);
    if (status != DOTPITCH_OK)
        return status;
    if (!add_check_words(&codewords, options->datamatrix.iso144))
        return DP_NO_MEMORY(error);
    *symbol = draw(&codewords, options->datamatrix.invert);
    return *symbol ? DOTPITCH_OK : DP_NO_MEMORY(error);
}
