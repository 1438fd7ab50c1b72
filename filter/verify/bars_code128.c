/* Reading Code 128 and GS1-128 (ISO/IEC 15417). */
#include "base/geometry.h"
#include "linear/patterns.h"
#include "opening.h"
#include "verify/bars.h"

#include <math.h>
#include <string.h>

enum { ELEMENTS = 6, MODULES = 11, MODULUS = 103, MOST_DOUBTS = 2 };
enum { FNC3 = 96, FNC2, SHIFT, CODE_C, CODE_B, CODE_A, FNC1, START_A, START_B, START_C, STOP };

/* In modules. A character's bars may be this much too wide or too narrow in all. */
static const double bar_tolerance = 1.75, least_quiet = 2.5;

static double decodability_of(const struct bars_match *match)
{
    return double_min(bars_match_margin(match), 1 - fabs(bars_match_excess(match)) / bar_tolerance);
}

/* ---- From values to the message ---- */

struct translation {
    struct bars_message *message;
    int set; /* CODE_A, CODE_B or CODE_C */
    bool shifted, extended, extend_next;
};

static void add_fnc1(struct translation *state, size_t place)
{
    struct bars_message *message = state->message;
    const bool indicator = message->length == 2 || (message->length == 1 && (message->bytes[0] | 0x20) >= 'a' &&
                                                    (message->bytes[0] | 0x20) <= 'z');
    if (message->length == 0 && message->type == DOTPITCH_CODE128) {
        message->type = DOTPITCH_GS1_128;
        message->identifier[2] = '1';
    } else if (place == 2 && indicator) {
        message->identifier[2] = '2';
    } else {
        message->bytes[message->length++] = DP_GS;
    }
}

/* In sets A and B, the set's own code is FNC4. One extends the next character, and two in a row all that follow. */
static void translate(struct translation *state, int value, size_t place)
{
    struct bars_message *message = state->message;
    const int set = state->shifted ? CODE_A + CODE_B - state->set : state->set;
    state->shifted = false;
    if (value == FNC1) {
        add_fnc1(state, place);
    } else if (set == CODE_C && value < CODE_B) {
        message->bytes[message->length++] = (uint8_t)('0' + value / 10);
        message->bytes[message->length++] = (uint8_t)('0' + value % 10);
    } else if (value < FNC3) {
        const int character = set == CODE_A && value >= 64 ? value - 64 : value + ' ';
        message->bytes[message->length++] = (uint8_t)(character + (state->extended != state->extend_next ? 128 : 0));
        state->extend_next = false;
    } else if (value == set) {
        state->extended ^= state->extend_next;
        state->extend_next = !state->extend_next;
    } else if (value >= CODE_C) {
        state->set = value;
    } else {
        state->shifted = value == SHIFT;
    }
}

/* `values` has the start character first and the check character last. */
static bool make_message(const int *values, size_t count, struct bars_message *message)
{
    size_t sum = (size_t)values[0];
    *message = (struct bars_message){.type = DOTPITCH_CODE128, .identifier = "]C0"};
    struct translation state = {.message = message, .set = CODE_A - (values[0] - START_A)};
    for (size_t i = 1; i + 1 < count; i++) {
        sum += i * (size_t)values[i];
        translate(&state, values[i], i);
    }
    return message->length > 0 && sum % MODULUS == (size_t)values[count - 1];
}

/* ---- From elements to values ---- */

static struct bars_match match_character(struct bars bars, size_t index, double growth)
{
    struct bars_match match = bars_match_begin(bars, ELEMENTS * index, ELEMENTS, MODULES, growth);
    for (int value = index ? 0 : START_A; value <= STOP; value++)
        if ((value >= START_A && value <= START_C) == (index == 0))
            bars_match_offer(&match, dp_code128_patterns[value], false, value);
    return match;
}

/* The stop character has a seventh element, and is graded from that end too. */
static bool read_stop(struct bars bars, size_t first, double growth, struct bars_reading *reading)
{
    struct bars_match end = bars_match_begin(bars, first + 1, ELEMENTS, MODULES, -growth);
    const double module = bars_span(bars, first, ELEMENTS) / MODULES;
    for (size_t i = 0; i < ELEMENTS / 2; i++) {
        const double width = end.widths[i];
        end.widths[i] = end.widths[ELEMENTS - 1 - i];
        end.widths[ELEMENTS - 1 - i] = width;
    }
    end.growth = growth;
    bars_match_offer(&end, dp_code128_patterns[STOP] + 1, true, STOP);
    reading->count = first + ELEMENTS + 1;
    reading->widths[first + ELEMENTS] = '2';
    reading->decodability = double_min(reading->decodability, decodability_of(&end));
    reading->module =
        (bars.edges[first + ELEMENTS] - bars.edges[0]) * ELEMENTS / (double)((first + ELEMENTS) * MODULES);
    return end.misfit < 2 && bars_are_clear(bars, reading->count, 0, least_quiet * module);
}

bool bars_read_code128(struct bars bars, struct bars_reading *reading)
{
    if (bars.count < 4 * ELEMENTS + 2 ||
        !bars_are_clear(bars, 0, least_quiet * bars_span(bars, 0, ELEMENTS) / MODULES, 0))
        return false;
    struct bars_match match = match_character(bars, 0, 0);
    double growth = double_max(double_min(bars_match_excess(&match) / 3, 0.6), -0.6);
    int values[MOST_BAR_CHARACTERS], doubts = 0;
    reading->decodability = 1;
    for (size_t i = 0; i < MOST_BAR_CHARACTERS && ELEMENTS * (i + 1) + 2 <= bars.count; i++) {
        const double stretch =
            i ? bars_span(bars, ELEMENTS * i, ELEMENTS) / bars_span(bars, ELEMENTS * (i - 1), ELEMENTS) : 1;
        match = match_character(bars, i, growth);
        doubts += bars_match_is_doubtful(&match);
        if (!bars_match_holds(&match) || doubts > MOST_DOUBTS || fabs(stretch - 1) > 0.25)
            return false;
        growth += (bars_match_excess(&match) / 3 - growth) / 4;
        reading->decodability = double_min(reading->decodability, decodability_of(&match));
        memcpy(reading->widths + ELEMENTS * i, match.pattern, ELEMENTS);
        values[i] = match.value;
        if (match.value == STOP)
            return i >= 3 && read_stop(bars, ELEMENTS * i, growth, reading) &&
                   make_message(values, i, &reading->message);
    }
    return false;
}
