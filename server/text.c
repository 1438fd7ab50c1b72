#include "text.h"

#include "base/json.h"
#include "base/utf8.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void text_copy(char *to, size_t size, const char *text)
{
    const size_t length = strlen(text);
    size_t kept = 0;
    for (size_t at = 0; at < length;) {
        const uint32_t character = utf8_next(text, length, &at);
        char bytes[UTF8_LONGEST];
        const size_t count =
            utf8_put(utf8_is_safe_in_line(character) || character == UTF8_INVALID ? character : ' ', bytes);
        if (kept + count >= size)
            break;
        memcpy(to + kept, bytes, count);
        kept += count;
    }
    to[kept] = '\0';
}

void json_next(struct buffer *out, const char *name)
{
    if (out->length && !out->failed && !strchr("{[", out->bytes[out->length - 1]))
        buffer_printf(out, ", ");
    if (name) {
        json_add_string(out, name, strlen(name));
        buffer_printf(out, ": ");
    }
}

void json_text(struct buffer *out, const char *name, const char *text)
{
    json_next(out, name);
    json_add_string(out, text, strlen(text));
}

void json_number(struct buffer *out, const char *name, int64_t number)
{
    json_next(out, name);
    buffer_printf(out, "%" PRId64, number);
}

void json_flag(struct buffer *out, const char *name, bool flag)
{
    json_next(out, name);
    buffer_printf(out, "%s", flag ? "true" : "false");
}

int64_t text_number(const char *text)
{
    const size_t digits = text ? strspn(text, "0123456789") : 0;
    return digits && digits < 19 && !text[digits] ? strtoll(text, NULL, 10) : 0;
}

bool text_starts(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}
