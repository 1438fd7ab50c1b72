/* Interleaved 2 of 5 (ISO/IEC 16390), and ITF-14 (GS1 General Specifications, 5.3). */
#include "linear/number.h"

#include <string.h>

#define BEARERS "none|bars|box"

enum { USUAL_RATIO = 30, ITF14_DIGITS = 14, ITF14_LEAST_RATIO = 23 /* GS1 asks for 2.25 */ };

static enum dotpitch_status make_symbol(const struct dp_number *number, const struct dotpitch_options *options,
                                        enum dotpitch_bearer usual_bearer, struct dotpitch_symbol **symbol,
                                        struct dotpitch_error *error)
{
    if ((unsigned)options->linear.bearer > DOTPITCH_BEARER_BOX)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a kind of bearer bars", (int)options->linear.bearer);
    struct dp_linear linear = {.text_length = number->count};
    enum dotpitch_status status = dp_linear_use_ratio(&linear, options, USUAL_RATIO, error);
    if (status != DOTPITCH_OK)
        return status;

    memcpy(linear.text, number->digits, number->count);
    dp_linear_add(&linear, "1111");
    for (size_t i = 0; i < number->count; i += 2)
        dp_linear_interleave(&linear, dp_two_of_five((unsigned)(number->digits[i] - '0')),
                             dp_two_of_five((unsigned)(number->digits[i + 1] - '0')));
    dp_linear_add(&linear, "w11");
    status = dp_linear_finish(&linear, options->type, symbol, error);
    if (status == DOTPITCH_OK)
        (*symbol)->bearer = options->linear.bearer ? options->linear.bearer : usual_bearer;
    return status;
}

enum dotpitch_status dp_itf_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                   struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_number number;
    enum dotpitch_status status = dp_number_read(input, options->type, &number, error);
    if (status == DOTPITCH_OK && options->linear.check)
        status = dp_number_complete(&number, number.count + 1, options->type, error);
    if (status != DOTPITCH_OK)
        return status;
    if (number.count % 2)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "ITF holds an even number of digits, not %zu%s; write a leading zero if your system expects "
                       "one, or use code128",
                       number.count, options->linear.check ? " with the check digit" : "");
    return make_symbol(&number, options, DOTPITCH_BEARER_NONE, symbol, error);
}

enum dotpitch_status dp_itf14_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                     struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const unsigned ratio = options->linear.ratio_tenths;
    if (ratio && ratio < ITF14_LEAST_RATIO)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "ITF-14's ratio of wide to narrow is from 2.3 to 3, not %u.%u",
                       ratio / 10, ratio % 10);
    struct dp_number number;
    enum dotpitch_status status = dp_number_read(input, options->type, &number, error);
    if (status == DOTPITCH_OK)
        status = dp_number_complete(&number, ITF14_DIGITS, options->type, error);
    /* The box supports a printing plate; where there is none, GS1 asks only for the bars above and below. */
    return status == DOTPITCH_OK ? make_symbol(&number, options, DOTPITCH_BEARER_BARS, symbol, error) : status;
}

static bool set_bearer(struct dotpitch_options *options, const char *value)
{
    unsigned place;
    if (!dp_parse_choice(value, BEARERS, &place))
        return false;
    options->linear.bearer = (enum dotpitch_bearer)(DOTPITCH_BEARER_NONE + place);
    return true;
}

const struct dp_option dp_itf_options[] = {
    {{"check", NULL, "add the modulo 10 check digit"}, dp_linear_set_check},
    {{"ratio", "2.0..3.0", "wide elements to narrow; default 3"}, dp_linear_set_ratio},
    {{"bearer", BEARERS, "bearer bars, against short reads; default none"}, set_bearer},
    {{NULL, NULL, NULL}, NULL},
};

const struct dp_option dp_itf14_options[] = {
    {{"ratio", "2.3..3.0", "wide elements to narrow; default 3"}, dp_linear_set_ratio},
    {{"bearer", BEARERS, "bearer bars, against short reads; default bars"}, set_bearer},
    {{NULL, NULL, NULL}, NULL},
};
