/*
 * Following a directive from its opening brackets to its closing ones. A PDF has no lines, cells or spaces as such,
 * only glyphs at places; where the places allow two readings, the trail carries a doubt and the directive is refused.
 */
#ifndef JOB_PDF_LINES_H
#define JOB_PDF_LINES_H

#include "job/pdf/glyphs.h"

/* Gaps between glyphs, in ems. Kerning stays below the first; two spaces of a narrow font are above the last. */
#define WIDEST_KERN 0.11f
#define NARROWEST_SPACE 0.19f
#define WIDEST_SPACE 0.40f
#define SAME_LENGTH 0.04f /* what producers lose by rounding */
#define RAISED 0.5f       /* between baselines: more than a superscript's, and less than any line's */

enum { GLYPHS_SEARCHED = 256 }; /* on either side, when looking along a line */

/* The claim on a glyph that belongs to a directive already found. */
#define CLAIM_FINAL SIZE_MAX

struct link {
    struct page_glyph *glyph;
    bool starts_line;
    bool out_of_order; /* it is next on the page, but not in the content */
    size_t offset;     /* of its characters in the spelt text */
};

/* Starts as {0}. */
struct trail {
    struct glyphs *glyphs;
    struct rect *rules; /* of the page */
    size_t rule_count, rule_capacity;
    struct link *links;
    size_t count, capacity;
    size_t claim;   /* on the glyphs of this trail */
    float tracking; /* letter-spacing, in ems */
    float left;     /* where the lines of its paragraph start */
    bool closed;
    const char *doubt;
};

enum reach { REACH_HEADER, REACH_CLOSE };

void trail_start_page(fz_context *context, struct trail *trail, struct glyphs *glyphs, const struct page *page);

/* Follows the text from a bracket as far as the first colon, or as far as two closing brackets. */
void trail_follow(fz_context *context, struct trail *trail, struct page_glyph *start, enum reach reach);

/* In ems, less the letter-spacing. */
static inline float trail_gap(const struct trail *trail, const struct page_glyph *before,
                              const struct page_glyph *after)
{
    return (after->x - glyph_end(before)) / fz_max(before->em, after->em) - trail->tracking;
}

/* In ems; 0 at the start of a line and inside a cluster. */
static inline float gap_before(const struct trail *trail, size_t index)
{
    const struct link *link = &trail->links[index];
    return index == 0 || link->starts_line || link->glyph->count == 0 ? 0
                                                                      : trail_gap(trail, link[-1].glyph, link->glyph);
}

/* 0 past the end. */
static inline uint32_t character_of(const struct trail *trail, size_t index)
{
    return index < trail->count ? glyph_character(trail->glyphs, trail->links[index].glyph) : 0;
}

static inline bool is_space(const struct trail *trail, size_t index)
{
    return glyph_is_space(trail->glyphs, trail->links[index].glyph);
}

static inline bool ends_line(const struct trail *trail, size_t index)
{
    return index + 1 < trail->count && trail->links[index + 1].starts_line;
}

/* The links that hold the data, without the white space around it. */
struct data {
    size_t first, end;
};

struct data trail_data(const struct trail *trail);

/* Whether the gap before links[index] is a space between words, or only stretches one to justify the line. */
bool trail_gap_is_space(const struct trail *trail, size_t index);

/* Whether `after` could start the line that follows one ending in `last`. */
bool glyph_wraps_to(const struct page_glyph *last, const struct page_glyph *after);

void glyph_claim(struct page_glyph *glyph, size_t claim);

#endif
