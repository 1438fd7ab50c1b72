/*
 * The characters of glyphs for which the PDF gives none. They come from the embedded font itself: from its Unicode
 * character map, or else from the glyph's name. A glyph that could stand for two different characters stays unknown.
 */
#ifndef JOB_PDF_FONT_CHARACTERS_H
#define JOB_PDF_FONT_CHARACTERS_H

#include "job/drawing/mupdf.h"

enum { MOST_REVERSED_FONTS = 16 };

/* Starts as {0}. It knows fonts by their address, so `count` must be set to 0 for each page. */
struct font_characters {
    struct reversed_map {
        const fz_font *font;
        uint32_t *characters; /* by glyph */
        size_t length, capacity;
    } maps[MOST_REVERSED_FONTS];
    size_t count;
};

/* The item's own character if it has a usable one. Otherwise it is U+FFFD, unless the font is `unmapped`, which means
 * that it has no ToUnicode map, and proves one. */
uint32_t font_character(fz_context *context, struct font_characters *known, fz_font *font, const fz_text_item *item,
                        bool unmapped);

void font_characters_free(struct font_characters *known);

#endif
