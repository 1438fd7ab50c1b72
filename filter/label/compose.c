#include "label/compose.h"

#include "base/buffer.h"

#include <stdlib.h>

enum {
    SPARE_MM = 200, /* on continuous media, how far symbols may reach below the end of the page */
    END_MARGIN_MM = 2
};

struct composer {
    const struct settings *settings;
    struct typeface *typeface;
    const struct compose_observer *observer;
    struct snapper *snapper;
    struct canvas canvas;
    struct buffer bits;
    struct fit fit; /* of the last page */
    bool banner;    /* text that runs along a roll */
    struct placement *placements;
    size_t placement_capacity;
    struct box *taken; /* by that page's symbols */
    size_t taken_count, taken_capacity;
};

struct composer *composer_new(const struct settings *settings, struct typeface *typeface,
                              const struct compose_observer *observer)
{
    struct composer *composer = calloc(1, sizeof *composer);
    if (!composer)
        return NULL;
    *composer = (struct composer){.settings = settings, .typeface = typeface, .observer = observer};
    composer->snapper = snapper_new();
    if (composer->snapper)
        return composer;
    free(composer);
    return NULL;
}

void composer_free(struct composer *composer)
{
    if (!composer)
        return;
    snapper_free(composer->snapper);
    canvas_free(&composer->canvas);
    buffer_free(&composer->bits);
    free(composer->placements);
    free(composer->taken);
    free(composer);
}

static int rows_for_mm(const struct media *media, double mm)
{
    return dots_round(mm * media->pitch.y / MM_PER_INCH);
}

static bool find_crop(const struct composer *composer, const struct page *page, struct crop *crop, struct fault *fault)
{
    const struct settings *settings = composer->settings;
    *crop = (struct crop){0};
    if (!settings->crop || page->laid_out || settings->number_up > 1 || settings->scaling == SCALING_NONE)
        return true;
    if (!crop_find(page, &settings->media, crop, fault))
        return false;
    /* A directive asks to be printed, so it is never cropped away. */
    for (size_t i = 0; crop->found && i < page->slot_count; i++) {
        const struct point origin = page->slots[i].origin;
        const struct rect around = {origin.x - 3, origin.y - 3, origin.x + 3, origin.y + 3};
        crop->found = !rect_is_empty(rect_intersect(around, crop->area));
    }
    if (crop->found)
        composer->observer->cropped(composer->observer->context, crop->summary);
    return true;
}

static bool start_label(struct composer *composer, const struct page *page, struct fault *fault)
{
    const struct media *media = &composer->settings->media;
    int rows = media->rows;
    if (media->continuous) {
        rows = composer->fit.clip.y1 + rows_for_mm(media, page->slot_count ? SPARE_MM : END_MARGIN_MM) +
               abs(composer->settings->offset_y);
        rows = int_min(int_max(rows, media->least_rows), media->most_rows);
    }
    composer->banner = page->laid_out && composer->fit.ends_with_ink;
    return canvas_reset(&composer->canvas, media->columns, rows, media->color ? 3 : 1, fault);
}

static void tell_warnings(const struct composer *composer, const struct slot *slot, const struct placement *placement)
{
    const struct compose_observer *observer = composer->observer;
    struct fault doubt;
    if (slot->barcode.directive.warning.text[0])
        observer->warning(observer->context, slot, slot->barcode.directive.warning.text);
    if (barcode_doubt(&slot->barcode, &composer->settings->barcode, &placement->shape, &doubt))
        observer->warning(observer->context, slot, doubt.text);
    if (placement->covers_ink)
        observer->warning(observer->context, slot,
                          "the symbol covers a rule, a dark fill or a picture; leave it more room");
}

static bool draw_fault(struct composer *composer, const struct placement *placement, struct fault *fault)
{
    const struct settings *settings = composer->settings;
    return !settings->mark_errors || box_is_empty(placement->box) ||
           barcode_draw_fault(placement->fault.text, settings->media.pitch, placement->shape.turn, composer->typeface,
                              &composer->canvas, placement->box, fault);
}

static bool draw_symbol(struct composer *composer, const struct slot *slot, struct placement *placement,
                        struct fault *fault)
{
    if (!barcode_draw(&slot->barcode, &composer->settings->barcode, &placement->shape, composer->typeface,
                      &composer->canvas, placement->box.x0, placement->box.y0, fault))
        return false;
    if (!finish_cuts_ink(&composer->canvas, placement->box, composer->settings))
        return true;
    placement->failed = true;
    fault_describe(&placement->fault, "the symbol does not fit: OffsetX or OffsetY pushes it off the label; move the "
                                      "directive away from the edge, or lessen the offset");
    return draw_fault(composer, placement, fault);
}

static bool reserve_symbols(struct composer *composer, size_t count)
{
    struct placement *placements =
        array_reserve(composer->placements, &composer->placement_capacity, count, sizeof *placements);
    if (placements)
        composer->placements = placements;
    struct box *taken = array_reserve(composer->taken, &composer->taken_capacity, count, sizeof *taken);
    if (taken)
        composer->taken = taken;
    return placements && taken;
}

static bool draw_directives(struct composer *composer, const struct page *page, struct fault *fault)
{
    composer->taken_count = 0;
    if (!page->slot_count)
        return true;
    if (!reserve_symbols(composer, page->slot_count))
        return FAIL_MEMORY(fault);
    struct placement *placements = composer->placements;
    if (!place_barcodes(page, &composer->fit, &composer->settings->barcode, &composer->canvas, placements, fault))
        return false;

    /* Crossed boxes go first, so that none can damage a good symbol. */
    for (size_t i = 0; i < page->slot_count; i++)
        if (placements[i].failed && !draw_fault(composer, &placements[i], fault))
            return false;
    const struct compose_observer *observer = composer->observer;
    for (size_t i = 0; i < page->slot_count; i++) {
        const struct slot *slot = &page->slots[i];
        if (!placements[i].failed && !draw_symbol(composer, slot, &placements[i], fault))
            return false;
        composer->taken[composer->taken_count++] = placements[i].box;
        if (placements[i].failed) {
            observer->fault(observer->context, slot, placements[i].fault.text);
        } else {
            if (observer->symbol)
                observer->symbol(observer->context, slot, &placements[i]);
            tell_warnings(composer, slot, &placements[i]);
        }
    }
    return true;
}

static void tell_found(void *context, const struct snap_note *note)
{
    const struct composer *composer = context;
    const struct compose_observer *observer = composer->observer;
    if (observer->found)
        observer->found(observer->context, note);
    if (!note->at_risk)
        return;
    struct fault warning;
    fault_describe(&warning,
                   "a barcode (%s) on the page has modules of %.2f dots, which is too fine for this printer, so it may "
                   "not scan; print it larger or on a finer head",
                   note->kind, note->drawn_module);
    observer->warning(observer->context, NULL, warning.text);
}

static bool snap(struct composer *composer, const struct page *page, const struct crop *crop, struct fault *fault)
{
    if (!composer->settings->snap || page->laid_out)
        return true;
    /* A symbol may grow into blank label beside the page, but a roll ends with the page. */
    struct box room = composer->fit.cell;
    if (composer->settings->media.continuous)
        room.y1 = composer->fit.clip.y1;
    const struct snap_request request = {.page = page,
                                         .transform = composer->fit.transform,
                                         .clip = room,
                                         .shown = crop->found ? crop->area : (struct rect){0},
                                         .settings = &composer->settings->barcode,
                                         .taken = composer->taken,
                                         .taken_count = composer->taken_count,
                                         .note = tell_found,
                                         .context = composer};
    return snap_barcodes(composer->snapper, &request, &composer->canvas, fault);
}

bool compose_page(struct composer *composer, const struct page *page, int cell, struct fault *fault)
{
    struct crop crop;
    if (!find_crop(composer, page, &crop, fault))
        return false;
    composer->fit = fit_page(page, &crop, composer->settings, cell);
    if (cell == 0 && !start_label(composer, page, fault))
        return false;
    if (!box_is_empty(composer->fit.clip) &&
        !page->draw(page, composer->fit.transform, PAINT_LABEL, &composer->canvas, composer->fit.clip, fault))
        return false;
    return draw_directives(composer, page, fault) && snap(composer, page, &crop, fault);
}

/* The rows that a piece of a roll needs. */
static struct box used_rows(const struct composer *composer)
{
    const struct canvas *canvas = &composer->canvas;
    const struct media *media = &composer->settings->media;
    struct box rows = {0, 0, canvas->width, composer->fit.clip.y1};
    if (composer->fit.ends_with_ink) {
        const struct box ink = canvas_ink(canvas, canvas_box(canvas));
        rows.y0 = composer->banner ? ink.y0 - rows_for_mm(media, END_MARGIN_MM) : 0;
        rows.y1 = ink.y1 + rows_for_mm(media, END_MARGIN_MM);
    }
    for (size_t i = 0; i < composer->taken_count; i++) {
        rows.y0 = int_min(rows.y0, composer->taken[i].y0);
        rows.y1 = int_max(rows.y1, composer->taken[i].y1);
    }
    const int least_rows = int_max(media->least_rows, 1), offset = composer->settings->offset_y;
    rows.y0 = int_max(int_min(rows.y0 + int_min(offset, 0), canvas->height - least_rows), 0);
    rows.y1 = int_min(int_max(rows.y1 + int_max(offset, 0), rows.y0 + least_rows), canvas->height);
    return rows;
}

bool compose_finish(struct composer *composer, struct raster *label, struct fault *fault)
{
    const struct box used = composer->settings->media.continuous ? used_rows(composer) : canvas_box(&composer->canvas);
    struct canvas rows = composer->canvas;
    rows.height = box_height(used);
    rows.pixels = canvas_at(&rows, 0, used.y0);
    return finish_label(&rows, composer->settings, &composer->bits, label, fault);
}
