/* What a gap between two glyphs stands for. */
#include "job/pdf/lines.h"

static bool is_on_page(const struct glyphs *glyphs, ptrdiff_t index)
{
    return index >= 0 && (size_t)index < glyphs->count;
}

/*
 * The room between the word that starts with `first` and the one before, for each space, in ems. Producers put the
 * stretch of a justified line after the space, before it, or in its place. 0 inside a word, and at a line's start.
 */
static float room_before(const struct trail *trail, const struct page_glyph *first, const struct page_glyph **last)
{
    int spaces = 0;
    for (*last = first - 1; *last > trail->glyphs->items && spaces < GLYPHS_SEARCHED && (*last)->item->ucs == ' ';
         --*last)
        spaces++;
    if (first->item->ucs == ' ' || first->accent || (*last)->accent || !glyphs_share_baseline(*last, first, RAISED))
        return 0;
    const float gap = trail_gap(trail, *last, first);
    return gap <= WIDEST_KERN ? 0 : gap / (float)(spaces > 0 ? spaces : 1);
}

/* Counts the line's other gaps between words if all are as wide as the one before `word`; -1 if one is not. */
static int count_equal_gaps(const struct trail *trail, const struct page_glyph *word)
{
    const struct glyphs *glyphs = trail->glyphs;
    const struct page_glyph *last;
    const float room = word > glyphs->items ? room_before(trail, word, &last) : 0;
    int count = 0;
    for (ptrdiff_t way = -1; way <= 1; way += 2) {
        ptrdiff_t at = word - glyphs->items + way;
        for (int i = 0; i < GLYPHS_SEARCHED && at > 0 && is_on_page(glyphs, at); i++, at += way) {
            const struct page_glyph *glyph = &glyphs->items[at], *before = glyph - 1;
            const bool ours =
                before->step == glyph->step || (before->claim == trail->claim && glyph->claim == trail->claim);
            if (!ours || !glyphs_share_baseline(before, glyph, RAISED) || glyph->x < before->x - before->em)
                break;
            const float other = room_before(trail, glyph, &last);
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
static float drawn_space(const struct trail *trail, size_t index)
{
    for (size_t i = index > GLYPHS_SEARCHED ? index - GLYPHS_SEARCHED : 0;
         i < trail->count && i < index + GLYPHS_SEARCHED; i++)
        if (character_of(trail, i) == ' ')
            return trail->links[i].glyph->width / trail->links[i].glyph->em;
    return 0;
}

/* Whether the directive goes on below the line of links[index], which may therefore be justified. */
static bool goes_on_below(const struct trail *trail, size_t index)
{
    for (size_t i = index; i < trail->count && i < index + GLYPHS_SEARCHED; i++)
        if (trail->links[i].starts_line)
            return true;
    return !trail->closed;
}

static bool is_stretch(const struct trail *trail, size_t index)
{
    const struct link *links = trail->links;
    size_t word = index;
    while (word < trail->count && word < index + GLYPHS_SEARCHED && is_space(trail, word))
        word++;
    if (word == trail->count || links[word].starts_line)
        return links[index - 1].glyph->step == links[index].glyph->step;
    const int equal = count_equal_gaps(trail, links[word].glyph);
    return equal > 0 ||
           (equal == 0 && links[index - 1].glyph->step == links[word].glyph->step && goes_on_below(trail, index));
}

/* The third of three gaps in a row: letter-spacing, more likely than words of one letter. */
static bool is_spaced_out(const struct trail *trail, size_t index)
{
    for (size_t i = index; i + 3 > index; i--)
        if (gap_before(trail, i) <= WIDEST_KERN)
            return false;
    return true;
}

bool trail_gap_is_space(const struct trail *trail, size_t index)
{
    const struct page_glyph *before = trail->links[index - 1].glyph, *after = trail->links[index].glyph;
    if (is_space(trail, index - 1) || is_space(trail, index))
        return is_stretch(trail, index);
    const float gap = trail_gap(trail, before, after), space = drawn_space(trail, index);
    const float cell = before->width / before->em, bracket = trail->links[0].glyph->width / trail->links[0].glyph->em;
    const bool monospaced =
        cell > WIDEST_SPACE && fabsf(bracket - cell) < 0.01f && fabsf(after->width / after->em - cell) < 0.01f;
    if (gap < NARROWEST_SPACE || is_spaced_out(trail, index))
        return false;
    /* Where spaces have glyphs, a bare gap is a margin, unless it has just their width. */
    if (space > 0    ? fabsf(gap - space) <= SAME_LENGTH / 2
        : monospaced ? fabsf(gap - cell) <= WIDEST_KERN
                     : gap <= WIDEST_SPACE)
        return true;
    return !monospaced && goes_on_below(trail, index) && count_equal_gaps(trail, after) > 0;
}
