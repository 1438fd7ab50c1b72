#include "symbol/typeface.h"

#include "base/buffer.h"
#include "type/builtin.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H
#include <math.h>
#include <mupdf/fitz.h>
#include <mupdf/ucdn.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_FONTS = 32,
    CACHE_SLOTS = 4096,
    CACHE_BYTES = 8 * 1024 * 1024,
    SUBDOTS = 64, /* FreeType's unit */
    LARGEST_EM = 4000,
    THICKENING = 40,       /* rules and Chinese characters have hairlines; they gain this part of an em */
    SMALLEST_HINTED_EM = 8 /* in dots; below it hinting does harm */
};

/* All that a glyph's dots depend on. */
struct key {
    uint32_t character;
    enum face face;
    int a, b, c, d; /* the lettering's transform, in subdots */
};

struct entry {
    struct key key;
    struct glyph glyph; /* its stamp's `ink` is NULL in a free slot */
};

struct font {
    const unsigned char *file;
    FT_Face face;
};

struct typeface {
    fz_context *mupdf;
    FT_Library freetype;
    struct font fonts[MOST_FONTS];
    size_t fonts_opened;
    size_t cached_bytes;
    bool used[CACHE_SLOTS]; /* so that emptying the cache leaves the memory of the other slots untouched */
    struct entry cache[CACHE_SLOTS];
};

struct typeface *typeface_new(void)
{
    return calloc(1, sizeof(struct typeface));
}

static void empty_cache(struct typeface *typeface)
{
    for (size_t i = 0; i < CACHE_SLOTS; i++)
        if (typeface->used[i]) {
            stamp_free(&typeface->cache[i].glyph.stamp);
            typeface->used[i] = false;
        }
    typeface->cached_bytes = 0;
}

void typeface_free(struct typeface *typeface)
{
    if (!typeface)
        return;
    empty_cache(typeface);
    if (typeface->freetype)
        FT_Done_FreeType(typeface->freetype);
    fz_drop_context(typeface->mupdf);
    free(typeface);
}

int character_cells(uint32_t character)
{
    if (character >= ' ' && character <= '~')
        return 1;
    switch (ucdn_get_general_category(character)) {
    case UCDN_GENERAL_CATEGORY_CC:
    case UCDN_GENERAL_CATEGORY_CF:
    case UCDN_GENERAL_CATEGORY_MN:
    case UCDN_GENERAL_CATEGORY_ME:
        return 0;
    default:
        break;
    }
    const int width = ucdn_get_east_asian_width(character);
    return width == UCDN_EAST_ASIAN_W || width == UCDN_EAST_ASIAN_F ? 2 : 1;
}

static FT_Face open_font(struct typeface *typeface, enum builtin_choice choice, const struct key *key)
{
    int size = 0, index = 0;
    /* The regular weight of Courier is too thin for a thermal head. */
    const char *own = key->face == FACE_MONO ? "Courier-Bold" : "Helvetica";
    const unsigned char *file = builtin_font(typeface->mupdf, choice, own, key->character, &size, &index);
    if (!file)
        return NULL;
    for (size_t i = 0; i < MOST_FONTS; i++)
        if (typeface->fonts[i].file == file)
            return typeface->fonts[i].face;
    FT_Face face;
    if (FT_New_Memory_Face(typeface->freetype, file, size, index, &face) != 0)
        return NULL;
    struct font *oldest = &typeface->fonts[typeface->fonts_opened++ % MOST_FONTS];
    if (oldest->face)
        FT_Done_Face(oldest->face);
    *oldest = (struct font){file, face};
    return face;
}

/* The first font that has the character; else the face's own, with a question mark. */
static FT_Face find_font(struct typeface *typeface, const struct key *key, FT_UInt *index, bool *missing)
{
    if (!typeface->mupdf)
        typeface->mupdf = fz_new_context(NULL, NULL, FZ_STORE_DEFAULT);
    if (!typeface->mupdf || (!typeface->freetype && FT_Init_FreeType(&typeface->freetype) != 0))
        return NULL;
    for (enum builtin_choice choice = BUILTIN_OWN; choice < BUILTIN_CHOICES; choice++) {
        FT_Face face = open_font(typeface, choice, key);
        if (face && (*index = FT_Get_Char_Index(face, key->character)) != 0)
            return face;
    }
    *missing = true;
    FT_Face face = open_font(typeface, BUILTIN_OWN, key);
    *index = face ? FT_Get_Char_Index(face, '?') : 0;
    return face;
}

/* `em` is in subdots. */
static bool rasterise(FT_Face face, FT_UInt index, uint32_t character, struct point em)
{
    /* Cells are not whole dots wide, so the pieces of a rule overlap a little; hinting would shift them apart. */
    const bool rule = character >= 0x2500 && character <= 0x259F;
    const bool hinted = !rule && fmin(em.x, em.y) >= SMALLEST_HINTED_EM * SUBDOTS;
    const long width = lround(fmax(em.x + (rule ? SUBDOTS / MONO_ADVANCE : 0), SUBDOTS));
    const long height = lround(fmax(em.y, SUBDOTS));
    const FT_Int32 flags = FT_LOAD_NO_BITMAP | FT_LOAD_TARGET_MONO;
    if (FT_Set_Char_Size(face, width, height, 0, 0) != 0 ||
        FT_Load_Glyph(face, index, flags | (hinted ? FT_LOAD_FORCE_AUTOHINT : FT_LOAD_NO_HINTING)) != 0)
        return false;
    if (rule || character_cells(character) == 2)
        (void)FT_Outline_Embolden(&face->glyph->outline, height / THICKENING);
    return FT_Render_Glyph(face->glyph, FT_RENDER_MODE_MONO) == 0;
}

/* Leaves the upright glyph in the font's slot as a bitmap, and gives the dots by which it moves along the line. */
static bool render(FT_Face face, FT_UInt index, const struct key *key, struct glyph *glyph, int *shift)
{
    if (FT_Load_Glyph(face, index, FT_LOAD_NO_SCALE) != 0)
        return false;
    const double advance = (double)face->glyph->advance.x / face->units_per_EM;
    struct point em = {abs(key->a + key->b), abs(key->c + key->d)};
    glyph->advance = advance;
    *shift = 0;
    if (key->face == FACE_MONO && advance > 0) { /* a glyph of another font is centred in its cells, or narrowed */
        glyph->advance = MONO_ADVANCE * (character_cells(key->character) == 2 ? 2 : 1);
        *shift = dots_round(fmax(glyph->advance - advance, 0) * em.x / SUBDOTS / 2);
        em.x *= fmin(glyph->advance / advance, 1);
    }
    return rasterise(face, index, key->character, em);
}

static int sign(int value)
{
    return (value > 0) - (value < 0);
}

/* Copies the bitmap turned as the canvas needs it, so that drawing is row by row. */
static bool keep_turned(const FT_GlyphSlotRec *slot, int shift, struct entry *entry)
{
    const struct key *key = &entry->key;
    const struct transform turn = {sign(key->a), sign(key->b), sign(key->c), sign(key->d), 0, 0};
    const int left = slot->bitmap_left + shift, top = -slot->bitmap_top;
    const int width = (int)slot->bitmap.width, height = (int)slot->bitmap.rows;
    const struct box box = box_round(transform_rect(turn, (struct rect){left, top, left + width, top + height}));
    struct stamp *stamp = &entry->glyph.stamp;
    if (!stamp_make(stamp, box))
        return false;
    bool inked = false;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            if (slot->bitmap.buffer[y * slot->bitmap.pitch + x / 8] & (0x80 >> x % 8)) {
                const struct point to = transform_point(turn, (struct point){left + x + 0.5, top + y + 0.5});
                *stamp_at(stamp, (int)floor(to.x), (int)floor(to.y)) = 255;
                inked = true;
            }
    if (!inked)
        stamp->box = (struct box){0};
    return true;
}

static bool make_glyph(struct typeface *typeface, const struct key *key, struct entry *entry, struct fault *fault)
{
    if (typeface->cached_bytes > CACHE_BYTES)
        empty_cache(typeface);
    stamp_free(&entry->glyph.stamp);
    *entry = (struct entry){.key = *key};
    typeface->used[entry - typeface->cache] = true;
    if (abs(key->a + key->b) > LARGEST_EM * SUBDOTS || abs(key->c + key->d) > LARGEST_EM * SUBDOTS)
        return FAIL(fault, "the text is over the limit of %d dots in height; raise cpi and lpi", LARGEST_EM);
    FT_UInt index;
    int shift;
    FT_Face face = find_font(typeface, key, &index, &entry->glyph.missing);
    if (!face || !render(face, index, key, &entry->glyph, &shift))
        return FAIL(fault, "the built-in fonts could not draw U+%04X", key->character);
    if (!keep_turned(face->glyph, shift, entry))
        return FAIL_MEMORY(fault);
    typeface->cached_bytes += stamp_size(&entry->glyph.stamp) + 1;
    return true;
}

static int subdots(double dots)
{
    return fabs(dots) <= LARGEST_EM ? (int)(dots * SUBDOTS + (dots < 0 ? -0.5 : 0.5)) : 2 * LARGEST_EM * SUBDOTS;
}

const struct glyph *typeface_glyph(struct typeface *typeface, const struct lettering *lettering, uint32_t character,
                                   struct fault *fault)
{
    const struct transform em = lettering->em;
    const struct key key = {character, lettering->face, subdots(em.a), subdots(em.b), subdots(em.c), subdots(em.d)};
    /* The characters of one lettering take neighbouring slots, so those of an alphabet never displace each other. */
    const uint32_t style = (uint32_t)key.a + 5U * (uint32_t)key.b + 25U * (uint32_t)key.c + 125U * (uint32_t)key.d;
    struct entry *entry = &typeface->cache[(((style + key.face) * 2654435761U >> 16) + character) % CACHE_SLOTS];
    if ((entry->glyph.stamp.ink && memcmp(&entry->key, &key, sizeof key) == 0) ||
        make_glyph(typeface, &key, entry, fault))
        return &entry->glyph;
    return NULL;
}
