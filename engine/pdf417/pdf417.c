/* Scaffolding: keeps the library linkable until the encoders named here are written. */
#include "symbology.h"
enum dotpitch_status dp_pdf417_encode(const struct dp_input *i, const struct dotpitch_options *o,
                                      struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)i, (void)o, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "pdf417 is not written yet");
}
const struct dp_option dp_pdf417_options[] = {0};
