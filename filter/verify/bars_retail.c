/* Reading EAN-13, EAN-8, UPC-A, UPC-E and their add-ons (ISO/IEC 15420). */
#include "base/geometry.h"
#include "linear/patterns.h"
#include "linear/upce.h"
#include "verify/bars.h"

#include <math.h>
#include <string.h>

enum { ELEMENTS = 4, MODULES = 7, GUARD = 3, CENTRE_GUARD = 5, UPCE_GUARD = 6 };

/* In modules. No space inside a symbol is wider than 4, so a wider one shows that a short symbol is no part of another.
 */
static const double least_quiet = 2.5, telling_quiet = 4.8, widest_add_on_gap = 14, guard_tolerance = 0.8;

struct reader {
    struct bars bars;
    size_t at;
    double module; /* near `at` */
    double growth;
    int doubts;
    size_t digit_count;
    char digits[14], sets[14];
    char widths[64];
    double decodability;
};

static bool read_guard(struct reader *reader, size_t count)
{
    if (reader->at + count >= reader->bars.count)
        return false;
    for (size_t i = 0; i + 1 < count; i++)
        if (fabs(bars_span(reader->bars, reader->at + i, 2) / reader->module - 2) > guard_tolerance)
            return false;
    memset(reader->widths + reader->at, '1', count);
    reader->at += count;
    return true;
}

/* 1 and 7, and 2 and 8, have the same distances between like edges, and differ by two modules in their bars' sum. */
static double digit_decodability(const struct bars_match *match)
{
    const int digit = match->value % 10;
    const double margin = bars_match_margin(match);
    if (digit != 1 && digit != 2 && digit != 7 && digit != 8)
        return margin;
    const char *twin = dp_retail_patterns[(digit + 6) % 12];
    const int twin_sum = match->value < 10 ? twin[0] + twin[2] : twin[1] + twin[3];
    const double towards_twin = bars_match_excess(match) * (twin_sum > match->pattern[0] + match->pattern[2] ? 1 : -1);
    return double_min(margin, (1 - towards_twin) * 13 / 15);
}

static bool read_digits(struct reader *reader, size_t count, bool either_set)
{
    for (size_t i = 0; i < count; i++, reader->at += ELEMENTS) {
        if (reader->at + ELEMENTS >= reader->bars.count)
            return false;
        const double sign = reader->at % 2 ? -1 : 1, module = bars_span(reader->bars, reader->at, ELEMENTS) / MODULES;
        struct bars_match match = bars_match_begin(reader->bars, reader->at, ELEMENTS, MODULES, sign * reader->growth);
        for (int value = 0; value < (either_set ? 20 : 10); value++)
            bars_match_offer(&match, dp_retail_patterns[value % 10], value >= 10, value);
        if (!bars_match_holds(&match) || fabs(module / reader->module - 1) > 0.2)
            return false;
        reader->module = (reader->module + module) / 2;
        reader->growth += (sign * bars_match_excess(&match) / 2 - reader->growth) / 5;
        reader->doubts += bars_match_is_doubtful(&match);
        reader->decodability = double_min(reader->decodability, digit_decodability(&match));
        reader->digits[reader->digit_count] = (char)('0' + match.value % 10);
        reader->sets[reader->digit_count++] = match.value < 10 ? 'A' : 'B';
        memcpy(reader->widths + reader->at, match.pattern, ELEMENTS);
    }
    return true;
}

/* The digit that the number sets stand for, or a zero byte. */
static char implied_digit(const char table[10][7], const char *sets, size_t count)
{
    for (size_t digit = 0; digit < 10; digit++)
        if (memcmp(sets, table[digit] + 6 - count, count) == 0)
            return (char)('0' + digit);
    return 0;
}

static void read_add_on(const struct reader *main, char add_on[6])
{
    enum { LEAST_ELEMENTS = 15 };
    if (main->at + LEAST_ELEMENTS > main->bars.count ||
        bars_span(main->bars, main->at, 1) > widest_add_on_gap * main->module)
        return;
    const struct bars bars = {main->bars.edges + main->at + 1, main->bars.count - main->at - 1};
    struct reader reader = {.bars = bars, .module = main->module, .growth = main->growth};
    if (!read_guard(&reader, 2) || fabs(bars_span(bars, 1, 2) / main->module - 3) > guard_tolerance)
        return;
    reader.at++;
    while (read_digits(&reader, 1, true) && reader.digit_count < 5 && read_guard(&reader, 2))
        continue;
    const char *digits = reader.digits, *sets = reader.sets;
    int sum = 0;
    for (size_t i = 0; i < reader.digit_count; i++)
        sum += (digits[i] - '0') * (reader.digit_count == 2 ? (i ? 1 : 10) : (i % 2 ? 9 : 3));
    if (reader.doubts == 0 && reader.at % 2 && bars_are_clear(bars, reader.at, 0, telling_quiet * 0.9 * main->module) &&
        (reader.digit_count == 2 ? sum % 4 == 2 * (sets[0] - 'A') + sets[1] - 'A'
                                 : reader.digit_count == 5 && implied_digit(dp_upce_sets, sets, 5) == '0' + sum % 10))
        memcpy(add_on, digits, 6);
}

/* The check digit finds any one wrong digit, so one may be in doubt. */
static bool finish(const struct reader *reader, enum dotpitch_type type, const char *digits, size_t count,
                   struct bars_reading *reading)
{
    const bool whole_length = type == DOTPITCH_EAN13 || type == DOTPITCH_UPCA;
    const double quiet = (whole_length ? least_quiet : telling_quiet) * reader->module;
    if (reader->doubts > whole_length || !bars_are_clear(reader->bars, reader->at, 0, quiet))
        return false;
    reading->message = (struct bars_message){.type = type, .identifier = "]E0", .length = count};
    reading->message.identifier[2] = type == DOTPITCH_EAN8 ? '4' : '0';
    memcpy(reading->message.bytes, digits, count);
    memcpy(reading->widths, reader->widths, reader->at);
    reading->count = reader->at;
    reading->module = bars_span(reader->bars, 0, reader->at - 1) / (whole_length            ? 94
                                                                    : type == DOTPITCH_EAN8 ? 66
                                                                                            : 50);
    reading->decodability = reader->decodability;
    read_add_on(reader, reading->add_on);
    return true;
}

static bool read_ean(struct reader reader, size_t half, struct bars_reading *reading)
{
    if (!read_digits(&reader, half, half == 6) || !read_guard(&reader, CENTRE_GUARD) ||
        !read_digits(&reader, half, false) || !read_guard(&reader, GUARD))
        return false;
    char digits[13] = {half == 6 ? implied_digit(dp_ean13_sets, reader.sets, 6) : '0'};
    memcpy(digits + 1, reader.digits, 2 * half);
    const size_t skipped = digits[0] == '0';
    return digits[0] && dp_check_digit(digits, 2 * half) == digits[2 * half] &&
           finish(&reader,
                  half == 4 ? DOTPITCH_EAN8
                  : skipped ? DOTPITCH_UPCA
                            : DOTPITCH_EAN13,
                  digits + skipped, 2 * half + 1 - skipped, reading);
}

static bool read_upce(struct reader reader, struct bars_reading *reading)
{
    if (!read_digits(&reader, 6, true) || !read_guard(&reader, UPCE_GUARD))
        return false;
    struct dp_number number = {.digits = {reader.sets[0] == 'A' ? '1' : '0'}, .count = 8};
    memcpy(number.digits + 1, reader.digits, 6);
    for (size_t i = 0; number.digits[0] == '1' && i < 6; i++)
        reader.sets[i] = reader.sets[i] == 'A' ? 'B' : 'A';
    number.digits[7] = implied_digit(dp_upce_sets, reader.sets, 6);
    struct dotpitch_error unread;
    return number.digits[7] && dp_upce_complete(&number, &unread) == DOTPITCH_OK &&
           finish(&reader, DOTPITCH_UPCE, number.digits, 8, reading);
}

bool bars_read_retail(struct bars bars, struct bars_reading *reading)
{
    if (bars.count <= GUARD + 6 * ELEMENTS + UPCE_GUARD)
        return false;
    const double module = bars_span(bars, GUARD, ELEMENTS) / MODULES;
    if (!bars_are_clear(bars, 0, least_quiet * module, 0))
        return false;
    const double growth = (bars_span(bars, 0, GUARD) - 3 * bars_span(bars, 1, 1)) / (4 * module);
    struct reader reader = {bars, .module = module, .growth = double_max(double_min(growth, 0.5), -0.5),
                            .decodability = 1};
    return read_guard(&reader, GUARD) &&
           (read_ean(reader, 6, reading) || (bars_are_clear(bars, 0, telling_quiet * module, 0) &&
                                             (read_ean(reader, 4, reading) || read_upce(reader, reading))));
}
