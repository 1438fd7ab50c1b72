/* Reading and writing UTF-8. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_INVALID UINT32_MAX
enum { UTF8_LONGEST = 4 };

/* Returns the character at text[*at] and steps past it; or UTF8_INVALID, and steps one byte. Needs *at < length. */
uint32_t utf8_next(const char *text, size_t length, size_t *at);

/* False for UTF8_INVALID, and for what could end a line of output or steer a terminal. */
bool utf8_is_safe_in_line(uint32_t c);

/* Writes a character, or U+FFFD for a value that is none. Returns the number of bytes. */
size_t utf8_put(uint32_t character, char bytes[UTF8_LONGEST]);

#endif
