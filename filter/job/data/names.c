#include "job/data/names.h"

#include "base/utf8.h"

#include <mupdf/fitz.h>
#include <mupdf/ucdn.h>

enum { END_OF_FILE = 0x1A, SHARP_S = 0xDF, FINAL_SIGMA = 0x3C2, SIGMA = 0x3C3, BYTE_ORDER_MARK = 0xFEFF };

/* The separators of GS1 and ISO/IEC 15434 are controls too, but they are data. */
static bool is_blank(uint32_t c)
{
    if (c < 0x80)
        return c == ' ' || (c >= '\t' && c <= '\r') || c == END_OF_FILE;
    return c == BYTE_ORDER_MARK || c == 0x200B || c == 0x200E || c == 0x200F || (c >= 0x202A && c <= 0x202E) ||
           (c != UTF8_INVALID && ucdn_get_general_category(c) == UCDN_GENERAL_CATEGORY_ZS);
}

struct slice slice_trim(struct slice slice)
{
    size_t first = 0, end = 0;
    for (size_t at = 0; at < slice.length;) {
        const size_t start = at;
        if (!is_blank(utf8_next(slice.text, slice.length, &at))) {
            first = end ? first : start;
            end = at;
        }
    }
    return end ? (struct slice){slice.text + first, end - first} : (struct slice){"", 0};
}

/* Gives 0 at the end. */
static uint32_t next_letter(struct slice slice, size_t *at)
{
    uint32_t c = ' ';
    while (is_blank(c) && *at < slice.length)
        c = utf8_next(slice.text, slice.length, at);
    if (is_blank(c) || c == UTF8_INVALID)
        return c == UTF8_INVALID ? c : 0;
    for (size_t next = *at; next < slice.length; *at = next) {
        const uint32_t accent = utf8_next(slice.text, slice.length, &next);
        uint32_t whole;
        if (accent < 0x300 || accent == UTF8_INVALID || !ucdn_compose(&whole, c, accent))
            break;
        c = whole;
    }
    return c == FINAL_SIGMA ? SIGMA : (uint32_t)fz_tolower((int)c);
}

bool names_match(struct slice a, struct slice b)
{
    for (size_t in_a = 0, in_b = 0;;) {
        const uint32_t c = next_letter(a, &in_a);
        if (c != next_letter(b, &in_b))
            return false;
        if (c == 0)
            return true;
    }
}

void slice_add_capitals(struct slice slice, struct buffer *out)
{
    for (size_t at = 0; at < slice.length;) {
        char bytes[UTF8_LONGEST];
        const uint32_t c = utf8_next(slice.text, slice.length, &at);
        if (c == SHARP_S)
            buffer_add(out, "SS", 2);
        else
            buffer_add(out, bytes, utf8_put(c == UTF8_INVALID ? c : (uint32_t)fz_toupper((int)c), bytes));
    }
}
