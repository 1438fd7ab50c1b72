/* The bits of GS1 DataBar Expanded (7.2.5). */
#ifndef DP_DATABAR_COMPACTION_H
#define DP_DATABAR_COMPACTION_H

#include "engine.h"

enum { DP_EXPANDED_MOST_CHARACTERS = 22 };

/* The values of a symbol's characters. The first is the check character, which compaction leaves at 0. */
struct dp_expanded_characters {
    uint16_t values[DP_EXPANDED_MOST_CHARACTERS];
    size_t count;
};

/* `segments` is the number of characters in a full row. The last row gets at least two. */
enum dotpitch_status dp_expanded_compact(const struct dp_input *input, size_t segments,
                                         struct dp_expanded_characters *characters, struct dotpitch_error *error);

#endif
