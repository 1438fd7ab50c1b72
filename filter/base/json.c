#include "base/json.h"

#include "base/utf8.h"

void json_add_string(struct buffer *out, const char *text, size_t length)
{
    buffer_add_byte(out, '"');
    for (size_t at = 0; at < length;) {
        const size_t start = at;
        const uint32_t c = utf8_next(text, length, &at);
        if (c == '"' || c == '\\')
            buffer_printf(out, "\\%c", (char)c);
        else if (!utf8_is_safe_in_line(c))
            buffer_printf(out, "\\u%04x", c == UTF8_INVALID ? 0xFFFDU : c);
        else
            buffer_add(out, text + start, at - start);
    }
    buffer_add_byte(out, '"');
}
