/* Memory that grows. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* An empty array may be NULL, to which C does not allow even 0 to be added. */
#define END_OF(items, count) ((count) ? (items) + (count) : (items))

/* Bytes. It remembers running out of memory, so a run of writes needs one check at its end. Starts as {0}. */
struct buffer {
    uint8_t *bytes;
    size_t length, capacity;
    bool failed;
};

/* Adds `length` bytes for the caller to fill. Returns them, or NULL if the buffer has failed. */
uint8_t *buffer_extend(struct buffer *buffer, size_t length);
/* Empties the buffer, then extends it. */
uint8_t *buffer_reuse(struct buffer *buffer, size_t length);
void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_byte(struct buffer *buffer, uint8_t byte);
void buffer_printf(struct buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_free(struct buffer *buffer);

/* Returns `items` with room for `wanted` of them, moved if need be; or NULL, and `items` is as it was. */
void *array_reserve(void *items, size_t *capacity, size_t wanted, size_t item_size);

#endif
