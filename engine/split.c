/* Scaffolding: keeps the library linkable until splitting is written. */
#include "message.h"
enum dotpitch_status dotpitch_encode_split(const struct dotpitch_message *m, const struct dotpitch_options *o, size_t c,
                                           struct dotpitch_symbol **s, struct dotpitch_error *e)
{
    (void)m, (void)o, (void)c, (void)s;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "split is not written yet");
}
