/*
 * A run is followed one line at a time. On a line, the next glyph is normally the next one in the page's content; if a
 * program wrote the line's pieces out of order, it is the nearest one to the right. At the end of a line the run is cut
 * back to any table rule or column that it crossed, and goes on at the start of the line below.
 */
#include "job/pdf/lines.h"

#include "base/job_limits.h"

/* In ems. A border between cells is at least as high as a line's letters; an underline's end is not. */
static const float shortest_rule = 0.8f;

enum {
    LONGEST_HEADER = 300, /* In glyphs. Every option at once takes fewer. */
    ROWS_SEARCHED = 16    /* Other columns may put this many baselines between two lines. */
};

/* In ems. Double spacing is 2.4, and word processors add some space between paragraphs. */
static const float widest_leading = 3.2f;

/* In ems. No font kerns a pair more tightly; glyphs that overlap further are struck over each other. */
static const float tightest_kern = -0.3f;

/* In ems. The space of a typewriter font is 0.6. */
static const float widest_word_gap = 0.65f;

/* In points. A thicker fill is the shading of a cell, not its border. */
static const float thickest_rule = 4;

static const char text_beside[] = "it runs over several lines, and text beside it may or may not belong to it; keep it "
                                  "on one line, or draw a rule between them";

void glyph_set_owner(struct page_glyph *glyph, size_t owner)
{
    struct page_glyph *twin = glyph;
    do
        twin->owner = owner;
    while ((twin = twin->twin) != glyph);
}

static bool is_free(const struct glyph_run *run, const struct page_glyph *glyph)
{
    return glyph->owner != run->number && glyph->owner != OWNER_DIRECTIVE;
}

static bool is_bracket(const struct glyph_run *run, const struct page_glyph *glyph, uint32_t bracket)
{
    return glyph && glyph_character(run->glyphs, glyph) == bracket;
}

/* The next glyph in the content that is no accent or copy, nor on the run. */
static struct page_glyph *successor(const struct glyph_run *run, struct page_glyph *glyph)
{
    const struct page_glyph *end = run->glyphs->items + run->glyphs->count;
    for (struct page_glyph *next = glyph + 1; next < end; next++)
        if (!next->accent && next->owner != run->number)
            return next->owner == OWNER_DIRECTIVE ? NULL : next;
    return NULL;
}

/* A spreadsheet clips each cell's text, which may run on unseen under the next cell's. */
static bool is_in_other_cell(const struct page_glyph *glyph, const struct page_glyph *next)
{
    return !glyphs_share_clip(glyph, next) && !fz_is_point_inside_rect(glyph_middle(next), glyph->step->scope.clip);
}

static bool comes_after(const struct glyph_run *run, const struct page_glyph *glyph, const struct page_glyph *next)
{
    if (!glyphs_share_baseline(glyph, next, RAISED) || is_in_other_cell(glyph, next))
        return false;
    /* The glyphs of a cluster have no order, and a space may be squeezed to less than nothing. */
    if (next->count == 0 || next->item->ucs == ' ' || glyph->item->ucs == ' ')
        return next->x >= glyph->x - (next->count == 0 ? glyph->em : glyph->em / 4);
    return next->x >= glyph->x + glyph->width / 4 && run_gap(run, glyph, next) + run->tracking > tightest_kern;
}

bool glyph_wraps_to(const struct page_glyph *last, const struct page_glyph *after)
{
    return !glyphs_share_baseline(last, after, RAISED) && glyphs_share_baseline(last, after, widest_leading) &&
           after->y > last->y && after->x < glyph_end(last);
}

/* A producer may write a line's pieces in any order: by font, or the form first and its entries later. */
static struct page_glyph *neighbour(const struct glyph_run *run, const struct page_glyph *glyph)
{
    const struct glyphs *glyphs = run->glyphs;
    const size_t first = glyphs_seek(glyphs, glyph->row, glyph_end(glyph) - WIDEST_KERN * glyph->em);
    for (size_t i = first; i < glyphs->rows[glyph->row + 1] && i < first + GLYPHS_SEARCHED; i++) {
        struct page_glyph *other = glyphs->sorted[i];
        if (run_gap(run, glyph, other) > WIDEST_SPACE)
            break;
        if (is_free(run, other) && glyphs_share_clip(glyph, other) && comes_after(run, glyph, other))
            return other;
    }
    return NULL;
}

static struct run_item next_on_line(const struct glyph_run *run, struct page_glyph *glyph)
{
    struct page_glyph *next = successor(run, glyph);
    if (next && !comes_after(run, glyph, next))
        next = NULL;
    if (next && (next->count == 0 || run_gap(run, glyph, next) <= WIDEST_KERN))
        return (struct run_item){.glyph = next};
    struct page_glyph *other = neighbour(run, glyph);
    if (other && (!next || other->x < next->x - WIDEST_KERN * glyph->em))
        return (struct run_item){.glyph = other, .out_of_order = true};
    return (struct run_item){.glyph = next};
}

void run_start_page(fz_context *context, struct glyph_run *run, struct glyphs *glyphs, const struct page *page)
{
    run->glyphs = glyphs;
    run->rule_count = 0;
    for (size_t i = 0; i < page->mark_count; i++) {
        const struct mark *mark = &page->marks[i];
        const bool thin = fmin(mark->box.x1 - mark->box.x0, mark->box.y1 - mark->box.y0) < thickest_rule;
        if (!mark->upright || !(mark->kind == MARK_STROKE || (mark->kind == MARK_FILL && thin)))
            continue;
        run->rules = mupdf_reserve(context, run->rules, &run->rule_capacity, run->rule_count + 1, sizeof mark->box);
        run->rules[run->rule_count++] = mark->box;
    }
}

static bool rule_between(const struct glyph_run *run, const struct page_glyph *before, const struct page_glyph *after)
{
    /* A space at the end of a line may hang over the cell's border. */
    const float from = glyph_is_space(run->glyphs, before) ? 0 : before->width;
    const fz_point a = glyph_point(before, from, before->height / 3), b = glyph_point(after, 0, after->height / 3);
    const struct transform level = before->degrees % 180 == 0 ? transform_scale(1, 1) : transform_turn(TURN_90);
    const struct rect gap = transform_rect(level, (struct rect){a.x, a.y, b.x, b.y});
    for (size_t i = 0; i < run->rule_count; i++) {
        const struct rect r = before->degrees % 180 == 0 ? run->rules[i] : transform_rect(level, run->rules[i]);
        if (r.y0 <= gap.y0 && r.y1 >= gap.y1 && r.y1 - r.y0 > before->height * shortest_rule &&
            ((r.x0 >= gap.x0 && r.x0 <= gap.x1) || (r.x1 >= gap.x0 && r.x1 <= gap.x1)))
            return true;
    }
    return false;
}

/* Whether two glyphs that follow each other in the content are plainly on one line of one cell. */
static bool are_joined(const struct glyph_run *run, const struct page_glyph *before, const struct page_glyph *after)
{
    if (before->accent || after->accent)
        return true;
    if (!glyphs_share_baseline(before, after, RAISED) || after->x < before->x - before->em / 2)
        return false;
    const float gap = run_gap(run, before, after);
    if (gap <= WIDEST_KERN ||
        (before->step == after->step && (glyph_is_space(run->glyphs, before) || glyph_is_space(run->glyphs, after))))
        return true;
    return gap <= widest_word_gap && !rule_between(run, before, after);
}

/* The far end of the joined glyphs before (-1) or after (+1) `glyph`. */
static struct page_glyph *end_of_joined(const struct glyph_run *run, struct page_glyph *glyph, int way)
{
    const struct page_glyph *limit = run->glyphs->items + (way < 0 ? 0 : run->glyphs->count - 1);
    for (int i = 0; i < GLYPHS_SEARCHED && glyph != limit; i++, glyph += way)
        if (way < 0 ? !are_joined(run, glyph - 1, glyph) : !are_joined(run, glyph, glyph + 1))
            break;
    return glyph;
}

/* Whether a line just above or below starts where `glyph` does, as the lines of a column do. */
static bool starts_column(const struct glyph_run *run, const struct page_glyph *glyph)
{
    const struct glyphs *glyphs = run->glyphs;
    const float slack = SAME_LENGTH * glyph->em;
    for (size_t row = glyph->row > ROWS_SEARCHED ? glyph->row - ROWS_SEARCHED : 0;
         row < glyphs->row_count && row <= glyph->row + ROWS_SEARCHED; row++) {
        const size_t at = glyphs_seek(glyphs, row, glyph->x - slack);
        if (row == glyph->row || at == glyphs->rows[row + 1])
            continue;
        const struct page_glyph *other = glyphs->sorted[at];
        if (other->x <= glyph->x + slack && glyphs_share_baseline(glyph, other, widest_leading) &&
            (other == glyphs->items || !are_joined(run, other - 1, other)))
            return true;
    }
    return false;
}

bool run_goes_on(const struct glyph_run *run, const struct page_glyph *before, const struct page_glyph *after)
{
    /* Some programs write a whole row of a table at once, with a space at the end of each cell. */
    const float gap = run_gap(run, before, after);
    return are_joined(run, before, after) && !is_in_other_cell(before, after) && gap <= 2 * widest_word_gap &&
           (gap <= WIDEST_KERN || !rule_between(run, before, after));
}

void run_remove(const struct glyph_run *run, struct drawing *drawing)
{
    for (size_t i = 0; i < run->count; i++) {
        struct page_glyph *glyph = run->items[i].glyph, *twin = glyph;
        glyph_set_owner(glyph, OWNER_DIRECTIVE);
        do {
            twin->item->gid = -1;
            if (twin->step->kind == STEP_TRACED_GLYPH)
                for (struct step *step = drawing->steps + twin->step->first_traced; step < twin->step; step++)
                    step->removed = true;
        } while ((twin = twin->twin) != glyph);
    }
}

void run_add_item(fz_context *context, struct glyph_run *run, struct run_item item)
{
    mupdf_poll(context);
    run->items = mupdf_reserve(context, run->items, &run->capacity, run->count + 1, sizeof item);
    run->items[run->count++] = item;
    glyph_set_owner(item.glyph, run->number);
}

/* How many of `c` the run ends with, up to two. */
static size_t count_last(const struct glyph_run *run, uint32_t c)
{
    size_t found = 0;
    for (size_t i = run->count; i-- > 0 && found < 2;) {
        const struct page_glyph *glyph = run->items[i].glyph;
        for (size_t k = glyph->count; k-- > 0 && found < 2; found++)
            if (run->glyphs->characters[glyph->first + k] != c)
                return found;
        if (i > 0 && !run->items[i].starts_line && glyph->count > 0 &&
            run_gap(run, run->items[i - 1].glyph, glyph) >= NARROWEST_SPACE)
            break;
    }
    return found;
}

static bool has_reached(const struct glyph_run *run, enum reach reach)
{
    if (reach == REACH_CLOSE)
        return run->count > LIMIT_DIRECTIVE_BYTES;
    return run->count >= LONGEST_HEADER || count_last(run, ':') > 0 || (run->count > 2 && count_last(run, '[') > 0);
}

/* Takes the glyphs to the end of the baseline, the closing brackets, or the next cell's opening ones. */
static void follow_line(fz_context *context, struct glyph_run *run, struct run_item item, enum reach reach)
{
    while (item.glyph) {
        struct page_glyph *glyph = item.glyph;
        run_add_item(context, run, item);
        run->closed = count_last(run, ']') == 2;
        if (has_reached(run, reach))
            return;
        item = next_on_line(run, glyph);
        if (!item.glyph)
            return;
        const float gap = run_gap(run, glyph, item.glyph);
        if (run->closed && item.glyph->count > 0 && (!is_bracket(run, item.glyph, ']') || gap >= NARROWEST_SPACE))
            return;
        if ((gap > WIDEST_SPACE || item.out_of_order) && run->count > 2 && is_bracket(run, item.glyph, '[') &&
            is_bracket(run, successor(run, item.glyph), '['))
            return;
    }
}

/* Some producers write a table a line at a time, so what follows on the baseline may be the next cell's. */
static void cut_at_cell_border(fz_context *context, struct glyph_run *run, size_t first)
{
    for (size_t i = first + 1; i < run->count; i++) {
        mupdf_poll(context);
        const struct page_glyph *before = run->items[i - 1].glyph, *after = run->items[i].glyph;
        const bool apart = run->items[i].out_of_order || run_gap(run, before, after) > WIDEST_KERN;
        if (after->count == 0 || (!apart && before->step == after->step))
            continue;
        const bool odd = run->items[i].out_of_order || (apart && !run_gap_is_space(run, i));
        if (rule_between(run, before, after) || (odd && starts_column(run, after))) {
            while (run->count > i)
                glyph_set_owner(run->items[--run->count].glyph, 0);
            run->closed = count_last(run, ']') == 2;
        } else if (odd && (run->items[i].out_of_order || !run->closed)) {
            run->doubt = text_beside;
        }
    }
}

/* A glyph that the content puts between two of the line's, and that we have passed by, was struck over one. */
static void check_overlaps(struct glyph_run *run, size_t first)
{
    const struct page_glyph *last = run->items[run->count - 1].glyph;
    const float end = run->closed ? last->x : glyph_end(last) - WIDEST_KERN * last->em;
    for (size_t i = first; i + run->closed < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph, *next = glyph + 1;
        if (next < run->glyphs->items + run->glyphs->count && is_free(run, next) &&
            glyphs_share_baseline(glyph, next, RAISED) && next->x > glyph->x - glyph->em && next->x < end &&
            !glyph_is_space(run->glyphs, glyph))
            run->doubt = "some of its characters overlap, so their order is unknown; type it as plain text";
    }
}

/* The start of the first line below `last`, and no lower than `lowest`, that lies under the span from `left`. */
static struct page_glyph *line_below(const struct glyph_run *run, const struct page_glyph *last, float left,
                                     size_t lowest)
{
    const struct glyphs *glyphs = run->glyphs;
    for (size_t row = last->row + 1; row < glyphs->row_count && row <= lowest; row++) {
        const size_t at = glyphs_seek(glyphs, row, left - WIDEST_KERN * last->em);
        if (at == glyphs->rows[row + 1] || !glyph_wraps_to(last, glyphs->sorted[at]))
            continue;
        struct page_glyph *start = end_of_joined(run, glyphs->sorted[at], -1);
        start += start->accent;
        return is_free(run, start) && !is_in_other_cell(last, start) ? start : NULL;
    }
    return NULL;
}

/* The content's next line is ours if it lies under the last one; if not, it may be the next row's first cell. */
static struct page_glyph *next_line(const struct glyph_run *run, struct page_glyph *last, float left)
{
    struct page_glyph *next = successor(run, last);
    if (!next || !glyph_wraps_to(last, next))
        return line_below(run, last, left, last->row + ROWS_SEARCHED);
    if (glyph_end(end_of_joined(run, next, 1)) > left)
        return next;
    struct page_glyph *below = line_below(run, last, left, next->row);
    return below ? below : next;
}

/* Whether something that could belong to the line stands before what we take for its start. */
static bool has_text_before(const struct glyph_run *run, const struct page_glyph *start)
{
    const size_t at = glyphs_seek(run->glyphs, start->row, start->x - start->width / 2);
    const struct page_glyph *other = at > run->glyphs->rows[start->row] ? run->glyphs->sorted[at - 1] : NULL;
    if (!other || !is_free(run, other) || glyph_is_space(run->glyphs, other) || !glyphs_share_clip(other, start))
        return false;
    return other->x >= run->left - WIDEST_KERN * start->em ||
           (run_gap(run, other, start) <= WIDEST_KERN && !rule_between(run, other, start));
}

/* The gap between the opening brackets, if one of the next two is the same: kerning may upset the other. */
static float measure_tracking(struct glyph_run *run, struct page_glyph *glyph)
{
    float between_brackets = 0;
    for (int i = 0; i < 3; i++) {
        glyph_set_owner(glyph, run->number);
        struct page_glyph *next = successor(run, glyph);
        if (!next || !glyphs_share_baseline(glyph, next, RAISED) || (i == 0 && !is_bracket(run, next, '[')))
            break;
        const float gap = run_gap(run, glyph, next);
        if (i == 0)
            between_brackets = gap;
        else if (fabsf(gap - between_brackets) <= SAME_LENGTH && fabsf(between_brackets) > SAME_LENGTH)
            return fz_clamp(between_brackets, tightest_kern, widest_leading);
        glyph = next;
    }
    return 0;
}

void run_follow(fz_context *context, struct glyph_run *run, struct page_glyph *start, enum reach reach)
{
    run->number++;
    run->tracking = 0;
    run->tracking = measure_tracking(run, start);
    run->number++;
    run->count = 0;
    run->doubt = NULL;
    run->left = INFINITY;
    while (start) {
        const size_t first = run->count;
        follow_line(context, run, (struct run_item){.glyph = start, .starts_line = first > 0}, reach);
        if (has_reached(run, reach))
            return;
        if (first > 0 || !run->closed)
            cut_at_cell_border(context, run, first);
        check_overlaps(run, first);
        struct page_glyph *last = run->items[run->count - 1].glyph, *next = successor(run, last);
        /* The last of three closing brackets may have been wrapped alone. */
        if (run->closed && !(is_bracket(run, next, ']') && glyph_wraps_to(last, next)))
            return;
        run->left = fz_min(run->left, end_of_joined(run, start, -1)->x);
        start = run->closed ? next : next_line(run, last, run->left);
        if (start && has_text_before(run, start))
            run->doubt = text_beside;
    }
}

struct data run_data(const struct glyph_run *run)
{
    struct data data = {0, run->count};
    while (data.first < data.end && character_of(run, data.first++) != ':')
        continue;
    for (int brackets = 0; brackets < 2 && data.end > data.first && character_of(run, data.end - 1) == ']'; brackets++)
        data.end--;
    while (data.first < data.end && is_space(run, data.first))
        data.first++;
    while (data.first < data.end && is_space(run, data.end - 1))
        data.end--;
    return data;
}
