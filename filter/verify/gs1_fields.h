/* GS1 data, divided into its fields. */
#ifndef VERIFY_GS1_FIELDS_H
#define VERIFY_GS1_FIELDS_H

#include "base/buffer.h"

struct gs1_field {
    char ai[5];
    const char *name;
    const uint8_t *value;
    size_t length;
};

/* Gives the field at *at, and steps past it. Returns false at the end, and where no known field starts. */
bool gs1_next_field(const struct buffer *data, size_t *at, struct gs1_field *field);

/* Whether the data obeys GS1's rules. If not, `reason` says why. */
bool gs1_check_fields(const struct buffer *data, char *reason, size_t size);

#endif
