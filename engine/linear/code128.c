/* Code 128 and GS1-128 (ISO/IEC 15417), in the fewest symbol characters. */
#include "linear/linear.h"
#include "linear/patterns.h"

#include <limits.h>
#include <string.h>

enum { SHIFT = 98, FNC3 = 96, FNC1 = 102, START_A = 103, STOP = 106, MODULUS = 103 };
enum { CHARACTER_MODULES = 11, LAST_BAR = 2, WIDEST_BAR = 4 };

/* GS1 General Specifications, 5.4.4.3: Application Identifiers and separators count, the first FNC1 does not. */
enum { GS1_MOST_CHARACTERS = 48 };

enum code_set { SET_A, SET_B, SET_C, SETS };

/* The value that switches to a set. Within A or B, the set's own is FNC4. */
static const uint8_t switch_to[SETS] = {101, 100, 99};

/* A state is a code set, plus SETS while two FNC4s have latched to the bytes above 127 (4.3.4.2). */
enum { STATES = 2 * SETS, IMPOSSIBLE = INT_MAX / 4 };

/* A few symbol characters. */
struct step {
    uint32_t values; /* a byte each, the first lowest */
    unsigned count;  /* IMPOSSIBLE if there is no such step */
    unsigned tokens; /* that they stand for */
};

static void append(struct step *step, unsigned value)
{
    step->values |= value << 8 * step->count++;
}

static inline struct step change_state(unsigned from, unsigned to)
{
    const enum code_set old_set = from % SETS, new_set = to % SETS;
    const bool latch = from / SETS != to / SETS;
    /* Set C lacks FNC4, and a latch is never needed before leaving it. */
    if (latch && new_set == SET_C)
        return (struct step){.count = IMPOSSIBLE};
    struct step step = {0};
    if (new_set != old_set)
        append(&step, switch_to[new_set]);
    for (int i = 0; latch && i < 2; i++)
        append(&step, switch_to[new_set]);
    return step;
}

/* Encodes what stands at `at` without leaving the state. */
static inline struct step take(const struct dp_input *input, size_t at, unsigned state)
{
    const dp_token token = input->tokens[at];
    const enum code_set set = state % SETS;
    if (token == DP_FNC1)
        return (struct step){FNC1, 1, 1};
    if (set == SET_C) {
        if (!dp_is_digit(token) || at + 1 == input->count || !dp_is_digit(input->tokens[at + 1]))
            return (struct step){.count = IMPOSSIBLE};
        return (struct step){(token - '0') * 10 + input->tokens[at + 1] - '0', 1, 2};
    }
    struct step step = {.tokens = 1};
    const unsigned ascii = token & 0x7F;
    if (token >> 7 != state / SETS)
        append(&step, switch_to[set]);
    if (set == SET_A ? ascii >= '`' : ascii < ' ')
        append(&step, SHIFT);
    append(&step, ascii < ' ' ? ascii + 64 : ascii - ' ');
    return step;
}

/* For each place and state: the fewest symbol characters for the rest, and the state in which to go on. */
struct plan {
    struct {
        unsigned cost, state;
    } from[DP_LINEAR_MOST_CHARACTERS + 1][STATES];
};

/* Plans with the first `states` states. It is inlined for each count, so that the compiler can unroll its loops. */
static inline __attribute__((always_inline)) void plan_with(const struct dp_input *input, unsigned states,
                                                            struct plan *plan)
{
    for (unsigned state = 0; state < states; state++)
        plan->from[input->count][state].cost = 0;
    for (size_t at = input->count; at-- > 0;) {
        unsigned staying[STATES];
#pragma GCC unroll 6
        for (unsigned state = 0; state < states; state++) {
            const struct step step = take(input, at, state);
            staying[state] = step.count + (step.tokens ? plan->from[at + step.tokens][state].cost : 0);
        }
#pragma GCC unroll 6
        for (unsigned state = 0; state < states; state++) {
            /* Of equals, stay: a change before FNC1 would move it from the place that gives it its meaning. */
            unsigned best = state, least = staying[state];
#pragma GCC unroll 6
            for (unsigned next = states; next-- > 0;) {
                const unsigned cost = change_state(state, next).count + staying[next];
                if (cost < least) {
                    least = cost;
                    best = next;
                }
            }
            plan->from[at][state].cost = least;
            plan->from[at][state].state = best;
        }
    }
}

/* Most data has no byte above 127, and then the three latched states are of no use. */
static void make_plan(const struct dp_input *input, struct plan *plan)
{
    dp_token all_bits = 0;
    for (size_t i = 0; i < input->count; i++)
        all_bits |= input->tokens[i];
    if (all_bits & 0x80)
        plan_with(input, STATES, plan);
    else
        plan_with(input, SETS, plan);
}

/* Of equals, C comes first, so that FNC1 after two digits is in the second position. FNC3 needs A or B. */
static enum code_set choose_start(const struct plan *plan, bool reader_init)
{
    const enum code_set letters = plan->from[0][SET_A].cost < plan->from[0][SET_B].cost ? SET_A : SET_B;
    return !reader_init && plan->from[0][SET_C].cost <= plan->from[0][letters].cost ? SET_C : letters;
}

struct writer {
    uint8_t *modules;
    unsigned weight, sum;
};

/* Each bar is written as four modules, of which the light ones may reach into what follows. The last bar leaves room.
 */
static void put(struct writer *writer, struct step step)
{
    static const uint8_t bars[WIDEST_BAR + 1][WIDEST_BAR] = {{0}, {1}, {1, 1}, {1, 1, 1}, {1, 1, 1, 1}};
    for (; step.count > 0; step.count--, step.values >>= 8) {
        const unsigned value = step.values & 0xFF;
        const char *widths = dp_code128_patterns[value];
        for (size_t i = 0; i < 6; i += 2) {
            memcpy(writer->modules, bars[widths[i] - '0'], WIDEST_BAR);
            writer->modules += widths[i] - '0' + widths[i + 1] - '0';
        }
        writer->sum += value * (writer->weight ? writer->weight : 1);
        writer->weight++;
    }
}

static void draw(const struct dp_input *input, const struct plan *plan, unsigned state, bool reader_init,
                 struct dotpitch_symbol *symbol)
{
    struct writer writer = {.modules = symbol->modules};
    put(&writer, (struct step){(START_A + state) | FNC3 << 8, .count = reader_init ? 2 : 1});
    for (size_t at = 0; at < input->count;) {
        const unsigned next = plan->from[at][state].state;
        const struct step step = take(input, at, next);
        if (next != state)
            put(&writer, change_state(state, next));
        put(&writer, step);
        state = next;
        at += step.tokens;
    }
    put(&writer, (struct step){writer.sum % MODULUS | STOP << 8, .count = 2});
    memset(writer.modules, 1, LAST_BAR);
}

enum dotpitch_status dp_code128_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                       struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const bool checked_gs1 = options->gs1 ? options->gs1 == DOTPITCH_GS1_CHECKED : options->type == DOTPITCH_GS1_128;
    if (checked_gs1 && input->count - 1 > GS1_MOST_CHARACTERS)
        return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                       "at most %d characters fit in GS1-128; this data has %zu, so share the fields between two "
                       "symbols, use 'datamatrix gs1', or lift the limit with gs1=unchecked",
                       GS1_MOST_CHARACTERS, input->count - 1);
    const enum dotpitch_status status = dp_linear_check_length(input, options->type, error);
    if (status != DOTPITCH_OK)
        return status;

    struct plan plan;
    make_plan(input, &plan);
    const unsigned start = choose_start(&plan, options->reader_init);
    const size_t characters = 1U + options->reader_init + plan.from[0][start].cost + 2; /* with start, check and stop */
    char text[2 * DP_LINEAR_MOST_CHARACTERS];
    *symbol = dp_linear_symbol(options->type, characters * CHARACTER_MODULES + LAST_BAR, text,
                               dp_linear_text(text, input->tokens, input->count));
    if (!*symbol)
        return DP_NO_MEMORY(error);
    draw(input, &plan, start, options->reader_init, *symbol);
    return DOTPITCH_OK;
}
