/* The fonts for human-readable lines and text jobs: those built into MuPDF, hinted to whole dots by FreeType. */
#ifndef LABEL_TYPEFACE_H
#define LABEL_TYPEFACE_H

#include "base/canvas.h"

/* Keeps a cache of glyphs. Cheap until a glyph is needed. */
struct typeface;
struct typeface *typeface_new(void);
void typeface_free(struct typeface *typeface);

enum face {
    FACE_MONO, /* every glyph sits in one cell of MONO_ADVANCE em, or in two */
    FACE_SANS
};

#define MONO_ADVANCE 0.6

struct lettering {
    enum face face;
    /* From ems (along the line, and down) to dots. It may turn by quarters and mirror; its shift is not read. */
    struct transform em;
};

struct glyph {
    struct box box;      /* of its ink, in dots from the pen, which is on the baseline */
    const uint8_t *mask; /* the rows of `box`: 0 for ink, else 255 */
    double advance;      /* in ems */
    bool missing;        /* no font has it, and this is a stand-in */
};

/* The glyph holds until the next call. Returns NULL on failure. */
const struct glyph *typeface_glyph(struct typeface *typeface, const struct lettering *lettering, uint32_t character,
                                   struct fault *fault);

/* Paints the ink black, with the pen at (x, y). */
void glyph_draw(const struct glyph *glyph, struct canvas *canvas, struct box clip, int x, int y);

/* The cells that a character takes: 2 if it is wide, as in Chinese; 0 for an accent, a control or a joiner. */
int character_cells(uint32_t character);

#endif
