/* The fonts that are built into MuPDF, and so are on every machine. */
#ifndef TYPE_BUILTIN_H
#define TYPE_BUILTIN_H

#include <mupdf/fitz.h>

/* In the order in which a character is looked for. */
enum builtin_choice {
    BUILTIN_OWN,
    BUILTIN_SANS,
    BUILTIN_NOTO_LATIN,
    BUILTIN_OF_SCRIPT,
    BUILTIN_CJK,
    BUILTIN_MATH,
    BUILTIN_SYMBOLS,
    BUILTIN_MORE_SYMBOLS,
    BUILTIN_EMOJI,
    BUILTIN_CHOICES
};

/* Gives a font's file, or NULL if it is left out of MuPDF's build. `own` names one of PDF's fourteen standard fonts. */
const unsigned char *builtin_font(fz_context *mupdf, enum builtin_choice choice, const char *own, uint32_t character,
                                  int *size, int *index);

#endif
