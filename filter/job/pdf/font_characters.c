#include "job/pdf/font_characters.h"

#include "base/buffer.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include <stdlib.h>
#include <string.h>

/* A font has at most this many glyphs. A character map with more entries than Unicode has code points is damaged. */
enum { MOST_GLYPHS = 0x10000, MOST_ENTRIES = 0x110000 };

/* Fonts commonly draw each of these with the glyph of an ASCII character. Every producer then names the latter. */
static bool is_alias(uint32_t ascii, uint32_t other)
{
    static const uint32_t aliases[][2] = {{' ', 0xA0}, {'-', 0xAD}, {'-', 0x2010}, {'-', 0x2011}, {';', 0x37E}};
    for (size_t i = 0; i < COUNT(aliases); i++)
        if (aliases[i][0] == ascii && aliases[i][1] == other)
            return true;
    return false;
}

/* FreeType gives the characters in rising order. */
static void reverse(fz_context *context, struct reversed_map *map, FT_Face face)
{
    const size_t length = face->num_glyphs > 0 && face->num_glyphs <= MOST_GLYPHS ? (size_t)face->num_glyphs : 1;
    map->characters = mupdf_reserve(context, map->characters, &map->capacity, length, sizeof *map->characters);
    map->length = length;
    memset(map->characters, 0, length * sizeof *map->characters);
    FT_CharMap chosen = face->charmap;
    if (FT_Select_Charmap(face, FT_ENCODING_UNICODE) != 0)
        return;
    FT_UInt glyph;
    FT_ULong c = FT_Get_First_Char(face, &glyph);
    for (size_t i = 0; glyph != 0 && i < MOST_ENTRIES; i++, c = FT_Get_Next_Char(face, c, &glyph))
        if (glyph < length && c >= ' ' && c < MOST_ENTRIES && !is_alias(map->characters[glyph], (uint32_t)c))
            map->characters[glyph] = map->characters[glyph] ? FZ_REPLACEMENT_CHARACTER : (uint32_t)c;
    if (chosen)
        (void)FT_Set_Charmap(face, chosen);
}

/* Returns 0 if the font's character map does not mention the glyph. */
static uint32_t mapped_character(fz_context *context, struct font_characters *known, fz_font *font, size_t glyph)
{
    struct reversed_map *map = known->maps;
    while (map < known->maps + known->count && map->font != font)
        map++;
    if (map == known->maps + MOST_REVERSED_FONTS)
        return FZ_REPLACEMENT_CHARACTER;
    if (map == known->maps + known->count) {
        reverse(context, map, fz_font_ft_face(context, font));
        map->font = font;
        known->count++;
    }
    return glyph < map->length ? map->characters[glyph] : 0;
}

/* A name with a suffix, or with several parts, is a variant or a ligature, which proves no single character. */
static uint32_t named_character(fz_context *context, fz_font *font, int glyph)
{
    char name[64];
    fz_get_glyph_name(context, font, glyph, name, sizeof name);
    const int c = strpbrk(name, "._") ? 0 : fz_unicode_from_glyph_name_strict(name);
    return c >= ' ' ? (uint32_t)c : FZ_REPLACEMENT_CHARACTER;
}

static bool is_blank(fz_context *context, fz_font *font, int glyph)
{
    fz_path *outline = fz_outline_glyph(context, font, glyph, fz_identity);
    const bool blank = outline && fz_is_empty_rect(fz_bound_path(context, outline, NULL, fz_identity));
    fz_drop_path(context, outline);
    return blank;
}

uint32_t font_character(fz_context *context, struct font_characters *known, fz_font *font, const fz_text_item *item,
                        bool unmapped)
{
    const bool has_glyph = item->gid > 0 && fz_font_ft_face(context, font);
    /* Qt names each glyph by the lowest character that it draws with it, which for the space is a tab. */
    if (item->ucs == '\t' && has_glyph && is_blank(context, font, item->gid))
        return ' ';
    if (item->ucs > 0 && item->ucs != FZ_REPLACEMENT_CHARACTER)
        return (uint32_t)item->ucs;
    /* A font that stands in for one that is not embedded proves nothing. */
    if (!has_glyph || !unmapped || fz_font_flags(font)->ft_substitute)
        return FZ_REPLACEMENT_CHARACTER;
    const uint32_t mapped = mapped_character(context, known, font, (size_t)item->gid);
    return mapped ? mapped : named_character(context, font, item->gid);
}

void font_characters_free(struct font_characters *known)
{
    for (size_t i = 0; i < MOST_REVERSED_FONTS; i++)
        free(known->maps[i].characters);
}
