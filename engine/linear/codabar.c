/* Codabar (EN 798). Readers can transmit its start and stop letters, so they are part of the data. */
#include "linear/linear.h"

#define DATA_CHARACTERS DP_DIGITS "-$:/.+"
#define END_CHARACTERS "ABCD"
#define CHARACTERS DATA_CHARACTERS END_CHARACTERS

enum { MODULUS = 16, USUAL_RATIO = 20 };

static const char patterns[sizeof CHARACTERS - 1][8] = {
    "11111ww", "1111ww1", "111w11w", "ww11111", "11w11w1", "w1111w1", "1w1111w", "1w11w11", "1ww1111", "w11w111",
    "111ww11", "11ww111", "w111w1w", "w1w111w", "w1w1w11", "11w1w1w", "11ww1w1", "1w1w11w", "111w1ww", "111www1"};

static enum dotpitch_status check_data(const struct dp_input *input, struct dotpitch_error *error)
{
    const size_t last = input->count - 1;
    if (input->count < 3 || dp_place_in(END_CHARACTERS, input->tokens[0]) < 0 ||
        dp_place_in(END_CHARACTERS, input->tokens[last]) < 0)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "Codabar's data stands between a start and a stop letter, each a capital from A to D, as in "
                       "A12345B");
    for (size_t i = 1; i < last; i++)
        if (dp_place_in(DATA_CHARACTERS, input->tokens[i]) < 0)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "between its start and stop letters Codabar holds digits and - $ : / . +, not %s "
                           "(character %zu); use code128",
                           dp_name_character(input->tokens[i]).text, i + 1);
    return DOTPITCH_OK;
}

static void add_character(struct dp_linear *linear, dp_token character)
{
    dp_linear_add(linear, patterns[dp_place_in(CHARACTERS, character)]);
    dp_linear_add(linear, "1");
    dp_linear_show(linear, &character, 1);
}

static dp_token check_character(const struct dp_input *input)
{
    int sum = 0;
    for (size_t i = 0; i < input->count; i++)
        sum += dp_place_in(CHARACTERS, input->tokens[i]);
    return (dp_token)CHARACTERS[(MODULUS - sum % MODULUS) % MODULUS];
}

enum dotpitch_status dp_codabar_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                       struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_linear linear = {0};
    enum dotpitch_status status = dp_linear_use_ratio(&linear, options, USUAL_RATIO, error);
    if (status == DOTPITCH_OK)
        status = dp_linear_check_length(input, options->type, error);
    if (status == DOTPITCH_OK)
        status = check_data(input, error);
    if (status != DOTPITCH_OK)
        return status;

    for (size_t i = 0; i + 1 < input->count; i++)
        add_character(&linear, input->tokens[i]);
    if (options->linear.check)
        add_character(&linear, check_character(input));
    add_character(&linear, input->tokens[input->count - 1]);
    return dp_linear_finish(&linear, options->type, symbol, error);
}

const struct dp_option dp_codabar_options[] = {
    {{"check", NULL, "add the modulo 16 check character before the stop letter"}, dp_linear_set_check},
    {{"ratio", "2.0..3.0", "wide elements to narrow; default 2"}, dp_linear_set_ratio},
    {{NULL, NULL, NULL}, NULL},
};
