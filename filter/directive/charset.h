/* The character sets that ECI numbers name, and converting to them. */
#ifndef DIRECTIVE_CHARSET_H
#define DIRECTIVE_CHARSET_H

#include "base/buffer.h"

#include <iconv.h>

enum { ECI_LATIN1 = 3, ECI_LATIN9 = 17, ECI_UTF8 = 26, ECI_ASCII = 27 };

/* Starts as {.eci = N}. An ECI that names no character set takes ASCII alone. */
struct charset {
    int eci;
    bool opened; /* the converter: the common sets need none */
    iconv_t converter;
};

/* "ISO-8859-15"; NULL if the ECI names no character set. */
const char *charset_name(int eci);

/* Adds a character's bytes. Returns false if the set lacks it. */
bool charset_put(struct charset *charset, uint32_t character, struct buffer *bytes);

void charset_close(struct charset *charset);

#endif
