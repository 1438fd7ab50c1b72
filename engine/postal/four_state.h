/* What the postal types share: bars of four heights. */
#ifndef DP_FOUR_STATE_H
#define DP_FOUR_STATE_H

#include "symbology.h"

/* Every bar has the tracker, in the middle. These bits lengthen it. */
enum { DP_ASCENDER = 1, DP_DESCENDER = 2 };

/* Makes the symbol, with a copy of `text`. Its quiet zone is the caller's to set. */
enum dotpitch_status dp_four_state_finish(enum dotpitch_type type, const uint8_t *bars, size_t count, const char *text,
                                          struct dotpitch_symbol **symbol, struct dotpitch_error *error);

#endif
