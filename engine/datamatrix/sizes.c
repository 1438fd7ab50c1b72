/* The symbol sizes, and the choice among them. */
#include "datamatrix.h"

enum { SQUARES = 24, CLASSIC_SIZES = 30 };

/* Rows, columns; regions down, across; data codewords; blocks, check codewords in each. */
/* clang-format off */
static const struct dp_dm_size sizes[] = {
    /* Table 7: squares, then rectangles. */
    { 10,  10, 1, 1,    3, 1,  5}, { 12,  12, 1, 1,    5, 1,  7}, { 14,  14, 1, 1,    8,  1, 10},
    { 16,  16, 1, 1,   12, 1, 12}, { 18,  18, 1, 1,   18, 1, 14}, { 20,  20, 1, 1,   22,  1, 18},
    { 22,  22, 1, 1,   30, 1, 20}, { 24,  24, 1, 1,   36, 1, 24}, { 26,  26, 1, 1,   44,  1, 28},
    { 32,  32, 2, 2,   62, 1, 36}, { 36,  36, 2, 2,   86, 1, 42}, { 40,  40, 2, 2,  114,  1, 48},
    { 44,  44, 2, 2,  144, 1, 56}, { 48,  48, 2, 2,  174, 1, 68}, { 52,  52, 2, 2,  204,  2, 42},
    { 64,  64, 4, 4,  280, 2, 56}, { 72,  72, 4, 4,  368, 4, 36}, { 80,  80, 4, 4,  456,  4, 48},
    { 88,  88, 4, 4,  576, 4, 56}, { 96,  96, 4, 4,  696, 4, 68}, {104, 104, 4, 4,  816,  6, 56},
    {120, 120, 6, 6, 1050, 6, 68}, {132, 132, 6, 6, 1304, 8, 62}, {144, 144, 6, 6, 1558, 10, 62},

    {  8,  18, 1, 1,    5, 1,  7}, {  8,  32, 1, 2,   10, 1, 11}, { 12,  26, 1, 1,   16,  1, 14},
    { 12,  36, 1, 2,   22, 1, 18}, { 16,  36, 1, 2,   32, 1, 24}, { 16,  48, 1, 2,   49,  1, 28},

    /* The rectangular extension, DMRE: ISO/IEC 21471:2020, Table 7. */
    {  8,  48, 1, 2,   18, 1, 15}, {  8,  64, 1, 4,   24, 1, 18}, {  8,  80, 1, 4,   32,  1, 22},
    {  8,  96, 1, 4,   38, 1, 28}, {  8, 120, 1, 6,   49, 1, 32}, {  8, 144, 1, 6,   63,  1, 36},
    { 12,  64, 1, 4,   43, 1, 27}, { 12,  88, 1, 4,   64, 1, 36}, { 16,  64, 1, 4,   62,  1, 36},
    { 20,  36, 1, 2,   44, 1, 28}, { 20,  44, 1, 2,   56, 1, 34}, { 20,  64, 1, 4,   84,  1, 42},
    { 22,  48, 1, 2,   72, 1, 38}, { 24,  48, 1, 2,   80, 1, 41}, { 24,  64, 1, 4,  108,  1, 46},
    { 26,  40, 1, 2,   70, 1, 38}, { 26,  48, 1, 2,   90, 1, 42}, { 26,  64, 1, 4,  118,  1, 50},
};
/* clang-format on */

const struct dp_dm_size *dp_dm_find_size(unsigned rows, unsigned columns)
{
    for (size_t i = 0; i < DP_COUNT(sizes); i++)
        if (sizes[i].rows == rows && sizes[i].columns == columns)
            return &sizes[i];
    return NULL;
}

const struct dp_dm_size *dp_dm_size_at(size_t index)
{
    return index < DP_COUNT(sizes) ? &sizes[index] : NULL;
}

/* The first of least area from sizes[first] up to sizes[end] that holds `need`; NULL if none does. */
static const struct dp_dm_size *smallest(size_t first, size_t end, size_t need)
{
    const struct dp_dm_size *best = NULL;
    for (const struct dp_dm_size *size = sizes + first; size < sizes + end; size++)
        if (size->data_words >= need && (!best || size->rows * size->columns < best->rows * best->columns))
            best = size;
    return best;
}

/* The best size that the options allow, or the largest if none is large enough. */
static const struct dp_dm_size *best_size(const struct dotpitch_datamatrix_options *options, size_t need)
{
    if (options->rows)
        return dp_dm_find_size(options->rows, options->columns);

    const size_t end = options->dmre ? DP_COUNT(sizes) : CLASSIC_SIZES;
    if (options->shape != DOTPITCH_SHAPE_RECT) {
        const bool squares_only = options->shape == DOTPITCH_SHAPE_SQUARE;
        const struct dp_dm_size *size = smallest(0, squares_only ? SQUARES : end, need);
        return size ? size : &sizes[SQUARES - 1];
    }
    const struct dp_dm_size *size = smallest(SQUARES, end, need);
    if (!size)
        size = smallest(CLASSIC_SIZES, DP_COUNT(sizes), need);
    return size ? size : &sizes[DP_COUNT(sizes) - 1];
}

enum dotpitch_status dp_dm_choose_size(const struct dotpitch_datamatrix_options *options, size_t need,
                                       const struct dp_dm_size **size, struct dotpitch_error *error)
{
    const struct dp_dm_size *best = best_size(options, need);
    *size = best;
    if (need <= best->data_words)
        return DOTPITCH_OK;
    const char *cure = need > DP_DM_MOST_DATA ? "use split=" : options->rows ? "allow a larger size" : "use shape=any";
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "Data Matrix %dx%d holds %d codewords; this data needs %zu: shorten it, or %s", best->rows,
                   best->columns, best->data_words, need, cure);
}
