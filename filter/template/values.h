/* The values of a template's fields, for one row at a time. */
#ifndef TEMPLATE_VALUES_H
#define TEMPLATE_VALUES_H

#include "directive/field.h"
#include "template/columns.h"
#include "template/serial.h"

struct known_field;

/* Starts as zeros but for the first two. */
struct values {
    const struct merge_settings *settings;
    struct table *table; /* It has no columns if there is no data. */
    struct serial serial;
    size_t row, row_count; /* The first is from 1. */
    uint64_t serial_index;
    bool uses_serial;

    struct date now;
    struct habits *habits;
    struct known_field *fields;
    size_t field_count, field_capacity;
    struct buffer texts[2];
};

/* Checks every field of the template against the data, before any row is printed. */
bool values_prepare(struct values *values, const struct slice *fields, size_t count, struct fault *fault);

/* The values are those of the table's row in hand. */
struct filler values_filler(struct values *values);

void values_free(struct values *values);

#endif
