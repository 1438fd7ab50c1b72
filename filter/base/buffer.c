#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *array_reserve(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    if (items && wanted <= *capacity)
        return items;
    if (wanted > SIZE_MAX / 4 / item_size)
        return NULL;
    const size_t grown = wanted > *capacity * 2 ? wanted + 16 : *capacity * 2 + 16;
    void *moved = realloc(items, grown * item_size);
    if (moved)
        *capacity = grown;
    return moved;
}

uint8_t *buffer_extend(struct buffer *buffer, size_t length)
{
    uint8_t *bytes = NULL;
    if (!buffer->failed && length <= SIZE_MAX - buffer->length)
        bytes = array_reserve(buffer->bytes, &buffer->capacity, buffer->length + length, 1);
    if (!bytes) {
        buffer->failed = true;
        return NULL;
    }
    buffer->bytes = bytes;
    buffer->length += length;
    return bytes + buffer->length - length;
}

uint8_t *buffer_reuse(struct buffer *buffer, size_t length)
{
    buffer->length = 0;
    return buffer_extend(buffer, length);
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t length)
{
    uint8_t *room = buffer_extend(buffer, length);
    if (room && length)
        memcpy(room, bytes, length);
}

void buffer_add_byte(struct buffer *buffer, uint8_t byte)
{
    buffer_add(buffer, &byte, 1);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, arguments);
    uint8_t *room = length < 0 ? NULL : buffer_extend(buffer, (size_t)length + 1);
    if (room && vsnprintf((char *)room, (size_t)length + 1, format, again) == length)
        buffer->length--;
    else
        buffer->failed = true;
    va_end(again);
    va_end(arguments);
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}
