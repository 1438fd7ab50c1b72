/* Scaffolding: keeps the library linkable until the encoders named here are written. */
#include "symbology.h"
enum dotpitch_status dp_code128_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                       struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "code128 is not written yet");
}
enum dotpitch_status dp_code39_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                      struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "code39 is not written yet");
}
enum dotpitch_status dp_code93_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                      struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "code93 is not written yet");
}
enum dotpitch_status dp_codabar_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                       struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "codabar is not written yet");
}
enum dotpitch_status dp_itf_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                   struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "itf is not written yet");
}
enum dotpitch_status dp_itf14_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                     struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "itf14 is not written yet");
}
enum dotpitch_status dp_retail_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                      struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "retail is not written yet");
}
const struct dp_option dp_code39_options[] = {0};
const struct dp_option dp_codabar_options[] = {0};
const struct dp_option dp_itf_options[] = {0};
const struct dp_option dp_itf14_options[] = {0};
