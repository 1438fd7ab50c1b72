/* The visible glyphs of a page, with their characters, in the order of its content and by their place. */
#ifndef JOB_PDF_GLYPHS_H
#define JOB_PDF_GLYPHS_H

#include "job/pdf/content.h"
#include "job/pdf/font_characters.h"

struct page_glyph {
    fz_point origin, direction; /* on the page; the direction is a unit vector */
    int degrees;                /* of the direction, clockwise, 0 to 359 */
    float x, y, width;          /* the origin as the text reads, with y running down; and the advance */
    float em, height;           /* the font's size along the line, and across it */

    struct step *step;
    const fz_text_span *span;
    fz_text_item *item;
    size_t first, count; /* its characters: several for a ligature, none for the rest of a cluster */
    bool stated;         /* the characters are ActualText */
    bool mirrored;
    bool accent; /* its character has gone to the glyph that it sits on */

    struct page_glyph *twin; /* the next in a ring of those that stand and fall together: accents and copies */
    size_t row;
    size_t owner; /* the run that took it last; see lines.h */
};

/* Starts as {0}. */
struct glyphs {
    struct page_glyph *items;
    size_t count, capacity;
    uint32_t *characters;
    size_t character_count, character_capacity;
    struct font_characters fonts;

    struct page_glyph **sorted; /* by direction, then row, then x */
    size_t *rows;               /* where each row starts in `sorted`, and the last one ends */
    size_t row_count, sorted_capacity, row_capacity;
};

void glyphs_collect(fz_context *context, struct glyphs *glyphs, const struct content *content);

/* Sorts the glyphs into rows that share a baseline, and finds the copies that make fake bold and shadows. */
void glyphs_arrange(fz_context *context, struct glyphs *glyphs);

/* The place in `sorted` of the row's first glyph that starts at `x` or beyond; or of the row's end. */
size_t glyphs_seek(const struct glyphs *glyphs, size_t row, float x);

/* Makes one ring of two separate ones. */
static inline void glyph_pair(struct page_glyph *a, struct page_glyph *b)
{
    struct page_glyph *after = a->twin;
    a->twin = b->twin;
    b->twin = after;
}

/* The first character, or 0. */
static inline uint32_t glyph_character(const struct glyphs *glyphs, const struct page_glyph *glyph)
{
    return glyph->count > 0 ? glyphs->characters[glyph->first] : 0;
}

static inline bool glyph_is_space(const struct glyphs *glyphs, const struct page_glyph *glyph)
{
    const uint32_t c = glyph_character(glyphs, glyph);
    return c == ' ' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000;
}

static inline float glyph_end(const struct page_glyph *glyph)
{
    return glyph->x + glyph->width;
}

/* A point on the page, `along` the baseline from the origin and `up` from it. */
static inline fz_point glyph_point(const struct page_glyph *glyph, float along, float up)
{
    const fz_point d = glyph->direction;
    return (fz_point){glyph->origin.x + along * d.x + up * d.y, glyph->origin.y + along * d.y - up * d.x};
}

static inline fz_point glyph_middle(const struct page_glyph *glyph)
{
    return glyph_point(glyph, glyph->width / 2, glyph->height / 3);
}

static inline bool glyph_is_shown(const struct page_glyph *glyph)
{
    return fz_is_point_inside_rect(glyph_middle(glyph), glyph->step->scope.clip);
}

static inline bool glyphs_share_clip(const struct page_glyph *a, const struct page_glyph *b)
{
    return bounds_hold(a->step->scope.clip, b->step->scope.clip) &&
           bounds_hold(b->step->scope.clip, a->step->scope.clip);
}

/* Within `tolerance` ems. */
static inline bool glyphs_share_baseline(const struct page_glyph *a, const struct page_glyph *b, float tolerance)
{
    return a->degrees == b->degrees && fabsf(a->y - b->y) <= tolerance * fz_max(a->height, b->height);
}

void glyphs_free(struct glyphs *glyphs);

#endif
