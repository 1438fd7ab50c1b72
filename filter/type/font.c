#include "type/font.h"

#include FT_OUTLINE_H
#include <hb-ft.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SUBDOTS = 64, /* FreeType's unit of length */
    MATRIX_ONE = 65536,
    SHAPING_EM = 1000,
    LARGEST_EM = 4000, /* This and the next two are in dots. */
    SMALLEST_HINTED_EM = 8,
    LARGEST_HINTED_EM = 60
};

/* In ems, for a family that has no bold or no italic of its own. */
static const double thickening = 0.035, slant = 0.2;

static FT_Face open_face(FT_Library freetype, const struct font_file *file)
{
    FT_Face face;
    const FT_Error error = file->path
                               ? FT_New_Face(freetype, file->path, file->index, &face)
                               : FT_New_Memory_Face(freetype, file->bytes, (FT_Long)file->size, file->index, &face);
    return error ? NULL : face;
}

struct font *font_open(FT_Library freetype, const struct font_file *file)
{
    struct font *font = calloc(1, sizeof *font);
    if (!font)
        return NULL;
    *font = (struct font){.file = *file, .outlines = open_face(freetype, file), .unit = 1.0 / (SHAPING_EM * SUBDOTS)};
    font->file.path = font->path = file->path ? strdup(file->path) : NULL;
    FT_Face face = font->outlines && FT_IS_SCALABLE(font->outlines) ? open_face(freetype, file) : NULL;
    if (face && FT_Set_Char_Size(face, 0, SHAPING_EM * SUBDOTS, 0, 0) == 0) {
        font->shaper = hb_ft_font_create_referenced(face);
        hb_ft_font_set_load_flags(font->shaper, FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP);
        font->inks = calloc((size_t)face->num_glyphs + 1, sizeof *font->inks);
    }
    if (face)
        FT_Done_Face(face);
    if (font->inks && (font->path || !file->path))
        return font;
    font_close(font);
    return NULL;
}

void font_close(struct font *font)
{
    hb_font_destroy(font->shaper);
    if (font->outlines)
        FT_Done_Face(font->outlines);
    free(font->inks);
    free(font->path);
    free(font);
}

bool font_has(const struct font *font, uint32_t character)
{
    return FT_Get_Char_Index(font->outlines, character) != 0;
}

struct rect font_glyph_ink(struct font *font, uint32_t glyph)
{
    if (glyph >= (uint32_t)font->outlines->num_glyphs)
        return (struct rect){0};
    struct font_ink *ink = &font->inks[glyph];
    hb_glyph_extents_t extents;
    if (!ink->known && hb_font_get_glyph_extents(font->shaper, glyph, &extents) && extents.width) {
        struct rect box = {extents.x_bearing, -extents.y_bearing, extents.x_bearing + extents.width,
                           -extents.y_bearing - extents.height};
        box = transform_rect(
            (struct transform){font->unit, 0, font->file.slant ? -slant * font->unit : 0, font->unit, 0, 0}, box);
        const double grown = font->file.embolden ? thickening : 0;
        *ink = (struct font_ink){(float)box.x0, (float)(box.y0 - grown), (float)(box.x1 + grown), (float)box.y1, true};
    }
    ink->known = true;
    return (struct rect){ink->x0, ink->y0, ink->x1, ink->y1};
}

static FT_Int32 load_flags(struct transform em, struct point size, enum hinting hinting)
{
    const bool on_axes = fabs(em.a * em.b) + fabs(em.c * em.d) < 1e-3;
    if (!on_axes || fmin(size.x, size.y) < SMALLEST_HINTED_EM || size.y > LARGEST_HINTED_EM)
        return FT_LOAD_NO_BITMAP | FT_LOAD_NO_HINTING;
    return FT_LOAD_NO_BITMAP | FT_LOAD_FORCE_AUTOHINT |
           (hinting == HINT_BOTH_WAYS ? FT_LOAD_TARGET_MONO : FT_LOAD_TARGET_LIGHT);
}

static FT_Fixed fixed(double value)
{
    return lround(value * MATRIX_ONE);
}

static bool keep_bitmap(const FT_GlyphSlotRec *slot, struct stamp *stamp)
{
    const int left = slot->bitmap_left, top = -slot->bitmap_top;
    const int width = (int)slot->bitmap.width, height = (int)slot->bitmap.rows;
    if (!stamp_make(stamp, (struct box){left, top, left + width, top + height}))
        return false;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            if (slot->bitmap.buffer[y * slot->bitmap.pitch + x / 8] & (0x80 >> x % 8))
                *stamp_at(stamp, left + x, top + y) = 255;
    return true;
}

/* The glyph is hinted upright, and turned afterwards. FreeType's y runs up. */
bool font_render(const struct font *font, uint32_t glyph, struct transform em, enum hinting hinting,
                 struct stamp *stamp, struct fault *fault)
{
    const struct point size = {fmax(hypot(em.a, em.b), 1), fmax(hypot(em.c, em.d), 1)};
    if (!(fmax(size.x, size.y) <= LARGEST_EM))
        return FAIL(fault, "the text is over the limit of %d dots in height; make it smaller", LARGEST_EM);
    FT_Face face = font->outlines;
    if (FT_Set_Char_Size(face, lround(size.x * SUBDOTS), lround(size.y * SUBDOTS), 0, 0) != 0 ||
        FT_Load_Glyph(face, glyph, load_flags(em, size, hinting)) != 0)
        return FAIL(fault, "a font could not draw one of its glyphs; choose another font");
    FT_Outline *outline = &face->glyph->outline;
    if (font->file.embolden)
        (void)FT_Outline_Embolden(outline, lround(thickening * size.y * SUBDOTS));
    if (font->file.slant)
        FT_Outline_Transform(outline, &(FT_Matrix){MATRIX_ONE, fixed(slant * size.x / size.y), 0, MATRIX_ONE});
    FT_Outline_Transform(outline, &(FT_Matrix){fixed(em.a / size.x), fixed(-em.c / size.y), fixed(-em.b / size.x),
                                               fixed(em.d / size.y)});
    FT_BBox box;
    FT_Outline_Get_CBox(outline, &box);
    if (box.xMax - box.xMin > 4L * LARGEST_EM * SUBDOTS || box.yMax - box.yMin > 4L * LARGEST_EM * SUBDOTS ||
        FT_Render_Glyph(face->glyph, FT_RENDER_MODE_MONO) != 0)
        return FAIL(fault, "a font could not draw one of its glyphs; choose another font");
    return keep_bitmap(face->glyph, stamp) || FAIL_MEMORY(fault);
}
