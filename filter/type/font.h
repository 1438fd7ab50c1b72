/* One open font: its shaper, the boxes of its glyphs, and their dots. */
#ifndef TYPE_FONT_H
#define TYPE_FONT_H

#include "base/stamp.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include <hb.h>

/* Where a font is, and what it lacks of the style that was asked for. */
struct font_file {
    const char *path;           /* NULL for a file in memory */
    const unsigned char *bytes; /* They outlive the font. */
    size_t size;
    long index;
    bool embolden, slant;
};

struct font_ink {
    float x0, y0, x1, y1;
    bool known;
};

struct font {
    struct font_file file; /* Its path is the font's own copy. */
    char *path;
    FT_Face outlines; /* It is scaled anew for each size, so the shaper has a face of its own. */
    hb_font_t *shaper;
    double unit; /* of the shaper's lengths, in ems */
    struct font_ink *inks;
};

/* Returns NULL if the file is no font with outlines, or memory is short. */
struct font *font_open(FT_Library freetype, const struct font_file *file);
void font_close(struct font *font);

bool font_has(const struct font *font, uint32_t character);

/* The box of a glyph's ink in ems from the pen, with y running down. */
struct rect font_glyph_ink(struct font *font, uint32_t glyph);

/* Glyphs that join their neighbours are not moved sideways to fit the dots. */
enum hinting { HINT_BOTH_WAYS, HINT_HEIGHTS };

/* `em` takes ems (along the line, and down) to dots. */
bool font_render(const struct font *font, uint32_t glyph, struct transform em, enum hinting hinting,
                 struct stamp *stamp, struct fault *fault);

#endif
