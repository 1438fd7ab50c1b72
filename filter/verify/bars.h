/* Reading a linear symbol from the edges of one scan line, with the decodability of ISO/IEC 15416. */
#ifndef VERIFY_BARS_H
#define VERIFY_BARS_H

#include "dotpitch.h"

enum { MOST_BAR_CHARACTERS = 100, MOST_BAR_ELEMENTS = 10 * (MOST_BAR_CHARACTERS + 2) };

/* `count` bars and spaces, from a symbol's first bar to the end of the line. The quiet zone starts at edges[-1]. */
struct bars {
    const double *edges;
    size_t count;
};

struct bars_message {
    enum dotpitch_type type;
    char identifier[4];
    size_t length;
    uint8_t bytes[2 * MOST_BAR_CHARACTERS];
};

struct bars_reading {
    struct bars_message message;
    char add_on[6];
    size_t count;                   /* of elements */
    char widths[MOST_BAR_ELEMENTS]; /* in modules, counted from '0'; 'w' is wide, and '-' a gap between characters */
    double module;                  /* in the edges' unit */
    double decodability;
};

static inline double bars_span(struct bars bars, size_t first, size_t count)
{
    return bars.edges[first + count] - bars.edges[first];
}

/* Whether the spaces before the first element and after `count` of them have these widths. */
static inline bool bars_are_clear(struct bars bars, size_t count, double before, double after)
{
    return count < bars.count && bars.edges[0] - bars.edges[-1] >= before && bars_span(bars, count, 1) >= after;
}

/* Each returns false unless such a symbol starts at the first bar and obeys all its rules. */
bool bars_read_code128(struct bars bars, struct bars_reading *reading);
bool bars_read_retail(struct bars bars, struct bars_reading *reading);
bool bars_read_code39(struct bars bars, struct bars_reading *reading);
bool bars_read_itf(struct bars bars, struct bars_reading *reading);

static inline bool bars_read(struct bars bars, struct bars_reading *reading)
{
    reading->add_on[0] = '\0';
    return bars_read_retail(bars, reading) || bars_read_code128(bars, reading) || bars_read_code39(bars, reading) ||
           bars_read_itf(bars, reading);
}

/* ---- bars_match.c, for the symbologies of four widths ---- */

/* The best of some patterns for one character, judged from each edge to the next like one. */
struct bars_match {
    size_t count, modules; /* of the character */
    double widths[6];      /* in modules */
    double growth;         /* expected of the first element and every other one after it */
    int value;             /* the best pattern's; -1 until one is offered */
    char pattern[6];
    double misfit, next_misfit;
};

struct bars_match bars_match_begin(struct bars bars, size_t first, size_t count, size_t modules, double growth);
void bars_match_offer(struct bars_match *match, const char *pattern, bool reversed, int value);

/* Whether the best pattern is near enough; and whether another is nearly as good. */
bool bars_match_holds(const struct bars_match *match);
bool bars_match_is_doubtful(const struct bars_match *match);

/* The least distance of an edge-to-edge measure from its thresholds, as a share of half a module. */
double bars_match_margin(const struct bars_match *match);

/* By how many modules the first element and every other one after it together exceed the pattern's. */
double bars_match_excess(const struct bars_match *match);

#endif
