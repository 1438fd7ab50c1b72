/*
 * Following a directive from its opening brackets to its closing ones. A PDF has no lines, cells or spaces as such,
 * only glyphs at places. A glyph run is the glyphs that we take to be one directive, in reading order; it may go over
 * several lines. Where the places allow two readings, the run carries a doubt and the directive is refused.
 *
 * Each glyph has an owner, which is the number of the last run that took it. A run so never takes a glyph twice, and no
 * marks need clearing between two tries. Distances are in ems, so that they hold at any size of type. The limits were
 * set from the output of the programs in tests/fixtures/.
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

/* The owner of a glyph that belongs to a directive already found. */
#define OWNER_DIRECTIVE SIZE_MAX

/* One glyph of a run. */
struct run_item {
    struct page_glyph *glyph;
    bool starts_line;
    bool out_of_order; /* it is next on the page, but not in the content */
    size_t offset;     /* of its characters in the spelt text */
};

/* Starts as {0}. */
struct glyph_run {
    struct glyphs *glyphs;
    struct rect *rules; /* of the page */
    size_t rule_count, rule_capacity;
    struct run_item *items;
    size_t count, capacity;
    size_t number;  /* the `owner` of its glyphs */
    float tracking; /* letter-spacing, in ems */
    float left;     /* where the lines of its paragraph start */
    bool closed;
    const char *doubt;
};

/* How far a run is followed: the header alone is enough to tell that most brackets start no directive. */
enum reach { REACH_HEADER, REACH_CLOSE };

void run_start_page(fz_context *context, struct glyph_run *run, struct glyphs *glyphs, const struct page *page);

/* Follows the text from a bracket as far as the first colon, or as far as two closing brackets. */
void run_follow(fz_context *context, struct glyph_run *run, struct page_glyph *start, enum reach reach);

void run_add_item(fz_context *context, struct glyph_run *run, struct run_item item);

/* Whether `after` plainly follows `before` on one line of one cell. */
bool run_goes_on(const struct glyph_run *run, const struct page_glyph *before, const struct page_glyph *after);

/* Takes the run's glyphs out of the drawing, and out of every later search. */
void run_remove(const struct glyph_run *run, struct drawing *drawing);

/* The gap between two glyphs in ems, less the run's letter-spacing. */
static inline float run_gap(const struct glyph_run *run, const struct page_glyph *before,
                            const struct page_glyph *after)
{
    return (after->x - glyph_end(before)) / fz_max(before->em, after->em) - run->tracking;
}

/* The gap before an item in ems. It is 0 at the start of a line and inside a cluster. */
static inline float gap_before(const struct glyph_run *run, size_t index)
{
    const struct run_item *item = &run->items[index];
    return index == 0 || item->starts_line || item->glyph->count == 0 ? 0 : run_gap(run, item[-1].glyph, item->glyph);
}

/* Gives 0 past the end of the run. */
static inline uint32_t character_of(const struct glyph_run *run, size_t index)
{
    return index < run->count ? glyph_character(run->glyphs, run->items[index].glyph) : 0;
}

static inline bool is_space(const struct glyph_run *run, size_t index)
{
    return glyph_is_space(run->glyphs, run->items[index].glyph);
}

static inline bool ends_line(const struct glyph_run *run, size_t index)
{
    return index + 1 < run->count && run->items[index + 1].starts_line;
}

/* The items that hold the data, without the white space around it. */
struct data {
    size_t first, end;
};

struct data run_data(const struct glyph_run *run);

/* Whether the gap before items[index] is a space between words, or only stretches one to justify the line. */
bool run_gap_is_space(const struct glyph_run *run, size_t index);

/* Whether `after` could start the line that follows one ending in `last`. */
bool glyph_wraps_to(const struct page_glyph *last, const struct page_glyph *after);

void glyph_set_owner(struct page_glyph *glyph, size_t owner);

#endif
