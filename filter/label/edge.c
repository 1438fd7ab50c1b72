#include "label/edge.h"

#include "base/buffer.h"
#include "base/job_limits.h"
#include "label/halftone.h"

#include <math.h>

/* A 4 inch page is 812.8 dots wide and its raster 812, so a mark may stand over by this many dots. */
static const double rounding = 1;

/* In points. A mark this near to the page's edge is meant to run off it. */
static const double bleed = 0.5 * POINTS_PER_MM;

/* The shortest barcodes have 13 bars. So many long shapes at the edge may be bars as high as the page, not a border. */
enum { MOST_BORDERS = 12 };

static bool is_border(const struct mark *mark, struct rect page)
{
    const struct rect box = mark->box;
    const bool at_edge =
        box.x0 < page.x0 + bleed || box.y0 < page.y0 + bleed || box.x1 > page.x1 - bleed || box.y1 > page.y1 - bleed;
    return (mark->kind == MARK_FILL || mark->kind == MARK_STROKE) && at_edge &&
           (2 * (box.x1 - box.x0) >= page.x1 - page.x0 || 2 * (box.y1 - box.y0) >= page.y1 - page.y0);
}

bool edge_cuts(const struct fit *fit, struct rect area, struct box visible)
{
    return !rect_is_empty(area) &&
           !rect_holds(rect_grown(box_rect(visible), rounding, rounding), transform_rect(fit->transform, area));
}

static bool trim_picture(struct edge_tools *tools, const struct page *page, size_t index, struct rect *box,
                         struct fault *fault)
{
    struct canvas *pixels = &tools->scratch;
    struct transform placement;
    if (!page->picture(page, index, pixels, &placement, fault))
        return false;
    const struct box ink = canvas_darker(pixels, canvas_box(pixels), NEAR_WHITE);
    *box = rect_intersect(*box, transform_rect(placement, box_rect(ink)));
    /* Shrinking would spoil a picture that was made dot for dot, so its frame may lose its outermost dots. */
    if (page->columns)
        *box = rect_intersect(*box, (struct rect){bleed, bleed, page->width - bleed, page->height - bleed});
    return true;
}

bool edge_measure_print(struct edge_tools *tools, const struct page *page, const struct fit *fit, struct box visible,
                        struct print *print, struct fault *fault)
{
    *print = (struct print){0};
    struct rect borders = {0};
    size_t border_count = 0;
    for (size_t i = 0; i < page->mark_count; i++) {
        const struct mark *mark = &page->marks[i];
        struct rect box = rect_intersect(mark->box, fit->area);
        /* White paint shows only on something darker, which is then measured itself unless it is a background. */
        if (mark->grey >= NEAR_WHITE && rect_is_empty(rect_intersect(box, borders)))
            continue;
        if (mark->kind == MARK_PICTURE && edge_cuts(fit, box, visible) && !trim_picture(tools, page, i, &box, fault))
            return false;
        if (mark->kind == MARK_GLYPH) {
            print->text = rect_union(print->text, box);
        } else if (is_border(mark, fit->area)) {
            borders = rect_union(borders, box);
            border_count += fmin(box.x1 - box.x0, box.y1 - box.y0) < 10 * bleed;
        } else {
            print->other = rect_union(print->other, box);
        }
    }
    if (border_count > MOST_BORDERS)
        print->other = rect_union(print->other, borders);
    print->all = rect_union(print->text, print->other);
    for (const struct placeholder *placeholder = page->placeholders;
         placeholder < END_OF(page->placeholders, page->placeholder_count); placeholder++) {
        const struct rect place = {placeholder->origin.x - 0.5, placeholder->origin.y - 0.5,
                                   placeholder->origin.x + 0.5, placeholder->origin.y + 0.5};
        if (!placeholder->barcode.directive.at_x.unit)
            print->all = rect_union(print->all, rect_intersect(place, fit->area));
    }
    return true;
}

const struct found_symbols *edge_find_all(struct edge_tools *tools, const struct page *page, const struct fit *fit,
                                          struct box *corner, struct fault *fault)
{
    static const struct found_symbols none = {0};
    *corner = box_round(transform_rect(fit->transform, fit->area));
    if (box_is_empty(*corner) || (int64_t)box_width(*corner) * box_height(*corner) > LIMIT_LABEL_DOTS)
        return &none;
    struct canvas *canvas = &tools->scratch;
    if (!canvas_reset(canvas, box_width(*corner), box_height(*corner), 1, fault))
        return NULL;
    const struct find_request request = {page,
                                         transform_then(fit->transform, transform_shift(-corner->x0, -corner->y0)),
                                         canvas_box(canvas), fit->shown, tools->pitch};
    return page->draw(page, request.transform, PAINT_LABEL, canvas,
                      box_round(transform_rect(request.transform, fit->shown)), fault)
               ? find_symbols(tools->finder, &request, canvas, fault)
               : NULL;
}

/* The least move along one axis that brings `from`..`to` inside `low`..`high`, or that centres it if it is longer. */
static double least_move(double from, double to, double low, double high)
{
    return to - from > high - low ? (low + high - from - to) / 2 : fmax(low - from, fmin(0, high - to));
}

/* The print must come inside. The quiet zones come too as far as they can; the unprintable edge is white as well. */
static double choose_move(double print_from, double print_to, double from, double to, double low, double high)
{
    const double wish = least_move(from, to, low, high);
    return round(wish + least_move(print_from + wish, print_to + wish, low, high));
}

bool edge_move_inside(struct edge_tools *tools, const struct page *page, const struct print *print, struct fit *fit,
                      struct fault *fault)
{
    struct box whole;
    const struct found_symbols *found = edge_find_all(tools, page, fit, &whole, fault);
    if (!found)
        return false;
    struct rect ink = transform_rect(fit->transform, print->all), wanted = ink;
    for (const struct found_symbol *symbol = found->items; symbol < END_OF(found->items, found->count); symbol++)
        wanted = rect_union(wanted,
                            box_rect(box_intersect(box_shift(found_symbol_zone(symbol), whole.x0, whole.y0), whole)));

    const struct rect room = box_rect(fit->cell);
    struct transform change = transform_scale(1, 1);
    if (ink.x1 - ink.x0 > room.x1 - room.x0 + rounding || ink.y1 - ink.y0 > room.y1 - room.y0 + rounding) {
        const double scale =
            fmin((room.x1 - room.x0) / (wanted.x1 - wanted.x0), (room.y1 - room.y0) / (wanted.y1 - wanted.y0));
        change = transform_scale(scale, scale);
        ink = transform_rect(change, ink);
        wanted = transform_rect(change, wanted);
    }
    change.e = choose_move(ink.x0, ink.x1, wanted.x0, wanted.x1, room.x0, room.x1);
    change.f = choose_move(ink.y0, ink.y1, wanted.y0, wanted.y1, room.y0, room.y1);
    fit_change(fit, change);
    return true;
}

bool edge_find_cut_symbols(struct edge_tools *tools, const struct page *page, const struct fit *fit, struct box visible,
                           struct cut_symbols *cut, struct fault *fault)
{
    struct box whole;
    const struct found_symbols *found = edge_find_all(tools, page, fit, &whole, fault);
    cut->count = 0;
    for (size_t i = 0; found && i < found->count && cut->count < MOST_CUT_SYMBOLS; i++) {
        const struct found_symbol *symbol = &found->items[i];
        const struct rect body = symbol->sideways ? rect_transposed(symbol->rect) : symbol->rect;
        const struct box box = box_shift(box_round(body), whole.x0, whole.y0);
        if (!box_contains(box_grow(visible, (int)rounding), box))
            cut->boxes[cut->count++] = box;
    }
    return found;
}
