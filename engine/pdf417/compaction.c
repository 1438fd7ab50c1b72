/* ISO/IEC 15438, 5.4. Costs are in half codewords, the unit of Text Compaction. */
#include "pdf417/compaction.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { BYTE_LATCH = 901, NUMERIC_LATCH = 902, BYTE_SHIFT = 913, WHOLE_GROUPS_LATCH = 924, SHORT_ECI = 927 };
enum { FIRST_LONG_ECI = 900, FIRST_USER_ECI = 810900, LAST_ECI = 811799 };
enum { SPACE = 26, ALPHA_SHIFT = 27, PUNCTUATION_SHIFT = 29, PAD = 29 };
enum { BYTE_GROUP = 6, DIGIT_GROUP = 44, BASE = 900 };

enum submode { ALPHA, LOWER, MIXED, PUNCTUATION, SUBMODES };

/*
 * A state is, in Text Compaction, twice the submode plus one if a codeword is half full; in the other two modes, the
 * mode's first state plus the number of characters in its unfinished group.
 */
enum { TEXT = 0, BYTES = 2 * SUBMODES, NUMERIC = BYTES + BYTE_GROUP, STATES = NUMERIC + DIGIT_GROUP };
enum { IMPOSSIBLE = INT_MAX / 4 };

/* Table 5: one more than a character's value in the Mixed and the Punctuation submode; 0 if it is not there. */
static const uint8_t mixed_values[128] = {
    ['0'] = 1,  ['1'] = 2,  ['2'] = 3,   ['3'] = 4,   ['4'] = 5,  ['5'] = 6,  ['6'] = 7,  ['7'] = 8,  ['8'] = 9,
    ['9'] = 10, ['&'] = 11, ['\r'] = 12, ['\t'] = 13, [','] = 14, [':'] = 15, ['#'] = 16, ['-'] = 17, ['.'] = 18,
    ['$'] = 19, ['/'] = 20, ['+'] = 21,  ['%'] = 22,  ['*'] = 23, ['='] = 24, ['^'] = 25};
static const uint8_t punctuation_values[128] = {
    [';'] = 1,  ['<'] = 2,  ['>'] = 3,  ['@'] = 4,   ['['] = 5,   ['\\'] = 6, [']'] = 7,  ['_'] = 8,
    ['`'] = 9,  ['~'] = 10, ['!'] = 11, ['\r'] = 12, ['\t'] = 13, [','] = 14, [':'] = 15, ['\n'] = 16,
    ['-'] = 17, ['.'] = 18, ['$'] = 19, ['/'] = 20,  ['"'] = 21,  ['|'] = 22, ['*'] = 23, ['('] = 24,
    [')'] = 25, ['?'] = 26, ['{'] = 27, ['}'] = 28,  ['\''] = 29};

/* A few values of Text Compaction. */
struct halves {
    unsigned count;
    uint8_t values[2];
};

static const struct halves latches[SUBMODES][SUBMODES] = {
    [ALPHA] = {[LOWER] = {1, {27}}, [MIXED] = {1, {28}}, [PUNCTUATION] = {2, {28, 25}}},
    [LOWER] = {[ALPHA] = {2, {28, 28}}, [MIXED] = {1, {28}}, [PUNCTUATION] = {2, {28, 25}}},
    [MIXED] = {[ALPHA] = {1, {28}}, [LOWER] = {1, {27}}, [PUNCTUATION] = {1, {25}}},
    [PUNCTUATION] = {[ALPHA] = {1, {29}}, [LOWER] = {2, {29, 27}}, [MIXED] = {2, {29, 28}}},
};

static unsigned mode_of(unsigned state)
{
    return state < BYTES ? TEXT : state < NUMERIC ? BYTES : NUMERIC;
}

/* The value of an ASCII character in a submode, or -1. Space is 26 in all but the last. */
static int value_in(dp_token token, enum submode submode)
{
    if (submode == PUNCTUATION)
        return punctuation_values[token] - 1;
    if (token == ' ')
        return SPACE;
    if (submode == MIXED)
        return mixed_values[token] - 1;
    const dp_token letter = token - (submode == ALPHA ? 'A' : 'a');
    return letter < 26 ? (int)letter : -1;
}

/* The token in a submode, shifted if need be. The count is 0 if it cannot be had. */
static inline struct halves text_values(dp_token token, enum submode submode)
{
    if (token >= DP_COUNT(mixed_values))
        return (struct halves){0};
    int value = value_in(token, submode);
    if (value >= 0)
        return (struct halves){1, {(uint8_t)value}};
    if (submode == LOWER && (value = value_in(token, ALPHA)) >= 0)
        return (struct halves){2, {ALPHA_SHIFT, (uint8_t)value}};
    if ((value = value_in(token, PUNCTUATION)) >= 0)
        return (struct halves){2, {PUNCTUATION_SHIFT, (uint8_t)value}};
    return (struct halves){0};
}

/* ---- The search ---- */

/* How a token is encoded: from the state `before`, a latch to `during` if that differs, then the token itself. */
struct move {
    uint8_t before, during;
    bool byte_shift;
};

struct frontier {
    unsigned cost[STATES];
    struct move move[STATES];
    unsigned states; /* the rest are out of reach, since the run of digits so far is too short */
};

static void clear(struct frontier *frontier, unsigned states)
{
    frontier->states = states;
    for (unsigned state = 0; state < states; state++)
        frontier->cost[state] = IMPOSSIBLE;
}

static void offer(struct frontier *frontier, unsigned state, unsigned cost, struct move move)
{
    if (cost < frontier->cost[state]) {
        frontier->cost[state] = cost;
        frontier->move[state] = move;
    }
}

static unsigned whole(unsigned cost)
{
    return cost + cost % 2;
}

static unsigned cheapest_end(const struct frontier *frontier)
{
    unsigned best = 0;
    for (unsigned state = 1, least = whole(frontier->cost[0]); state < frontier->states; state++)
        if (whole(frontier->cost[state]) < least) {
            least = whole(frontier->cost[state]);
            best = state;
        }
    return best;
}

static void offer_latch(struct frontier *latched, unsigned from, unsigned to, unsigned cost)
{
    offer(latched, to, cost, (struct move){.before = (uint8_t)from, .during = (uint8_t)to});
}

static void offer_submodes(struct frontier *latched, unsigned from, enum submode submode, unsigned cost)
{
    for (unsigned next = 0; next < SUBMODES; next++) {
        const unsigned total = cost + latches[submode][next].count;
        offer_latch(latched, from, 2 * next + total % 2, total);
    }
}

/* Every state that a latch, or none, leads to. */
static void try_latches(const struct frontier *now, struct frontier *latched)
{
    latched->states = now->states;
    for (unsigned state = 0; state < now->states; state++) {
        latched->cost[state] = now->cost[state];
        latched->move[state] = (struct move){.before = (uint8_t)state, .during = (uint8_t)state};
    }
    for (unsigned state = TEXT; state < BYTES; state++)
        if (now->cost[state] < IMPOSSIBLE)
            offer_submodes(latched, state, state / 2, now->cost[state]);
    /* A mode's latch costs the same from anywhere. */
    const unsigned from = cheapest_end(now), cost = whole(now->cost[from]) + 2;
    offer_submodes(latched, from, ALPHA, cost);
    if (mode_of(from) != BYTES)
        offer_latch(latched, from, BYTES, cost);
    if (mode_of(from) != NUMERIC)
        offer_latch(latched, from, NUMERIC, cost);
}

static void try_text(const struct frontier *latched, dp_token byte, struct frontier *next)
{
    for (unsigned submode = 0; submode < SUBMODES; submode++) {
        const unsigned count = text_values(byte, submode).count;
        for (unsigned state = 2 * submode; state < 2 * submode + 2; state++) {
            struct move move = latched->move[state];
            if (count)
                offer(next, state ^ count % 2, latched->cost[state] + count, move);
            /* In Punctuation the pad is a latch to Alpha, which has been tried as such. */
            move.byte_shift = true;
            if (state != 2 * PUNCTUATION + 1)
                offer(next, 2 * submode, whole(latched->cost[state]) + 4, move);
        }
    }
}

static void try_token(const struct frontier *latched, dp_token token, struct frontier *next)
{
    const unsigned digits = dp_is_digit(token) ? latched->states - NUMERIC : 0;
    clear(next, NUMERIC + (digits < DIGIT_GROUP ? digits + 1 : DIGIT_GROUP));
    /* Readers disagree on what an ECI does to an unfinished group or a submode, so it stands where there is none. */
    if (dp_is_eci(token)) {
        offer(next, TEXT, latched->cost[TEXT], latched->move[TEXT]);
        return;
    }
    try_text(latched, token, next);
    /* Six bytes take five codewords, and n digits take n / 3 + 1. */
    for (unsigned n = 1; n <= BYTE_GROUP; n++)
        offer(next, BYTES + n % BYTE_GROUP, latched->cost[BYTES + n - 1] + (n < BYTE_GROUP ? 2 : 0),
              latched->move[BYTES + n - 1]);
    for (unsigned n = 1; n <= digits; n++)
        offer(next, NUMERIC + n % DIGIT_GROUP, latched->cost[NUMERIC + n - 1] + (n == 1 || n % 3 == 0 ? 2 : 0),
              latched->move[NUMERIC + n - 1]);
}

/* Each token has a row of moves, one for each state after it. The search leaves the chosen move first in the row. */
typedef struct move move_row[STATES];

static void search(const struct dp_input *input, bool needs_latch, move_row *rows)
{
    struct frontier now = {0}, latched;
    clear(&now, NUMERIC + 1);
    now.cost[TEXT] = 0;
    /* Where Text Compaction needs its latch too, the other two modes start at no greater cost. */
    if (needs_latch)
        now.cost[BYTES] = now.cost[NUMERIC] = 0;
    for (size_t i = 0; i < input->count; i++) {
        try_latches(&now, &latched);
        try_token(&latched, input->tokens[i], &now);
        memcpy(rows[i], now.move, now.states * sizeof *now.move);
    }
    unsigned state = cheapest_end(&now);
    for (size_t i = input->count; i-- > 0; state = rows[i][0].before)
        rows[i][0] = rows[i][state];
}

/* ---- Writing ---- */

void dp_pdf417_put(struct dp_pdf417_words *words, unsigned value)
{
    if (words->count < DP_PDF417_MOST_WORDS)
        words->values[words->count] = (uint16_t)value;
    words->count++;
}

struct writer {
    struct dp_pdf417_words *words;
    bool half_full;
    unsigned half;
};

static void put_halves(struct writer *writer, struct halves halves)
{
    for (unsigned i = 0; i < halves.count; i++) {
        if (writer->half_full)
            dp_pdf417_put(writer->words, 30 * writer->half + halves.values[i]);
        writer->half = halves.values[i];
        writer->half_full = !writer->half_full;
    }
}

static void fill_word(struct writer *writer)
{
    put_halves(writer, (struct halves){writer->half_full, {PAD}});
}

static void put_word(struct writer *writer, unsigned value)
{
    fill_word(writer);
    dp_pdf417_put(writer->words, value);
}

static void put_eci(struct writer *writer, uint32_t eci)
{
    put_word(writer, SHORT_ECI - (unsigned)(eci >= FIRST_LONG_ECI) - (unsigned)(eci >= FIRST_USER_ECI));
    if (eci >= FIRST_LONG_ECI && eci < FIRST_USER_ECI)
        put_word(writer, eci / BASE - 1);
    put_word(writer, eci % BASE);
}

static void put_text(struct writer *writer, dp_token token, struct move move)
{
    const enum submode submode = move.during / 2;
    if (mode_of(move.before) == TEXT &&
        (move.before + latches[move.before / 2][submode].count) % 2 == move.during % 2) {
        put_halves(writer, latches[move.before / 2][submode]);
    } else {
        put_word(writer, DP_PDF417_TEXT_LATCH);
        put_halves(writer, latches[ALPHA][submode]);
    }
    if (dp_is_eci(token)) {
        put_eci(writer, dp_eci_number(token));
    } else if (move.byte_shift) {
        put_word(writer, BYTE_SHIFT);
        put_word(writer, token);
    } else {
        put_halves(writer, text_values(token, submode));
    }
}

/* Writes a group of bytes, or of digits with a 1 put before them, as a number in base 900. */
static void put_group(struct writer *writer, const dp_token *tokens, size_t count, bool digits)
{
    const size_t length = digits ? count / 3 + 1 : BYTE_GROUP - 1;
    unsigned number[DIGIT_GROUP / 3 + 1] = {digits};
    for (size_t i = 0; i < count; i++) {
        unsigned carry = digits ? tokens[i] - '0' : tokens[i];
        for (size_t place = 0; place < length; place++) {
            carry += number[place] * (digits ? 10 : 256);
            number[place] = carry % BASE;
            carry /= BASE;
        }
    }
    for (size_t place = length; place-- > 0;)
        put_word(writer, number[place]);
}

static void put_bytes(struct writer *writer, const dp_token *tokens, size_t count)
{
    put_word(writer, count % BYTE_GROUP ? BYTE_LATCH : WHOLE_GROUPS_LATCH);
    size_t at = 0;
    for (; at + BYTE_GROUP <= count; at += BYTE_GROUP)
        put_group(writer, tokens + at, BYTE_GROUP, false);
    for (; at < count; at++)
        put_word(writer, tokens[at]);
}

static void put_digits(struct writer *writer, const dp_token *tokens, size_t count)
{
    put_word(writer, NUMERIC_LATCH);
    for (size_t at = 0; at < count; at += DIGIT_GROUP)
        put_group(writer, tokens + at, count - at < DIGIT_GROUP ? count - at : DIGIT_GROUP, true);
}

/* No codeword holds three characters, so the search need not be run on more than that. */
static enum dotpitch_status check_input(const struct dp_input *input, struct dotpitch_error *error)
{
    if (input->count > 3 * DP_PDF417_MOST_WORDS)
        return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                       "PDF417 holds at most 2710 digits, 1850 letters or 1108 bytes; this data has %zu characters",
                       input->count);
    for (size_t i = 0; i < input->count; i++)
        if (dp_is_eci(input->tokens[i]) && dp_eci_number(input->tokens[i]) > LAST_ECI)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "PDF417's ECI numbers end at %d, not %lu", LAST_ECI,
                           (unsigned long)dp_eci_number(input->tokens[i]));
    return DOTPITCH_OK;
}

enum dotpitch_status dp_pdf417_compact(const struct dp_input *input, struct dp_pdf417_words *words,
                                       struct dotpitch_error *error)
{
    const enum dotpitch_status status = check_input(input, error);
    if (status != DOTPITCH_OK)
        return status;
    struct writer writer = {.words = words};
    struct dp_input rest = *input;
    for (; rest.count > 0 && dp_is_eci(*rest.tokens); rest.count--)
        put_eci(&writer, dp_eci_number(*rest.tokens++));
    if (rest.count == 0)
        return DOTPITCH_OK;
    move_row *rows = malloc(rest.count * sizeof *rows);
    if (!rows)
        return DP_NO_MEMORY(error);
    search(&rest, words->needs_latch, rows);

    if (words->needs_latch && mode_of(rows[0][0].before) == TEXT && mode_of(rows[0][0].during) == TEXT)
        put_word(&writer, DP_PDF417_TEXT_LATCH);
    for (size_t at = 0, end; at < rest.count; at = end) {
        const unsigned mode = mode_of(rows[at][0].during);
        for (end = at + 1; mode != TEXT && end < rest.count && mode_of(rows[end][0].during) == mode;)
            end++;
        if (mode == TEXT)
            put_text(&writer, rest.tokens[at], rows[at][0]);
        else if (mode == BYTES)
            put_bytes(&writer, rest.tokens + at, end - at);
        else
            put_digits(&writer, rest.tokens + at, end - at);
    }
    fill_word(&writer);
    free(rows);
    return DOTPITCH_OK;
}
