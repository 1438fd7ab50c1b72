/* Choosing fonts: the installed ones through fontconfig, and MuPDF's own where those will not do. */
#ifndef TYPE_FONTS_H
#define TYPE_FONTS_H

#include "base/fault.h"

#include <stdint.h>

struct font;

/* It keeps every font that it has opened, and is cheap until the first is needed. */
struct fonts;
struct fonts *fonts_new(void);
void fonts_free(struct fonts *fonts);

struct font_wish {
    char name[64]; /* a family, or a font's name in a PDF; "" for the built-in sans serif */
    bool bold, italic;
    bool monospaced; /* It counts only if the family is not installed. */
};

/* The font that comes nearest to a wish, and those that stand in for characters that it lacks. */
struct family;

/* Returns NULL on failure. */
struct family *fonts_family(struct fonts *fonts, const struct font_wish *wish, struct fault *fault);

/* Whether the family itself was found, or one that is known as its equal. */
bool family_is_as_wished(const struct family *family);

/* The name of the family that was found. */
const char *family_name(const struct family *family);

struct font *family_font(const struct family *family);

/* Returns NULL if no font has the character. */
struct font *family_font_for(struct fonts *fonts, struct family *family, uint32_t character);

/* A font that a document has embedded. Its bytes outlive `fonts`. Returns NULL if it cannot be read. */
struct font *fonts_embedded(struct fonts *fonts, const unsigned char *bytes, size_t size);

#endif
