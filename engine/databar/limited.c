/* GS1 DataBar Limited (clause 6): two characters of 14 elements, with a check character between them. */
#include "databar/databar.h"

#include <string.h>

enum { ELEMENTS = 14, VALUES = 2013571, MODULUS = 89, HEIGHT = 10, RIGHT_SPACE = 5 };

/* Table 6. */
static const struct dp_databar_group data_groups[] = {
    {0, 28, {17, 6}, {9, 3}},         {183064, 728, {13, 5}, {13, 4}},   {820064, 6454, {9, 3}, {17, 6}},
    {1000776, 203, {15, 5}, {11, 4}}, {1491021, 2408, {11, 4}, {15, 5}}, {1979845, 1, {19, 8}, {7, 1}},
    {1996939, 16632, {7, 1}, {19, 8}}};
static const struct dp_databar_characters data = {data_groups, DP_COUNT(data_groups), ELEMENTS / 2, false, false};

/* Annex C: the check character has six spaces and six bars, of eight modules each, and then two single modules. */
static void check_widths(unsigned checksum, uint8_t widths[ELEMENTS])
{
    static const struct dp_databar_group group = {0, 21, {8, 3}, {8, 3}};
    static const struct dp_databar_characters check = {&group, 1, ELEMENTS / 2 - 1, false, false};
    /* Of the 441 such patterns, the first 44 stand for their own numbers, and these for the rest. */
    static const uint16_t later[] = {45,  52,  57,  63,  64,  65,  66,  73,  74,  75,  76,  77,  78,  79,  82,
                                     126, 127, 128, 129, 130, 132, 141, 142, 143, 144, 145, 146, 210, 211, 212,
                                     213, 214, 215, 216, 217, 220, 316, 317, 318, 319, 320, 322, 323, 326, 337};
    const size_t early = MODULUS - DP_COUNT(later);
    dp_databar_widths(&check, checksum < early ? checksum : later[checksum - early], widths);
    widths[ELEMENTS - 2] = widths[ELEMENTS - 1] = 1;
}

enum dotpitch_status dp_databar_limited_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                               struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_databar_gtin gtin;
    const enum dotpitch_status status = dp_databar_read_gtin(input, options->type, &gtin, error);
    if (status != DOTPITCH_OK)
        return status;
    const char indicator = gtin.text[strlen("(01)")];
    if (indicator > '1')
        return DP_FAIL(
            error, DOTPITCH_ERROR_DATA,
            "GS1 DataBar Limited holds only GTINs of 14 digits that start with 0 or 1, not %c; put a 0 before "
            "a whole EAN-13, or use databar",
            indicator);

    uint8_t widths[2 * ELEMENTS], check[ELEMENTS];
    dp_databar_widths(&data, (uint32_t)(gtin.value / VALUES), widths);
    dp_databar_widths(&data, (uint32_t)(gtin.value % VALUES), widths + ELEMENTS);
    check_widths(dp_databar_weigh(widths, sizeof widths, 0, MODULUS), check);

    struct dp_databar_row row = {0};
    dp_databar_add_guard(&row);
    dp_databar_add(&row, widths, ELEMENTS, false);
    dp_databar_add(&row, check, ELEMENTS, false);
    dp_databar_add(&row, widths + ELEMENTS, ELEMENTS, false);
    dp_databar_add_guard(&row);
    *symbol = dp_symbol_with_text(dp_databar_symbol(options->type, 1, row.length + RIGHT_SPACE), gtin.text,
                                  strlen(gtin.text));
    if (!*symbol)
        return DP_NO_MEMORY(error);
    dp_databar_set_row(*symbol, 0, &row, HEIGHT);
    return DOTPITCH_OK;
}
