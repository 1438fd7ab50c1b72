/* Writing JSON. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include "base/buffer.h"

/* Adds the text in quotes. Invalid UTF-8 becomes U+FFFD, and nothing in the result can steer a terminal. */
void json_add_string(struct buffer *out, const char *text, size_t length);

#endif
