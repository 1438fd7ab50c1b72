/* The {{fields}} of a template: where they lie in a text, and what gives them their values. */
#ifndef DIRECTIVE_FIELD_H
#define DIRECTIVE_FIELD_H

#include "base/buffer.h"
#include "base/fault.h"

/* From the first of its two opening braces to after its two closing ones. One that is not closed ends with its line. */
struct field_span {
    size_t start, end;
};

bool field_find(const char *text, size_t length, size_t from, struct field_span *span);

static inline bool field_is_closed(const char *field, size_t length)
{
    return length >= 4 && field[length - 2] == '}' && field[length - 1] == '}';
}

/* A barcode refuses values that a spreadsheet may have changed. Words show them as they are. */
enum field_use { FIELD_IN_WORDS, FIELD_IN_BARCODE };

/* What is known of a value's leading zeros. */
enum zeros {
    ZEROS_KEPT,    /* It is typed as text, or the field pads it. */
    ZEROS_UNKNOWN, /* Its file has no types, and may have been through a spreadsheet. */
    ZEROS_DROPPED  /* It is stored as a number. */
};

/* It holds until the next value is asked for. */
struct field_value {
    const char *text; /* valid UTF-8 without NUL, but not terminated */
    size_t length;
    const char *name; /* of its column, for messages */
    enum zeros zeros;
};

struct filler {
    /* `field` is a whole span, braces and all. */
    bool (*value)(void *context, const char *field, size_t length, enum field_use use, struct field_value *value,
                  struct fault *fault);
    void *context;
};

/* Adds `text` to `out` with each field replaced by its value, for FIELD_IN_WORDS. */
bool fields_fill(const struct filler *filler, const char *text, size_t length, struct buffer *out, struct fault *fault);

#endif
