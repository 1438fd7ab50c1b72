#include "directive/field.h"

#include "base/job_limits.h"

#include <string.h>

/* Of a longer run of braces the last two open the field, so that JSON can have one as its first value. */
bool field_find(const char *text, size_t length, size_t from, struct field_span *span)
{
    const char *open = from < length ? memmem(text + from, length - from, "{{", 2) : NULL;
    if (!open)
        return false;
    size_t start = (size_t)(open - text);
    while (start + 2 < length && text[start + 2] == '{')
        start++;
    size_t at = start + 2;
    while (at + 1 < length && !(text[at] == text[at + 1] && (text[at] == '}' || text[at] == '{')))
        at++;
    if (at + 1 < length && text[at] == '}') {
        *span = (struct field_span){start, at + 2};
        return true;
    }
    const size_t limit = at + 1 < length ? at : length;
    const char *line_end = memchr(text + start, '\n', limit - start);
    *span = (struct field_span){start, line_end ? (size_t)(line_end - text) : limit};
    return true;
}

bool fields_fill(const struct filler *filler, const char *text, size_t length, struct buffer *out, struct fault *fault)
{
    size_t at = 0;
    for (struct field_span span; field_find(text, length, at, &span); at = span.end) {
        struct field_value value;
        if (!filler->value(filler->context, text + span.start, span.end - span.start, FIELD_IN_WORDS, &value, fault))
            return false;
        buffer_add(out, text + at, span.start - at);
        buffer_add(out, value.text, value.length);
        if (out->length > LIMIT_FILLED_BYTES)
            return FAIL(fault, "with its values the text is over the limit of %d KiB", LIMIT_FILLED_BYTES >> 10);
    }
    buffer_add(out, text + at, length - at);
    return !out->failed || FAIL_MEMORY(fault);
}
