/*
 * Reading Code 39 (ISO/IEC 16388) and ITF (ISO/IEC 16390). Neither need have a check character, so the wide elements of
 * each character must stand well apart from the narrow ones, and like elements must be alike.
 */
#include "base/geometry.h"
#include "linear/linear.h"
#include "verify/bars.h"

#include <math.h>
#include <string.h>

enum { PERIOD = 10, ITF_START = 4, ITF_STOP = 3 };

/* The gap between narrow and wide, as a share of the difference between their means. */
static const double least_gap = 0.36;
static const double least_ratio = 1.45, most_ratio = 4.2, most_stretch = 0.18;

struct classes {
    double narrow, wide; /* the means */
};

/* Marks the `wide` widest of `count` elements that lie `stride` apart. Bars count as `growth` narrower, spaces wider.
 */
static bool sort_elements(struct bars bars, size_t first, size_t count, size_t stride, size_t wide, double growth,
                          char *marks, struct classes *means)
{
    double widths[PERIOD] = {0}, widest_narrow = 0, narrowest_wide = INFINITY;
    for (size_t i = 0, at = first; i < count; i++, at += stride)
        widths[i] = bars_span(bars, at, 1) + (at % 2 ? growth : -growth);
    *means = (struct classes){0, 0};
    for (size_t i = 0; i < count; i++) {
        size_t wider = 0;
        for (size_t k = 0; k < count; k++)
            wider += widths[k] > widths[i] || (widths[k] == widths[i] && k < i);
        marks[first + i * stride] = wider < wide ? 'w' : '1';
        if (wider < wide) {
            means->wide += widths[i] / (double)wide;
            narrowest_wide = double_min(narrowest_wide, widths[i]);
        } else {
            means->narrow += widths[i] / (double)(count - wide);
            widest_narrow = double_max(widest_narrow, widths[i]);
        }
    }
    return narrowest_wide - widest_narrow > least_gap * (means->wide - means->narrow) &&
           means->wide - narrowest_wide < 0.5 * (means->wide - means->narrow);
}

static bool is_ratio(struct classes means)
{
    return means.wide > least_ratio * means.narrow && means.wide < most_ratio * means.narrow;
}

/* The digit whose pattern is in every other one of nine marks, or -1. */
static int two_of_five(const char *marks)
{
    const char pattern[] = {marks[0], marks[2], marks[4], marks[6], marks[8], '\0'};
    for (unsigned digit = 0; digit < 10; digit++)
        if (strcmp(pattern, dp_two_of_five(digit)) == 0)
            return (int)digit;
    return -1;
}

/* The means over a whole symbol give bars and spaces equal weight, so that print growth cancels. */
static struct classes class_means(struct bars bars, const struct bars_reading *reading)
{
    double sums[2][2] = {{0}}, counts[2][2] = {{0}}, means[2];
    for (size_t i = 0; i < reading->count; i++)
        if (reading->widths[i] != '-') {
            sums[reading->widths[i] == 'w'][i % 2] += bars_span(bars, i, 1);
            counts[reading->widths[i] == 'w'][i % 2]++;
        }
    for (int wide = 0; wide < 2; wide++)
        means[wide] = (sums[wide][0] / counts[wide][0] + sums[wide][1] / counts[wide][1]) / 2;
    return (struct classes){means[0], means[1]};
}

/* A character has `count` elements, and its threshold is `share` of its width. */
static void finish(struct bars bars, size_t first, size_t count, double share, struct bars_reading *reading)
{
    const struct classes means = class_means(bars, reading);
    reading->module = means.narrow;
    reading->decodability = 1;
    for (size_t at = first; at + count <= reading->count; at += PERIOD) {
        const double threshold = share * bars_span(bars, at, count);
        for (size_t i = at; i < at + count; i++) {
            const double room = (reading->widths[i] == 'w' ? means.wide : means.narrow) - threshold;
            const double margin = fabs(room) > 1e-9 ? (bars_span(bars, i, 1) - threshold) / room : 0;
            reading->decodability = double_min(reading->decodability, margin);
        }
    }
}

/* ---- Code 39 ---- */

/* As in the encoder: the bars give the place in a row of ten, and the wide space gives the row. Returns 0 for none. */
static char code39_character(const char *marks)
{
    static const char rows[4][11] = {"*UVWXYZ-. ", "0123456789", "JABCDEFGHI", "TKLMNOPQRS"};
    const int digit = two_of_five(marks);
    for (size_t space = 0; space < 4; space++) {
        if (digit >= 0 && marks[1 + 2 * space] == 'w')
            return rows[space][digit];
        if (!memchr((const char[]){marks[0], marks[2], marks[4], marks[6], marks[8]}, 'w', 5) &&
            marks[1 + 2 * space] == '1')
            return "%+/$"[space];
    }
    return 0;
}

bool bars_read_code39(struct bars bars, struct bars_reading *reading)
{
    enum { ELEMENTS = 9, WIDE = 3 };
    if (bars.count < 3 * PERIOD || !bars_are_clear(bars, 0, 0.22 * bars_span(bars, 0, ELEMENTS), 0))
        return false;
    /* In the start character, elements 0, 2 and 8 are narrow bars, and 3, 5 and 7 narrow spaces. */
    const double growth = (bars_span(bars, 0, 1) + bars_span(bars, 2, 1) + bars_span(bars, 8, 1) -
                           bars_span(bars, 3, 1) - bars_span(bars, 5, 1) - bars_span(bars, 7, 1)) /
                          6;
    struct bars_message *message = &reading->message;
    *message = (struct bars_message){.type = DOTPITCH_CODE39, .identifier = "]A0"};
    for (size_t at = 0; at + PERIOD <= bars.count && at + PERIOD <= MOST_BAR_ELEMENTS; at += PERIOD) {
        struct classes means;
        const double width = bars_span(bars, at, ELEMENTS), gap = bars_span(bars, at + ELEMENTS, 1);
        if (!sort_elements(bars, at, ELEMENTS, 1, WIDE, growth, reading->widths, &means) || !is_ratio(means) ||
            (at > 0 && fabs(width / bars_span(bars, at - PERIOD, ELEMENTS) - 1) > most_stretch))
            return false;
        const char character = code39_character(reading->widths + at);
        reading->widths[at + ELEMENTS] = '-';
        if (at > 0 && character == '*') {
            reading->count = at + ELEMENTS;
            finish(bars, 0, ELEMENTS, 1.0 / 8, reading);
            return message->length > 0 && gap > 0.22 * width;
        }
        if (!character || (at == 0 && character != '*') || gap > 5.5 * means.narrow)
            return false;
        if (at > 0)
            message->bytes[message->length++] = (uint8_t)character;
    }
    return false;
}

/* ---- ITF ---- */

/* Bars and spaces are sorted apart, so print growth does no harm. */
static bool read_pair(struct bars bars, size_t at, char *marks, struct classes *means)
{
    struct classes dark, light;
    if (at + PERIOD > bars.count || !sort_elements(bars, at, 5, 2, 2, 0, marks, &dark) ||
        !sort_elements(bars, at + 1, 5, 2, 2, 0, marks, &light))
        return false;
    *means = (struct classes){(dark.narrow + light.narrow) / 2, (dark.wide + light.wide) / 2};
    const double dark_step = dark.wide - dark.narrow, light_step = light.wide - light.narrow;
    return is_ratio(*means) && dark_step < 2 * light_step && light_step < 2 * dark_step;
}

/* Wider than any space inside the symbol. Part of an ITF symbol is an ITF symbol but for this. */
static double itf_quiet(struct classes means)
{
    return double_max(5 * means.narrow, 1.8 * means.wide);
}

static bool is_narrow_pair(struct bars bars, size_t at, struct classes means)
{
    return fabs(bars_span(bars, at, 2) / means.narrow - 2) < 0.7;
}

static bool is_itf_stop(struct bars bars, size_t at, struct classes means)
{
    return bars_are_clear(bars, at + ITF_STOP, 0, itf_quiet(means)) && is_narrow_pair(bars, at + 1, means) &&
           fabs(bars_span(bars, at, 2) - means.narrow - means.wide) < 0.6 * (means.wide - means.narrow);
}

bool bars_read_itf(struct bars bars, struct bars_reading *reading)
{
    struct classes means;
    if (bars.count < ITF_START + 2 * PERIOD + ITF_STOP || !bars_are_clear(bars, 0, bars_span(bars, 0, ITF_START), 0) ||
        !read_pair(bars, ITF_START, reading->widths, &means) || !bars_are_clear(bars, 0, itf_quiet(means), 0) ||
        !is_narrow_pair(bars, 0, means) || !is_narrow_pair(bars, 1, means) || !is_narrow_pair(bars, 2, means))
        return false;
    struct bars_message *message = &reading->message;
    *message = (struct bars_message){.type = DOTPITCH_ITF, .identifier = "]I0"};
    size_t at = ITF_START;
    for (; !is_itf_stop(bars, at, means); at += PERIOD) {
        if (message->length == sizeof message->bytes || !read_pair(bars, at, reading->widths, &means) ||
            (at > ITF_START &&
             fabs(bars_span(bars, at, PERIOD) / bars_span(bars, at - PERIOD, PERIOD) - 1) > most_stretch))
            return false;
        message->bytes[message->length++] = (uint8_t)('0' + two_of_five(reading->widths + at));
        message->bytes[message->length++] = (uint8_t)('0' + two_of_five(reading->widths + at + 1));
    }
    if (message->length < 4)
        return false;
    memset(reading->widths, '1', ITF_START);
    memcpy(reading->widths + at, (const char[]){'w', '1', '1'}, ITF_STOP);
    reading->count = at + ITF_STOP;
    finish(bars, ITF_START, PERIOD, 7.0 / 64, reading);
    return true;
}
