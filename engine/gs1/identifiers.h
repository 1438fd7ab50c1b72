/* GS1's Application Identifiers, and the form of the field that follows each. */
#ifndef DP_GS1_IDENTIFIERS_H
#define DP_GS1_IDENTIFIERS_H

#include "gs1/content.h"

enum { DP_GS1_MOST_PARTS = 5 };

/* Only a field's last part varies in length. A field may end before any optional part. */
struct dp_gs1_part {
    enum dp_gs1_content content;
    uint8_t least, most; /* characters; `most` is 0 past the last part */
    bool optional;
};

/* It covers each AI whose every digit lies between those of `first` and `last`: 3100 to 3165 leaves out 3106. */
struct dp_gs1_identifier {
    char first[5], last[5]; /* `last` is empty for a single AI */
    const char *name;
    struct dp_gs1_part parts[DP_GS1_MOST_PARTS];
};

/* Returns NULL if the digits are no AI. */
const struct dp_gs1_identifier *dp_gs1_find(const char *ai);

/* Whether a reader knows where such a field ends, so that it needs no separator. */
bool dp_gs1_length_is_predefined(const char *ai, size_t field_length);

#endif
