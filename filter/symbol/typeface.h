/* The fonts for human-readable lines and text jobs: those built into MuPDF, hinted to whole dots by FreeType. */
#ifndef LABEL_TYPEFACE_H
#define LABEL_TYPEFACE_H

#include "base/stamp.h"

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
    struct stamp stamp; /* from the pen, which is on the baseline; its box is empty if it has no ink */
    double advance;     /* in ems */
    bool missing;       /* no font has it, and this is a stand-in */
};

/* The glyph holds until the next call. Returns NULL on failure. */
const struct glyph *typeface_glyph(struct typeface *typeface, const struct lettering *lettering, uint32_t character,
                                   struct fault *fault);

/* The cells that a character takes: 2 if it is wide, as in Chinese; 0 for an accent, a control or a joiner. */
int character_cells(uint32_t character);

#endif
