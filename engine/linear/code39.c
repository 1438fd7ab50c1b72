/* Code 39 (ISO/IEC 16388). */
#include "linear/linear.h"

enum { MODULUS = 43, USUAL_RATIO = 20, HIBC_RATIO = 30 };

/*
 * Table 1 by its rule. Forty characters stand in rows of ten: the place in the row gives the bars, as the digits 1 to
 * 9 and 0 of ITF, and the row gives the one wide space. The other four have three wide spaces. A narrow gap follows.
 */
static void add_character(struct dp_linear *linear, char character)
{
    static const char one_wide[4][6] = {"1w111", "11w11", "111w1", "w1111"};
    static const char three_wide[4][6] = {"www11", "ww1w1", "w1ww1", "1www1"};
    const unsigned place = (unsigned)dp_place_in("1234567890" DP_CAPITALS "-. *$/+%", (dp_token)character);
    if (place < 40)
        dp_linear_interleave(linear, dp_two_of_five((place + 1) % 10), one_wide[place / 10]);
    else
        dp_linear_interleave(linear, "11111", three_wide[place - 40]);
}

/* Returns the character's value. */
static unsigned add_data(struct dp_linear *linear, char character)
{
    add_character(linear, character);
    return (unsigned)dp_place_in(DP_CODE39_CHARACTERS, (dp_token)character);
}

static enum dotpitch_status check_plain(const struct dp_input *input, struct dotpitch_error *error)
{
    if (input->count > 2 && input->tokens[0] == '*' && input->tokens[input->count - 1] == '*')
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "leave out the '*' at each end: Code 39's start and stop characters are put in for you");
    for (size_t i = 0; i < input->count; i++)
        if (dp_place_in(DP_CODE39_CHARACTERS, input->tokens[i]) < 0)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "Code 39 holds capitals, digits, space and - . $ / + %%, not %s (character %zu); add the "
                           "option 'ascii' if your readers are set to full ASCII, or use code128",
                           dp_name_character(input->tokens[i]).text, i + 1);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_code39_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const bool hibc = options->gs1 == DOTPITCH_HIBC;
    if (hibc && (options->linear.check || options->linear.full_ascii))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "HIBC has its own characters and check character; leave out 'check' and 'ascii'");
    struct dp_linear linear = {0};
    enum dotpitch_status status = dp_linear_use_ratio(&linear, options, hibc ? HIBC_RATIO : USUAL_RATIO, error);
    if (status == DOTPITCH_OK)
        status = dp_linear_check_ascii(input, options->type, error);
    if (status == DOTPITCH_OK && !options->linear.full_ascii)
        status = check_plain(input, error);
    if (status != DOTPITCH_OK)
        return status;

    unsigned sum = 0;
    add_character(&linear, '*');
    for (size_t i = 0; i < input->count; i++) {
        const dp_token token = input->tokens[i];
        if (options->linear.full_ascii && dp_place_in(DP_DIGITS DP_CAPITALS "-. ", token) < 0) {
            const struct dp_ascii_pair pair = dp_ascii_pair(token);
            sum += add_data(&linear, pair.shift);
            sum += add_data(&linear, pair.letter);
        } else {
            sum += add_data(&linear, (char)token);
        }
    }
    dp_linear_show(&linear, input->tokens, input->count);
    if (options->linear.check) {
        const char check = DP_CODE39_CHARACTERS[sum % MODULUS];
        add_character(&linear, check);
        linear.text[linear.text_length++] = check;
    }
    add_character(&linear, '*');
    return dp_linear_finish(&linear, options->type, symbol, error);
}

static bool set_ascii(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->linear.full_ascii = true;
    return true;
}

const struct dp_option dp_code39_options[] = {
    {{"check", NULL, "add the modulo 43 check character"}, dp_linear_set_check},
    {{"ascii", NULL, "full ASCII, for readers that are set to it"}, set_ascii},
    {{"ratio", "2.0..3.0", "wide elements to narrow; default 2, and 3 with hibc"}, dp_linear_set_ratio},
    {{NULL, NULL, NULL}, NULL},
};
