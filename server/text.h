/* Text that came from a client, and JSON. */
#ifndef TEXT_H
#define TEXT_H

#include "base/buffer.h"

/* Copies as much as fits, as valid UTF-8 without control characters. */
void text_copy(char *to, size_t size, const char *text);

/* Adds `"name": "text"` to an object that is being written, with a comma if it needs one. */
void json_text(struct buffer *out, const char *name, const char *text);
void json_number(struct buffer *out, const char *name, int64_t number);
void json_flag(struct buffer *out, const char *name, bool flag);

/* Begins a member of an object, or with NULL an item of an array. */
void json_next(struct buffer *out, const char *name);

/* Reads a whole number from 1 that is all of the text. Returns 0 if there is none. */
int64_t text_number(const char *text);

bool text_starts(const char *text, const char *start);

#endif
