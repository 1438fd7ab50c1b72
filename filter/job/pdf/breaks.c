/*
 * What a line break inside a directive stands for. Some programs keep the space at which they wrapped a line, as a
 * glyph at its end. If the page shows that its program does so, and each break is one that the program made because the
 * line was full, then a break without a space stands for nothing. In every other case the user must say, with wrap=.
 */
#include "job/pdf/breaks.h"

#include <mupdf/ucdn.h>
#include <string.h>

/* In ems. A space that belongs to a word lies on that word's baseline, but for rounding. */
static const float same_baseline = 0.1f;

/* What the directive's own lines show of the paragraph. */
struct paragraph {
    float margin;          /* the right one is at least this far out */
    float space;           /* the advance of one */
    size_t longest_spaces; /* in a row, in the data */
};

bool glyphs_keep_spaces(const struct glyphs *glyphs)
{
    for (size_t i = 2; i < glyphs->count; i++) {
        const struct page_glyph *word = &glyphs->items[i - 2], *space = word + 1, *next = word + 2;
        if (glyph_character(glyphs, space) == ' ' && !glyph_is_space(glyphs, word) &&
            glyphs_share_baseline(word, space, same_baseline) && glyph_wraps_to(space, next))
            return true;
    }
    return false;
}

/* An application does not break a line after these, unless a space follows. */
static bool is_in_word(uint32_t c)
{
    const int category = ucdn_get_general_category(c);
    return category == UCDN_GENERAL_CATEGORY_LL || category == UCDN_GENERAL_CATEGORY_LU ||
           (c < 0x80 && strchr("0123456789,.:;", (int)c));
}

/*
 * Whether the application broke the line before items[index] because it was full. A break that was typed stands for
 * something that only the user knows.
 */
static bool is_wrapped(const struct glyph_run *run, size_t index, float margin)
{
    const struct page_glyph *last = run->items[index - 1].glyph, *first = run->items[index].glyph;
    if (is_space(run, index - 1))
        return true;
    if (!is_in_word(character_of(run, index - 1))) {
        size_t end = index;
        while (end + 1 < run->count && !ends_line(run, end) && !is_space(run, end + 1))
            end++;
        return glyph_end(last) + glyph_end(run->items[end].glyph) - first->x > margin;
    }
    /* A word is broken only when it has a line to itself, and fills it. */
    for (size_t i = index - 1; i > 0 && !run->items[i].starts_line; i--)
        if (is_space(run, i) || gap_before(run, i) >= NARROWEST_SPACE)
            return false;
    return glyph_end(last) + first->width > margin - first->em / 4;
}

/* Writer keeps only the spaces that still fit on the line. One may be lost if the data has longer runs elsewhere. */
static bool may_have_lost_space(const struct glyph_run *run, size_t index, const struct paragraph *paragraph)
{
    size_t kept = 0;
    while (is_space(run, index - 1 - kept))
        kept++;
    return kept < paragraph->longest_spaces &&
           glyph_end(run->items[index - 1].glyph) + paragraph->space > paragraph->margin;
}

/* A producer that keeps line-end spaces may still drop them from justified, centred and right-aligned lines. */
static bool is_flush_left(const struct glyph_run *run)
{
    bool first_line = true, plain_space = false;
    for (size_t i = 1; i < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph;
        first_line &= !run->items[i].starts_line;
        plain_space |= first_line && is_space(run, i);
        if ((run->items[i].starts_line && fabsf(glyph->x - run->left) > SAME_LENGTH * glyph->em) ||
            ((is_space(run, i) || is_space(run, i - 1)) && gap_before(run, i) > SAME_LENGTH / 2))
            return false;
    }
    return plain_space;
}

static struct paragraph measure_paragraph(const struct glyph_run *run, struct data data)
{
    struct paragraph paragraph = {.margin = -INFINITY};
    size_t spaces = 0;
    for (size_t i = 0; i < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph;
        spaces = is_space(run, i) ? spaces + 1 : 0;
        if (spaces > 0)
            paragraph.space = fz_max(paragraph.space, glyph->width);
        else
            paragraph.margin = fz_max(paragraph.margin, glyph_end(glyph));
        if (i >= data.first && i < data.end && spaces > paragraph.longest_spaces)
            paragraph.longest_spaces = spaces;
    }
    return paragraph;
}

enum line_breaks run_breaks(const struct glyph_run *run, bool keeps_spaces)
{
    keeps_spaces = keeps_spaces && is_flush_left(run);
    for (size_t i = 0; i < run->count; i++)
        keeps_spaces |= ends_line(run, i) && character_of(run, i) == ' ';
    const struct data data = run_data(run);
    const struct paragraph paragraph = measure_paragraph(run, data);
    for (size_t i = data.first + 1; i < data.end && keeps_spaces; i++)
        if (run->items[i].starts_line)
            keeps_spaces = is_wrapped(run, i, paragraph.margin) && !may_have_lost_space(run, i, &paragraph);
    return keeps_spaces ? BREAKS_KEEP_SPACES : BREAKS_UNKNOWN;
}
