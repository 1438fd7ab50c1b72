/* Breaking shaped text into lines, and giving the glyphs of each line their places. */
#include "type/paragraph.h"

#include <math.h>
#include <stdlib.h>

/* In ems. A line is this high and deep unless its ink is more, and lines have the leading between them. */
static const double ascent = 0.78, descent = 0.22, leading = 0.15;

/* In points. Sizes shrink in steps, so that the glyphs of one label are mostly those of the last. */
static const double size_step = 0.25, share_per_step = 0.04, slack = 0.01;

/* Adds the line of the glyphs from `first` up to `end`. */
static void add_line(struct paragraph *paragraph, size_t first, size_t end)
{
    const struct set_glyph *glyphs = paragraph->glyphs;
    while (end > first && glyphs[end - 1].space)
        end--;
    struct set_line line = {.first = first, .end = end};
    double above = ascent, below = descent, left = 0, right = 0;
    for (size_t i = first; i < end; i++) {
        const struct set_glyph *glyph = &glyphs[i];
        line.width += glyph->advance;
        above = fmax(above, -glyph->ink.y0);
        below = fmax(below, glyph->ink.y1);
        /* Which glyph is outermost depends on the directions, so both ends allow for either. */
        if (i == first || i + 1 == end) {
            left = fmax(left, -glyph->ink.x0);
            right = fmax(right, glyph->advance > 0 ? glyph->ink.x1 - glyph->advance : 0);
        }
    }
    line.overhang = left;
    line.width += left + right;
    /* Accents may use the leading. */
    const double top = paragraph->line_count ? paragraph->height + fmax(ascent + leading - above, 0) : 0;
    line.baseline = top + above;
    paragraph->height = line.baseline + below;
    paragraph->width = fmax(paragraph->width, line.width);
    paragraph->lines[paragraph->line_count++] = line;
}

/* A word that is wider than the room gets a line that is too wide. */
static void wrap(struct paragraph *paragraph, double width)
{
    const struct set_glyph *glyphs = paragraph->glyphs;
    paragraph->line_count = 0;
    paragraph->width = paragraph->height = 0;
    for (size_t first = 0; first < paragraph->glyph_count;) {
        size_t end = first, last_break = first;
        double pen = fmax(-glyphs[first].ink.x0, 0);
        for (; end < paragraph->glyph_count && glyphs[end].font; end++) {
            last_break = glyphs[end].may_break ? end : last_break;
            if (!glyphs[end].space && pen + fmax(glyphs[end].advance, glyphs[end].ink.x1) > width && last_break > first)
                break;
            pen += glyphs[end].advance;
        }
        const bool full = end < paragraph->glyph_count && glyphs[end].font;
        add_line(paragraph, first, full ? last_break : end);
        first = full ? last_break : end + 1;
    }
}

double paragraph_fit(struct paragraph *paragraph, const struct type_room *room)
{
    const double least = fmin(room->least, room->size);
    double size = room->size;
    for (;;) {
        /* Lines are at least an em high, so a size at which the words need more area is not worth wrapping. */
        const bool may_fit =
            size <= least || paragraph->length * size * size <= (room->width + slack) * (room->height + slack);
        if (may_fit)
            wrap(paragraph, (room->width + slack) / size);
        if (may_fit && paragraph->width * size <= room->width + slack &&
            paragraph->height * size <= room->height + slack &&
            (!room->most_lines || paragraph->line_count <= room->most_lines))
            return size;
        if (size <= least)
            return 0;
        size = fmax(floor(size * (1 - share_per_step) / size_step) * size_step, least);
    }
}

/* Rule L2 of the bidirectional algorithm: from the highest level down, each stretch at that level or above is reversed.
 */
static void order_visually(const struct set_glyph *glyphs, size_t *order, size_t count)
{
    int highest = 0;
    for (size_t i = 0; i < count; i++)
        highest = int_max(highest, glyphs[order[i]].level);
    for (int level = highest; level > 0; level--)
        for (size_t first = 0, end; first < count; first = end + 1) {
            for (end = first; end < count && glyphs[order[end]].level >= level;)
                end++;
            for (size_t a = first, b = end; a + 1 < b; a++, b--) {
                const size_t kept = order[a];
                order[a] = order[b - 1];
                order[b - 1] = kept;
            }
        }
}

void paragraph_arrange(struct paragraph *paragraph, double width, enum flush flush)
{
    size_t *order = (void *)paragraph->scratch.bytes;
    paragraph->ink = (struct rect){0};
    for (size_t n = 0; n < paragraph->line_count; n++) {
        const struct set_line *line = &paragraph->lines[n];
        const size_t count = line->end - line->first;
        if (count == 0)
            continue;
        for (size_t i = 0; i < count; i++)
            order[i] = line->first + i;
        order_visually(paragraph->glyphs, order, count);
        const bool right = flush == FLUSH_RIGHT || (flush == FLUSH_START && paragraph->glyphs[line->first].backwards);
        double pen = line->overhang + (width - line->width) * (right ? 1 : flush == FLUSH_CENTER ? 0.5 : 0);
        for (size_t i = 0; i < count; i++) {
            struct set_glyph *glyph = &paragraph->glyphs[order[i]];
            glyph->pen = (struct point){pen, line->baseline};
            paragraph->ink =
                rect_union(paragraph->ink, transform_rect(transform_shift(pen, line->baseline), glyph->ink));
            pen += glyph->advance;
        }
    }
}

void paragraph_free(struct paragraph *paragraph)
{
    free(paragraph->glyphs);
    free(paragraph->lines);
    buffer_free(&paragraph->scratch);
    *paragraph = (struct paragraph){0};
}
