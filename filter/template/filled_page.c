#include "template/filled_page.h"

#include "template/room.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In points. */
static const double least_size = 5;

/* A line shrinks to this share of its size. After that it wraps, at first within this many of its ems in height. */
static const double least_share = 0.5, own_height = 1.1;

struct filled_line {
    struct paragraph paragraph;
    struct transform to_page; /* from the paragraph's ems */
    bool is_set;
};

struct page_filling {
    struct template_page *own;
    const struct filler *filler;
    struct elements *elements;
    const struct blank_line *lines;
    const struct blank_piece *pieces;
    size_t line_count;
    struct line_room *rooms;
    struct filled_line *filled;
    struct styled_span *spans; /* one for each piece */
    struct given_glyph *glyphs;
    struct buffer values, taken;
};

/* ---- Once for the job ---- */

static bool is_barcode_font(const char *name)
{
    static const char *const words[] = {"barcode", "code39", "code128", "3of9", "ean13", "IDAutomation"};
    for (size_t i = 0; i < COUNT(words); i++)
        if (strcasestr(name, words[i]))
            return true;
    return false;
}

static bool prepare_glyphs(struct page_filling *filling, const struct blank_piece *piece, double size,
                           struct styled_span *span, struct fault *fault)
{
    const struct blank_glyph *glyphs = (const void *)filling->own->blanks.glyphs.bytes;
    span->glyphs = filling->glyphs + piece->first_glyph;
    span->glyph_count = piece->glyph_count;
    span->width = piece->width / size;
    for (size_t i = piece->first_glyph; i < piece->first_glyph + piece->glyph_count; i++) {
        struct font *font = fonts_embedded(filling->elements->fonts, glyphs[i].font, glyphs[i].font_size);
        if (!font)
            return FAIL(fault, "the font %s beside a field cannot be set again; use another font there", piece->font);
        filling->glyphs[i] = (struct given_glyph){font, glyphs[i].index, glyphs[i].x / size, glyphs[i].y / size};
    }
    return true;
}

static bool prepare_span(struct page_filling *filling, const struct blank_line *line, size_t index, struct fault *fault)
{
    const struct blank_piece *piece = &filling->pieces[index];
    struct styled_span *span = &filling->spans[index];
    *span = (struct styled_span){.size = piece->size / line->size, .color = piece->color};
    if (piece->glyph_count)
        return prepare_glyphs(filling, piece, line->size, span, fault);
    if (piece->is_field && is_barcode_font(piece->font))
        return FAIL(fault,
                    "a field is set in the barcode font %s, which would lack its check characters; put it in a "
                    "directive such as [[code128: {{name}}]]",
                    piece->font);
    struct font_wish wish = {.bold = piece->bold, .italic = piece->italic, .monospaced = piece->monospaced};
    (void)snprintf(wish.name, sizeof wish.name, "%s", piece->font);
    span->family = fonts_family(filling->elements->fonts, &wish, fault);
    span->text = blank_characters(&filling->own->blanks, piece->text);
    span->length = piece->text.length;
    if (span->family && elements_first_miss(filling->elements, span->family))
        report_say(filling->own->request.report, REPORT_INFO,
                   "the font %s is not installed, so its fields are set in %s", piece->font, family_name(span->family));
    return span->family;
}

struct page_filling *page_filling_new(struct template_page *page, const struct filler *filler, struct fault *fault)
{
    const struct blanks *blanks = &page->blanks;
    const size_t count = BLANKS_COUNT(blanks->lines, struct blank_line);
    struct page_filling *filling = malloc(sizeof *filling);
    if (filling)
        *filling = (struct page_filling){
            .own = page,
            .filler = filler,
            .elements = page->request.elements,
            .lines = (const void *)blanks->lines.bytes,
            .pieces = (const void *)blanks->pieces.bytes,
            .line_count = count,
            .rooms = calloc(count + 1, sizeof(struct line_room)),
            .filled = calloc(count + 1, sizeof(struct filled_line)),
            .spans = calloc(BLANKS_COUNT(blanks->pieces, struct blank_piece) + 1, sizeof(struct styled_span)),
            .glyphs = calloc(BLANKS_COUNT(blanks->glyphs, struct blank_glyph) + 1, sizeof(struct given_glyph))};
    bool good =
        (filling && filling->rooms && filling->filled && filling->spans && filling->glyphs) || FAIL_MEMORY(fault);
    for (size_t i = 0; good && i < count; i++)
        for (size_t k = 0; good && k < filling->lines[i].piece_count; k++)
            good = prepare_span(filling, &filling->lines[i], filling->lines[i].first_piece + k, fault);
    if (!good) {
        page_filling_free(filling);
        return NULL;
    }
    rooms_find(&page->kept.page, blanks, filling->rooms);
    return filling;
}

void page_filling_free(struct page_filling *filling)
{
    if (!filling)
        return;
    for (size_t i = 0; filling->filled && i < filling->line_count; i++)
        paragraph_free(&filling->filled[i].paragraph);
    free(filling->rooms);
    free(filling->filled);
    free(filling->spans);
    free(filling->glyphs);
    buffer_free(&filling->values);
    buffer_free(&filling->taken);
    free(filling);
}

/* ---- For each row ---- */

/* Where a directive will be, as well as that is known before the page is fitted to the label. */
static struct rect directive_box(const struct page_filling *filling, const struct placeholder *placeholder)
{
    struct placeholder unplaced = *placeholder;
    struct directive *directive = &unplaced.barcode.directive;
    const struct pitch pitch = filling->elements->settings->pitch;
    const bool placed = directive->at_x.unit;
    if (placed) {
        unplaced.origin = (struct point){length_dots(directive->at_x, pitch.x) * POINTS_PER_INCH / pitch.x,
                                         length_dots(directive->at_y, pitch.y) * POINTS_PER_INCH / pitch.y};
        unplaced.turn = TURN_0;
        directive->at_x.unit = LENGTH_UNSET;
    }
    struct rect box = directive_room(filling->elements, &unplaced, 1, true);
    const double share = directive->align == ALIGN_RIGHT ? 1 : directive->align == ALIGN_CENTER ? 0.5 : 0;
    const double spare = directive->w.unit
                             ? length_dots(directive->w, pitch.x) * POINTS_PER_INCH / pitch.x - rect_width(box)
                         : placed ? -rect_width(box)
                                  : 0;
    return unplaced.turn == TURN_0 ? transform_rect(transform_shift(share * spare, 0), box) : box;
}

static bool add_directives(struct page_filling *filling, struct page *page, struct fault *fault)
{
    const struct blanks *blanks = &filling->own->blanks;
    const struct blank_directive *directives = (const void *)blanks->directives.bytes;
    filling->taken.length = 0;
    for (size_t i = 0; i < BLANKS_COUNT(blanks->directives, *directives); i++) {
        const struct blank_directive *blank = &directives[i];
        struct placeholder *placeholder =
            page_add_directive(page, blank_characters(blanks, blank->text), blank->text.length, blank->breaks,
                               filling->elements->settings, filling->filler, fault);
        if (!placeholder)
            return false;
        placeholder_settle(placeholder, blank->origin, blank->turn, blank->doubt);
        if (filling->line_count && placeholder->barcode.directive.kind != DIRECTIVE_BOX) {
            const struct rect box = directive_box(filling, placeholder);
            buffer_add(&filling->taken, &box, sizeof box);
        }
    }
    return !filling->taken.failed || FAIL_MEMORY(fault);
}

/* On failure, `*bad` is the piece to name. */
static bool shape_line(struct page_filling *filling, size_t index, size_t *bad, struct fault *reason)
{
    const struct blank_line *line = &filling->lines[index];
    const size_t first = line->first_piece, end = first + line->piece_count;
    bool has_glyphs = false;
    filling->values.length = 0;
    for (size_t i = end; i-- > first;)
        *bad = filling->pieces[i].is_field ? i : *bad;
    if (line->doubt)
        return FAIL(reason, "%s", line->doubt);
    for (size_t i = first; i < end; i++) {
        const struct blank_piece *piece = &filling->pieces[i];
        const size_t start = filling->values.length;
        has_glyphs |= piece->glyph_count > 0;
        if (!piece->is_field)
            continue;
        if (!fields_fill(filling->filler, blank_characters(&filling->own->blanks, piece->text), piece->text.length,
                         &filling->values, reason)) {
            *bad = i;
            return false;
        }
        filling->spans[i].length = filling->values.length - start;
    }
    for (size_t i = first, at = 0; i < end; i++)
        if (filling->pieces[i].is_field) {
            filling->spans[i].text = filling->spans[i].length ? (const char *)filling->values.bytes + at : "";
            at += filling->spans[i].length;
        }
    return paragraph_shape(&filling->filled[index].paragraph, filling->elements->fonts, filling->spans + first,
                           line->piece_count, has_glyphs, reason);
}

static bool has_break(const struct paragraph *paragraph)
{
    for (size_t i = 0; i < paragraph->glyph_count; i++)
        if (!paragraph->glyphs[i].font)
            return true;
    return false;
}

/* Returns the size, or 0. */
static double fit_line(struct paragraph *paragraph, const struct blank_line *line, struct rect box)
{
    const double width = rect_width(box), size = line->size;
    const struct type_room rooms[] = {{width, INFINITY, size, fmax(size * least_share, least_size), 1},
                                      {width, size * own_height, size, least_size, 0},
                                      {width, fmax(rect_height(box), size * own_height), size, least_size, 0}};
    double fitted = 0;
    for (size_t i = has_break(paragraph) ? COUNT(rooms) - 1 : 0; i < COUNT(rooms) && fitted == 0; i++)
        fitted = paragraph_fit(paragraph, &rooms[i]);
    return fitted;
}

static bool set_line(struct page_filling *filling, size_t index, struct fault *reason)
{
    const struct blank_line *line = &filling->lines[index];
    struct filled_line *filled = &filling->filled[index];
    struct paragraph *paragraph = &filled->paragraph;
    struct line_room room = filling->rooms[index];
    const struct rect *taken = (const void *)filling->taken.bytes;
    for (size_t i = 0; i < filling->taken.length / sizeof *taken; i++)
        room_avoid(&room, line, taken[i]);
    const struct rect box = room_box(&room, line);
    const double size = fit_line(paragraph, line, box);
    if (size == 0)
        return FAIL(reason,
                    "the text does not fit: even at %g pt it is too long for the %.1f x %.1f mm up to its neighbours; "
                    "shorten the value, or leave the field more room",
                    fmin(least_size, line->size), rect_width(box) / POINTS_PER_MM, rect_height(box) / POINTS_PER_MM);
    paragraph_arrange(paragraph, rect_width(box) / size, room.flush);
    /* One line stays on the template's baseline. Several hang from its top, or share its own height. */
    const double height = paragraph->height * size;
    const double raised = height <= line->size * own_height ? fmax(height - line->size, 0) : 0;
    const double top = paragraph->line_count == 1 ? -paragraph->lines[0].baseline * size : box.y0 - raised;
    filled->to_page = transform_then((struct transform){size, 0, 0, size, box.x0, top}, line->placement);
    return true;
}

static enum turn turn_of(struct transform placement)
{
    return fabs(placement.a) > fabs(placement.b) ? (placement.a > 0 ? TURN_0 : TURN_180)
                                                 : (placement.b > 0 ? TURN_90 : TURN_270);
}

static bool add_marks(const struct filled_line *filled, struct page *page, struct fault *fault)
{
    const struct paragraph *paragraph = &filled->paragraph;
    const struct transform t = filled->to_page;
    struct mark mark = {
        .kind = MARK_GLYPH, .level = fmin(fabs(t.a), fabs(t.b)) < fmax(fabs(t.a), fabs(t.b)) / 10, .turn = turn_of(t)};
    for (size_t n = 0; n < paragraph->line_count; n++)
        for (size_t i = paragraph->lines[n].first; i < paragraph->lines[n].end; i++) {
            const struct set_glyph *glyph = &paragraph->glyphs[i];
            mark.box = transform_rect(transform_then(transform_shift(glyph->pen.x, glyph->pen.y), t), glyph->ink);
            mark.grey = color_grey(glyph->color);
            if (!rect_is_empty(glyph->ink) && !page_add_mark(page, &mark, fault))
                return false;
        }
    return true;
}

static bool add_line(struct page_filling *filling, size_t index, struct page *page, struct fault *fault)
{
    struct fault reason;
    size_t bad = 0;
    filling->filled[index].is_set = shape_line(filling, index, &bad, &reason) && set_line(filling, index, &reason);
    if (filling->filled[index].is_set)
        return add_marks(&filling->filled[index], page, fault);
    const struct blank_line *line = &filling->lines[index];
    const struct blank_text field = filling->pieces[bad].text;
    struct placeholder *placeholder =
        page_add_bad_field(page, blank_characters(&filling->own->blanks, field), field.length, reason.text, fault);
    if (placeholder)
        placeholder_settle(placeholder, transform_point(line->placement, (struct point){0, -line->size}),
                           turn_of(line->placement), NULL);
    return placeholder;
}

static bool draw_page(const struct page *page, struct transform transform, enum paint paint, struct canvas *canvas,
                      struct box clip, struct fault *fault)
{
    const struct page_filling *filling = page->content;
    struct kept_page *kept = &filling->own->kept;
    bool good = paint == PAINT_LABEL ? kept_page_draw(kept, transform, true, canvas, clip, fault)
                                     : kept->page.draw(&kept->page, transform, paint, canvas, clip, fault);
    for (const struct filled_line *line = filling->filled; good && line < filling->filled + filling->line_count; line++)
        good = !line->is_set || inking_paint(&filling->elements->inking, &line->paragraph,
                                             transform_then(line->to_page, transform), true, canvas, clip, fault);
    return good;
}

static bool give_picture(const struct page *page, size_t index, struct canvas *pixels, struct transform *placement,
                         struct fault *fault)
{
    const struct page *own = &((const struct page_filling *)page->content)->own->kept.page;
    return own->picture(own, page->marks[index].source, pixels, placement, fault);
}

bool page_filling_fill(struct page_filling *filling, struct page *page, struct fault *fault)
{
    const struct page *own = &filling->own->kept.page;
    page->width = own->width;
    page->height = own->height;
    page->columns = own->columns;
    page->rows = own->rows;
    page->is_picture = own->is_picture;
    page->lost_marks = own->lost_marks;
    page->draw = draw_page;
    page->picture = own->picture ? give_picture : NULL;
    page->content = filling;
    bool good = true;
    for (size_t i = 0; good && i < own->mark_count; i++)
        good = page_add_mark(page, &own->marks[i], fault);
    good = good && add_directives(filling, page, fault);
    for (size_t i = 0; good && i < filling->line_count; i++)
        good = add_line(filling, i, page, fault);
    return good;
}
