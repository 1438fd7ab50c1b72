/*
 * Turning a glyph run into text, and finding the reasons why that text may not be what was typed: glyphs without a
 * known character, right-to-left text, gaps of an odd width, hyphens that the program may have added, and text cut off
 * by its cell.
 */
#include "job/pdf/spell.h"

#include "base/utf8.h"

#include <mupdf/ucdn.h>

/* In ems. A true ideograph is one em wide, so a narrower glyph with such a value is a mislabelled ligature. */
static const float narrowest_ideograph = 0.8f;

/* A gap that lacks this share of the run's letter-spacing belongs to a part that has none. */
static const float lost_tracking = 0.8f;

enum { SOFT_HYPHEN = 0xAD, HYPHEN = 0x2010, FIRST_IDEOGRAPH = 0x3400, LAST_IDEOGRAPH = 0x9FFF };

/* In ems. Justification never squeezes a space below this, and condensed fonts start at about 0.2. */
static const float narrowest_drawn_space = 0.15f;

/* The values that PDFs give to Calibri's ligatures. */
enum { CALIBRI_FT = 0x14C, CALIBRI_TI = 0x19F, CALIBRI_TT = 0x1A9 };

static bool is_letter(uint32_t c)
{
    const int category = ucdn_get_general_category(c);
    return category == UCDN_GENERAL_CATEGORY_LL || category == UCDN_GENERAL_CATEGORY_LU;
}

/* A tagged PDF says so when the hyphen that ends a line is the application's. */
static bool is_stated_hyphenation(const struct glyph_run *run, size_t index)
{
    const struct page_glyph *glyph = run->items[index].glyph;
    return ends_line(run, index) && glyph->stated && glyph->item->ucs != ' ' &&
           (character_of(run, index) == SOFT_HYPHEN || (glyph->count == 0 && glyph->item->ucs == '-'));
}

/* The room that a space really takes, in ems. troff kerns a pair of letters by putting a squeezed space between. */
static float room_of_space(const struct glyph_run *run, size_t index)
{
    const struct run_item *item = &run->items[index];
    if (character_of(run, index) != ' ' || index + 1 == run->count || item->starts_line || item[1].starts_line ||
        is_space(run, index - 1) || is_space(run, index + 1))
        return INFINITY;
    return run_gap(run, item[-1].glyph, item[1].glyph);
}

void run_spell(fz_context *context, struct glyph_run *run, struct buffer *text)
{
    text->length = 0;
    for (size_t i = 0; i < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph;
        if (run->items[i].starts_line && glyph->count > 0 && !is_stated_hyphenation(run, i - 1))
            buffer_add_byte(text, '\n');
        else if (gap_before(run, i) >= NARROWEST_SPACE && !is_space(run, i - 1) && !is_space(run, i))
            buffer_add_byte(text, ' ');
        run->items[i].offset = text->length;
        if (is_stated_hyphenation(run, i) || room_of_space(run, i) <= WIDEST_KERN)
            continue;
        for (size_t k = 0; k < glyph->count; k++) {
            char bytes[UTF8_LONGEST];
            buffer_add(text, bytes, utf8_put(run->glyphs->characters[glyph->first + k], bytes));
        }
    }
    if (text->failed)
        mupdf_refuse(context, "out of memory");
}

/* Producers that lack a ligature's letters give it some other value: Calibri's "ti" and "tt", or an ideograph. */
static bool is_false_value(const struct page_glyph *glyph, uint32_t c)
{
    const int category = ucdn_get_general_category(c);
    if (category == UCDN_GENERAL_CATEGORY_CO || category == UCDN_GENERAL_CATEGORY_CS || c == FZ_REPLACEMENT_CHARACTER ||
        c == 0xFFFF)
        return true;
    const bool ideograph = c >= FIRST_IDEOGRAPH && c <= LAST_IDEOGRAPH;
    return !glyph->stated && (category == UCDN_GENERAL_CATEGORY_CC || c == CALIBRI_TI || c == CALIBRI_TT ||
                              (ideograph && glyph->width < narrowest_ideograph * glyph->em * (float)glyph->count));
}

bool glyph_is_unreadable(fz_context *context, const struct glyphs *glyphs, const struct page_glyph *glyph,
                         const struct content *content)
{
    for (size_t k = 0; k < glyph->count; k++)
        if (is_false_value(glyph, glyphs->characters[glyph->first + k]))
            return true;
    /* A glyph for which the PDF gives no character has one only if its font proved it. */
    const bool from_font = glyph->item->ucs <= 0 || glyph->item->ucs == FZ_REPLACEMENT_CHARACTER;
    if (glyph->stated || from_font || !content_font_is_unmapped(content, glyph->span->font))
        return false;
    char name[64];
    fz_get_glyph_name(context, glyph->span->font, glyph->item->gid, name, sizeof name);
    return (name[0] >= '0' && name[0] <= '9') || fz_unicode_from_glyph_name(name) != glyph->item->ucs ||
           (name[0] == 'a' && name[1] >= '0' && name[1] <= '9');
}

static const char *doubt_characters(fz_context *context, const struct glyph_run *run, size_t index,
                                    const struct content *content)
{
    const struct page_glyph *glyph = run->items[index].glyph;
    const uint32_t c = character_of(run, index);
    /* That the header makes sense shows that its font has ASCII in the usual places. */
    const bool proven = glyph->span->font == run->items[0].glyph->span->font && c >= ' ' && c < 0x7F;
    const bool calibri_ft = c == CALIBRI_FT && character_of(run, index - 1) >= 'a' && !glyph->stated;
    if (calibri_ft || (!proven && glyph_is_unreadable(context, run->glyphs, glyph, content)) ||
        (glyph->item->gid == 0 && !glyph->stated && !glyph->span->font->t3procs && !proven && !is_space(run, index)))
        return "a glyph in it has no Unicode value, so the data is unknown; use a font that has all its characters, "
               "without ligatures, or give the data as hex";
    for (size_t k = 0; k < glyph->count; k++) {
        const int bidi = ucdn_get_bidi_class(run->glyphs->characters[glyph->first + k]);
        if (bidi == UCDN_BIDI_CLASS_R || bidi == UCDN_BIDI_CLASS_AL || bidi == UCDN_BIDI_CLASS_AN)
            return "it holds right-to-left text, whose order a PDF does not keep; print it as a text file, or give "
                   "the data as hex";
    }
    return NULL;
}

/*
 * A word processor that hyphenates draws its hyphen apart from the word. Typesetters and libraries that draw a whole
 * paragraph at once leave no such trace, so their hyphens are never trusted.
 */
static bool may_be_hyphenation(const struct glyph_run *run, size_t index)
{
    const uint32_t c = character_of(run, index);
    if (is_stated_hyphenation(run, index))
        return false;
    if (c == SOFT_HYPHEN || (c == HYPHEN && ends_line(run, index)))
        return true;
    if (c != '-' || !ends_line(run, index) || !is_letter(character_of(run, index - 1)) ||
        !is_letter(character_of(run, index + 1)))
        return false;
    const struct run_item *item = &run->items[index];
    return item->glyph->step != item[-1].glyph->step || item->glyph->step == item[1].glyph->step;
}

/* Applications leave out the glyphs that a clip hides, so a line that runs into its clip may have lost its end. */
static bool is_cut_off(const struct page_glyph *glyph, float reach)
{
    return !fz_is_point_inside_rect(glyph_point(glyph, glyph->width + reach * glyph->em, glyph->height / 3),
                                    glyph->step->scope.clip);
}

static const char *doubt_place(const struct glyph_run *run, size_t index, struct data data)
{
    const float gap = gap_before(run, index);
    const bool untracked =
        run->tracking > WIDEST_KERN && gap < -lost_tracking * run->tracking && !is_space(run, index - 1);
    const bool squeezed = room_of_space(run, index) > WIDEST_KERN && room_of_space(run, index) < narrowest_drawn_space;
    if (index > data.first && (untracked || squeezed || (gap > WIDEST_KERN && !run_gap_is_space(run, index))))
        return "a gap in the data may or may not stand for spaces; type the data without tabs, letter-spacing or "
               "justification, or write each space as \\x20 with the option esc";
    if (may_be_hyphenation(run, index))
        return "a hyphen in the data may have been put there by hyphenation; keep the directive on one line, or "
               "write a true hyphen as \\x2D with the option esc";
    return NULL;
}

const char *run_doubt(fz_context *context, const struct glyph_run *run, const struct content *content, bool is_words)
{
    for (size_t i = 0; i < run->count; i++) {
        const bool unclosed = i + 1 == run->count && !run->closed;
        if ((unclosed || ends_line(run, i)) && !is_space(run, i) &&
            is_cut_off(run->items[i].glyph, unclosed ? 1 : -SAME_LENGTH))
            return "it is cut off by its cell or by the edge of the page; widen the cell, or use a smaller font";
    }
    if (!run->closed)
        return NULL;
    const struct data data = run_data(run);
    const char *doubt = run->doubt;
    for (size_t i = data.first; i < data.end && !doubt; i++) {
        mupdf_poll(context);
        doubt = doubt_characters(context, run, i, content);
        if (!doubt && !is_words)
            doubt = doubt_place(run, i, data);
    }
    return doubt;
}
