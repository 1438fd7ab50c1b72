/* ISO/IEC 16023, 4.4 and Annex A. */
#include "maxicode/code_sets.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum code_set { SET_A, SET_B, SET_C, SET_D, SET_E, SETS };

enum { ECI = 27, PAD_IN_E = 28, NUMERIC_SHIFT = 31, TWO_SHIFT_A = 56, LATCH_A = 58, SHIFT_A_OR_B = 59, SHIFT_C = 60 };
enum { LATCH_A_OR_B = 63, NUMERIC_DIGITS = 9, IMPOSSIBLE = INT_MAX / 4 };

/* The characters by value. \0 stands for a function, but for the first in set E, which is the byte itself. */
/* clang-format off */
static const char characters[SETS][61] = {
    "\rABCDEFGHIJKLMNOPQRSTUVWXYZ\0\x1C\x1D\x1E\0 \0\"#$%&'()*+,-./0123456789:",
    "`abcdefghijklmnopqrstuvwxyz\0\x1C\x1D\x1E\0{\0}~\x7F;<=>?[\\]^_ ,./:@!|",
    "\xC0\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xCA\xCB\xCC\xCD\xCE\xCF\xD0\xD1\xD2\xD3\xD4\xD5\xD6\xD7\xD8\xD9\xDA"
    "\0\x1C\x1D\x1E\0\xDB\xDC\xDD\xDE\xDF\xAA\xAC\xB1\xB2\xB3\xB5\xB9\xBA\xBC\xBD\xBE"
    "\x80\x81\x82\x83\x84\x85\x86\x87\x88\x89\0 ",
    "\xE0\xE1\xE2\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xEA\xEB\xEC\xED\xEE\xEF\xF0\xF1\xF2\xF3\xF4\xF5\xF6\xF7\xF8\xF9\xFA"
    "\0\x1C\x1D\x1E\0\xFB\xFC\xFD\xFE\xFF\xA1\xA8\xAB\xAF\xB0\xB4\xB7\xB8\xBB\xBF"
    "\x8A\x8B\x8C\x8D\x8E\x8F\x90\x91\x92\x93\x94\0 ",
    "\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0A\x0B\x0C\x0D\x0E\x0F\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1A"
    "\0\0\0\x1B\0\x1C\x1D\x1E\x1F\x9F\xA0\xA2\xA3\xA4\xA5\xA6\xA7\xA9\xAD\xAE\xB6"
    "\x95\x96\x97\x98\x99\x9A\x9B\x9C\x9D\x9E\0 ",
};
/* clang-format on */

static int value_in(enum code_set set, dp_token token)
{
    if (!dp_is_byte(token) || (token == 0 && set != SET_E))
        return -1;
    const char *found = memchr(characters[set], (int)token, sizeof characters[set]);
    return found ? (int)(found - characters[set]) : -1;
}

int dp_maxicode_value_in_a(dp_token character)
{
    return value_in(SET_A, character);
}

/* A few codewords, and the number of tokens that they stand for. */
struct step {
    uint8_t values[6];
    unsigned count, tokens;
};

static struct step latch(enum code_set from, enum code_set to)
{
    if (from == to)
        return (struct step){0};
    /* Within C, D or E, the value of the shift to that set locks it in. */
    if (to >= SET_C)
        return (struct step){{(uint8_t)(SHIFT_C + to - SET_C), (uint8_t)(SHIFT_C + to - SET_C)}, .count = 2};
    return (struct step){{from >= SET_C && to == SET_A ? LATCH_A : LATCH_A_OR_B}, .count = 1};
}

/* A function and a number of `words` codewords. */
static struct step number_step(uint8_t function, uint32_t number, unsigned words, unsigned tokens)
{
    struct step step = {{function}, 1 + words, tokens};
    for (unsigned i = 0; i < words; i++)
        step.values[words - i] = number >> 6 * i & 63;
    return step;
}

/* An ECI's number has 5 bits a codeword. A one for each further codeword comes before it, then a zero. */
static struct step eci_step(uint32_t eci)
{
    unsigned words = 1;
    while (eci >> 5 * words)
        words++;
    return number_step(ECI, ((1U << words) - 2) << 5 * words | eci, words, 1);
}

/* For one place: the fewest codewords for the rest from each set, and the set in which to go on. */
struct place {
    unsigned cost[SETS];
    uint8_t set[SETS];
};

/* The cheapest of the steps that are offered at one place. */
struct choice {
    const struct place *place;
    enum code_set set;
    struct step step;
    unsigned cost;
};

static void offer(struct choice *choice, struct step step)
{
    const unsigned cost = step.count + choice->place[step.tokens].cost[choice->set];
    if (cost < choice->cost) {
        choice->cost = cost;
        choice->step = step;
    }
}

static void offer_character(struct choice *choice, dp_token token)
{
    /* A and B shift to each other, and every set to C, D and E. */
    for (unsigned set = choice->set < SET_C ? SET_A : SET_C; set < SETS; set++) {
        const int value = value_in(set, token);
        const uint8_t shift = (uint8_t)(set < SET_C ? SHIFT_A_OR_B : SHIFT_C + set - SET_C);
        if (value >= 0 && set == choice->set)
            offer(choice, (struct step){{(uint8_t)value}, 1, 1});
        else if (value >= 0)
            offer(choice, (struct step){{shift, (uint8_t)value}, 2, 1});
    }
}

static void offer_long_shifts(struct choice *choice, const dp_token *tokens, size_t left)
{
    struct step step = {0};
    for (unsigned n = 1; choice->set == SET_B && n <= 3 && n <= left && value_in(SET_A, tokens[n - 1]) >= 0; n++) {
        step.values[0] = (uint8_t)(TWO_SHIFT_A + n - 2);
        step.values[n] = (uint8_t)value_in(SET_A, tokens[n - 1]);
        step.count = n + 1;
        step.tokens = n;
        if (n > 1)
            offer(choice, step);
    }
    uint32_t number = 0;
    size_t digits = 0;
    for (; digits < NUMERIC_DIGITS && digits < left && dp_is_digit(tokens[digits]); digits++)
        number = number * 10 + tokens[digits] - '0';
    if (digits == NUMERIC_DIGITS)
        offer(choice, number_step(NUMERIC_SHIFT, number, 5, NUMERIC_DIGITS));
}

/* The best way to go on from `at` without a latch. The places after it must be planned. */
static struct choice choose(const struct dp_input *input, const struct place *plan, size_t at, enum code_set set)
{
    struct choice choice = {.place = plan + at, .set = set, .cost = IMPOSSIBLE};
    if (dp_is_eci(input->tokens[at]))
        offer(&choice, eci_step(dp_eci_number(input->tokens[at])));
    offer_character(&choice, input->tokens[at]);
    offer_long_shifts(&choice, input->tokens + at, input->count - at);
    return choice;
}

static void plan_place(const struct dp_input *input, struct place *plan, size_t at)
{
    struct place *place = plan + at;
    unsigned staying[SETS];
    for (unsigned set = 0; set < SETS; set++) {
        place->cost[set] = staying[set] = choose(input, plan, at, set).cost;
        place->set[set] = (uint8_t)set;
    }
    for (unsigned from = 0; from < SETS; from++) {
        for (unsigned to = 0; to < SETS; to++) {
            const unsigned cost = latch(from, to).count + staying[to];
            if (cost < place->cost[from]) {
                place->cost[from] = cost;
                place->set[from] = (uint8_t)to;
            }
        }
    }
}

static uint16_t *put(uint16_t *words, struct step step)
{
    for (unsigned i = 0; i < step.count; i++)
        *words++ = step.values[i];
    return words;
}

static void write_words(const struct dp_input *input, const struct place *plan, uint16_t *words, const uint16_t *end)
{
    enum code_set set = SET_A;
    for (size_t at = 0; at < input->count;) {
        const enum code_set next = plan[at].set[set];
        const struct step step = choose(input, plan, at, next).step;
        words = put(put(words, latch(set, next)), step);
        set = next;
        at += step.tokens;
    }
    if (words < end && (set == SET_C || set == SET_D))
        *words++ = LATCH_A; /* they have no pad */
    while (words < end)
        *words++ = set == SET_E ? PAD_IN_E : DP_MAXICODE_PAD;
}

enum dotpitch_status dp_maxicode_compact(const struct dp_input *input, uint16_t *words, size_t room, size_t *need,
                                         struct dotpitch_error *error)
{
    struct place *plan = calloc(input->count + 1, sizeof *plan);
    if (!plan)
        return DP_NO_MEMORY(error);
    for (size_t at = input->count; at-- > 0;)
        plan_place(input, plan, at);
    *need = plan[0].cost[SET_A];
    if (*need <= room)
        write_words(input, plan, words, words + room);
    free(plan);
    return DOTPITCH_OK;
}
