/*
 * A symbol hangs from an anchor, in the direction of its directive's text: "across" runs along the line and "down"
 * to the next line, whatever the turn on the canvas. The free space below an anchor is a staircase, since every row
 * can only narrow it. The symbol takes the step that allows the largest module.
 */
#include "label/place.h"

#include <math.h>
#include <stdlib.h>

/* Shading lighter than this is no obstacle: the quiet zone simply covers it. */
enum { INK_GREY = 160 };

/* How far a symbol may give way to a descender of the line above, or to a rule that its first character touches. */
static const double nudge_mm = 0.75;

struct anchor {
    int x, y;
    enum turn turn;
    enum align align; /* which point of the symbol's top edge it is */
    bool exact;       /* the user chose it, so it is never nudged */
};

struct obstacle {
    struct box box;
    bool symbol; /* or else a glyph */
};

struct placer {
    const struct barcode_settings *settings;
    const struct fit *fit;
    const struct canvas *canvas;
    struct box bounds;
    /* A box for each placeholder (its final one, or until then its smallest), then one for each glyph. */
    struct obstacle *obstacles;
    size_t obstacle_count;
    struct anchor *anchors;
    /* Those within reach of the symbol in hand. */
    const struct obstacle **near;
    size_t near_count;
    int *widths; /* the staircase: for each row down from the anchor, the widest box that is free in it */
};

static struct box turn_box(struct box b, enum turn turn)
{
    const struct box turns[] = {
        b, {-b.y1, b.x0, -b.y0, b.x1}, {-b.x1, -b.y1, -b.x0, -b.y0}, {b.y0, -b.x1, b.y1, -b.x0}};
    return turns[turn];
}

static struct box to_canvas(const struct anchor *anchor, struct box local)
{
    return box_shift(turn_box(local, anchor->turn), anchor->x, anchor->y);
}

static struct box to_local(const struct anchor *anchor, struct box box)
{
    return turn_box(box_shift(box, -anchor->x, -anchor->y), (enum turn)((4 - anchor->turn) % 4));
}

static struct anchor moved(struct anchor anchor, int across, int down)
{
    const struct box point = to_canvas(&anchor, (struct box){across, down, across, down});
    anchor.x = point.x0;
    anchor.y = point.y0;
    return anchor;
}

/* The box of this size on the canvas that hangs from the anchor. */
static struct box hang(const struct anchor *anchor, int width, int height)
{
    const bool sideways = turn_is_sideways(anchor->turn);
    const int across = sideways ? height : width, down = sideways ? width : height;
    const int left = anchor->align == ALIGN_RIGHT ? -across : anchor->align == ALIGN_CENTER ? -across / 2 : 0;
    return to_canvas(anchor, (struct box){left, 0, left + across, down});
}

/* The widest box that the anchor allows with this much room on either side of it. */
static int width_between(const struct anchor *anchor, int left, int right)
{
    if (anchor->align == ALIGN_CENTER)
        return int_max(2 * int_min(left, right), 0);
    const bool leftwards = anchor->align == ALIGN_RIGHT;
    return (leftwards ? right : left) < 0 ? 0 : int_max(leftwards ? left : right, 0);
}

static double pitch_across(const struct placer *placer, enum turn turn)
{
    return turn_is_sideways(turn) ? placer->settings->pitch.y : placer->settings->pitch.x;
}

static double pitch_down(const struct placer *placer, enum turn turn)
{
    return pitch_across(placer, turn_add(turn, TURN_90));
}

/* The dots without ink in row `down`, going from the anchor in `direction` (1 or -1), up to `limit`. */
static int clear_run(const struct placer *placer, const struct anchor *anchor, int down, int direction, int limit)
{
    static const int steps[][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const int first = direction > 0 ? 0 : -1;
    const struct box dot = to_canvas(anchor, (struct box){first, down, first + 1, down + 1});
    const int dx = steps[anchor->turn][0] * direction, dy = steps[anchor->turn][1] * direction;
    int run = 0;
    while (run < limit && canvas_grey(placer->canvas, dot.x0 + run * dx, dot.y0 + run * dy) >= INK_GREY)
        run++;
    return run;
}

static size_t count_ink(const struct canvas *canvas, struct box box)
{
    size_t count = 0;
    box = box_intersect(box, canvas_box(canvas));
    for (int y = box.y0; y < box.y1; y++)
        if (!canvas_run_is_white(canvas, box.x0, y, box_width(box)))
            for (int x = box.x0; x < box.x1; x++)
                count += canvas_grey(canvas, x, y) < INK_GREY;
    return count;
}

/* With align= and no w=: the middle or the end of the free stretch of the directive's line, such as its table cell. */
static int aligned_in_line(const struct placer *placer, const struct anchor *anchor)
{
    const struct box bounds = to_local(anchor, placer->bounds);
    const int line = dots_round(pitch_down(placer, anchor->turn) / MM_PER_INCH);
    if (!box_contains(bounds, (struct box){0, line, 1, 2 * line}))
        return 0;
    int left = -bounds.x0, right = bounds.x1;
    for (int down = line; down < 2 * line; down++) {
        left = clear_run(placer, anchor, down, -1, left);
        right = clear_run(placer, anchor, down, 1, right);
    }
    return anchor->align == ALIGN_RIGHT ? right : (right - left) / 2;
}

static struct anchor anchor_at(const struct placer *placer, const struct directive *directive)
{
    const struct rect label = placer->fit->label;
    const enum turn turn = placer->fit->turn;
    const struct anchor corner = {dots_round(turn == TURN_90 || turn == TURN_180 ? floor(label.x1) : label.x0),
                                  dots_round(turn == TURN_180 || turn == TURN_270 ? floor(label.y1) : label.y0), turn,
                                  directive->align, true};
    return moved(corner, dots_round(length_dots(directive->at_x, pitch_across(placer, turn))),
                 dots_round(length_dots(directive->at_y, pitch_down(placer, turn))));
}

static struct anchor find_anchor(const struct placer *placer, const struct placeholder *placeholder)
{
    const struct directive *directive = &placeholder->barcode.directive;
    const struct point origin = transform_point(placer->fit->transform, placeholder->origin);
    struct anchor anchor = {dots_round(origin.x), dots_round(origin.y), turn_add(placeholder->turn, placer->fit->turn),
                            rect_is_empty(placeholder->reserved) ? directive->align : ALIGN_UNSET, false};
    if (directive->at_x.unit)
        anchor = anchor_at(placer, directive);
    if (anchor.align != ALIGN_CENTER && anchor.align != ALIGN_RIGHT)
        return anchor;
    if (directive->w.unit) {
        const int width = dots_round(length_dots(directive->w, pitch_across(placer, anchor.turn)));
        return moved(anchor, anchor.align == ALIGN_RIGHT ? width : width / 2, 0);
    }
    return anchor.exact ? anchor : moved(anchor, aligned_in_line(placer, &anchor), 0);
}

/* barcode_fit() for a room measured across and down. */
static bool fit_room(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                     int across, int down, struct barcode_shape *shape, struct fault *fault)
{
    const bool sideways = turn_is_sideways(anchor->turn);
    return barcode_fit(barcode, placer->settings, anchor->turn, sideways ? down : across, sideways ? across : down,
                       shape, fault);
}

static bool fit_label(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                      struct barcode_shape *shape, struct fault *fault)
{
    const struct box bounds = to_local(anchor, placer->bounds);
    return fit_room(placer, barcode, anchor, width_between(anchor, -bounds.x0, bounds.x1),
                    bounds.y0 > 0 ? 0 : int_max(bounds.y1, 0), shape, fault);
}

static const struct obstacle *first_covered(const struct placer *placer, struct box box)
{
    for (size_t i = 0; i < placer->near_count; i++)
        if (box_overlaps(placer->near[i]->box, box))
            return placer->near[i];
    return NULL;
}

/* Fills placer->widths for the rows of `reach`, a local box inside the label. */
static void measure_staircase(const struct placer *placer, const struct anchor *anchor, struct box reach, bool mind_ink)
{
    for (int down = 0; down < reach.y1; down++)
        placer->widths[down] = box_width(reach);
    for (size_t i = 0; i < placer->near_count; i++) {
        const struct box box = box_intersect(to_local(anchor, placer->near[i]->box), reach);
        if (!box_is_empty(box))
            placer->widths[box.y0] = int_min(placer->widths[box.y0],
                                             width_between(anchor, box.x0 < 0 ? int_max(-box.x1, 0) : box_width(reach),
                                                           box.x1 > 0 ? int_max(box.x0, 0) : box_width(reach)));
    }
    int left = -reach.x0, right = reach.x1;
    for (int down = 0; down < reach.y1; down++) {
        if (mind_ink) {
            left = clear_run(placer, anchor, down, -1, left);
            right = clear_run(placer, anchor, down, 1, right);
        }
        if (left < -reach.x0 || right < reach.x1)
            placer->widths[down] = int_min(placer->widths[down], width_between(anchor, left, right));
        if (down > 0)
            placer->widths[down] = int_min(placer->widths[down], placer->widths[down - 1]);
    }
}

static bool is_better(const struct barcode_shape *shape, const struct barcode_shape *than)
{
    if (shape->module != than->module)
        return shape->module > than->module;
    return (int64_t)shape->width * shape->height > (int64_t)than->width * than->height;
}

/* Takes the best shape that is free at this anchor, if it is better than the placement's. */
static void try_anchor(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                       bool mind_ink, struct placement *best)
{
    struct barcode_shape shape;
    struct fault unread;
    if (!fit_label(placer, barcode, anchor, &shape, &unread) || shape.module <= best->shape.module)
        return;
    const struct box largest = hang(anchor, shape.width, shape.height);
    if (!first_covered(placer, largest) && !(mind_ink && count_ink(placer->canvas, largest))) {
        best->shape = shape;
        best->box = largest;
        return;
    }
    const struct box reach = to_local(anchor, largest);
    measure_staircase(placer, anchor, reach, mind_ink);
    const int module_before = best->shape.module;
    for (int down = 0; down < reach.y1 && placer->widths[down] > 0; down++) {
        const bool step = down + 1 == reach.y1 || placer->widths[down + 1] < placer->widths[down];
        if (step && fit_room(placer, barcode, anchor, placer->widths[down], down + 1, &shape, &unread) &&
            shape.module > module_before && is_better(&shape, &best->shape)) {
            best->shape = shape;
            best->box = hang(anchor, shape.width, shape.height);
        }
    }
}

static int nudge_dots(const struct placer *placer)
{
    return dots_round(nudge_mm * fmax(placer->settings->pitch.x, placer->settings->pitch.y) / MM_PER_INCH);
}

static bool try_near_anchor(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                            bool mind_ink, struct placement *best)
{
    try_anchor(placer, barcode, anchor, mind_ink, best);
    const int inwards = anchor->align == ALIGN_RIGHT ? -1 : anchor->align == ALIGN_CENTER ? 0 : 1;
    for (int dots = 1; !best->shape.module && !anchor->exact && dots <= nudge_dots(placer); dots++) {
        const struct anchor nudged[] = {moved(*anchor, 0, dots), moved(*anchor, inwards * dots, 0),
                                        moved(*anchor, inwards * dots, dots)};
        for (size_t i = 0; i < 3; i++)
            try_anchor(placer, barcode, &nudged[i], mind_ink, best);
    }
    return best->shape.module > 0;
}

static struct box smallest_box(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                               struct barcode_shape *shape)
{
    struct fault unread;
    *shape = (struct barcode_shape){0};
    (void)fit_room(placer, barcode, anchor, 0, 0, shape, &unread);
    return hang(anchor, shape->width, shape->height);
}

static void gather_near(struct placer *placer, size_t index, const struct barcode *barcode)
{
    const struct anchor *anchor = &placer->anchors[index];
    const int far = int_max(placer->canvas->width, placer->canvas->height);
    struct barcode_shape shape = {0};
    struct fault unread;
    (void)fit_room(placer, barcode, anchor, far, far, &shape, &unread);
    const struct box reach = box_grow(hang(anchor, shape.width, shape.height), nudge_dots(placer));
    placer->near_count = 0;
    for (size_t i = 0; i < placer->obstacle_count; i++)
        if (i != index && box_overlaps(placer->obstacles[i].box, reach))
            placer->near[placer->near_count++] = &placer->obstacles[i];
}

static bool explain_no_room(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                            struct fault *fault)
{
    struct barcode_shape shape;
    if (!fit_label(placer, barcode, anchor, &shape, fault))
        return false;
    const struct box box = smallest_box(placer, barcode, anchor, &shape), size = to_local(anchor, box);
    const struct obstacle *covered = first_covered(placer, box);
    return FAIL(fault,
                "the symbol does not fit: it needs %.1f x %.1f mm and would cover %s; leave more room below and beside "
                "the directive, move it with at=, or make it smaller with x=",
                box_width(size) * MM_PER_INCH / pitch_across(placer, anchor->turn),
                box_height(size) * MM_PER_INCH / pitch_down(placer, anchor->turn),
                covered && covered->symbol ? "another symbol" : "text");
}

/* A text job's reader has chosen the size and kept the box free. */
static bool take_reserved(const struct placer *placer, const struct placeholder *placeholder,
                          const struct anchor *anchor, struct placement *placement)
{
    if (rect_is_empty(placeholder->reserved))
        return false;
    const struct box box = box_round(transform_rect(placer->fit->transform, placeholder->reserved));
    const struct box room = to_local(anchor, box);
    struct barcode_shape shape;
    struct fault unread;
    if (!fit_room(placer, &placeholder->barcode, anchor, room.x1, room.y1, &shape, &unread))
        return false;
    const struct box taken = hang(anchor, shape.width, shape.height);
    if (!box_contains(placer->bounds, taken) || first_covered(placer, taken))
        return false;
    placement->shape = shape;
    placement->box = taken;
    return true;
}

static bool place_one(struct placer *placer, size_t index, const struct placeholder *placeholder,
                      struct placement *placement)
{
    const struct barcode *barcode = &placeholder->barcode;
    const struct anchor *anchor = &placer->anchors[index];
    gather_near(placer, index, barcode);
    if (take_reserved(placer, placeholder, anchor, placement) ||
        try_near_anchor(placer, barcode, anchor, true, placement))
        return true;
    if (!try_near_anchor(placer, barcode, anchor, false, placement))
        return explain_no_room(placer, barcode, anchor, &placement->fault);

    /* No size is clear of ink. The smallest covers the least of a rule; on a dark ground it would gain nothing. */
    placement->covers_ink = true;
    struct barcode_shape shape;
    const struct box smallest = smallest_box(placer, barcode, anchor, &shape);
    if (box_contains(placement->box, smallest) &&
        2 * count_ink(placer->canvas, smallest) < (size_t)shape.width * (size_t)shape.height) {
        placement->shape = shape;
        placement->box = smallest;
    }
    return true;
}

/* The box of BarcodeErrors=Mark is pushed onto the label, and kept off the symbols that are good. */
static struct box fault_box(const struct placer *placer, size_t index, const struct page *page)
{
    const struct anchor *anchor = &placer->anchors[index];
    const bool sideways = turn_is_sideways(anchor->turn);
    const struct pitch pitch = placer->settings->pitch;
    struct box box =
        hang(anchor, dots_round((sideways ? FAULT_BOX_HEIGHT_MM : FAULT_BOX_WIDTH_MM) * pitch.x / MM_PER_INCH),
             dots_round((sideways ? FAULT_BOX_WIDTH_MM : FAULT_BOX_HEIGHT_MM) * pitch.y / MM_PER_INCH));
    if (!rect_is_empty(page->placeholders[index].reserved))
        box = box_round(transform_rect(placer->fit->transform, page->placeholders[index].reserved));
    const struct box bounds = placer->bounds;
    const int least_side = dots_round(pitch.x / 2);
    box = box_shift(box, int_max(0, bounds.x0 + least_side - box.x1) + int_min(0, bounds.x1 - least_side - box.x0),
                    int_max(0, bounds.y0 + least_side - box.y1) + int_min(0, bounds.y1 - least_side - box.y0));
    box = box_intersect(box, bounds);

    /* Give up rows or columns to text and symbols, as long as the box stays large enough to be seen. */
    struct box local = to_local(anchor, box);
    for (size_t i = 0; i < placer->obstacle_count; i++) {
        const struct box other = to_local(anchor, placer->obstacles[i].box);
        if (!box_overlaps(local, other))
            continue;
        if (other.y0 - local.y0 >= least_side / 2)
            local.y1 = other.y0;
        else if (other.x0 - local.x0 >= least_side / 2)
            local.x1 = other.x0;
    }
    return to_canvas(anchor, local);
}

static void list_obstacles(struct placer *placer, const struct page *page)
{
    for (size_t i = 0; i < page->placeholder_count; i++) {
        const struct placeholder *placeholder = &page->placeholders[i];
        struct barcode_shape shape;
        placer->anchors[i] = find_anchor(placer, placeholder);
        placer->obstacles[i] = (struct obstacle){.symbol = true};
        if (!placeholder->failed)
            placer->obstacles[i].box = smallest_box(placer, &placeholder->barcode, &placer->anchors[i], &shape);
    }
    placer->obstacle_count = page->placeholder_count;
    for (size_t i = 0; i < page->mark_count; i++)
        if (page->marks[i].kind == MARK_GLYPH) {
            const struct box box = box_round(transform_rect(placer->fit->transform, page->marks[i].box));
            placer->obstacles[placer->obstacle_count++] =
                (struct obstacle){box_intersect(box, placer->fit->clip), false};
        }
}

static void place_all(struct placer *placer, const struct page *page, struct placement *placements)
{
    list_obstacles(placer, page);
    for (size_t i = 0; i < page->placeholder_count; i++) {
        const struct placeholder *placeholder = &page->placeholders[i];
        struct placement *placement = &placements[i];
        *placement = (struct placement){.fault = placeholder->fault};
        placement->failed = placeholder->failed || !place_one(placer, i, placeholder, placement);
        placer->obstacles[i].box = placement->failed ? (struct box){0} : placement->box;
    }
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (placements[i].failed) {
            placements[i].shape.turn = placer->anchors[i].turn;
            placements[i].box = fault_box(placer, i, page);
        }
}

bool place_barcodes(const struct page *page, const struct fit *fit, const struct barcode_settings *settings,
                    const struct canvas *canvas, struct placement *placements, struct fault *fault)
{
    const size_t count = page->placeholder_count + page->mark_count;
    struct placer placer = {
        .settings = settings,
        .fit = fit,
        .canvas = canvas,
        .bounds = box_intersect(fit->cell, canvas_box(canvas)),
        .obstacles = malloc(count * sizeof(struct obstacle)),
        .anchors = malloc(page->placeholder_count * sizeof(struct anchor)),
        .near = malloc(count * sizeof(const struct obstacle *)),
        .widths = malloc((size_t)int_max(canvas->width, canvas->height) * sizeof(int)),
    };
    const bool ok = placer.obstacles && placer.anchors && placer.near && placer.widths;
    if (ok)
        place_all(&placer, page, placements);
    free(placer.obstacles);
    free(placer.anchors);
    free(placer.near);
    free(placer.widths);
    return ok || FAIL_MEMORY(fault);
}
