#include "template/serial.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* The digits of a longer run that come before these never change. */
enum { COUNTED_DIGITS = 18 };

static bool read_end(struct slice text, struct serial *end)
{
    size_t last = text.length;
    while (last > 0 && !isdigit((unsigned char)text.text[last - 1]))
        last--;
    size_t first = last;
    while (first > 0 && last - first < COUNTED_DIGITS && isdigit((unsigned char)text.text[first - 1]))
        first--;
    *end = (struct serial){
        .before = {text.text, first}, .after = {text.text + last, text.length - last}, .width = (int)(last - first)};
    for (size_t i = first; i < last; i++)
        end->first = end->first * 10 + (uint64_t)(text.text[i] - '0');
    return last > 0;
}

static bool is_same(struct slice a, struct slice b)
{
    return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

bool serial_parse(const char *text, struct serial *serial, struct fault *fault)
{
    const char *dots = strstr(text, "..");
    const struct slice last_text = slice_trim((struct slice){dots ? dots + 2 : "", dots ? strlen(dots + 2) : 0});
    struct serial last;
    if (!read_end(slice_trim((struct slice){text, dots ? (size_t)(dots - text) : strlen(text)}), serial) ||
        (last_text.length && !read_end(last_text, &last)))
        return FAIL(fault, "serial=%.80s has no number to count; write FIRST..LAST, such as A0001..A0500", text);
    if (!last_text.length)
        return true;
    if (!is_same(serial->before, last.before) || !is_same(serial->after, last.after))
        return FAIL(fault,
                    "the two ends of serial=%.80s differ in more than their last run of digits; write them alike, such "
                    "as A0001..A0500",
                    text);
    if (last.first < serial->first)
        return FAIL(fault,
                    "serial=%.80s ends before it starts; put the lower number first, and use outputorder=reverse to "
                    "print the last first",
                    text);
    const bool last_has_zeros = last.width > 1 && last_text.text[last.before.length] == '0';
    if (last.width < serial->width || (last.width > serial->width && last_has_zeros))
        return FAIL(fault, "the two ends of serial=%.80s have different widths; give both the same leading zeros",
                    text);
    serial->count = last.first - serial->first + 1;
    return true;
}

void serial_write(const struct serial *serial, uint64_t index, struct buffer *out)
{
    buffer_printf(out, "%.*s%0*" PRIu64 "%.*s", (int)serial->before.length, serial->before.text, serial->width,
                  serial->first + index, (int)serial->after.length, serial->after.text);
}
