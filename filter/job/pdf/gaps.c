/*
 * What a gap between two glyphs stands for. Many programs draw no glyph for a space, and justification stretches the
 * spaces that they do draw. A gap counts as one space if it is as wide as the font's, or as wide as all other gaps
 * between words on its line. Any other gap is a doubt, because it could be a tab, a margin or several spaces.
 */
#include "job/pdf/lines.h"

/* In ems. The glyphs of a fixed-width font differ by no more than rounding. */
static const float same_advance = 0.01f;

static bool is_on_page(const struct glyphs *glyphs, ptrdiff_t index)
{
    return index >= 0 && (size_t)index < glyphs->count;
}

/*
 * The room between the word that starts with `first` and the one before, for each space, in ems. Producers put the
 * stretch of a justified line after the space, before it, or in its place. 0 inside a word, and at a line's start.
 */
static float room_before(const struct glyph_run *run, const struct page_glyph *first, const struct page_glyph **last)
{
    int spaces = 0;
    for (*last = first - 1; *last > run->glyphs->items && spaces < GLYPHS_SEARCHED && (*last)->item->ucs == ' ';
         --*last)
        spaces++;
    if (first->item->ucs == ' ' || first->accent || (*last)->accent || !glyphs_share_baseline(*last, first, RAISED))
        return 0;
    const float gap = run_gap(run, *last, first);
    return gap <= WIDEST_KERN ? 0 : gap / (float)(spaces > 0 ? spaces : 1);
}

/* Counts the line's other gaps between words if all are as wide as the one before `word`; -1 if one is not. */
static int count_equal_gaps(const struct glyph_run *run, const struct page_glyph *word)
{
    const struct glyphs *glyphs = run->glyphs;
    const struct page_glyph *last;
    const float room = word > glyphs->items ? room_before(run, word, &last) : 0;
    int count = 0;
    for (ptrdiff_t way = -1; way <= 1; way += 2) {
        ptrdiff_t at = word - glyphs->items + way;
        for (int i = 0; i < GLYPHS_SEARCHED && at > 0 && is_on_page(glyphs, at); i++, at += way) {
            const struct page_glyph *glyph = &glyphs->items[at], *before = glyph - 1;
            const bool ours =
                before->step == glyph->step || (before->owner == run->number && glyph->owner == run->number);
            if (!ours || !glyphs_share_baseline(before, glyph, RAISED) || glyph->x < before->x - before->em)
                break;
            const float other = room_before(run, glyph, &last);
            const uint32_t c = glyph_character(glyphs, last);
            if (other > 0 && fabsf(other - room) <= 2 * SAME_LENGTH)
                count++;
            else if (other > 0 && c != ':' && c != '.' && c != ',') /* TeX widens the space after those */
                return -1;
        }
    }
    return count;
}

/* The advance of a space that the directive draws as a glyph, in ems; 0 if it has none. */
static float drawn_space(const struct glyph_run *run, size_t index)
{
    for (size_t i = index > GLYPHS_SEARCHED ? index - GLYPHS_SEARCHED : 0;
         i < run->count && i < index + GLYPHS_SEARCHED; i++)
        if (character_of(run, i) == ' ')
            return run->items[i].glyph->width / run->items[i].glyph->em;
    return 0;
}

/* Whether the directive goes on below the line of items[index], which may therefore be justified. */
static bool goes_on_below(const struct glyph_run *run, size_t index)
{
    for (size_t i = index; i < run->count && i < index + GLYPHS_SEARCHED; i++)
        if (run->items[i].starts_line)
            return true;
    return !run->closed;
}

static bool is_stretch(const struct glyph_run *run, size_t index)
{
    const struct run_item *items = run->items;
    size_t word = index;
    while (word < run->count && word < index + GLYPHS_SEARCHED && is_space(run, word))
        word++;
    if (word == run->count || items[word].starts_line)
        return items[index - 1].glyph->step == items[index].glyph->step;
    const int equal = count_equal_gaps(run, items[word].glyph);
    return equal > 0 ||
           (equal == 0 && items[index - 1].glyph->step == items[word].glyph->step && goes_on_below(run, index));
}

/* The third of three gaps in a row: letter-spacing, more likely than words of one letter. */
static bool is_spaced_out(const struct glyph_run *run, size_t index)
{
    for (size_t i = index; i + 3 > index; i--)
        if (gap_before(run, i) <= WIDEST_KERN)
            return false;
    return true;
}

bool run_gap_is_space(const struct glyph_run *run, size_t index)
{
    const struct page_glyph *before = run->items[index - 1].glyph, *after = run->items[index].glyph;
    if (is_space(run, index - 1) || is_space(run, index))
        return is_stretch(run, index);
    const float gap = run_gap(run, before, after), space = drawn_space(run, index);
    const float cell = before->width / before->em, bracket = run->items[0].glyph->width / run->items[0].glyph->em;
    const bool monospaced = cell > WIDEST_SPACE && fabsf(bracket - cell) < same_advance &&
                            fabsf(after->width / after->em - cell) < same_advance;
    if (gap < NARROWEST_SPACE || is_spaced_out(run, index))
        return false;
    /* Where spaces have glyphs, a bare gap is a margin, unless it has just their width. */
    if (space > 0    ? fabsf(gap - space) <= SAME_LENGTH / 2
        : monospaced ? fabsf(gap - cell) <= WIDEST_KERN
                     : gap <= WIDEST_SPACE)
        return true;
    return !monospaced && goes_on_below(run, index) && count_equal_gaps(run, after) > 0;
}
