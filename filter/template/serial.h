/* serial=FIRST..LAST, which counts in the last run of digits and keeps its width. */
#ifndef TEMPLATE_SERIAL_H
#define TEMPLATE_SERIAL_H

#include "base/fault.h"
#include "job/data/names.h"

struct serial {
    struct slice before, after; /* They point into the option's text. */
    int width;
    uint64_t first, count; /* The count is 0 if LAST is not given. */
};

bool serial_parse(const char *text, struct serial *serial, struct fault *fault);

/* Adds the serial that comes `index` after the first. */
void serial_write(const struct serial *serial, uint64_t index, struct buffer *out);

#endif
