/* From the text steps of a drawing to glyphs and the characters that they stand for. */
#include "job/pdf/glyphs.h"

#include "base/job_limits.h"
#include "base/utf8.h"

#include <mupdf/ucdn.h>
#include <stdlib.h>
#include <string.h>

/* In ems. TeX raises the accent of a capital letter by less than this. */
static const float highest_accent = 0.7f;

/*
 * A font's bounding box is about one em high. A Type 3 font whose box is outside these limits counts in another unit.
 */
static const float least_em_box = 0.3f, most_em_box = 4, largest_type3_unit = 1e5f;

enum { FIRST_LIGATURE = 0xFB00, DOTLESS_I = 0x131, MOST_CHARACTERS = 4 * LIMIT_MARKS_PER_PAGE };

static const char *const ligatures[] = {"ff", "fi", "fl", "ffi", "ffl", "st", "st"};

/* TeX and troff put an accented letter together from two glyphs. */
static const struct {
    uint32_t spacing, combining;
} accents[] = {{0x60, 0x300},  {0xB4, 0x301},  {0x2C6, 0x302}, {0x2DC, 0x303}, {0xAF, 0x304},
               {0x2D8, 0x306}, {0x2D9, 0x307}, {0xA8, 0x308},  {0x2DA, 0x30A}, {0x2DD, 0x30B},
               {0x2C7, 0x30C}, {0xB8, 0x327},  {0x2DB, 0x328}};

static void push_character(fz_context *context, struct glyphs *glyphs, uint32_t c)
{
    if (glyphs->character_count >= MOST_CHARACTERS)
        mupdf_refuse(context, "the page is over the limit of %d characters; simplify it", MOST_CHARACTERS);
    glyphs->characters =
        mupdf_reserve(context, glyphs->characters, &glyphs->character_capacity, glyphs->character_count + 1, sizeof c);
    glyphs->characters[glyphs->character_count++] = c;
}

static void push_expanded(fz_context *context, struct glyphs *glyphs, uint32_t c)
{
    if (c < FIRST_LIGATURE || c >= FIRST_LIGATURE + COUNT(ligatures))
        push_character(context, glyphs, c);
    else
        for (const char *letter = ligatures[c - FIRST_LIGATURE]; *letter; letter++)
            push_character(context, glyphs, (uint32_t)*letter);
}

/* What all the glyphs of a span have in common. Returns false for text without extent. */
static bool describe_span(fz_context *context, struct step *step, const fz_text_span *span, struct page_glyph *model,
                          float *scale)
{
    const fz_matrix m = fz_concat(span->trm, step->matrix);
    const fz_point along = span->wmode ? (fz_point){-m.c, -m.d} : (fz_point){m.a, m.b};
    const float determinant = m.a * m.d - m.b * m.c;
    *scale = hypotf(along.x, along.y);
    if (!isnormal(*scale) || !isnormal(determinant))
        return false;
    /* A Type 3 font may count in any unit, and any way up. */
    const bool type3 = fz_font_t3_procs(context, span->font);
    const fz_rect box = fz_font_bbox(context, span->font);
    const float extent = box.y1 - box.y0;
    const float unit =
        type3 && extent > 0 && (extent < least_em_box || extent > most_em_box) && extent < largest_type3_unit ? extent
                                                                                                              : 1;
    *model = (struct page_glyph){.direction = {along.x / *scale, along.y / *scale},
                                 .degrees = (int)(lroundf(atan2f(along.y, along.x) / FZ_DEGREE) + 360) % 360,
                                 .em = *scale * unit,
                                 .height = fabsf(determinant) / *scale * unit,
                                 .step = step,
                                 .span = span,
                                 .mirrored = determinant > 0 && !type3};
    return true;
}

static void collect_span(fz_context *context, struct glyphs *glyphs, const struct content *content, struct step *step,
                         const fz_text_span *span)
{
    struct page_glyph model;
    float scale;
    if (!describe_span(context, step, span, &model, &scale))
        return;
    if (glyphs->count + (size_t)span->len > LIMIT_MARKS_PER_PAGE)
        drawing_refuse_size(context);
    glyphs->items =
        mupdf_reserve(context, glyphs->items, &glyphs->capacity, glyphs->count + (size_t)span->len, sizeof model);
    struct page_glyph *glyph = NULL;
    for (fz_text_item *item = span->items; item < span->items + span->len; item++) {
        /* An item without a glyph carries a further character of the one before. */
        if (item->gid >= 0) {
            const fz_point at = fz_transform_point_xy(item->x, item->y, step->matrix), d = model.direction;
            model.origin = at;
            model.x = at.x * d.x + at.y * d.y;
            model.y = at.y * d.x - at.x * d.y;
            model.width = span->wmode ? scale : scale * fz_advance_glyph(context, span->font, item->gid, 0);
            model.item = item;
            model.first = glyphs->character_count;
            glyph = isfinite(model.x + model.y + model.width) ? &glyphs->items[glyphs->count++] : NULL;
            if (glyph)
                *glyph = model;
        }
        if (glyph) {
            const uint32_t shown = font_character(context, &glyphs->fonts, span->font, item,
                                                  content_font_is_unmapped(content, span->font));
            push_expanded(context, glyphs, content_typed_character(content, span->font, shown));
            glyph->count = glyphs->character_count - glyph->first;
        }
    }
}

static bool matches_at(const struct glyphs *glyphs, const struct page_glyph *glyph, size_t at)
{
    return memcmp(glyphs->characters + glyph->first, glyphs->characters + at, glyph->count * sizeof(uint32_t)) == 0;
}

/*
 * Gives `text` to the glyphs from `first` to `last`. Those at either end that say the same keep their part, so a
 * directive in a longer span stays where it is; the first of the others takes the rest.
 */
static void apply_actual_text(fz_context *context, struct glyphs *glyphs, struct page_glyph *first,
                              struct page_glyph *last, const char *text)
{
    size_t start = glyphs->character_count;
    const size_t length = strlen(text);
    for (size_t at = 0; at < length;) {
        const uint32_t c = utf8_next(text, length, &at);
        push_expanded(context, glyphs, c == UTF8_INVALID ? FZ_REPLACEMENT_CHARACTER : c);
    }
    size_t end = glyphs->character_count;
    for (struct page_glyph *glyph = first; glyph <= last; glyph++)
        glyph->stated = true;
    for (; first < last && first->count <= end - start && matches_at(glyphs, first, start); first++)
        start += first->count;
    for (; first < last && last->count <= end - start && matches_at(glyphs, last, end - last->count); last--)
        end -= last->count;
    const bool one_each = end - start == (size_t)(last - first) + 1;
    for (struct page_glyph *glyph = first; glyph <= last; glyph++) {
        glyph->first = start;
        glyph->count = one_each ? 1 : end - start;
        start += glyph->count;
    }
}

static void apply_actual_texts(fz_context *context, struct glyphs *glyphs, const struct content *content)
{
    size_t at = 0;
    for (size_t i = 0; i < content->actual_texts.count; i++) {
        const struct remark *span = &content->actual_texts.items[i];
        while (at < glyphs->count && glyphs->items[at].step < content->drawing.steps + span->first_step)
            at++;
        const size_t first = at;
        while (at < glyphs->count && glyphs->items[at].step < content->drawing.steps + span->end_step)
            at++;
        if (at > first)
            apply_actual_text(context, glyphs, &glyphs->items[first], &glyphs->items[at - 1],
                              content_string(content, span));
    }
}

/* Makes one letter of a spacing accent and the glyph under it, if Unicode has one. */
static bool compose(struct glyphs *glyphs, struct page_glyph *base, const struct page_glyph *accent)
{
    const float middle = accent->x + accent->width / 2;
    if (base->count != 1 || accent->count != 1 || middle <= base->x || middle >= glyph_end(base))
        return false;
    const uint32_t letter = glyph_character(glyphs, base);
    uint32_t composed;
    for (size_t i = 0; i < COUNT(accents); i++) {
        if (accents[i].spacing == glyph_character(glyphs, accent) &&
            ucdn_compose(&composed, letter == DOTLESS_I ? 'i' : letter, accents[i].combining)) {
            glyphs->characters[base->first] = composed;
            return true;
        }
    }
    return false;
}

/* A combining mark stays a character of its own, as it was typed, but has no place of its own on the line. */
static bool append_mark(struct glyphs *glyphs, struct page_glyph *base, const struct page_glyph *mark)
{
    const uint32_t c = glyph_character(glyphs, mark);
    if (c < 0x300 || ucdn_get_general_category(c) != UCDN_GENERAL_CATEGORY_MN || base->count == 0 ||
        base->first + base->count != mark->first || fabsf(mark->x - glyph_end(base)) > base->width + base->em / 2)
        return false;
    base->count += mark->count;
    return true;
}

static void attach_accents(struct glyphs *glyphs)
{
    struct page_glyph *before = NULL;
    for (size_t i = 0; i < glyphs->count; i++) {
        struct page_glyph *glyph = glyphs->items[i].twin = &glyphs->items[i];
        const bool near = before && glyphs_share_baseline(before, glyph, highest_accent);
        if (near && (append_mark(glyphs, before, glyph) || compose(glyphs, before, glyph))) {
            glyph->accent = true;
            glyph_pair(before, glyph);
            continue;
        }
        if (near && before->twin == before && compose(glyphs, glyph, before)) {
            before->accent = true;
            glyph_pair(glyph, before);
        }
        before = glyph;
    }
}

void glyphs_collect(fz_context *context, struct glyphs *glyphs, const struct content *content)
{
    glyphs->count = glyphs->character_count = glyphs->fonts.count = 0;
    for (size_t i = 0; i < content->drawing.step_count; i++) {
        struct step *step = &content->drawing.steps[i];
        if (!step->text || !step_is_seen(step))
            continue;
        for (const fz_text_span *span = step->text->head; span; span = span->next)
            collect_span(context, glyphs, content, step, span);
    }
    apply_actual_texts(context, glyphs, content);
    attach_accents(glyphs);
}

void glyphs_free(struct glyphs *glyphs)
{
    free(glyphs->items);
    free(glyphs->characters);
    free(glyphs->sorted);
    free(glyphs->rows);
    font_characters_free(&glyphs->fonts);
}
