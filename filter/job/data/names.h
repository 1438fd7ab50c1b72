/* Comparing and trimming the names and values that people type into spreadsheets. */
#ifndef JOB_DATA_NAMES_H
#define JOB_DATA_NAMES_H

#include "base/buffer.h"

/* UTF-8 that is not terminated. */
struct slice {
    const char *text;
    size_t length;
};

/* Without the white space, byte-order marks and invisible direction marks at either end. */
struct slice slice_trim(struct slice slice);

/* Letter case, white space and the way in which an accent is stored do not count. */
bool names_match(struct slice a, struct slice b);

void slice_add_capitals(struct slice slice, struct buffer *out);

/* For "%.*s" in a message: at most 60 bytes. */
static inline int slice_shown(struct slice slice)
{
    return slice.length < 60 ? (int)slice.length : 60;
}

#endif
