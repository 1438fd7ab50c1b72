/* Code 93 (ANSI/AIM BC5), with full ASCII and its two check characters. */
#include "linear/linear.h"
#include "linear/patterns.h"

enum { FIRST_SHIFT = 43, START_STOP = 47, MODULUS = 47, C_WEIGHTS = 20, K_WEIGHTS = 15 };

/* The weights count up from the right, and start again after `weights`. */
static uint8_t check_character(const uint8_t *values, size_t count, size_t weights)
{
    size_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[count - 1 - i] * (i % weights + 1);
    return (uint8_t)(sum % MODULUS);
}

enum dotpitch_status dp_code93_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const enum dotpitch_status status = dp_linear_check_ascii(input, options->type, error);
    if (status != DOTPITCH_OK)
        return status;

    uint8_t values[2 * DP_LINEAR_MOST_CHARACTERS + 2];
    size_t count = 0;
    for (size_t i = 0; i < input->count; i++) {
        int value = dp_place_in(DP_CODE39_CHARACTERS, input->tokens[i]);
        if (value < 0) {
            const struct dp_ascii_pair pair = dp_ascii_pair(input->tokens[i]);
            values[count++] = (uint8_t)(FIRST_SHIFT + dp_place_in("$%/+", (dp_token)pair.shift));
            value = dp_place_in(DP_CODE39_CHARACTERS, (dp_token)pair.letter);
        }
        values[count++] = (uint8_t)value;
    }
    values[count] = check_character(values, count, C_WEIGHTS);
    values[count + 1] = check_character(values, count + 1, K_WEIGHTS);

    struct dp_linear linear = {0};
    dp_linear_add(&linear, dp_code93_patterns[START_STOP]);
    for (size_t i = 0; i < count + 2; i++)
        dp_linear_add(&linear, dp_code93_patterns[values[i]]);
    dp_linear_add(&linear, dp_code93_patterns[START_STOP]);
    dp_linear_add(&linear, "1"); /* the termination bar */
    dp_linear_show(&linear, input->tokens, input->count);
    return dp_linear_finish(&linear, options->type, symbol, error);
}
