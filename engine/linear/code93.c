/* Code 93 (ANSI/AIM BC5), with full ASCII and its two check characters. */
#include "linear/linear.h"

enum { FIRST_SHIFT = 43, MODULUS = 47, C_WEIGHTS = 20, K_WEIGHTS = 15 };

/* The characters of Code 39, then the shifts ($), (%), (/) and (+). */
static const char patterns[MODULUS][7] = {
    "131112", "111213", "111312", "111411", "121113", "121212", "121311", "111114", "131211", "141111",
    "211113", "211212", "211311", "221112", "221211", "231111", "112113", "112212", "112311", "122112",
    "132111", "111123", "111222", "111321", "121122", "131121", "212112", "212211", "211122", "211221",
    "221121", "222111", "112122", "112221", "122121", "123111", "121131", "311112", "311211", "321111",
    "112131", "113121", "211131", "121221", "312111", "311121", "122211"};

#define START_STOP "111141"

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
    enum dotpitch_status status = dp_linear_check_length(input, options->type, error);
    if (status == DOTPITCH_OK)
        status = dp_linear_check_ascii(input, options->type, error);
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
    dp_linear_add(&linear, START_STOP);
    for (size_t i = 0; i < count + 2; i++)
        dp_linear_add(&linear, patterns[values[i]]);
    dp_linear_add(&linear, START_STOP "1");
    dp_linear_show(&linear, input->tokens, input->count);
    return dp_linear_finish(&linear, options->type, symbol, error);
}
