/* Where MaxiCode's codewords go. */
#ifndef DP_MAXICODE_PLACEMENT_H
#define DP_MAXICODE_PLACEMENT_H

#include <stdint.h>

enum { DP_MAXICODE_ROWS = 33, DP_MAXICODE_COLUMNS = 30, DP_MAXICODE_WORDS = 144 };

/* Fills a light grid. Its odd rows have a module fewer, so their last stays light. */
void dp_maxicode_place(const uint16_t words[DP_MAXICODE_WORDS], uint8_t *modules);

#endif
