/* Scaffolding: keeps the library linkable until the GS1 parser is written. */
#include "gs1/gs1.h"
enum dotpitch_status dp_gs1_parse(const uint8_t *b, size_t l, bool a, dp_token **t, size_t *c, char **x,
                                  struct dotpitch_error *e)
{
    (void)b, (void)l, (void)a, (void)t, (void)c, (void)x;
    return DP_FAIL(e, DOTPITCH_ERROR_UNSUPPORTED, "GS1 is not written yet");
}
