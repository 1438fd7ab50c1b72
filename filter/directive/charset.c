#include "directive/charset.h"

#include "base/utf8.h"

#include <string.h>

enum { ECI_INVARIANT = 170 };

/* From AIM's ECI register, by the names that iconv knows. 14 and 19 are unassigned. */
const char *charset_name(int eci)
{
    static const char *const names[] = {
        [0] = "CP437",         [1] = "ISO-8859-1",    [2] = "CP437",         [3] = "ISO-8859-1",
        [4] = "ISO-8859-2",    [5] = "ISO-8859-3",    [6] = "ISO-8859-4",    [7] = "ISO-8859-5",
        [8] = "ISO-8859-6",    [9] = "ISO-8859-7",    [10] = "ISO-8859-8",   [11] = "ISO-8859-9",
        [12] = "ISO-8859-10",  [13] = "ISO-8859-11",  [15] = "ISO-8859-13",  [16] = "ISO-8859-14",
        [17] = "ISO-8859-15",  [18] = "ISO-8859-16",  [20] = "Shift_JIS",    [21] = "Windows-1250",
        [22] = "Windows-1251", [23] = "Windows-1252", [24] = "Windows-1256", [25] = "UTF-16BE",
        [26] = "UTF-8",        [27] = "ASCII",        [28] = "Big5",         [29] = "GB2312",
        [30] = "EUC-KR",       [31] = "GBK",          [32] = "GB18030",      [33] = "UTF-16LE",
        [34] = "UTF-32BE",     [35] = "UTF-32LE"};
    if (eci == ECI_INVARIANT)
        return "invariant ISO 646";
    return (size_t)eci < COUNT(names) ? names[eci] : NULL;
}

/* One character at a time, since none of these sets has shift states. */
static bool convert(struct charset *charset, uint32_t character, struct buffer *bytes)
{
    if (!charset->opened) {
        charset->converter = iconv_open(charset_name(charset->eci), "UTF-8");
        charset->opened = (intptr_t)charset->converter != -1;
    }
    char source[UTF8_LONGEST], target[8], *in = source, *out = target;
    size_t left = utf8_put(character, source), room = sizeof target;
    if (!charset->opened || iconv(charset->converter, &in, &left, &out, &room) != 0 || out == target)
        return false;
    buffer_add(bytes, target, sizeof target - room);
    return true;
}

bool charset_put(struct charset *charset, uint32_t character, struct buffer *bytes)
{
    const int eci = charset->eci;
    if (eci == ECI_UTF8) {
        char utf8[UTF8_LONGEST];
        buffer_add(bytes, utf8, utf8_put(character, utf8));
        return true;
    }
    if (charset_name(eci) && eci != ECI_LATIN1 && eci != ECI_ASCII && eci != ECI_INVARIANT)
        return convert(charset, character, bytes);
    if (character >= (eci == ECI_LATIN1 ? 0x100 : 0x80) ||
        (eci == ECI_INVARIANT && character && strchr("#$@[\\]^`{|}~", (int)character)))
        return false;
    buffer_add_byte(bytes, (uint8_t)character);
    return true;
}

void charset_close(struct charset *charset)
{
    if (charset->opened)
        iconv_close(charset->converter);
    charset->opened = false;
}
