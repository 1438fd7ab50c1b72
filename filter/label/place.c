/* Of the steps in the free space below its anchor, a symbol takes the one that allows the largest module. */
#include "label/place.h"

#include "label/placer.h"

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
    if (!placer_fit_label(placer, barcode, anchor, &shape, &unread) || shape.module <= best->shape.module)
        return;
    const struct box largest = anchor_hang(anchor, shape.width, shape.height);
    if (!placer_first_covered(placer, largest) && !(mind_ink && count_ink(placer->canvas, largest))) {
        best->shape = shape;
        best->box = largest;
        return;
    }
    const struct box reach = anchor_to_local(anchor, largest);
    placer_measure_staircase(placer, anchor, reach, mind_ink);
    const int module_before = best->shape.module;
    for (int down = 0; down < reach.y1 && placer->widths[down] > 0; down++) {
        const bool step = down + 1 == reach.y1 || placer->widths[down + 1] < placer->widths[down];
        if (step && placer_fit_room(placer, barcode, anchor, placer->widths[down], down + 1, &shape, &unread) &&
            shape.module > module_before && is_better(&shape, &best->shape)) {
            best->shape = shape;
            best->box = anchor_hang(anchor, shape.width, shape.height);
        }
    }
}

static bool try_near_anchor(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                            bool mind_ink, struct placement *best)
{
    try_anchor(placer, barcode, anchor, mind_ink, best);
    const int inwards = anchor->align == ALIGN_RIGHT ? -1 : anchor->align == ALIGN_CENTER ? 0 : 1;
    for (int dots = 1; !best->shape.module && !anchor->exact && dots <= placer_nudge_dots(placer); dots++) {
        const struct anchor nudged[] = {anchor_moved(*anchor, 0, dots), anchor_moved(*anchor, inwards * dots, 0),
                                        anchor_moved(*anchor, inwards * dots, dots)};
        for (size_t i = 0; i < 3; i++)
            try_anchor(placer, barcode, &nudged[i], mind_ink, best);
    }
    return best->shape.module > 0;
}

static void gather_near(struct placer *placer, size_t index, const struct barcode *barcode)
{
    const struct anchor *anchor = &placer->anchors[index];
    const int far = int_max(placer->canvas->width, placer->canvas->height);
    struct barcode_shape shape = {0};
    struct fault unread;
    (void)placer_fit_room(placer, barcode, anchor, far, far, &shape, &unread);
    placer_gather_near(placer, index,
                       box_grow(anchor_hang(anchor, shape.width, shape.height), placer_nudge_dots(placer)));
}

static bool explain_no_room(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                            struct fault *fault)
{
    struct barcode_shape shape;
    if (!placer_fit_label(placer, barcode, anchor, &shape, fault))
        return false;
    const struct box box = placer_smallest_box(placer, barcode, anchor, &shape), size = anchor_to_local(anchor, box);
    const struct obstacle *covered = placer_first_covered(placer, box);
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
    const struct box room = anchor_to_local(anchor, box);
    struct barcode_shape shape;
    struct fault unread;
    if (!placer_fit_room(placer, &placeholder->barcode, anchor, room.x1, room.y1, &shape, &unread))
        return false;
    const struct box taken = anchor_hang(anchor, shape.width, shape.height);
    if (!box_contains(placer->bounds, taken) || placer_first_covered(placer, taken))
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
    const struct box smallest = placer_smallest_box(placer, barcode, anchor, &shape);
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
        anchor_hang(anchor, dots_round((sideways ? FAULT_BOX_HEIGHT_MM : FAULT_BOX_WIDTH_MM) * pitch.x / MM_PER_INCH),
                    dots_round((sideways ? FAULT_BOX_WIDTH_MM : FAULT_BOX_HEIGHT_MM) * pitch.y / MM_PER_INCH));
    if (!rect_is_empty(page->placeholders[index].reserved))
        box = box_round(transform_rect(placer->fit->transform, page->placeholders[index].reserved));
    const struct box bounds = placer->bounds;
    const int least_side = dots_round(pitch.x / 2);
    box = box_shift(box, int_max(0, bounds.x0 + least_side - box.x1) + int_min(0, bounds.x1 - least_side - box.x0),
                    int_max(0, bounds.y0 + least_side - box.y1) + int_min(0, bounds.y1 - least_side - box.y0));
    box = box_intersect(box, bounds);

    /* Give up rows or columns to text and symbols, as long as the box stays large enough to be seen. */
    struct box local = anchor_to_local(anchor, box);
    for (size_t i = 0; i < placer->obstacle_count; i++) {
        const struct box other = anchor_to_local(anchor, placer->obstacles[i].box);
        if (!box_overlaps(local, other))
            continue;
        if (other.y0 - local.y0 >= least_side / 2)
            local.y1 = other.y0;
        else if (other.x0 - local.x0 >= least_side / 2)
            local.x1 = other.x0;
    }
    return anchor_to_canvas(anchor, local);
}

static void place_all(struct placer *placer, const struct page *page, struct placement *placements)
{
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (page->placeholders[i].barcode.directive.kind == DIRECTIVE_TEXT)
            placer->obstacles[i] = (struct obstacle){placements[i].box, false};
    for (size_t i = 0; i < page->placeholder_count; i++) {
        const struct placeholder *placeholder = &page->placeholders[i];
        struct placement *placement = &placements[i];
        if (placeholder->barcode.directive.kind != DIRECTIVE_BARCODE)
            continue;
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
    struct placer placer;
    const bool ok = placer_open(&placer, page, fit, settings, canvas);
    if (ok)
        place_all(&placer, page, placements);
    placer_close(&placer);
    return ok || FAIL_MEMORY(fault);
}
