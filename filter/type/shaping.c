/*
 * From characters to glyphs. FriBidi gives each character its direction and libunibreak the places where a line may
 * break. The text is then cut into runs of one span, font, script and direction, and HarfBuzz shapes each run.
 */
#include "type/paragraph.h"

#include "base/job_limits.h"
#include "base/utf8.h"
#include "type/font.h"

#include <fribidi.h>
#include <linebreak.h>
#include <stdlib.h>
#include <string.h>

enum { OBJECT = 0xFFFC, FIRST_STRONG_ISOLATE = 0x2068, POP_ISOLATE = 0x2069, SOFT_HYPHEN = 0xAD };

struct letter {
    const struct styled_span *span;
    struct font *font;
    hb_script_t script;
    bool backwards;
};

/* Arrays with an entry for each character. */
struct shaping {
    struct paragraph *paragraph;
    size_t count;
    struct letter *letters;
    uint32_t *characters;
    FriBidiCharType *types;
    FriBidiBracketType *brackets;
    FriBidiLevel *levels;
    char *breaks;
    hb_buffer_t *buffer;
};

static bool is_line_end(uint32_t c)
{
    return (c >= '\n' && c <= '\r') || c == 0x85 || c == 0x2028 || c == 0x2029;
}

static hb_unicode_general_category_t category_of(uint32_t c)
{
    return hb_unicode_general_category(hb_unicode_funcs_get_default(), c);
}

/* HarfBuzz hides these, or makes them from an ordinary space, so a font need not have them. */
static bool needs_no_glyph(uint32_t c)
{
    const hb_unicode_general_category_t category = category_of(c);
    return c == '\n' || category == HB_UNICODE_GENERAL_CATEGORY_FORMAT ||
           category == HB_UNICODE_GENERAL_CATEGORY_SPACE_SEPARATOR || (c >= 0xFE00 && c <= 0xFE0F) ||
           (c >= 0xE0000 && c < 0xE1000);
}

static bool reserve(struct shaping *shaping, size_t most)
{
    const size_t each =
        sizeof(struct letter) + sizeof(uint32_t) + sizeof(FriBidiCharType) + sizeof(FriBidiBracketType) + 2;
    void *memory = buffer_reuse(&shaping->paragraph->scratch, (most + 1) * each);
    if (!memory)
        return false;
    shaping->letters = memory;
    shaping->characters = (void *)(shaping->letters + most);
    shaping->types = shaping->characters + most;
    shaping->brackets = shaping->types + most;
    shaping->levels = (void *)(shaping->brackets + most);
    shaping->breaks = (char *)shaping->levels + most;
    return true;
}

static void add_character(struct shaping *shaping, const struct styled_span *span, uint32_t c)
{
    shaping->letters[shaping->count] = (struct letter){.span = span};
    shaping->characters[shaping->count++] = c;
}

static void add_span(struct shaping *shaping, const struct styled_span *span, bool isolated)
{
    if (span->glyphs) {
        add_character(shaping, span, OBJECT);
        return;
    }
    if (isolated)
        add_character(shaping, span, FIRST_STRONG_ISOLATE);
    for (size_t at = 0; at < span->length;) {
        const uint32_t c = utf8_next(span->text, span->length, &at);
        if (is_line_end(c))
            add_character(shaping, span, '\n');
        else if (c != SOFT_HYPHEN)
            add_character(shaping, span,
                          c == UTF8_INVALID || category_of(c) == HB_UNICODE_GENERAL_CATEGORY_CONTROL ? ' ' : c);
    }
    if (isolated)
        add_character(shaping, span, POP_ISOLATE);
}

/* Each typed line takes its direction from its first letter. */
static bool find_levels(const struct shaping *shaping, bool in_visual_order)
{
    const FriBidiStrIndex count = (FriBidiStrIndex)shaping->count;
    fribidi_get_bidi_types(shaping->characters, count, shaping->types);
    fribidi_get_bracket_types(shaping->characters, count, shaping->types, shaping->brackets);
    for (size_t first = 0, end; first < shaping->count; first = end) {
        for (end = first + 1; end < shaping->count && shaping->characters[end - 1] != '\n';)
            end++;
        FriBidiParType direction = in_visual_order ? FRIBIDI_PAR_LTR : FRIBIDI_PAR_ON;
        if (!fribidi_get_par_embedding_levels_ex(shaping->types + first, shaping->brackets + first,
                                                 (FriBidiStrIndex)(end - first), &direction, shaping->levels + first))
            return false;
        for (size_t i = first; i < end; i++)
            shaping->letters[i].backwards = FRIBIDI_IS_RTL(direction);
    }
    return true;
}

static bool is_neutral(hb_script_t script)
{
    return script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN;
}

static bool is_mark(uint32_t c)
{
    const hb_unicode_general_category_t category = category_of(c);
    return category >= HB_UNICODE_GENERAL_CATEGORY_SPACING_MARK &&
           category <= HB_UNICODE_GENERAL_CATEGORY_NON_SPACING_MARK;
}

/* A mark belongs in the font of its letter. HarfBuzz composes the two if that font has only the whole. */
static bool stays_in_font(const struct shaping *shaping, size_t index)
{
    const struct letter *letter = &shaping->letters[index];
    const uint32_t c = shaping->characters[index];
    hb_codepoint_t whole;
    if (index == 0 || letter[-1].span != letter->span)
        return false;
    if (needs_no_glyph(c))
        return true;
    if (hb_unicode_compose(hb_unicode_funcs_get_default(), shaping->characters[index - 1], c, &whole) &&
        font_has(letter[-1].font, whole))
        return true;
    return is_mark(c) && font_has(letter[-1].font, c);
}

static bool choose_fonts(const struct shaping *shaping, struct fonts *fonts, struct fault *fault)
{
    for (size_t i = 0; i < shaping->count; i++) {
        struct letter *letter = &shaping->letters[i];
        const uint32_t c = shaping->characters[i];
        letter->script = hb_unicode_script(hb_unicode_funcs_get_default(), c);
        if (is_neutral(letter->script) && i > 0)
            letter->script = letter[-1].script;
        if (letter->span->glyphs)
            continue;
        letter->font = c != ' ' && stays_in_font(shaping, i) ? letter[-1].font
                       : needs_no_glyph(c)                   ? family_font(letter->span->family)
                                                             : family_font_for(fonts, letter->span->family, c);
        if (!letter->font)
            return FAIL(fault, "no font has the character U+%04X; install one that does, or correct the text", c);
    }
    return true;
}

static struct set_glyph *add_glyph(const struct shaping *shaping, size_t character, struct font *font, uint32_t index,
                                   struct point offset)
{
    struct paragraph *paragraph = shaping->paragraph;
    struct set_glyph *glyphs =
        array_reserve(paragraph->glyphs, &paragraph->glyph_capacity, paragraph->glyph_count + 1, sizeof *glyphs);
    if (!glyphs)
        return NULL;
    paragraph->glyphs = glyphs;
    const struct letter *letter = &shaping->letters[character];
    struct set_glyph *glyph = &glyphs[paragraph->glyph_count++];
    const bool starts_cluster = glyph > glyphs && glyph[-1].cluster != character;
    const hb_script_t script = letter->script;
    *glyph = (struct set_glyph){
        .font = font,
        .index = index,
        .cluster = (uint32_t)character,
        .level = shaping->levels[character],
        .backwards = letter->backwards,
        .space = shaping->characters[character] == ' ' || shaping->characters[character] == '\n',
        .may_break = starts_cluster && character > 0 && shaping->breaks[character - 1] == LINEBREAK_ALLOWBREAK,
        .joins =
            letter->span->glyphs || !(is_neutral(script) || script == HB_SCRIPT_LATIN || script == HB_SCRIPT_GREEK ||
                                      script == HB_SCRIPT_CYRILLIC || script == HB_SCRIPT_HEBREW),
        .color = letter->span->color,
        .size = letter->span->size,
        .offset = offset};
    const struct rect ink = font ? font_glyph_ink(font, index) : (struct rect){0};
    if (!rect_is_empty(ink))
        glyph->ink = transform_rect((struct transform){glyph->size, 0, 0, glyph->size, offset.x, offset.y}, ink);
    return glyph;
}

static bool add_given(const struct shaping *shaping, size_t character)
{
    const struct styled_span *span = shaping->letters[character].span;
    for (size_t i = 0; i < span->glyph_count; i++) {
        const struct given_glyph *given = &span->glyphs[i];
        struct set_glyph *glyph =
            add_glyph(shaping, character, given->font, given->index, (struct point){given->x, given->y});
        if (!glyph)
            return false;
        glyph->level = 0;
        glyph->advance = i + 1 == span->glyph_count ? span->width : 0;
    }
    return true;
}

static bool shape_run(const struct shaping *shaping, size_t first, size_t end)
{
    const struct letter *letter = &shaping->letters[first];
    const bool backwards = FRIBIDI_LEVEL_IS_RTL(shaping->levels[first]);
    hb_buffer_t *buffer = shaping->buffer;
    hb_buffer_clear_contents(buffer);
    hb_buffer_add_codepoints(buffer, shaping->characters, (int)shaping->count, (unsigned)first, (int)(end - first));
    hb_buffer_set_direction(buffer, backwards ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(buffer, letter->script);
    hb_shape(letter->font->shaper, buffer, NULL, 0);
    if (backwards)
        hb_buffer_reverse(buffer);
    unsigned count;
    const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos(buffer, &count);
    const hb_glyph_position_t *places = hb_buffer_get_glyph_positions(buffer, NULL);
    const double unit = letter->font->unit * letter->span->size;
    for (unsigned i = 0; i < count; i++) {
        /* A font without a space draws its box for a missing glyph. */
        if (infos[i].codepoint == 0 && needs_no_glyph(shaping->characters[infos[i].cluster]))
            continue;
        struct set_glyph *glyph = add_glyph(shaping, infos[i].cluster, letter->font, infos[i].codepoint,
                                            (struct point){places[i].x_offset * unit, -places[i].y_offset * unit});
        if (!glyph)
            return false;
        glyph->advance = places[i].x_advance * unit;
    }
    return hb_buffer_allocation_successful(buffer);
}

static bool continues_run(const struct shaping *shaping, size_t index)
{
    const struct letter *letter = &shaping->letters[index];
    return letter->span == letter[-1].span && letter->font == letter[-1].font && letter->script == letter[-1].script &&
           shaping->levels[index] == shaping->levels[index - 1] && shaping->characters[index] != '\n';
}

static bool shape_runs(const struct shaping *shaping)
{
    bool good = true;
    for (size_t first = 0, end; good && first < shaping->count; first = end) {
        end = first + 1;
        if (shaping->letters[first].span->glyphs) {
            good = add_given(shaping, first);
        } else if (shaping->characters[first] == '\n') {
            good = add_glyph(shaping, first, NULL, 0, (struct point){0, 0});
        } else {
            while (end < shaping->count && continues_run(shaping, end))
                end++;
            good = shape_run(shaping, first, end);
        }
    }
    return good;
}

bool paragraph_shape(struct paragraph *paragraph, struct fonts *fonts, const struct styled_span *spans,
                     size_t span_count, bool in_visual_order, struct fault *fault)
{
    struct shaping shaping = {.paragraph = paragraph};
    size_t most = 0;
    paragraph->glyph_count = paragraph->line_count = 0;
    for (size_t i = 0; i < span_count; i++)
        most += spans[i].length + 2;
    if (!reserve(&shaping, most))
        return FAIL_MEMORY(fault);
    for (size_t i = 0; i < span_count; i++)
        add_span(&shaping, &spans[i], in_visual_order);
    if (shaping.count > LIMIT_TEXT_CHARACTERS)
        return FAIL(fault, "the text is over the limit of %d characters; shorten it", LIMIT_TEXT_CHARACTERS);
    if (shaping.count == 0)
        return true;
    if (!find_levels(&shaping, in_visual_order))
        return FAIL_MEMORY(fault);
    if (!choose_fonts(&shaping, fonts, fault))
        return false;
    init_linebreak();
    set_linebreaks_utf32(shaping.characters, shaping.count, NULL, shaping.breaks);
    shaping.buffer = hb_buffer_create();
    const bool shaped = shape_runs(&shaping);
    hb_buffer_destroy(shaping.buffer);

    paragraph->length = 0;
    for (size_t i = 0; i < paragraph->glyph_count; i++)
        paragraph->length += paragraph->glyphs[i].space ? 0 : paragraph->glyphs[i].advance;

    /* There can be no more lines than glyphs, so wrapping and arranging never need memory. */
    struct set_line *lines =
        array_reserve(paragraph->lines, &paragraph->line_capacity, paragraph->glyph_count + 1, sizeof *lines);
    if (lines)
        paragraph->lines = lines;
    if (shaped && lines && buffer_reuse(&paragraph->scratch, (paragraph->glyph_count + 1) * sizeof(size_t)))
        return true;
    paragraph->glyph_count = 0;
    return FAIL_MEMORY(fault);
}
