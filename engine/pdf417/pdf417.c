/* PDF417 (ISO/IEC 15438): size, error correction and rows. */
#include "pdf417/codewords.h"
#include "symbology.h"

#include <stdio.h>

enum { LEAST_ROWS = 3, MOST_ROWS = 90, MOST_COLUMNS = 30, MOST_LEVEL = 8, LEAST_ADVISED_LEVEL = 2 };
enum { USUAL_ROW_HEIGHT = 3, MOST_ROW_HEIGHT = DP_PDF417_MOST_ROW_HEIGHT, QUIET_ZONE = 2 };

enum { WORD_MODULES = DP_PDF417_WORD_MODULES, START = 0x1FEA8, STOP = 0x1FD14 };

struct shape {
    unsigned rows, columns, level;
    bool compact;
};

static size_t check_count(unsigned level)
{
    return (size_t)2 << level;
}

/* Start, two row indicators, and a stop with a last bar. Annex G leaves the compact form that bar alone on the right.
 */
static size_t width_of(struct shape shape)
{
    return (shape.columns + (shape.compact ? 2 : 4)) * WORD_MODULES + 1;
}

static enum dotpitch_status check_options(const struct dotpitch_pdf417_options *options, struct dotpitch_error *error)
{
    if (options->columns > MOST_COLUMNS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "PDF417 has 1 to %d columns, not %u", MOST_COLUMNS,
                       options->columns);
    if (options->rows && (options->rows < LEAST_ROWS || options->rows > MOST_ROWS))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "PDF417 has %d to %d rows, not %u", LEAST_ROWS, MOST_ROWS,
                       options->rows);
    if (options->rows * options->columns > DP_PDF417_MOST_WORDS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "PDF417 has at most %d codewords; %u rows of %u columns make %u",
                       DP_PDF417_MOST_WORDS, options->rows, options->columns, options->rows * options->columns);
    if (options->fixed_level && options->level > MOST_LEVEL)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "PDF417's error correction levels are 0 to %d, not %u", MOST_LEVEL,
                       options->level);
    if (options->row_height > MOST_ROW_HEIGHT)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "PDF417's rows are 1 to %d modules high, not %u", MOST_ROW_HEIGHT,
                       options->row_height);
    return DOTPITCH_OK;
}

/* Annex E. It advises nothing for data that leaves no room for level 5: that gets the highest that fits, down to 2. */
static unsigned advised_level(size_t words)
{
    const size_t data = words - 1;
    unsigned level = data <= 40 ? 2 : data <= 160 ? 3 : data <= 320 ? 4 : 5;
    while (level > LEAST_ADVISED_LEVEL && words + check_count(level) > DP_PDF417_MOST_WORDS)
        level--;
    return level;
}

/* Of the sizes with about three rows or more to a column, takes the one with the least area. */
static enum dotpitch_status choose_shape(size_t words, const struct dotpitch_pdf417_options *options, bool compact,
                                         struct shape *best, struct dotpitch_error *error)
{
    *best = (struct shape){.level = options->fixed_level ? options->level : advised_level(words)};
    const unsigned need = (unsigned)(words + check_count(best->level));
    unsigned limit = 0;
    for (unsigned columns = 1; columns <= MOST_COLUMNS; columns++) {
        const unsigned most_rows = DP_PDF417_MOST_WORDS / columns;
        if ((options->columns && columns != options->columns) || options->rows > most_rows)
            continue;
        const unsigned room = columns * (options->rows ? options->rows : most_rows < MOST_ROWS ? most_rows : MOST_ROWS);
        limit = room > limit ? room : limit;
        const unsigned rows = options->rows ? options->rows : (need + columns - 1) / columns;
        const struct shape shape = {rows < LEAST_ROWS ? LEAST_ROWS : rows, columns, best->level, compact};
        const bool better =
            3 * (columns - 1) * (columns - 1) < need && shape.rows * width_of(shape) < best->rows * width_of(*best);
        if (need <= room && (!best->rows || better))
            *best = shape;
    }
    if (best->rows)
        return DOTPITCH_OK;
    const bool sized = options->rows || options->columns;
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "PDF417%s holds %u codewords; this data needs %u, of which %zu are error correction at ecc=%u",
                   sized ? " with the rows and columns asked for" : "", limit, need, check_count(best->level),
                   best->level);
}

static void draw_rows(uint8_t *modules, const uint16_t *values, struct shape shape)
{
    /* 5.11.3: the indicators of any three rows together give the shape. */
    const unsigned facts[3] = {(shape.rows - 1) / 3, 3 * shape.level + (shape.rows - 1) % 3, shape.columns - 1};
    for (unsigned row = 0; row < shape.rows; row++) {
        modules = dp_pdf417_draw(modules, START, WORD_MODULES);
        modules = dp_pdf417_draw_word(modules, row, row / 3 * 30 + facts[row % 3]);
        for (unsigned column = 0; column < shape.columns; column++)
            modules = dp_pdf417_draw_word(modules, row, *values++);
        if (!shape.compact) {
            modules = dp_pdf417_draw_word(modules, row, row / 3 * 30 + facts[(row + 2) % 3]);
            modules = dp_pdf417_draw(modules, STOP, WORD_MODULES);
        }
        *modules++ = 1;
    }
}

enum dotpitch_status dp_pdf417_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_pdf417_words words = {.count = 1}; /* the first is the length */
    struct shape shape;
    if (options->reader_init)
        dp_pdf417_put(&words, DP_PDF417_READER_INIT);
    enum dotpitch_status status = check_options(&options->pdf417, error);
    if (status == DOTPITCH_OK)
        status = dp_pdf417_compact(input, &words, error);
    if (status == DOTPITCH_OK)
        status = choose_shape(words.count, &options->pdf417, options->type == DOTPITCH_PDF417_COMPACT, &shape, error);
    if (status != DOTPITCH_OK)
        return status;

    while (words.count + check_count(shape.level) < shape.rows * shape.columns)
        dp_pdf417_put(&words, DP_PDF417_TEXT_LATCH);
    words.values[0] = (uint16_t)words.count;
    dp_pdf417_add_check_words(&words, check_count(shape.level));

    struct dotpitch_symbol *made = dp_symbol_new(options->type, shape.rows, width_of(shape));
    if (!made)
        return DP_NO_MEMORY(error);
    draw_rows(made->modules, words.values, shape);
    made->row_height = options->pdf417.row_height ? options->pdf417.row_height : USUAL_ROW_HEIGHT;
    dp_symbol_set_quiet(made, QUIET_ZONE);
    (void)snprintf(made->description, sizeof made->description, "%u rows of %u, level %u", shape.rows, shape.columns,
                   shape.level);
    *symbol = made;
    return DOTPITCH_OK;
}

static bool set_columns(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, MOST_COLUMNS, &options->pdf417.columns);
}

static bool set_rows(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, LEAST_ROWS, MOST_ROWS, &options->pdf417.rows);
}

static bool set_level(struct dotpitch_options *options, const char *value)
{
    options->pdf417.fixed_level = true;
    return dp_parse_number(value, 0, MOST_LEVEL, &options->pdf417.level);
}

static bool set_compact(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->type = DOTPITCH_PDF417_COMPACT;
    return true;
}

const struct dp_option dp_pdf417_options[] = {
    {{"columns", "1..30", "columns of data; fewer make a narrower symbol"}, set_columns},
    {{"rows", "3..90", "rows; fewer make a lower symbol"}, set_rows},
    {{"size", "ROWSxCOLUMNS", "both at once, as in 12x4"}, dp_pdf417_set_size},
    {{"ecc", "0..8", "error correction level; default 2 to 5, by the data's length"}, set_level},
    {{"rowheight", "1..20", "a row's height in modules; default 3"}, dp_pdf417_set_row_height},
    {{"compact", NULL, "Compact PDF417: 34 modules narrower, for clean labels"}, set_compact},
    {{NULL, NULL, NULL}, NULL},
};
