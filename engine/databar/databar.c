#include "databar/databar.h"

#include "linear/number.h"

#include <stdio.h>
#include <string.h>

enum { MARGIN = 4, WIDE_FINDER_MODULES = 13, GTIN_DIGITS = 14 };

/* The standard asks for no quiet zone. One module keeps a bar at the end from running into what is printed beside it.
 */
enum { QUIET_ZONE = 1 };

/* ---- Symbol characters ---- */

/* In how many ways `elements` widths from `least` to `widest` add up to `modules`. */
static uint32_t count_ways(int modules, unsigned elements, int least, int widest)
{
    enum { MOST_MODULES = 19 };
    uint32_t ways[MOST_MODULES + 1] = {1};
    for (unsigned element = 0; element < elements; element++)
        for (int total = modules; total >= 0; total--) {
            ways[total] = 0;
            for (int width = least; width <= widest && width <= total; width++)
                ways[total] += ways[total - width];
        }
    return modules < 0 ? 0 : ways[modules];
}

/* Annex B: a subset's patterns are numbered in dictionary order. It writes every other width. */
static void subset_widths(struct dp_databar_subset subset, unsigned elements, bool needs_narrow, uint32_t value,
                          uint8_t *widths)
{
    int modules = subset.modules;
    for (unsigned left = elements; left-- > 0; widths += 2) {
        int width = 1;
        for (; width < subset.widest; width++) {
            uint32_t ways = count_ways(modules - width, left, 1, subset.widest);
            if (needs_narrow && width > 1)
                ways -= count_ways(modules - width, left, 2, subset.widest);
            if (value < ways)
                break;
            value -= ways;
        }
        *widths = (uint8_t)width;
        modules -= width;
        needs_narrow = needs_narrow && width > 1;
    }
}

void dp_databar_widths(const struct dp_databar_characters *characters, uint32_t value, uint8_t *widths)
{
    const struct dp_databar_group *group = &characters->groups[characters->group_count - 1];
    while (group->first > value)
        group--;
    const uint32_t major = (value - group->first) / group->divisor, minor = (value - group->first) % group->divisor;
    const bool swapped = characters->odd_is_minor;
    subset_widths(group->odd, characters->pairs, characters->odd_narrow, swapped ? minor : major, widths);
    subset_widths(group->even, characters->pairs, !characters->odd_narrow, swapped ? major : minor, widths + 1);
}

unsigned dp_databar_weigh(const uint8_t *widths, size_t count, size_t first_power, unsigned modulus)
{
    unsigned sum = 0, weight = 1;
    for (size_t power = 0; power < first_power + count; power++, weight = weight * 3 % modulus)
        if (power >= first_power)
            sum += weight * widths[power - first_power];
    return sum % modulus;
}

/* ---- Rows ---- */

void dp_databar_add(struct dp_databar_row *row, const uint8_t *widths, size_t count, bool reversed)
{
    for (size_t i = 0; i < count; i++, row->dark = !row->dark) {
        const size_t width = widths[reversed ? count - 1 - i : i];
        memset(row->modules + row->length, row->dark, width);
        row->length += width;
    }
}

void dp_databar_add_guard(struct dp_databar_row *row)
{
    dp_databar_add(row, (const uint8_t[]){1, 1}, 2, false);
}

void dp_databar_complement(const struct dp_databar_row *row, struct dp_databar_row *separator)
{
    *separator = (struct dp_databar_row){.length = row->length};
    for (size_t i = MARGIN; i + MARGIN < row->length; i++)
        separator->modules[i] = !row->modules[i];
}

void dp_databar_alternate(const struct dp_databar_row *row, size_t first, struct dp_databar_row *separator)
{
    for (size_t i = first; i < first + WIDE_FINDER_MODULES; i++)
        separator->modules[i] = !row->modules[i] && (i == first || !separator->modules[i - 1]);
}

struct dp_databar_row dp_databar_middle_separator(size_t length)
{
    struct dp_databar_row separator = {.length = length};
    for (size_t i = MARGIN + 1; i + MARGIN < length; i += 2)
        separator.modules[i] = 1;
    return separator;
}

/* ---- Symbols ---- */

struct dotpitch_symbol *dp_databar_symbol(enum dotpitch_type type, size_t rows, size_t columns)
{
    struct dotpitch_symbol *symbol = dp_symbol_new(type, rows, columns);
    if (!symbol)
        return NULL;
    symbol->layout = rows == 1 ? DOTPITCH_LAYOUT_LINEAR : DOTPITCH_LAYOUT_STACKED;
    symbol->quiet.left = symbol->quiet.right = QUIET_ZONE;
    (void)snprintf(symbol->description, sizeof symbol->description, "%zu modules", columns);
    return symbol;
}

void dp_databar_set_row(struct dotpitch_symbol *symbol, size_t index, const struct dp_databar_row *row, unsigned height)
{
    memcpy(symbol->modules + index * symbol->columns, row->modules, row->length);
    symbol->row_heights[index] = (uint8_t)height;
}

enum dotpitch_status dp_databar_read_gtin(const struct dp_input *input, enum dotpitch_type type,
                                          struct dp_databar_gtin *gtin, struct dotpitch_error *error)
{
    const bool gs1 = input->tokens[0] == DP_FNC1;
    struct dp_input digits = {input->tokens + gs1, input->count - gs1};
    if (digits.count == 2 + GTIN_DIGITS && digits.tokens[0] == '0' && digits.tokens[1] == '1')
        digits = (struct dp_input){digits.tokens + 2, GTIN_DIGITS};
    else if (gs1)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%s holds only a GTIN, (01); use databar-expanded for other fields",
                       dotpitch_type_info(type)->title);

    struct dp_number number;
    enum dotpitch_status status = dp_number_read(&digits, type, &number, error);
    if (status == DOTPITCH_OK)
        status = dp_number_complete(&number, GTIN_DIGITS, type, error);
    if (status != DOTPITCH_OK)
        return status;
    gtin->value = 0;
    for (size_t i = 0; i < GTIN_DIGITS - 1; i++)
        gtin->value = gtin->value * 10 + (uint64_t)(number.digits[i] - '0');
    (void)snprintf(gtin->text, sizeof gtin->text, "(01)%.14s", number.digits);
    return DOTPITCH_OK;
}

/* ---- Options ---- */

bool dp_databar_set_stacked(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->databar.stacked = true;
    return true;
}
