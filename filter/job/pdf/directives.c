/*
 * Finding a page's directives. From every opening bracket, lines.c follows the text as a run of glyphs, and spell.c
 * turns that run into characters. If they begin a directive, visibility.c checks that it can be seen, spell.c and
 * breaks.c look for reasons to doubt its data, and the page gets a placeholder for the barcode. The directive's glyphs
 * are then removed.
 */
#include "job/pdf/directives.h"

#include "job/pdf/breaks.h"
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
    bool keeps_spaces;
};

/* Follows the text from `start`, and if a directive begins there, cuts the run and its text down to that. */
static bool read_directive(fz_context *context, struct finder *finder, struct page_glyph *start, enum reach reach)
{
    struct glyph_run *run = &finder->run;
    struct directive_span span;
    run_follow(context, run, start, reach);
    run_spell(context, run, &finder->text);
    if (!directive_find((const char *)finder->text.bytes, finder->text.length, 0, &span) || span.start > 0)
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
static bool find_in_field(const struct content *content, const struct page_glyph *glyph, const struct buffer *text,
                          const char **value, struct directive_span *typed)
{
    bool in_field = false;
    for (size_t i = 0; i < content->fields.count && glyph->step >= content->drawing.steps + content->field_steps; i++) {
        if (!fz_is_point_inside_rect(glyph_middle(glyph), content->fields.items[i].box))
            continue;
        *value = content_string(content, &content->fields.items[i]);
        const size_t length = strlen(*value);
        for (size_t from = 0; directive_find(*value, length, from, typed); from = typed->end) {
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
    if (!find_in_field(where->content, glyph, shown, &value, &typed)) {
        doubt = run_doubt(context, run, where->content);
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

    struct fault fault;
    struct placeholder *placeholder = page_add_directive(where->page, text, length, breaks, where->settings, &fault);
    if (!placeholder)
        mupdf_refuse(context, "%s", fault.text);
    const fz_point corner = glyph_point(glyph, 0, ascent * glyph->height);
    placeholder->origin = (struct point){corner.x, corner.y};
    placeholder->turn = (enum turn)(quarters % 4);
    if (doubt)
        placeholder->failed = !FAIL(&placeholder->fault, "%s", doubt);
}

static void remove_glyph(struct drawing *drawing, struct page_glyph *glyph)
{
    struct page_glyph *twin = glyph;
    do {
        twin->item->gid = -1;
        if (twin->step->kind == STEP_TRACED_GLYPH)
            for (struct step *step = drawing->steps + twin->step->first_traced; step < twin->step; step++)
                step->removed = true;
    } while ((twin = twin->twin) != glyph);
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
    glyphs_arrange(context, glyphs);
    where->keeps_spaces = !finder->selective_spaces && glyphs_keep_spaces(glyphs);
    run_start_page(context, &finder->run, glyphs, where->page);
    for (struct page_glyph *glyph = glyphs->items; glyph < END_OF(glyphs->items, glyphs->count); glyph++) {
        if (glyph_character(glyphs, glyph) != '[' || glyph->owner == OWNER_DIRECTIVE ||
            !read_directive(context, finder, glyph, REACH_HEADER) ||
            !read_directive(context, finder, glyph, REACH_CLOSE))
            continue;
        mupdf_poll(context);
        const enum visibility visibility =
            visibility_judge(context, &finder->visibility, &finder->run, &where->content->drawing, where->page);
        if (visibility != HIDDEN)
            add_placeholder(context, where, visibility);
        for (size_t i = 0; i < finder->run.count; i++) {
            glyph_set_owner(finder->run.items[i].glyph, OWNER_DIRECTIVE);
            if (visibility != HIDDEN)
                remove_glyph(&where->content->drawing, finder->run.items[i].glyph);
        }
    }
}

void finder_run(fz_context *context, struct finder *finder, struct content *content,
                const struct barcode_settings *settings, struct page *page)
{
    glyphs_collect(context, &finder->glyphs, content);
    if (has_two_brackets(&finder->glyphs))
        find_directives(context, &(struct page_context){finder, content, settings, page, false});
    if (page->placeholder_count > 0)
        drawing_prune_marks(&content->drawing, page);
    finder->unreadable = page->placeholder_count == 0 && is_mostly_unreadable(context, &finder->glyphs, content);
}

void finder_free(struct finder *finder)
{
    glyphs_free(&finder->glyphs);
    free(finder->run.items);
    free(finder->run.rules);
    buffer_free(&finder->text);
    visibility_free(&finder->visibility);
}
