/* Text for the Kanji mode of the QR family. */
#ifndef DIRECTIVE_KANJI_H
#define DIRECTIVE_KANJI_H

#include "base/buffer.h"

/*
 * Converts UTF-8 to Shift JIS for DOTPITCH_MARK_KANJI. Returns 0, or the first character that Kanji mode lacks or that
 * readers would not all turn back into the same one.
 */
uint32_t kanji_convert(const char *text, size_t length, struct buffer *bytes);

/* Whether the text has kana, kanji or a full-width form. Shift JIS also holds Greek and Cyrillic, which do not count.
 */
bool kanji_is_japanese(const char *text, size_t length);

#endif
