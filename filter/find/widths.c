/*
 * The edges of a scan line are rounded to whole modules, or sorted into narrow and wide. The result counts only if it
 * obeys all the rules of one symbology, check characters included, so that a misread bar is never redrawn.
 */
#include "find/widths.h"

#include "base/buffer.h"
#include "find/grid_axis.h"
#include "find/view.h"
#include "linear/patterns.h"
#include "linear/upce.h"

#include <math.h>
#include <string.h>

/* In modules. An edge that is nearly halfway between two boundaries could belong to either. */
static const double most_rounding = 0.45;

/* The widest narrow element and the narrowest wide one must be apart by this share of the two means' difference. */
static const double least_class_gap = 0.3;

/* The standards allow wide elements of 2 to 3 narrow ones (1.8 to 3.4 when measured), and real labels go further. */
static const double least_ratio = 1.6, most_ratio = 4;

/*
 * In modules. A ratio this near to a whole number was meant to be one, and a gap this near to a wide element is one.
 */
static const double whole_ratio_slack = 0.1, wide_gap_slack = 0.25;

/* In modules. ISO/IEC 15420 puts an add-on 7 to 12 modules after its symbol. */
enum { WIDEST_ADD_ON_GAP = 15 };

/* ---- Symbologies of four widths: their check characters confirm every module ---- */

static int code128_value(const char *widths)
{
    for (size_t value = 0; value < COUNT(dp_code128_patterns); value++)
        if (memcmp(widths, dp_code128_patterns[value], 6) == 0)
            return (int)value;
    return -1;
}

static bool is_code128(const char *widths, size_t count)
{
    enum { MODULUS = 103, STOP = 106 };
    const size_t characters = count / 6;
    int sum = code128_value(widths);
    if (sum < MODULUS || sum == STOP || memcmp(widths + count - 7, dp_code128_patterns[STOP], 7) != 0)
        return false;
    for (size_t i = 1; i < characters - 2; i++) {
        const int value = code128_value(widths + 6 * i);
        if (value < 0 || value >= MODULUS)
            return false;
        sum += (int)i * value;
    }
    return code128_value(widths + 6 * (characters - 2)) == sum % MODULUS;
}

static bool is_code93(const char *widths, size_t count)
{
    enum { MODULUS = 47, START = 47 };
    const size_t characters = count / 6;
    size_t values[MOST_ELEMENTS / 6] = {0};
    for (size_t i = 0; i < characters; i++) {
        while (values[i] <= START && memcmp(widths + 6 * i, dp_code93_patterns[values[i]], 6) != 0)
            values[i]++;
        if (values[i] > START || (values[i] == START) != (i == 0 || i == characters - 1))
            return false;
    }
    for (size_t at = characters - 3, cycle = 20; at < characters - 1; at++, cycle = 15) {
        size_t sum = 0;
        for (size_t i = 1; i < at; i++)
            sum += values[at - i] * ((i - 1) % cycle + 1);
        if (sum % MODULUS != values[at])
            return false;
    }
    return widths[count - 1] == '1';
}

/* Reads digits that are `stride` elements apart, and the number set of each: 'A', which stands for C too, or 'B'. */
static bool read_digits(const char *widths, size_t count, size_t stride, char *digits, char *sets)
{
    for (size_t i = 0; i < count; i++, widths += stride) {
        const char reversed[] = {widths[3], widths[2], widths[1], widths[0]};
        size_t digit = 0;
        while (digit < 10 && memcmp(widths, dp_retail_patterns[digit], 4) != 0 &&
               memcmp(reversed, dp_retail_patterns[digit], 4) != 0)
            digit++;
        if (digit == 10)
            return false;
        digits[i] = (char)('0' + digit);
        sets[i] = memcmp(widths, dp_retail_patterns[digit], 4) == 0 ? 'A' : 'B';
    }
    return true;
}

/* The digit that six number sets stand for, or a zero byte. */
static char implied_digit(const char table[10][7], const char *sets)
{
    for (size_t digit = 0; digit < 10; digit++)
        if (memcmp(sets, table[digit], 6) == 0)
            return (char)('0' + digit);
    return 0;
}

/* EAN-13, UPC-A or EAN-8. */
static bool is_ean(const char *widths, size_t count)
{
    const size_t half = (count - 11) / 8;
    char digits[13], sets[12] = "AAAAAAAAAAAA";
    if (memcmp(widths, "111", 3) != 0 || memcmp(widths + 3 + 4 * half, "11111", 5) != 0 ||
        memcmp(widths + count - 3, "111", 3) != 0 || !read_digits(widths + 3, half, 4, digits + 1, sets) ||
        !read_digits(widths + 8 + 4 * half, half, 4, digits + 1 + half, sets + 6) || memchr(sets + 6, 'B', 6))
        return false;
    digits[0] = implied_digit(dp_ean13_sets, sets);
    return digits[0] && dp_check_digit(digits, 2 * half) == digits[2 * half];
}

static bool is_upce(const char *widths, size_t count)
{
    struct dp_number number = {.count = 8};
    struct dotpitch_error unread;
    char sets[6];
    if (memcmp(widths, "111", 3) != 0 || memcmp(widths + count - 6, "111111", 6) != 0 ||
        !read_digits(widths + 3, 6, 4, number.digits + 1, sets))
        return false;
    number.digits[0] = sets[0] == 'A' ? '1' : '0';
    for (size_t i = 0; number.digits[0] == '1' && i < 6; i++)
        sets[i] = sets[i] == 'A' ? 'B' : 'A';
    number.digits[7] = implied_digit(dp_upce_sets, sets);
    return number.digits[7] && dp_upce_complete(&number, &unread) == DOTPITCH_OK;
}

static bool is_add_on(const char *widths, size_t count)
{
    const size_t length = count / 6;
    char digits[5] = {0}, sets[5] = {0};
    if (memcmp(widths, "112", 3) != 0 || !read_digits(widths + 3, length, 6, digits, sets))
        return false;
    int sum = 0;
    for (size_t i = 0; i < length; i++) {
        if (i > 0 && memcmp(widths + 1 + 6 * i, "11", 2) != 0)
            return false;
        sum += (digits[i] - '0') * (length == 2 ? (i ? 1 : 10) : (i % 2 ? 9 : 3));
    }
    return length == 2 ? sum % 4 == 2 * (sets[0] - 'A') + sets[1] - 'A'
                       : memcmp(sets, dp_upce_sets[sum % 10] + 1, 5) == 0;
}

/* For an author who rounded each element by itself, so that the errors add up along the symbol. */
static bool round_widths(const double *edges, size_t count, double module, char *widths)
{
    double least[2] = {INFINITY, INFINITY};
    for (size_t i = 0; i < count; i++)
        least[i % 2] = fmin(least[i % 2], edges[i + 1] - edges[i]);
    const double growth = (least[0] - least[1]) / 2;
    for (size_t i = 0; i < count; i++) {
        const double width = (edges[i + 1] - edges[i] + (i % 2 ? growth : -growth)) / module;
        const int whole = pixel_of(width + 0.5);
        if (whole < 1 || whole > 4 || fabs(width - whole) > most_rounding)
            return false;
        widths[i] = (char)('0' + whole);
    }
    return true;
}

/* For edges that lie on an even grid, or were rounded from one. */
static bool round_places(const double *edges, size_t count, const struct grid_axis *axis, char *widths)
{
    for (size_t i = 0; i < count; i++) {
        const double end = grid_axis_place(axis, edges, i + 1);
        const int whole = pixel_of(end + 0.5) - pixel_of(grid_axis_place(axis, edges, i) + 0.5);
        if (whole < 1 || whole > 4 || fabs(end - pixel_of(end + 0.5)) > most_rounding)
            return false;
        widths[i] = (char)('0' + whole);
    }
    return true;
}

typedef bool rule(const char *widths, size_t count);

/* Returns the width of a module, or 0. */
static double read_modules(const double *edges, size_t count, size_t modules, rule *follows, char *widths)
{
    struct grid_axis axis = grid_axis_between(edges[0], edges[count], (int)modules);
    const double module = axis.pitch;
    grid_axis_fit(&axis, edges, count + 1);
    if (round_places(edges, count, &axis, widths) && follows(widths, count))
        return axis.pitch;
    return round_widths(edges, count, module, widths) && follows(widths, count) ? module : 0;
}

/* ---- Symbologies of two widths: every character has its number of wide elements ---- */

/* The wide ones among every other element of `count`. */
static size_t count_wide(const char *widths, size_t count)
{
    size_t wide = 0;
    for (size_t i = 0; i < count; i += 2)
        wide += widths[i] == 'w';
    return wide;
}

static bool is_itf(const char *widths, size_t count)
{
    for (size_t i = 4; i + 3 < count; i += 10)
        if (count_wide(widths + i, 9) != 2 || count_wide(widths + i + 1, 9) != 2)
            return false;
    return memcmp(widths, "1111", 4) == 0 && memcmp(widths + count - 3, "w11", 3) == 0;
}

static bool is_code39(const char *widths, size_t count)
{
    for (size_t i = 0; i < count; i += 10) {
        const size_t bars = count_wide(widths + i, 9), spaces = count_wide(widths + i + 1, 7);
        const bool is_end = i == 0 || i + 9 == count;
        if (bars + spaces != 3 || spaces % 2 == 0 || (memcmp(widths + i, "1w11w1w11", 9) == 0) != is_end)
            return false;
    }
    return true;
}

static bool is_codabar(const char *widths, size_t count)
{
    for (size_t i = 0; i < count; i += 8) {
        const size_t bars = count_wide(widths + i, 7), spaces = count_wide(widths + i + 1, 5);
        const bool is_end = i == 0 || i + 7 == count;
        if (is_end ? bars != 1 || spaces != 2 : !(bars == 1 && spaces == 1) && !(bars == 3 && spaces == 0))
            return false;
    }
    return true;
}

struct class
{
    double least, most, sum;
    size_t count;
};

static void class_add(struct class *class, double width)
{
    class->least = class->count ? fmin(class->least, width) : width;
    class->most = fmax(class->most, width);
    class->sum += width;
    class->count++;
}

static double class_mean(const struct class *class)
{
    return class->sum / (double)class->count;
}

/* With a period, every such element is the gap between two characters, which may have any width. */
static bool is_gap(size_t element, size_t period)
{
    return period && element % period == period - 1;
}

/* Sorts the bars (`first` 0) or the spaces into narrow and wide, if the two stand well apart. */
static bool sort_widths(const double *edges, size_t first, size_t period, struct widths *widths, double means[2])
{
    struct class all = {0}, classes[2] = {{0}};
    for (size_t i = first; i < widths->count; i += 2)
        if (!is_gap(i, period))
            class_add(&all, edges[i + 1] - edges[i]);
    for (size_t i = first; i < widths->count; i += 2) {
        const bool wide = edges[i + 1] - edges[i] > (all.least + all.most) / 2;
        widths->of[i] = wide ? 'w' : '1';
        if (!is_gap(i, period))
            class_add(&classes[wide], edges[i + 1] - edges[i]);
    }
    if (!classes[0].count || !classes[1].count)
        return false;
    means[0] = class_mean(&classes[0]);
    means[1] = class_mean(&classes[1]);
    return classes[1].least - classes[0].most >= least_class_gap * (means[1] - means[0]);
}

static bool read_two_widths(const double *edges, size_t period, rule *follows, struct widths *widths)
{
    double bars[2], spaces[2];
    if (!sort_widths(edges, 0, period, widths, bars) || !sort_widths(edges, 1, period, widths, spaces) ||
        !follows(widths->of, widths->count))
        return false;
    widths->module = (bars[0] + spaces[0]) / 2;
    widths->ratio = (bars[1] + spaces[1]) / 2 / widths->module;
    if (fabs(widths->ratio - round(widths->ratio)) < whole_ratio_slack)
        widths->ratio = round(widths->ratio);
    struct class gaps = {0};
    for (size_t i = period - 1; period && i < widths->count; i += period)
        class_add(&gaps, 1 + (edges[i + 1] - edges[i] - spaces[0]) / widths->module);
    for (size_t i = period - 1; period && i < widths->count; i += period)
        widths->of[i] = (char)(fabs(class_mean(&gaps) - widths->ratio) < wide_gap_slack
                                   ? 'w'
                                   : '0' + int_max(1, dots_round(class_mean(&gaps))));
    return widths->ratio > least_ratio && widths->ratio < most_ratio;
}

bool widths_read(const double *edges, size_t count, struct widths *widths)
{
    char *of = widths->of;
    double module = 0;
    widths->count = count;
    widths->ratio = 0;
    widths->unchecked = false;
    if (count == 59 || count == 43)
        module = read_modules(edges, count, 11 + (count - 11) / 4 * 7, is_ean, of);
    else if (count == 33)
        module = read_modules(edges, count, 51, is_upce, of);
    widths->retail = module > 0;
    if (module == 0 && count % 6 == 1)
        module = read_modules(edges, count, count / 6 * 11 + 2, is_code128, of);
    if (module == 0 && count % 6 == 1)
        module = read_modules(edges, count, count / 6 * 9 + 1, is_code93, of);
    widths->module = module;
    if (module > 0 || (count % 10 == 9 && read_two_widths(edges, 10, is_code39, widths)) ||
        (count % 8 == 7 && read_two_widths(edges, 8, is_codabar, widths)))
        return true;
    widths->unchecked = true;
    return count % 10 == 7 && read_two_widths(edges, 0, is_itf, widths);
}

void widths_read_add_on(const double *edges, size_t edge_count, struct widths *widths)
{
    const size_t first = widths->count + 1;
    for (size_t digits = 2; digits <= 5 && first + 6 * digits + 1 < edge_count; digits += 3) {
        const size_t count = 6 * digits + 1, end = first + count;
        const int gap = dots_round((edges[first] - edges[first - 1]) / widths->module);
        const bool ends = end + 1 == edge_count || edges[end + 1] - edges[end] > 2 * widths->module;
        if (gap <= WIDEST_ADD_ON_GAP && ends &&
            read_modules(edges + first, count, 9 * digits + 2, is_add_on, widths->of + first) > 0) {
            widths->of[widths->count] = (char)('0' + gap);
            widths->count = end;
            return;
        }
    }
}
