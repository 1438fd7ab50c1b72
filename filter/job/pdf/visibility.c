/*
 * If anything is painted over a directive or may clip it, that part of the page is painted twice: once with a black
 * rectangle (a probe) in place of each glyph, and once with a white one. Where the two renderings agree, the glyph's
 * place is covered, whatever the shape, kind or transparency of the cover.
 */
#include "job/pdf/visibility.h"

#include <stdlib.h>

enum {
    PIXELS_PER_EM = 24, /* A hyphen is then about two pixels thick. */
    MOST_PIXELS = 1000 * 1000,
    WHITE_GREY = 250,
    OTHER_GREY = 64 /* A cover this far from the text's own grey is no underline or strike-through. */
};

/* A glyph's cell runs along its advance, from the baseline up to this height of a capital letter, in ems. */
static const float capital_height = 0.7f;

/* A directive is hidden if this share of its cells is covered. The corners of a rounded patch leave the rest. */
static const double hidden_share = 0.9;

static fz_rect cell_of(const struct page_glyph *glyph)
{
    const fz_point a = glyph_point(glyph, 0, 0), b = glyph_point(glyph, glyph->width, capital_height * glyph->height);
    return (fz_rect){fz_min(a.x, b.x), fz_min(a.y, b.y), fz_max(a.x, b.x), fz_max(a.y, b.y)};
}

static bool has_ink(const struct glyph_run *run, size_t index)
{
    return glyph_is_shown(run->items[index].glyph) && !is_space(run, index);
}

static int compare_steps(const void *a, const void *b)
{
    const struct probe *first = a, *second = b;
    return (first->step > second->step) - (first->step < second->step);
}

/* Returns the box around all probes. */
static fz_rect place_probes(fz_context *context, struct visibility_test *test, const struct glyph_run *run)
{
    fz_rect all = fz_empty_rect;
    test->probe_count = 0;
    for (size_t i = 0; i < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph, *twin = glyph;
        if (!has_ink(run, i))
            continue;
        all = fz_union_rect(all, cell_of(glyph));
        do {
            test->probes = mupdf_reserve(context, test->probes, &test->probe_capacity, test->probe_count + 1,
                                         sizeof *test->probes);
            test->probes[test->probe_count++] = (struct probe){twin->step, cell_of(glyph)};
        } while ((twin = twin->twin) != glyph);
    }
    if (test->probe_count > 0)
        qsort(test->probes, test->probe_count, sizeof *test->probes, compare_steps);
    return all;
}

static bool is_probed(const struct visibility_test *test, const struct step *step)
{
    return bsearch(&(struct probe){.step = step}, test->probes, test->probe_count, sizeof *test->probes, compare_steps);
}

static bool may_be_covered(const struct visibility_test *test, const struct drawing *drawing, const struct page *page,
                           fz_rect area)
{
    for (size_t i = 0; i < test->probe_count; i++)
        if (!test->probes[i].step->scope.plain)
            return true;
    for (size_t i = page->mark_count; i-- > 0 && drawing->sources[i].step > test->probes[0].step;)
        if (!rect_is_empty(rect_intersect(page->marks[i].box, rect_from_fz(area))) &&
            !is_probed(test, drawing->sources[i].step))
            return true;
    return false;
}

static void paint_with_probes(fz_context *context, const struct visibility_test *test, struct drawing *drawing,
                              fz_rect area, fz_matrix to_pixels, struct canvas *canvas)
{
    const fz_rect size = fz_transform_rect(area, to_pixels);
    struct fault fault;
    if (!canvas_reset(canvas, dots_round(size.x1) + 1, dots_round(size.y1) + 1, 1, &fault))
        mupdf_refuse(context, "%s", fault.text);
    paint_steps(context, drawing,
                &(struct paint_request){.to_canvas = to_pixels,
                                        .canvas = canvas,
                                        .clip = canvas_box(canvas),
                                        .edges = EDGES_EXACT,
                                        .top = LAYER_TEXT,
                                        .probes = test->probes,
                                        .probe_count = test->probe_count,
                                        .probe_grey = canvas == &test->light});
}

/* The pixels of a box, and those that are covered by anything, or by paint of another grey than the text's. */
struct cover {
    size_t all, covered, recoloured;
};

static struct cover measure_cover(const struct visibility_test *test, fz_rect box, int text_grey)
{
    const struct box pixels = box_intersect(box_round(rect_from_fz(box)), canvas_box(&test->dark));
    struct cover cover = {0};
    for (int y = pixels.y0; y < pixels.y1; y++)
        for (int x = pixels.x0; x < pixels.x1; x++) {
            const int grey = canvas_grey(&test->dark, x, y);
            const bool covered = abs(canvas_grey(&test->light, x, y) - grey) < LEAST_CONTRAST;
            cover.all++;
            cover.covered += covered;
            cover.recoloured += covered && abs(grey - text_grey) >= OTHER_GREY;
        }
    return cover;
}

static enum visibility judge_cover(fz_context *context, const struct visibility_test *test, const struct glyph_run *run,
                                   struct drawing *drawing, fz_matrix to_pixels)
{
    size_t all = 0, covered = 0;
    bool any_lost = false, all_lost = true;
    for (size_t i = 0; i < run->count; i++) {
        const struct page_glyph *glyph = run->items[i].glyph;
        if (!has_ink(run, i))
            continue;
        const fz_rect cell = fz_intersect_rect(cell_of(glyph), glyph->step->scope.clip);
        const fz_rect ink =
            fz_intersect_rect(cell, drawing_glyph_ink(context, drawing, glyph->step, glyph->span, glyph->item));
        const int grey = step_grey(glyph->step);
        const struct cover of_cell = measure_cover(test, fz_transform_rect(cell, to_pixels), grey);
        const struct cover of_ink = measure_cover(test, fz_transform_rect(ink, to_pixels), grey);
        const bool lost = 2 * of_cell.covered > of_cell.all || 2 * of_ink.recoloured > of_ink.all;
        any_lost |= lost;
        all_lost &= lost || of_cell.all == 0;
        all += of_cell.all;
        covered += of_cell.covered;
    }
    if (!any_lost)
        return VISIBLE;
    return all_lost && (double)covered >= hidden_share * (double)all ? HIDDEN : PARTLY_COVERED;
}

static bool is_white(const struct page_glyph *glyph)
{
    const struct page_glyph *twin = glyph;
    do {
        if (step_grey(twin->step) < WHITE_GREY)
            return false;
    } while ((twin = twin->twin) != glyph);
    return true;
}

/* A directive may be white as a whole, to keep it off the screen. Single white characters have been blanked out. */
static bool is_partly_white(const struct glyph_run *run)
{
    bool seen[2] = {false, false};
    const struct data data = run->closed ? run_data(run) : (struct data){0, 0};
    for (size_t i = data.first; i < data.end; i++)
        if (has_ink(run, i))
            seen[is_white(run->items[i].glyph)] = true;
    return seen[0] && seen[1];
}

enum visibility visibility_judge(fz_context *context, struct visibility_test *test, const struct glyph_run *run,
                                 struct drawing *drawing, const struct page *page)
{
    const fz_rect area =
        fz_intersect_rect(place_probes(context, test, run), (fz_rect){0, 0, (float)page->width, (float)page->height});
    if (test->probe_count == 0)
        return HIDDEN;
    enum visibility visibility = VISIBLE;
    if (!fz_is_empty_rect(area) && may_be_covered(test, drawing, page, area)) {
        const float scale = fz_min(PIXELS_PER_EM / run->items[0].glyph->height,
                                   sqrtf(MOST_PIXELS / ((area.x1 - area.x0 + 1) * (area.y1 - area.y0 + 1))));
        const fz_matrix to_pixels = fz_concat(fz_translate(-area.x0, -area.y0), fz_scale(scale, scale));
        paint_with_probes(context, test, drawing, area, to_pixels, &test->dark);
        paint_with_probes(context, test, drawing, area, to_pixels, &test->light);
        visibility = judge_cover(context, test, run, drawing, to_pixels);
    }
    return visibility == VISIBLE && is_partly_white(run) ? PARTLY_COVERED : visibility;
}

void visibility_free(struct visibility_test *test)
{
    free(test->probes);
    canvas_free(&test->dark);
    canvas_free(&test->light);
}
