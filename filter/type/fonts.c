#include "type/fonts.h"

#include "base/buffer.h"
#include "type/builtin.h"
#include "type/font.h"

#include <fontconfig/fontconfig.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FONTS = 256, MOST_FAMILIES = 128, SUBSET_TAG = 6 };

struct family {
    struct font_wish wish;
    struct font *font;
    bool as_wished;
    FcPattern *pattern;   /* what fontconfig is asked for; NULL until it is needed */
    FcFontSet *stand_ins; /* likewise */
};

struct fonts {
    FT_Library freetype;
    fz_context *mupdf;
    FcConfig *config;
    struct font *open[MOST_FONTS];
    struct family families[MOST_FAMILIES];
    size_t open_count, family_count;
};

struct fonts *fonts_new(void)
{
    return calloc(1, sizeof(struct fonts));
}

void fonts_free(struct fonts *fonts)
{
    if (!fonts)
        return;
    for (size_t i = 0; i < fonts->family_count; i++) {
        if (fonts->families[i].stand_ins)
            FcFontSetDestroy(fonts->families[i].stand_ins);
        if (fonts->families[i].pattern)
            FcPatternDestroy(fonts->families[i].pattern);
    }
    for (size_t i = 0; i < fonts->open_count; i++)
        font_close(fonts->open[i]);
    if (fonts->config)
        FcConfigDestroy(fonts->config);
    if (fonts->freetype)
        FT_Done_FreeType(fonts->freetype);
    fz_drop_context(fonts->mupdf);
    free(fonts);
}

static bool same_file(const struct font_file *a, const struct font_file *b)
{
    return a->bytes == b->bytes && (a->bytes || strcmp(a->path, b->path) == 0) && a->index == b->index &&
           a->embolden == b->embolden && a->slant == b->slant;
}

static struct font *open_once(struct fonts *fonts, const struct font_file *file)
{
    for (size_t i = 0; i < fonts->open_count; i++)
        if (same_file(&fonts->open[i]->file, file))
            return fonts->open[i];
    if (fonts->open_count == MOST_FONTS || (!fonts->freetype && FT_Init_FreeType(&fonts->freetype) != 0))
        return NULL;
    struct font *font = font_open(fonts->freetype, file);
    if (font)
        fonts->open[fonts->open_count++] = font;
    return font;
}

struct font *fonts_embedded(struct fonts *fonts, const unsigned char *bytes, size_t size)
{
    return open_once(fonts, &(struct font_file){.bytes = bytes, .size = size});
}

static struct font *open_builtin(struct fonts *fonts, const struct font_wish *wish, enum builtin_choice choice,
                                 uint32_t character)
{
    static const char *const own[2][2] = {{"Helvetica", "Helvetica-Oblique"},
                                          {"Helvetica-Bold", "Helvetica-BoldOblique"}};
    int size = 0, index = 0;
    if (!fonts->mupdf && !(fonts->mupdf = fz_new_context(NULL, NULL, FZ_STORE_DEFAULT)))
        return NULL;
    const unsigned char *bytes =
        builtin_font(fonts->mupdf, choice, own[wish->bold][wish->italic], character, &size, &index);
    const bool plain = choice > BUILTIN_SANS;
    return bytes ? open_once(fonts, &(struct font_file){NULL, bytes, (size_t)size, index, plain && wish->bold,
                                                        plain && wish->italic})
                 : NULL;
}

static int integer_of(const FcPattern *font, const char *property)
{
    int value;
    return FcPatternGetInteger(font, property, 0, &value) == FcResultMatch ? value : 0;
}

static struct font *open_installed(struct fonts *fonts, const struct font_wish *wish, const FcPattern *font)
{
    FcChar8 *path;
    FcBool color = FcFalse;
    (void)FcPatternGetBool(font, FC_COLOR, 0, &color);
    if (color || FcPatternGetString(font, FC_FILE, 0, &path) != FcResultMatch)
        return NULL;
    int weight; /* A variable font has a range in its place. */
    const bool light = FcPatternGetInteger(font, FC_WEIGHT, 0, &weight) != FcResultMatch || weight <= FC_WEIGHT_MEDIUM;
    return open_once(fonts, &(struct font_file){.path = (const char *)path,
                                                .index = integer_of(font, FC_INDEX),
                                                .embolden = wish->bold && light,
                                                .slant = wish->italic && integer_of(font, FC_SLANT) == FC_SLANT_ROMAN});
}

/* A subset's name starts with six capitals and a plus sign. */
static const char *without_subset_tag(const char *name)
{
    return strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == SUBSET_TAG && name[SUBSET_TAG] == '+' ? name + SUBSET_TAG + 1
                                                                                               : name;
}

/*
 * From "TimesNewRomanPS-BoldMT" to "TimesNewRoman", and from "DejaVu-Sans-Bold" to "DejaVuSans". Fontconfig ignores the
 * spaces in a family's name. It takes the name up to the first of `stops`.
 */
static void guess_family(const char *name, const char *stops, char *family, size_t size)
{
    static const char *const endings[] = {"MT",   "Regular", "Italic", "Oblique", "Bold",
                                          "Semi", "Extra",   "Medium", "PS"};
    size_t length = 0;
    for (const char *end = name + strcspn(name, stops); name < end && length + 1 < size; name++)
        if (!strchr("-, ", *name))
            family[length++] = *name;
    for (size_t i = 0; i < COUNT(endings); i++) {
        const size_t ending = strlen(endings[i]);
        if (length > ending && memcmp(family + length - ending, endings[i], ending) == 0)
            length -= ending;
    }
    family[length] = '\0';
}

static int weight_of(const struct font_wish *wish)
{
    static const struct {
        const char *word;
        int weight;
    } words[] = {{"Black", FC_WEIGHT_BLACK},       {"Heavy", FC_WEIGHT_HEAVY},   {"ExtraBold", FC_WEIGHT_EXTRABOLD},
                 {"SemiBold", FC_WEIGHT_DEMIBOLD}, {"Demi", FC_WEIGHT_DEMIBOLD}, {"Medium", FC_WEIGHT_MEDIUM},
                 {"Light", FC_WEIGHT_LIGHT}};
    const char *style = wish->name + strcspn(wish->name, "-,");
    for (size_t i = 0; i < COUNT(words); i++)
        if (strcasestr(style, words[i].word))
            return words[i].weight;
    return wish->bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR;
}

/* Fontconfig knows the class of the common families. For others, the name may tell. */
static const char *generic_family(const struct font_wish *wish)
{
    static const char *const serif_words[] = {"Serif",   "Roman", "Times", "Garamond", "Antiqua",
                                              "Bookman", "CMR",   "CMBX",  "CMTI"};
    if (wish->monospaced || strstr(wish->name, "Mono") || strstr(wish->name, "Courier"))
        return "monospace";
    for (size_t i = 0; i < COUNT(serif_words) && !strcasestr(wish->name, "Sans"); i++)
        if (strstr(wish->name, serif_words[i]))
            return "serif";
    return *wish->name ? NULL : "sans-serif";
}

static bool add_family(FcPattern *pattern, const char *name, bool weak)
{
    const FcValue value = {.type = FcTypeString, .u.s = (const FcChar8 *)name};
    return !name || !*name || (weak ? FcPatternAddWeak : FcPatternAdd)(pattern, FC_FAMILY, value, FcTrue);
}

static bool make_pattern(struct fonts *fonts, struct family *family)
{
    if (family->pattern)
        return true;
    if (!fonts->config && !(fonts->config = FcInitLoadConfigAndFonts()))
        return false;
    const struct font_wish *wish = &family->wish;
    const char *name = without_subset_tag(wish->name);
    char whole[sizeof wish->name], start[sizeof wish->name];
    guess_family(name, "", whole, sizeof whole);
    guess_family(name, "-,", start, sizeof start);
    const bool narrow = strstr(name, "Condensed") || strstr(name, "Narrow");
    FcPattern *pattern = family->pattern = FcPatternCreate();
    if (!pattern || !add_family(pattern, name, false) || !add_family(pattern, whole, false) ||
        !add_family(pattern, start, false) || !add_family(pattern, generic_family(wish), true) ||
        !FcPatternAddInteger(pattern, FC_WEIGHT, weight_of(wish)) ||
        !FcPatternAddInteger(pattern, FC_SLANT, wish->italic ? FC_SLANT_ITALIC : FC_SLANT_ROMAN) ||
        !FcPatternAddInteger(pattern, FC_WIDTH, narrow ? FC_WIDTH_CONDENSED : FC_WIDTH_NORMAL) ||
        !FcPatternAddBool(pattern, FC_OUTLINE, FcTrue) || !FcConfigSubstitute(fonts->config, pattern, FcMatchPattern))
        return false;
    FcDefaultSubstitute(pattern);
    return true;
}

/* Fontconfig binds the wished family and its equals strongly, and mere defaults weakly. */
static bool is_as_wished(const struct family *family, const FcPattern *match)
{
    static const char *const generic[] = {"sans", "sans-serif", "serif", "mono", "monospace"};
    for (size_t i = 0; i < COUNT(generic); i++)
        if (strcasecmp(family->wish.name, generic[i]) == 0)
            return true;
    FcValue value;
    FcValueBinding binding;
    return FcPatternGetWithBinding(match, FC_FAMILY, 0, &value, &binding) == FcResultMatch &&
           binding == FcValueBindingStrong;
}

static void match_installed(struct fonts *fonts, struct family *family)
{
    FcResult result;
    FcPattern *match = make_pattern(fonts, family) ? FcFontMatch(fonts->config, family->pattern, &result) : NULL;
    if (!match)
        return;
    family->font = open_installed(fonts, &family->wish, match);
    family->as_wished = family->font && is_as_wished(family, match);
    FcPatternDestroy(match);
}

struct family *fonts_family(struct fonts *fonts, const struct font_wish *wish, struct fault *fault)
{
    struct family *family = fonts->families;
    for (; family < fonts->families + fonts->family_count; family++)
        if (strcmp(family->wish.name, wish->name) == 0 && family->wish.bold == wish->bold &&
            family->wish.italic == wish->italic && family->wish.monospaced == wish->monospaced)
            break;
    if (family == fonts->families + MOST_FAMILIES) {
        fault_describe(fault, "the job is over the limit of %d fonts; use fewer", MOST_FAMILIES);
        return NULL;
    }
    if (family == fonts->families + fonts->family_count) {
        fonts->family_count++;
        *family = (struct family){.wish = *wish, .as_wished = !*wish->name};
        if (*wish->name)
            match_installed(fonts, family);
        if (!family->font)
            family->font = open_builtin(fonts, wish, BUILTIN_OWN, ' ');
    }
    if (!family->font)
        fault_describe(fault, "no font could be opened; install one, such as fonts-liberation");
    return family->font ? family : NULL;
}

bool family_is_as_wished(const struct family *family)
{
    return family->as_wished;
}

const char *family_name(const struct family *family)
{
    const char *name = family->font->outlines->family_name;
    return name ? name : "another font";
}

struct font *family_font(const struct family *family)
{
    return family->font;
}

struct font *family_font_for(struct fonts *fonts, struct family *family, uint32_t character)
{
    if (font_has(family->font, character))
        return family->font;
    FcResult result;
    if (!family->stand_ins && make_pattern(fonts, family))
        family->stand_ins = FcFontSort(fonts->config, family->pattern, FcTrue, NULL, &result);
    for (int i = 0; family->stand_ins && i < family->stand_ins->nfont; i++) {
        const FcPattern *candidate = family->stand_ins->fonts[i];
        FcCharSet *set;
        if (FcPatternGetCharSet(candidate, FC_CHARSET, 0, &set) != FcResultMatch || !FcCharSetHasChar(set, character))
            continue;
        struct font *font = open_installed(fonts, &family->wish, candidate);
        if (font && font_has(font, character))
            return font;
    }
    for (enum builtin_choice choice = BUILTIN_OWN; choice < BUILTIN_CHOICES; choice++) {
        struct font *font = open_builtin(fonts, &family->wish, choice, character);
        if (font && font_has(font, character))
            return font;
    }
    return NULL;
}
