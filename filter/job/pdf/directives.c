/*
 * Finding a page's directives. From every opening bracket, lines.c follows the text as a run of glyphs, and spell.c
 * turns that run into characters. If they begin a directive, visibility.c checks that it can be seen, spell.c and
 * breaks.c look for reasons to doubt its data, and the page gets a placeholder for the barcode. The directive's glyphs
 * are then removed.
 */
#include "job/pdf/directives.h"

#include "job/pdf/breaks.h"
#include "job/pdf/field_lines.h"
#include "job/pdf/spell.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_SLANT_DEGREES = 2, /* This allows for rounded matrices, not for slanting by design. */
    LEAST_UNREADABLE = 8    /* A few symbols or bullets without Unicode values are worth no message. */
};

/* From the baseline to the top of a character, in ems. Fonts' own figures vary, and many reach into the line above. */
static const float ascent = 0.8f;

struct page_context {
    struct finder *finder;
    struct content *content;
    const struct barcode_settings *settings;
    struct page *page;
    struct blanks *blanks;
    bool keeps_spaces;
};

static bool find_in(const struct page_context *where, const char *text, size_t length, size_t from,
                    struct directive_span *span)
{
    return (where->blanks ? directive_find_in_template : directive_find)(text, length, from, span);
}

/* Follows the text from `start`, and if a directive begins there, cuts the run and its text down to that. */
static bool read_directive(fz_context *context, const struct page_context *where, struct page_glyph *start,
                           enum reach reach)
{
    struct finder *finder = where->finder;
    struct glyph_run *run = &finder->run;
    struct directive_span span;
    run_follow(context, run, start, reach);
    run_spell(context, run, &finder->text);
    if (!find_in(where, (const char *)finder->text.bytes, finder->text.length, 0, &span) || span.start > 0)
        return false;
    finder->text.length = span.end;
    while (run->items[run->count - 1].offset >= span.end && run->items[run->count - 1].glyph->count > 0) {
        run->count--;
        run->closed = false;
    }
    return true;
}

static size_t skip_blanks(const char *text, size_t at, size_t end)
{
    while (at < end && strchr(" \t\r\n", text[at]))
        at++;
    return at;
}

static bool same_but_for_blanks(const char *value, struct directive_span span, const struct buffer *text)
{
    const char *shown = (const char *)text->bytes;
    for (size_t a = span.start, b = 0;; a++, b++) {
        a = skip_blanks(value, a, span.end);
        b = skip_blanks(shown, b, text->length);
        if (a == span.end || b == text->length || value[a] != shown[b])
            return a == span.end && b == text->length;
    }
}

/*
 * A form field's value is what was typed, whereas its appearance may be wrapped, out of date, or in a font that
 * lacks a character. Returns whether `glyph` lies in a field that holds a directive; if so, `typed` is the one that
 * reads as `text` does, or empty.
 */
static bool find_in_field(const struct page_context *where, const struct page_glyph *glyph, const struct buffer *text,
                          const char **value, struct directive_span *typed)
{
    const struct content *content = where->content;
    bool in_field = false;
    for (size_t i = 0; i < content->fields.count && glyph->step >= content->drawing.steps + content->field_steps; i++) {
        if (!fz_is_point_inside_rect(glyph_middle(glyph), content->fields.items[i].box))
            continue;
        *value = content_string(content, &content->fields.items[i]);
        const size_t length = strlen(*value);
        for (size_t from = 0; find_in(where, *value, length, from, typed); from = typed->end) {
            if (same_but_for_blanks(*value, *typed, text))
                return true;
            in_field = true;
        }
    }
    *typed = (struct directive_span){0, 0};
    return in_field;
}

static void add_placeholder(fz_context *context, const struct page_context *where, enum visibility visibility)
{
    const struct glyph_run *run = &where->finder->run;
    const struct buffer *shown = &where->finder->text;
    size_t first = 0;
    while (!glyph_is_shown(run->items[first].glyph))
        first++;
    const struct page_glyph *glyph = run->items[first].glyph;

    const char *text = (const char *)shown->bytes, *value, *doubt = NULL;
    size_t length = shown->length;
    enum line_breaks breaks = BREAKS_UNKNOWN;
    struct directive_span typed;
    if (!find_in_field(where, glyph, shown, &value, &typed)) {
        doubt = run_doubt(context, run, where->content, directive_kind_of(text, length) == DIRECTIVE_TEXT);
        breaks = run_breaks(run, where->keeps_spaces);
    } else if (typed.end == 0) {
        doubt = "its form field shows other text than the field's value; fill in the form again with a PDF viewer";
    } else {
        text = value + typed.start;
        length = typed.end - typed.start;
    }
    if (visibility == PARTLY_COVERED)
        doubt = "a part of it is painted over or blanked out, so what shows is not what it says; correct it in the "
                "original document";
    const int quarters = (glyph->degrees + 45) / 90;
    if (glyph->mirrored || abs(glyph->degrees - 90 * quarters) > MOST_SLANT_DEGREES)
        doubt = "its text is slanted or mirrored, and a symbol can only be turned by quarters; set it straight";

    const fz_point corner = glyph_point(glyph, 0, ascent * glyph->height);
    const struct point origin = {corner.x, corner.y};
    const enum turn turn = (enum turn)(quarters % 4);
    if (where->blanks) {
        const struct blank_directive blank = {blanks_add_text(where->blanks, text, length), breaks, origin, turn,
                                              doubt};
        buffer_add(&where->blanks->directives, &blank, sizeof blank);
        return;
    }
    struct fault fault;
    struct placeholder *placeholder =
        page_add_directive(where->page, text, length, breaks, where->settings, NULL, &fault);
    if (!placeholder)
        mupdf_refuse(context, "%s", fault.text);
    placeholder_settle(placeholder, origin, turn, doubt);
}

static bool is_mostly_unreadable(fz_context *context, const struct glyphs *glyphs, const struct content *content)
{
    enum { SAMPLES = 64 };
    size_t sampled = 0, unreadable = 0;
    for (size_t i = 0; i < glyphs->count; i += glyphs->count / SAMPLES + 1, sampled++)
        unreadable += glyph_is_unreadable(context, glyphs, &glyphs->items[i], content);
    return unreadable >= LEAST_UNREADABLE && unreadable > sampled / 2;
}

static bool has_two_brackets(const struct glyphs *glyphs)
{
    size_t count = 0;
    for (size_t i = 0; i < glyphs->character_count && count < 2; i++)
        count += glyphs->characters[i] == '[';
    return count == 2;
}

static void find_directives(fz_context *context, struct page_context *where)
{
    struct finder *finder = where->finder;
    struct glyphs *glyphs = &finder->glyphs;
    where->keeps_spaces = !finder->selective_spaces && glyphs_keep_spaces(glyphs);
    for (struct page_glyph *glyph = glyphs->items; glyph < END_OF(glyphs->items, glyphs->count); glyph++) {
        if (glyph_character(glyphs, glyph) != '[' || glyph->owner == OWNER_DIRECTIVE ||
            !read_directive(context, where, glyph, REACH_HEADER) || !read_directive(context, where, glyph, REACH_CLOSE))
            continue;
        mupdf_poll(context);
        const enum visibility visibility =
            visibility_judge(context, &finder->visibility, &finder->run, &where->content->drawing, where->page);
        if (visibility != HIDDEN) {
            add_placeholder(context, where, visibility);
            run_remove(&finder->run, &where->content->drawing);
        }
        for (size_t i = 0; i < finder->run.count; i++)
            glyph_set_owner(finder->run.items[i].glyph, OWNER_DIRECTIVE);
    }
}

void finder_run(fz_context *context, struct finder *finder, struct content *content, const struct settings *settings,
                struct blanks *blanks, struct page *page)
{
    glyphs_collect(context, &finder->glyphs, content);
    const bool may_have_directives = settings->directives && has_two_brackets(&finder->glyphs);
    const bool may_have_fields = blanks && finder->glyphs.count > 0;
    if (may_have_directives || may_have_fields) {
        glyphs_arrange(context, &finder->glyphs);
        run_start_page(context, &finder->run, &finder->glyphs, page);
    }
    if (may_have_directives)
        find_directives(context, &(struct page_context){finder, content, &settings->barcode, page, blanks, false});
    if (may_have_fields)
        find_field_lines(
            context, &(struct line_search){&finder->run, &finder->text, &finder->visibility, content, page, blanks});
    if (blanks && blanks_failed(blanks))
        mupdf_refuse(context, "out of memory");
    const bool found = page->placeholder_count > 0 || (blanks && blanks->strings.length > 0);
    if (found)
        drawing_prune_marks(&content->drawing, page);
    finder->unreadable = !found && is_mostly_unreadable(context, &finder->glyphs, content);
}

void finder_free(struct finder *finder)
{
    glyphs_free(&finder->glyphs);
    free(finder->run.items);
    free(finder->run.rules);
    buffer_free(&finder->text);
    visibility_free(&finder->visibility);
}
