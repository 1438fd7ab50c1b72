#include "job/pdf/lines.h"

#include "base/job_limits.h"

enum { LONGEST_HEADER = 300, ROWS_SEARCHED = 16 };

/* In ems. */
static const float widest_leading = 3.2f; /* double spacing, and some */
static const float tightest_kern = -0.3f;
static const float widest_word_gap = 0.65f; /* a typewriter's space */

static const float thickest_rule = 4; /* points */

static const char text_beside[] = "it runs over several lines, and text beside it may or may not belong to it; keep it "
                                  "on one line, or draw a rule between them";

void glyph_claim(struct page_glyph *glyph, size_t claim)
{
    struct page_glyph *twin = glyph;
    do
        twin->claim = claim;
    while ((twin = twin->twin) != glyph);
}

static bool is_free(const struct trail *trail, const struct page_glyph *glyph)
{
    return glyph->claim != trail->claim && glyph->claim != CLAIM_FINAL;
}

static bool is_bracket(const struct trail *trail, const struct page_glyph *glyph, uint32_t bracket)
{
    return glyph && glyph_character(trail->glyphs, glyph) == bracket;
}

/* The next glyph in the content that is no accent or copy, nor on the trail. */
static struct page_glyph *successor(const struct trail *trail, struct page_glyph *glyph)
{
    const struct page_glyph *end = trail->glyphs->items + trail->glyphs->count;
    for (struct page_glyph *next = glyph + 1; next < end; next++)
        if (!next->accent && next->claim != trail->claim)
            return next->claim == CLAIM_FINAL ? NULL : next;
    return NULL;
}

/* A spreadsheet clips each cell's text, which may run on unseen under the next cell's. */
static bool is_in_other_cell(const struct page_glyph *glyph, const struct page_glyph *next)
{
    return !glyphs_share_clip(glyph, next) && !fz_is_point_inside_rect(glyph_middle(next), glyph->step->scope.clip);
}

static bool comes_after(const struct trail *trail, const struct page_glyph *glyph, const struct page_glyph *next)
{
    if (!glyphs_share_baseline(glyph, next, RAISED) || is_in_other_cell(glyph, next))
        return false;
    /* The glyphs of a cluster have no order, and a space may be squeezed to less than nothing. */
    if (next->count == 0 || next->item->ucs == ' ' || glyph->item->ucs == ' ')
        return next->x >= glyph->x - (next->count == 0 ? glyph->em : glyph->em / 4);
    return next->x >= glyph->x + glyph->width / 4 && trail_gap(trail, glyph, next) + trail->tracking > tightest_kern;
}

bool glyph_wraps_to(const struct page_glyph *last, const struct page_glyph *after)
{
    return !glyphs_share_baseline(last, after, RAISED) && glyphs_share_baseline(last, after, widest_leading) &&
           after->y > last->y && after->x < glyph_end(last);
}

/* A producer may write a line's pieces in any order: by font, or the form first and its entries later. */
static struct page_glyph *neighbour(const struct trail *trail, const struct page_glyph *glyph)
{
    const struct glyphs *glyphs = trail->glyphs;
    const size_t first = glyphs_seek(glyphs, glyph->row, glyph_end(glyph) - WIDEST_KERN * glyph->em);
    for (size_t i = first; i < glyphs->rows[glyph->row + 1] && i < first + GLYPHS_SEARCHED; i++) {
        struct page_glyph *other = glyphs->sorted[i];
        if (trail_gap(trail, glyph, other) > WIDEST_SPACE)
            break;
        if (is_free(trail, other) && glyphs_share_clip(glyph, other) && comes_after(trail, glyph, other))
            return other;
    }
    return NULL;
}

static struct link next_on_line(const struct trail *trail, struct page_glyph *glyph)
{
    struct page_glyph *next = successor(trail, glyph);
    if (next && !comes_after(trail, glyph, next))
        next = NULL;
    if (next && (next->count == 0 || trail_gap(trail, glyph, next) <= WIDEST_KERN))
        return (struct link){.glyph = next};
    struct page_glyph *other = neighbour(trail, glyph);
    if (other && (!next || other->x < next->x - WIDEST_KERN * glyph->em))
        return (struct link){.glyph = other, .out_of_order = true};
    return (struct link){.glyph = next};
}

void trail_start_page(fz_context *context, struct trail *trail, struct glyphs *glyphs, const struct page *page)
{
    trail->glyphs = glyphs;
    trail->rule_count = 0;
    for (size_t i = 0; i < page->mark_count; i++) {
        const struct mark *mark = &page->marks[i];
        const bool thin = fmin(mark->box.x1 - mark->box.x0, mark->box.y1 - mark->box.y0) < thickest_rule;
        if (!mark->upright || !(mark->kind == MARK_STROKE || (mark->kind == MARK_FILL && thin)))
            continue;
        trail->rules =
            mupdf_reserve(context, trail->rules, &trail->rule_capacity, trail->rule_count + 1, sizeof mark->box);
        trail->rules[trail->rule_count++] = mark->box;
    }
}

static bool rule_between(const struct trail *trail, const struct page_glyph *before, const struct page_glyph *after)
{
    /* A space at the end of a line may hang over the cell's border. */
    const float from = glyph_is_space(trail->glyphs, before) ? 0 : before->width;
    const fz_point a = glyph_point(before, from, before->height / 3), b = glyph_point(after, 0, after->height / 3);
    const struct transform level = before->degrees % 180 == 0 ? transform_scale(1, 1) : transform_turn(TURN_90);
    const struct rect gap = transform_rect(level, (struct rect){a.x, a.y, b.x, b.y});
    for (size_t i = 0; i < trail->rule_count; i++) {
        const struct rect r = before->degrees % 180 == 0 ? trail->rules[i] : transform_rect(level, trail->rules[i]);
        if (r.y0 <= gap.y0 && r.y1 >= gap.y1 && r.y1 - r.y0 > before->height * 0.8 &&
            ((r.x0 >= gap.x0 && r.x0 <= gap.x1) || (r.x1 >= gap.x0 && r.x1 <= gap.x1)))
            return true;
    }
    return false;
}

/* Whether two glyphs that follow each other in the content are plainly on one line of one cell. */
static bool are_joined(const struct trail *trail, const struct page_glyph *before, const struct page_glyph *after)
{
    if (before->accent || after->accent)
        return true;
    if (!glyphs_share_baseline(before, after, RAISED) || after->x < before->x - before->em / 2)
        return false;
    const float gap = trail_gap(trail, before, after);
    if (gap <= WIDEST_KERN || (before->step == after->step &&
                               (glyph_is_space(trail->glyphs, before) || glyph_is_space(trail->glyphs, after))))
        return true;
    return gap <= widest_word_gap && !rule_between(trail, before, after);
}

/* The far end of the joined glyphs before (-1) or after (+1) `glyph`. */
static struct page_glyph *end_of_run(const struct trail *trail, struct page_glyph *glyph, int way)
{
    const struct page_glyph *limit = trail->glyphs->items + (way < 0 ? 0 : trail->glyphs->count - 1);
    for (int i = 0; i < GLYPHS_SEARCHED && glyph != limit; i++, glyph += way)
        if (way < 0 ? !are_joined(trail, glyph - 1, glyph) : !are_joined(trail, glyph, glyph + 1))
            break;
    return glyph;
}

/* Whether a line just above or below starts where `glyph` does, as the lines of a column do. */
static bool starts_column(const struct trail *trail, const struct page_glyph *glyph)
{
    const struct glyphs *glyphs = trail->glyphs;
    const float slack = SAME_LENGTH * glyph->em;
    for (size_t row = glyph->row > ROWS_SEARCHED ? glyph->row - ROWS_SEARCHED : 0;
         row < glyphs->row_count && row <= glyph->row + ROWS_SEARCHED; row++) {
        const size_t at = glyphs_seek(glyphs, row, glyph->x - slack);
        if (row == glyph->row || at == glyphs->rows[row + 1])
            continue;
        const struct page_glyph *other = glyphs->sorted[at];
        if (other->x <= glyph->x + slack && glyphs_share_baseline(glyph, other, widest_leading) &&
            (other == glyphs->items || !are_joined(trail, other - 1, other)))
            return true;
    }
    return false;
}

static void add_link(fz_context *context, struct trail *trail, struct link link)
{
    mupdf_poll(context);
    trail->links = mupdf_reserve(context, trail->links, &trail->capacity, trail->count + 1, sizeof link);
    trail->links[trail->count++] = link;
    glyph_claim(link.glyph, trail->claim);
}

/* How many of `c` the trail ends with, up to two. */
static size_t count_last(const struct trail *trail, uint32_t c)
{
    size_t found = 0;
    for (size_t i = trail->count; i-- > 0 && found < 2;) {
        const struct page_glyph *glyph = trail->links[i].glyph;
        for (size_t k = glyph->count; k-- > 0 && found < 2; found++)
            if (trail->glyphs->characters[glyph->first + k] != c)
                return found;
        if (i > 0 && !trail->links[i].starts_line && glyph->count > 0 &&
            trail_gap(trail, trail->links[i - 1].glyph, glyph) >= NARROWEST_SPACE)
            break;
    }
    return found;
}

static bool has_reached(const struct trail *trail, enum reach reach)
{
    if (reach == REACH_CLOSE)
        return trail->count > LIMIT_DIRECTIVE_BYTES;
    return trail->count >= LONGEST_HEADER || count_last(trail, ':') > 0 ||
           (trail->count > 2 && count_last(trail, '[') > 0);
}

/* Takes the glyphs to the end of the baseline, the closing brackets, or the next cell's opening ones. */
static void follow_line(fz_context *context, struct trail *trail, struct link link, enum reach reach)
{
    while (link.glyph) {
        struct page_glyph *glyph = link.glyph;
        add_link(context, trail, link);
        trail->closed = count_last(trail, ']') == 2;
        if (has_reached(trail, reach))
            return;
        link = next_on_line(trail, glyph);
        if (!link.glyph)
            return;
        const float gap = trail_gap(trail, glyph, link.glyph);
        if (trail->closed && link.glyph->count > 0 && (!is_bracket(trail, link.glyph, ']') || gap >= NARROWEST_SPACE))
            return;
        if ((gap > WIDEST_SPACE || link.out_of_order) && trail->count > 2 && is_bracket(trail, link.glyph, '[') &&
            is_bracket(trail, successor(trail, link.glyph), '['))
            return;
    }
}

/* Some producers write a table a line at a time, so what follows on the baseline may be the next cell's. */
static void cut_at_cell_border(fz_context *context, struct trail *trail, size_t first)
{
    for (size_t i = first + 1; i < trail->count; i++) {
        mupdf_poll(context);
        const struct page_glyph *before = trail->links[i - 1].glyph, *after = trail->links[i].glyph;
        const bool apart = trail->links[i].out_of_order || trail_gap(trail, before, after) > WIDEST_KERN;
        if (after->count == 0 || (!apart && before->step == after->step))
            continue;
        const bool odd = trail->links[i].out_of_order || (apart && !trail_gap_is_space(trail, i));
        if (rule_between(trail, before, after) || (odd && starts_column(trail, after))) {
            while (trail->count > i)
                glyph_claim(trail->links[--trail->count].glyph, 0);
            trail->closed = count_last(trail, ']') == 2;
        } else if (odd && (trail->links[i].out_of_order || !trail->closed)) {
            trail->doubt = text_beside;
        }
    }
}

/* A glyph that the content puts between two of the line's, and that we have passed by, was struck over one. */
static void check_overlaps(struct trail *trail, size_t first)
{
    const struct page_glyph *last = trail->links[trail->count - 1].glyph;
    const float end = trail->closed ? last->x : glyph_end(last) - WIDEST_KERN * last->em;
    for (size_t i = first; i + trail->closed < trail->count; i++) {
        const struct page_glyph *glyph = trail->links[i].glyph, *next = glyph + 1;
        if (next < trail->glyphs->items + trail->glyphs->count && is_free(trail, next) &&
            glyphs_share_baseline(glyph, next, RAISED) && next->x > glyph->x - glyph->em && next->x < end &&
            !glyph_is_space(trail->glyphs, glyph))
            trail->doubt = "some of its characters overlap, so their order is unknown; type it as plain text";
    }
}

/* The start of the first line below `last`, and no lower than `lowest`, that lies under the span from `left`. */
static struct page_glyph *line_below(const struct trail *trail, const struct page_glyph *last, float left,
                                     size_t lowest)
{
    const struct glyphs *glyphs = trail->glyphs;
    for (size_t row = last->row + 1; row < glyphs->row_count && row <= lowest; row++) {
        const size_t at = glyphs_seek(glyphs, row, left - WIDEST_KERN * last->em);
        if (at == glyphs->rows[row + 1] || !glyph_wraps_to(last, glyphs->sorted[at]))
            continue;
        struct page_glyph *start = end_of_run(trail, glyphs->sorted[at], -1);
        start += start->accent;
        return is_free(trail, start) && !is_in_other_cell(last, start) ? start : NULL;
    }
    return NULL;
}

/* The content's next line is ours if it lies under the last one; if not, it may be the next row's first cell. */
static struct page_glyph *next_line(const struct trail *trail, struct page_glyph *last, float left)
{
    struct page_glyph *next = successor(trail, last);
    if (!next || !glyph_wraps_to(last, next))
        return line_below(trail, last, left, last->row + ROWS_SEARCHED);
    if (glyph_end(end_of_run(trail, next, 1)) > left)
        return next;
    struct page_glyph *below = line_below(trail, last, left, next->row);
    return below ? below : next;
}

/* Whether something that could belong to the line stands before what we take for its start. */
static bool has_text_before(const struct trail *trail, const struct page_glyph *start)
{
    const size_t at = glyphs_seek(trail->glyphs, start->row, start->x - start->width / 2);
    const struct page_glyph *other = at > trail->glyphs->rows[start->row] ? trail->glyphs->sorted[at - 1] : NULL;
    if (!other || !is_free(trail, other) || glyph_is_space(trail->glyphs, other) || !glyphs_share_clip(other, start))
        return false;
    return other->x >= trail->left - WIDEST_KERN * start->em ||
           (trail_gap(trail, other, start) <= WIDEST_KERN && !rule_between(trail, other, start));
}

/* The gap between the opening brackets, if one of the next two is the same: kerning may upset the other. */
static float measure_tracking(struct trail *trail, struct page_glyph *glyph)
{
    float between_brackets = 0;
    for (int i = 0; i < 3; i++) {
        glyph_claim(glyph, trail->claim);
        struct page_glyph *next = successor(trail, glyph);
        if (!next || !glyphs_share_baseline(glyph, next, RAISED) || (i == 0 && !is_bracket(trail, next, '[')))
            break;
        const float gap = trail_gap(trail, glyph, next);
        if (i == 0)
            between_brackets = gap;
        else if (fabsf(gap - between_brackets) <= SAME_LENGTH && fabsf(between_brackets) > SAME_LENGTH)
            return fz_clamp(between_brackets, tightest_kern, widest_leading);
        glyph = next;
    }
    return 0;
}

void trail_follow(fz_context *context, struct trail *trail, struct page_glyph *start, enum reach reach)
{
    trail->claim++;
    trail->tracking = 0;
    trail->tracking = measure_tracking(trail, start);
    trail->claim++;
    trail->count = 0;
    trail->doubt = NULL;
    trail->left = INFINITY;
    while (start) {
        const size_t first = trail->count;
        follow_line(context, trail, (struct link){.glyph = start, .starts_line = first > 0}, reach);
        if (has_reached(trail, reach))
            return;
        if (first > 0 || !trail->closed)
            cut_at_cell_border(context, trail, first);
        check_overlaps(trail, first);
        struct page_glyph *last = trail->links[trail->count - 1].glyph, *next = successor(trail, last);
        /* The last of three closing brackets may have been wrapped alone. */
        if (trail->closed && !(is_bracket(trail, next, ']') && glyph_wraps_to(last, next)))
            return;
        trail->left = fz_min(trail->left, end_of_run(trail, start, -1)->x);
        start = trail->closed ? next : next_line(trail, last, trail->left);
        if (start && has_text_before(trail, start))
            trail->doubt = text_beside;
    }
}

struct data trail_data(const struct trail *trail)
{
    struct data data = {0, trail->count};
    while (data.first < data.end && character_of(trail, data.first++) != ':')
        continue;
    for (int brackets = 0; brackets < 2 && data.end > data.first && character_of(trail, data.end - 1) == ']';
         brackets++)
        data.end--;
    while (data.first < data.end && is_space(trail, data.first))
        data.first++;
    while (data.first < data.end && is_space(trail, data.end - 1))
        data.end--;
    return data;
}
