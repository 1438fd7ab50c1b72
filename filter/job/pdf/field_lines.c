/*
 * A line is a stretch of one row, from left to right, that no wide gap, rule or directive interrupts. Only a field
 * that is still open at its end takes it on to the line below.
 */
#include "job/pdf/field_lines.h"

#include "job/pdf/spell.h"

#include <string.h>

/* In ems. Justification may stretch the space inside a field's name this far. */
static const float widest_gap_in_field = 3;

/* The sine of the least angle by which a program slants an upright font to make do for its italic. */
static const float least_slant = 0.1f;

/* Fake bold and shadows draw a glyph again. The first stands for them all. */
static bool is_copy(const struct page_glyph *glyph)
{
    for (const struct page_glyph *twin = glyph->twin; twin != glyph; twin = twin->twin)
        if (!twin->accent && twin < glyph)
            return true;
    return false;
}

/* In a right-to-left paragraph a brace is drawn as its mirror image, but some programs name it as it was typed. */
struct braces {
    int open;
    bool seen, mirrored;
    uint32_t last;
};

static void take(fz_context *context, struct glyph_run *run, struct run_item item, struct braces *braces)
{
    run_add_item(context, run, item);
    for (size_t k = 0; k < item.glyph->count; k++) {
        const uint32_t c = run->glyphs->characters[item.glyph->first + k];
        const int step = (c == '{') - (c == '}');
        if (!braces->seen && step && c == braces->last) {
            braces->seen = true;
            braces->mirrored = c == '}';
            braces->open = 1;
        }
        if (braces->seen)
            braces->open = int_max(braces->open + (braces->mirrored ? -step : step), 0);
        braces->last = c;
    }
}

/* The gap between two opening braces in a row is the line's letter-spacing. */
static float measure_tracking(const struct glyph_run *run, size_t at, size_t end)
{
    const struct glyphs *glyphs = run->glyphs;
    for (size_t i = at; i + 1 < end && i < at + GLYPHS_SEARCHED; i++) {
        const struct page_glyph *first = glyphs->sorted[i], *second = glyphs->sorted[i + 1];
        const float gap = (second->x - glyph_end(first)) / second->em;
        if (glyph_character(glyphs, first) == '{' && glyph_character(glyphs, second) == '{' && !is_copy(second))
            return gap > SAME_LENGTH && gap < 1 ? gap : 0;
        if (gap > 1)
            break;
    }
    return 0;
}

static void take_wrapped(fz_context *context, struct glyph_run *run, struct braces *braces)
{
    const struct page_glyph *end = run->glyphs->items + run->glyphs->count;
    struct page_glyph *last = run->items[run->count - 1].glyph;
    for (struct page_glyph *next = last + 1; next < end && next->owner != OWNER_DIRECTIVE; next++) {
        if (next->accent || next->owner == run->number || is_copy(next))
            continue;
        const bool wraps = braces->open > 0 && glyph_wraps_to(last, next);
        if (!wraps && (run->items[0].glyph->row == last->row || !run_goes_on(run, last, next)))
            return;
        take(context, run, (struct run_item){.glyph = next, .starts_line = wraps}, braces);
        last = next;
    }
}

/* Makes the run of the line that starts at sorted[at], and returns where the next may start. */
static size_t take_line(fz_context *context, struct glyph_run *run, size_t at, size_t end, struct braces *braces)
{
    run->number++;
    run->count = 0;
    run->tracking = measure_tracking(run, at, end);
    for (; at < end; at++) {
        struct page_glyph *glyph = run->glyphs->sorted[at],
                          *last = run->count ? run->items[run->count - 1].glyph : NULL;
        if (is_copy(glyph) || (!last && (glyph->owner == OWNER_DIRECTIVE || glyph_is_space(run->glyphs, glyph))))
            continue;
        const bool in_field = last && braces->open >= 2 && glyphs_share_clip(last, glyph) &&
                              run_gap(run, last, glyph) < widest_gap_in_field;
        if (glyph->owner == OWNER_DIRECTIVE || (last && !in_field && !run_goes_on(run, last, glyph)))
            break;
        take(context, run, (struct run_item){.glyph = glyph}, braces);
    }
    if (braces->open > 0)
        take_wrapped(context, run, braces);
    while (run->count > 0 && is_space(run, run->count - 1))
        run->count--;
    return at;
}

static bool has_word(const char *name, const char *const *words)
{
    for (; *words; words++)
        if (strcasestr(name, *words))
            return true;
    return false;
}

static uint8_t on_paper(const struct step *step, int channel)
{
    return (uint8_t)(255.5f - 255 * fz_clamp((1 - step->color[channel]) * step->alpha, 0, 1));
}

static struct blank_piece style_of(fz_context *context, const struct page_glyph *glyph)
{
    static const char *const bold[] = {"Bold", "Black", "Heavy", "Demi", "CMBX", NULL};
    static const char *const italic[] = {"Italic", "Oblique", "CMTI", NULL};
    fz_font *font = glyph->span->font;
    const char *name = fz_font_name(context, font);
    const fz_matrix m = fz_concat(glyph->span->trm, glyph->step->matrix);
    const bool slanted = fabsf(m.a * m.c + m.b * m.d) > least_slant * hypotf(m.a, m.b) * hypotf(m.c, m.d);
    const bool thickened = glyph->twin->step->stroke != glyph->step->stroke;
    struct blank_piece piece = {
        .bold = fz_font_is_bold(context, font) || has_word(name, bold) || thickened,
        .italic = fz_font_is_italic(context, font) || has_word(name, italic) || slanted,
        .monospaced = fz_font_is_monospaced(context, font),
        .size = glyph->height,
        .color = {on_paper(glyph->step, 0), on_paper(glyph->step, 1), on_paper(glyph->step, 2)}};
    fz_strlcpy(piece.font, name, sizeof piece.font);
    return piece;
}

/* The scripts from Hebrew to Khmer are stored in the order of their glyphs, or as their joined forms. */
static bool must_keep_glyph(fz_context *context, const struct line_search *search, const struct page_glyph *glyph)
{
    const uint32_t c = glyph_character(search->run->glyphs, glyph);
    return glyph->count == 0 || (c >= 0x590 && c < 0x1E00) || (c >= 0xFB1D && c < 0xFF00) ||
           (c >= 0x80 && glyph_is_unreadable(context, search->run->glyphs, glyph, search->content));
}

static bool same_style(const struct page_glyph *a, const struct page_glyph *b)
{
    return a->span->font == b->span->font && a->height == b->height && a->step->color[0] == b->step->color[0] &&
           a->step->color[1] == b->step->color[1] && a->step->color[2] == b->step->color[2];
}

static void keep_glyphs(const struct line_search *search, size_t first, size_t end, struct blank_piece *piece,
                        struct blank_line *line)
{
    const struct glyph_run *run = search->run;
    const struct page_glyph *start = run->items[first].glyph;
    piece->first_glyph = BLANKS_COUNT(search->blanks->glyphs, struct blank_glyph);
    piece->width = (end < run->count && !run->items[end].starts_line ? run->items[end].glyph->x
                                                                     : glyph_end(run->items[end - 1].glyph)) -
                   start->x;
    for (size_t i = first; i < end; i++) {
        const struct page_glyph *glyph = run->items[i].glyph;
        do {
            const fz_buffer *file = glyph->span->font->buffer;
            if (!file)
                line->doubt = "the text beside the field is in a font that cannot be set again; use another font";
            if (file && (glyph == run->items[i].glyph || glyph->accent)) {
                const struct blank_glyph kept = {file->data, file->len, (uint32_t)glyph->item->gid, glyph->x - start->x,
                                                 glyph->y - start->y};
                buffer_add(&search->blanks->glyphs, &kept, sizeof kept);
                piece->glyph_count++;
            }
        } while ((glyph = glyph->twin) != run->items[i].glyph);
    }
}

/* A line that breaks inside a field has lost a space there, unless it broke after a sign. */
static struct blank_text add_text(struct blanks *blanks, const char *text, size_t length)
{
    const size_t start = blanks->strings.length;
    for (size_t i = 0; i < length; i++)
        if (text[i] != '\n' || (i > 0 && !strchr(" -/.%{", text[i - 1])))
            buffer_add_byte(&blanks->strings, (uint8_t)(text[i] == '\n' ? ' ' : text[i]));
    return (struct blank_text){start, blanks->strings.length - start};
}

/* The last item that starts at or before this place in the text. */
static size_t item_at(const struct glyph_run *run, size_t from, size_t offset)
{
    while (from + 1 < run->count && run->items[from].offset < offset && run->items[from + 1].offset <= offset)
        from++;
    return from;
}

static void add_pieces(fz_context *context, const struct line_search *search, struct blank_line *line)
{
    const struct glyph_run *run = search->run;
    const char *text = (const char *)search->text->bytes;
    const size_t length = search->text->length;
    for (size_t at = 0, end, first = 0; at < length; at = end) {
        struct field_span field;
        if (!field_find(text, length, at, &field))
            field = (struct field_span){length, length};
        const bool is_field = field.start == at;
        first = item_at(run, first, is_field && at + 2 < length ? at + 2 : at);
        struct blank_piece piece = style_of(context, run->items[first].glyph);
        size_t last = first;
        bool keeps = false;
        end = field.end;
        if (!is_field) {
            for (; last < run->count && run->items[last].offset < field.start &&
                   (run->items[last].offset <= at || same_style(run->items[first].glyph, run->items[last].glyph));
                 last++)
                keeps |= must_keep_glyph(context, search, run->items[last].glyph);
            end = last < run->count && run->items[last].offset < field.start ? run->items[last].offset : field.start;
        }
        if (keeps)
            keep_glyphs(search, first, last, &piece, line);
        piece.is_field = is_field;
        piece.text = add_text(search->blanks, text + at, end - at);
        buffer_add(&search->blanks->pieces, &piece, sizeof piece);
        line->size = fmax(line->size, piece.size);
        line->piece_count++;
    }
}

static void swap_braces(struct buffer *text)
{
    for (size_t i = 0; i < text->length; i++)
        if (text->bytes[i] == '{' || text->bytes[i] == '}')
            text->bytes[i] = (uint8_t)('{' + '}' - text->bytes[i]);
}

/* Two pairs of glyphs that are as wide as each other, and whose characters are unknown, may well be a field's braces.
 */
static bool may_hide_field(fz_context *context, const struct line_search *search)
{
    const struct glyph_run *run = search->run;
    const struct page_glyph *first = NULL;
    for (size_t i = 1; i < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph, *before = run->items[i - 1].glyph;
        if (glyph->item->gid != before->item->gid || glyph->span->font != before->span->font ||
            !glyph_is_unreadable(context, run->glyphs, glyph, search->content))
            continue;
        if (first && first->item->gid != glyph->item->gid && first->width == glyph->width)
            return true;
        first = glyph;
    }
    return false;
}

static void add_line(fz_context *context, const struct line_search *search, enum visibility visibility)
{
    const struct glyph_run *run = search->run;
    const struct page_glyph *first = run->items[0].glyph;
    struct blank_line line = {.placement = {first->direction.x, first->direction.y, -first->direction.y,
                                            first->direction.x, first->origin.x, first->origin.y},
                              .clip = rect_from_fz(first->step->scope.clip),
                              .first_piece = BLANKS_COUNT(search->blanks->pieces, struct blank_piece)};
    for (size_t i = 0; i < run->count && !run->items[i].starts_line; i++)
        if (!is_space(run, i))
            line.width = glyph_end(run->items[i].glyph) - first->x;
    if (first->mirrored)
        line.doubt = "its line is mirrored; set it straight, and print with -o mirror";
    if (visibility == PARTLY_COVERED)
        line.doubt = "a part of its line is painted over or blanked out; correct it in the original document";
    add_pieces(context, search, &line);
    buffer_add(&search->blanks->lines, &line, sizeof line);
}

void find_field_lines(fz_context *context, const struct line_search *search)
{
    struct glyph_run *run = search->run;
    const struct glyphs *glyphs = run->glyphs;
    for (size_t row = 0; row < glyphs->row_count; row++)
        for (size_t at = glyphs->rows[row]; at < glyphs->rows[row + 1];) {
            struct field_span field;
            struct braces braces = {0};
            at = take_line(context, run, at, glyphs->rows[row + 1], &braces);
            run_spell(context, run, search->text);
            if (!field_find((const char *)search->text->bytes, search->text->length, 0, &field)) {
                if (may_hide_field(context, search))
                    mupdf_refuse(context, "a line seems to hold a field, but its font does not say which characters it "
                                          "shows; use another font, or another program to make the PDF");
                continue;
            }
            if (braces.mirrored)
                swap_braces(search->text);
            const enum visibility visibility =
                visibility_judge(context, search->visibility, run, &search->content->drawing, search->page);
            if (visibility == HIDDEN)
                continue;
            add_line(context, search, visibility);
            run_remove(run, &search->content->drawing);
        }
}
