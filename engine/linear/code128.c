/* Code 128 and GS1-128 (ISO/IEC 15417), in the fewest symbol characters. */
#include "linear/linear.h"
#include "linear/patterns.h"

#include <limits.h>

enum { SHIFT = 98, FNC3 = 96, FNC1 = 102, START_A = 103, STOP = 106, MODULUS = 103 };

/* GS1 General Specifications, 5.4.4.3: Application Identifiers and separators count, the first FNC1 does not. */
enum { GS1_MOST_CHARACTERS = 48 };

enum code_set { SET_A, SET_B, SET_C, SETS };

/* The value that switches to a set. Within A or B, the set's own is FNC4. */
static const uint8_t switch_to[SETS] = {101, 100, 99};

/* A state is a code set, plus SETS while two FNC4s have latched to the bytes above 127 (4.3.4.2). */
enum { STATES = 2 * SETS, IMPOSSIBLE = INT_MAX / 4 };

/* A few symbol characters. */
struct step {
    uint8_t values[3];
    unsigned count;  /* IMPOSSIBLE if there is no such step */
    unsigned tokens; /* that they stand for */
};

static void append(struct step *step, unsigned value)
{
    step->values[step->count++] = (uint8_t)value;
}

static struct step change_state(unsigned from, unsigned to)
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
static struct step take(const struct dp_input *input, size_t at, unsigned state)
{
    const dp_token token = input->tokens[at];
    const enum code_set set = state % SETS;
    if (token == DP_FNC1)
        return (struct step){{FNC1}, 1, 1};
    if (set == SET_C) {
        if (!dp_is_digit(token) || at + 1 == input->count || !dp_is_digit(input->tokens[at + 1]))
            return (struct step){.count = IMPOSSIBLE};
        return (struct step){{(uint8_t)((token - '0') * 10 + input->tokens[at + 1] - '0')}, 1, 2};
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

static void make_plan(const struct dp_input *input, struct plan *plan)
{
    for (unsigned state = 0; state < STATES; state++)
        plan->from[input->count][state].cost = 0;
    for (size_t at = input->count; at-- > 0;) {
        unsigned staying[STATES];
        for (unsigned state = 0; state < STATES; state++) {
            const struct step step = take(input, at, state);
            staying[state] = step.count + (step.tokens ? plan->from[at + step.tokens][state].cost : 0);
        }
        for (unsigned state = 0; state < STATES; state++) {
            /* Of equals, stay: a change before FNC1 would move it from the place that gives it its meaning. */
            unsigned best = state, least = staying[state];
            for (unsigned next = STATES; next-- > 0;) {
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

/* Of equals, C comes first, so that FNC1 after two digits is in the second position. FNC3 needs A or B. */
static enum code_set choose_start(const struct plan *plan, bool reader_init)
{
    const enum code_set letters = plan->from[0][SET_A].cost < plan->from[0][SET_B].cost ? SET_A : SET_B;
    return !reader_init && plan->from[0][SET_C].cost <= plan->from[0][letters].cost ? SET_C : letters;
}

struct writer {
    struct dp_linear linear;
    unsigned weight, sum;
};

static void put(struct writer *writer, struct step step)
{
    for (unsigned i = 0; i < step.count; i++) {
        dp_linear_add(&writer->linear, dp_code128_patterns[step.values[i]]);
        writer->sum += step.values[i] * (writer->weight ? writer->weight : 1);
        writer->weight++;
    }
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
    unsigned state = choose_start(&plan, options->reader_init);
    struct writer writer = {0};
    put(&writer, (struct step){{(uint8_t)(START_A + state), FNC3}, .count = options->reader_init ? 2 : 1});
    for (size_t at = 0; at < input->count;) {
        const unsigned next = plan.from[at][state].state;
        const struct step step = take(input, at, next);
        put(&writer, change_state(state, next));
        put(&writer, step);
        state = next;
        at += step.tokens;
    }
    put(&writer, (struct step){{(uint8_t)(writer.sum % MODULUS), STOP}, .count = 2});
    dp_linear_show(&writer.linear, input->tokens, input->count);
    return dp_linear_finish(&writer.linear, options->type, symbol, error);
}
