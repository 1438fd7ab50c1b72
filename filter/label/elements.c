#include "label/elements.h"

#include "label/placer.h"

/* In millimetres. A box may bleed into the label's unprintable edge, and other elements are moved out of it. */
static const double widest_edge_mm = 5, text_margin_mm = 1, gap_mm = 0.5;

struct element_placer {
    struct placer placer;
    struct elements *elements;
    const struct page *page;
};

/* Where an element goes. */
struct spot {
    struct element_shape shape;
    struct box box;
};

static int dots_across(const struct placer *placer, const struct anchor *anchor, double mm)
{
    return dots_round(mm * pitch_across(placer, anchor->turn) / MM_PER_INCH);
}

static struct box ink_of(const struct spot *spot)
{
    return box_shift(spot->shape.ink, spot->box.x0, spot->box.y0);
}

static bool fit_at(const struct element_placer *own, const struct directive *directive, const struct anchor *anchor,
                   int across, int down, struct spot *spot, struct fault *fault)
{
    const bool sideways = turn_is_sideways(anchor->turn);
    const bool fits = element_fit(own->elements, directive, anchor->turn, sideways ? down : across,
                                  sideways ? across : down, &spot->shape, fault);
    spot->box = anchor_hang(anchor, spot->shape.width, spot->shape.height);
    return fits;
}

/* The part of the label that an element may take from its anchor, as a local box. */
static struct box room_at(const struct placer *placer, const struct anchor *anchor,
                          const struct placeholder *placeholder)
{
    if (!rect_is_empty(placeholder->reserved))
        return anchor_to_local(anchor, box_round(transform_rect(placer->fit->transform, placeholder->reserved)));
    const struct box bounds = anchor_to_local(anchor, placer->bounds);
    const int margin = placeholder->barcode.directive.w.unit ? 0 : dots_across(placer, anchor, text_margin_mm);
    const int width = anchor_width_between(anchor, int_max(-bounds.x0 - margin, int_min(-bounds.x0, 0)),
                                           int_max(bounds.x1 - margin, int_min(bounds.x1, 0)));
    const int height = bounds.y0 > 0 ? 0 : int_max(bounds.y1, 0);
    const bool sideways = turn_is_sideways(anchor->turn);
    return anchor_to_local(anchor, anchor_hang(anchor, sideways ? height : width, sideways ? width : height));
}

static struct anchor moved_inside(const struct placer *placer, struct anchor anchor)
{
    const struct box bounds = anchor_to_local(&anchor, placer->bounds);
    const int across = int_max(bounds.x0, 0) + int_min(bounds.x1, 0), down = int_max(bounds.y0, 0);
    const int most = dots_across(placer, &anchor, widest_edge_mm);
    return across <= most && -across <= most && down <= most ? anchor_moved(anchor, across, down) : anchor;
}

/* A barcode keeps the size that it would like, unless the element starts inside that. */
static void gather_obstacles(struct element_placer *own, size_t index, const struct anchor *anchor, struct box room)
{
    struct placer *placer = &own->placer;
    const int side = dots_across(placer, anchor, 2 * text_margin_mm);
    const struct box start = anchor_hang(anchor, side, side);
    for (size_t i = 0; i < own->page->placeholder_count; i++) {
        const struct placeholder *other = &own->page->placeholders[i];
        if (other->failed || other->barcode.directive.kind != DIRECTIVE_BARCODE)
            continue;
        struct barcode_shape shape = {0};
        struct fault unread;
        struct box *box = &placer->obstacles[i].box;
        if (!rect_is_empty(other->reserved)) {
            *box = box_round(transform_rect(placer->fit->transform, other->reserved));
            continue;
        }
        (void)placer_fit_label(placer, &other->barcode, &placer->anchors[i], &shape, &unread);
        *box = anchor_hang(&placer->anchors[i], shape.width, shape.height);
        if (box_overlaps(*box, start))
            *box = placer_smallest_box(placer, &other->barcode, &placer->anchors[i], &shape);
    }
    placer_gather_near(placer, index, anchor_to_canvas(anchor, room));
}

/* Takes the step of the free space that allows the largest type or picture. */
static bool fit_free_space(const struct element_placer *own, const struct directive *directive,
                           const struct anchor *anchor, struct box room, bool mind_ink, struct spot *best)
{
    const struct placer *placer = &own->placer;
    const int gap = dots_across(placer, anchor, gap_mm) * (anchor->align == ALIGN_CENTER ? 2 : 1);
    struct fault unread;
    best->shape.size = 0;
    room = box_intersect(room, anchor_to_local(anchor, placer->bounds));
    placer_measure_staircase(placer, anchor, room, mind_ink);
    for (int down = 0; down < room.y1 && placer->widths[down] > 0; down++) {
        const int width = placer->widths[down] - (placer->widths[down] < box_width(room) ? gap : 0);
        struct spot spot;
        if ((down + 1 == room.y1 || placer->widths[down + 1] < placer->widths[down]) &&
            fit_at(own, directive, anchor, width, down + 1, &spot, &unread) && spot.shape.size > best->shape.size)
            *best = spot;
    }
    return best->shape.size > 0;
}

static bool is_dark(const struct canvas *canvas, struct box box)
{
    return !box_is_empty(box) && count_ink(canvas, box) == (size_t)box_width(box) * (size_t)box_height(box);
}

/* Text never covers other text or a barcode. Without a stated box, text and pictures stay on their own ground too. */
static bool place_content(struct element_placer *own, size_t index, struct spot *spot, struct fault *fault)
{
    struct placer *placer = &own->placer;
    const struct placeholder *placeholder = &own->page->placeholders[index];
    const struct directive *directive = &placeholder->barcode.directive;
    const struct anchor anchor = moved_inside(placer, placer->anchors[index]);
    const struct box room = room_at(placer, &anchor, placeholder);
    const bool is_text = directive->kind == DIRECTIVE_TEXT;
    if (!fit_at(own, directive, &anchor, box_width(room), box_height(room), spot, fault))
        return false;
    const bool has_box = !rect_is_empty(placeholder->reserved) ||
                         (is_text ? directive->w.unit && directive->h.unit : directive->w.unit || directive->h.unit);
    if (has_box && !is_text)
        return true;
    gather_obstacles(own, index, &anchor, room);
    const struct obstacle *covered = placer_first_covered(placer, ink_of(spot));
    const int side = dots_across(placer, &anchor, text_margin_mm);
    placer->on_dark = is_dark(placer->canvas, anchor_hang(&anchor, side, side));
    if (!covered && (has_box || (placer->on_dark ? is_dark(placer->canvas, ink_of(spot))
                                                 : !count_ink(placer->canvas, ink_of(spot)))))
        return true;

    /* The line above may reach a little into the place of the first. */
    const int nudge = anchor.exact ? 0 : placer_nudge_dots(placer);
    const struct anchor anchors[] = {anchor, anchor_moved(anchor, 0, nudge)};
    struct spot free;
    for (int mind_ink = !has_box; mind_ink >= 0; mind_ink--)
        for (size_t i = 0; i < (nudge ? COUNT(anchors) : 1); i++)
            if (fit_free_space(own, directive, &anchors[i], room, mind_ink, &free)) {
                *spot = free;
                return true;
            }
    return !is_text || !covered ||
           FAIL(fault,
                "the text does not fit: even at its least size it would cover %s; shorten it, give it more room, "
                "or lower least=",
                covered->symbol ? "a barcode" : "other text");
}

static bool hides_text(const struct element_placer *own, const struct directive *directive, struct box box)
{
    const struct box inside = element_box_inside(own->elements, directive, box);
    for (size_t i = own->page->placeholder_count; i < own->placer.obstacle_count; i++) {
        const struct box glyph = own->placer.obstacles[i].box;
        const struct box middle = box_grown(glyph, -box_width(glyph) / 4, -box_height(glyph) / 4);
        if (box_height(glyph) > 2 && box_contains(box, middle) && !box_overlaps(inside, middle) &&
            int_min(box_width(box), box_height(box)) > box_height(glyph) / 2)
            return true;
    }
    return false;
}

static bool place_box(struct element_placer *own, size_t index, struct spot *spot, struct fault *fault)
{
    const struct placer *placer = &own->placer;
    const struct placeholder *placeholder = &own->page->placeholders[index];
    const struct directive *directive = &placeholder->barcode.directive;
    const struct anchor *anchor = &placer->anchors[index];
    struct placer bleeding = *placer;
    if (directive->w.unit || directive->h.unit)
        bleeding.bounds = box_grow(placer->bounds, dots_across(placer, anchor, widest_edge_mm));
    const struct anchor start = moved_inside(&bleeding, *anchor);
    const struct box room = room_at(&bleeding, &start, placeholder);
    if (!fit_at(own, directive, &start, box_width(room), box_height(room), spot, fault))
        return false;
    spot->box = box_intersect(spot->box, placer->bounds);
    if (box_is_empty(spot->box))
        return FAIL(fault, "the box does not fit: it lies off the printable part of the label; move it with at=");
    spot->shape.width = box_width(spot->box);
    spot->shape.height = box_height(spot->box);
    return !hides_text(own, directive, spot->box) ||
           FAIL(fault, "the box would cover text; for white text on black, use [[text invert: ...]]");
}

static void draw_one(struct element_placer *own, size_t index, struct canvas *canvas, struct placement *placement)
{
    const struct placeholder *placeholder = &own->page->placeholders[index];
    const struct directive *directive = &placeholder->barcode.directive;
    struct spot spot;
    *placement = (struct placement){.fault = placeholder->fault};
    placement->failed =
        placeholder->failed ||
        !(directive->kind == DIRECTIVE_BOX ? place_box : place_content)(own, index, &spot, &placement->fault) ||
        !element_draw(own->elements, directive, &spot.shape, canvas, spot.box.x0, spot.box.y0, &placement->fault);
    if (placement->failed)
        return;
    placement->box = directive->kind == DIRECTIVE_BOX ? spot.box : ink_of(&spot);
    placement->type_size = directive->kind == DIRECTIVE_TEXT ? spot.shape.size : 0;
    if (directive->kind == DIRECTIVE_TEXT)
        own->placer.obstacles[index] = (struct obstacle){placement->box, false};
}

/* Text comes last, so that nothing can hide it. */
bool draw_elements(const struct page *page, const struct fit *fit, struct elements *elements, struct canvas *canvas,
                   struct placement *placements, struct fault *fault)
{
    static const enum directive_kind order[] = {DIRECTIVE_BOX, DIRECTIVE_IMAGE, DIRECTIVE_TEXT};
    bool has_element = false;
    for (size_t i = 0; i < page->placeholder_count; i++)
        has_element |= page->placeholders[i].barcode.directive.kind != DIRECTIVE_BARCODE;
    if (!has_element)
        return true;
    struct element_placer own = {.elements = elements, .page = page};
    const bool ready = placer_open(&own.placer, page, fit, elements->settings, canvas);
    for (size_t k = 0; ready && k < COUNT(order); k++)
        for (size_t i = 0; i < page->placeholder_count; i++)
            if (page->placeholders[i].barcode.directive.kind == order[k])
                draw_one(&own, i, canvas, &placements[i]);
    placer_close(&own.placer);
    return ready || FAIL_MEMORY(fault);
}
