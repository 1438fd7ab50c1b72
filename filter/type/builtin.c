#include "type/builtin.h"

#include <mupdf/ucdn.h>

const unsigned char *builtin_font(fz_context *mupdf, enum builtin_choice choice, const char *own, uint32_t character,
                                  int *size, int *index)
{
    switch (choice) {
    case BUILTIN_OWN:
        return fz_lookup_base14_font(mupdf, own, size);
    case BUILTIN_SANS:
        return fz_lookup_base14_font(mupdf, "Helvetica-Bold", size);
    case BUILTIN_NOTO_LATIN:
        return fz_lookup_noto_font(mupdf, UCDN_SCRIPT_LATIN, FZ_LANG_UNSET, size, index);
    case BUILTIN_OF_SCRIPT:
        return fz_lookup_noto_font(mupdf, ucdn_get_script(character), FZ_LANG_UNSET, size, index);
    case BUILTIN_CJK:
        return fz_lookup_cjk_font(mupdf, FZ_ADOBE_JAPAN, size, index);
    case BUILTIN_MATH:
        return fz_lookup_noto_math_font(mupdf, size);
    case BUILTIN_SYMBOLS:
        return fz_lookup_noto_symbol1_font(mupdf, size);
    case BUILTIN_MORE_SYMBOLS:
        return fz_lookup_noto_symbol2_font(mupdf, size);
    default:
        return fz_lookup_noto_emoji_font(mupdf, size);
    }
}
