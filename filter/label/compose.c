#include "label/compose.h"

#include "base/buffer.h"
#include "label/edge.h"
#include "label/elements.h"
#include "label/last_check.h"
#include "label/red.h"
#include "label/snap/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SPARE_MM = 200, /* on continuous media, how far symbols may reach below the end of the page */
    END_MARGIN_MM = 2
};

/* Above this scale, a symbol that can be found at full size can be found on the label too. */
static const double much_shrunk = 0.9;

struct composer {
    const struct settings *settings;
    struct typeface *typeface;
    struct elements *elements;
    const struct compose_observer *observer;
    struct edge_tools tools;
    struct last_check last_check;
    struct canvas canvas;
    struct canvas colors; /* the pages in colour, on a black and red roll */
    struct buffer bits, with_red;
    struct fit fit;   /* of the last page */
    bool expects_ink; /* one of the label's pages has something on it */
    bool banner;      /* text that runs along a roll */
    struct placement *placements;
    size_t placement_capacity;
    struct box *taken; /* by that page's symbols */
    size_t taken_count, taken_capacity;
    struct box noted[MOST_FOUND_SYMBOLS]; /* that page's own barcodes that were snapped or have had their warning */
    size_t noted_count;
};

struct composer *composer_new(const struct settings *settings, struct typeface *typeface, struct elements *elements,
                              const struct compose_observer *observer)
{
    struct composer *composer = calloc(1, sizeof *composer);
    if (!composer)
        return NULL;
    *composer =
        (struct composer){.settings = settings, .typeface = typeface, .elements = elements, .observer = observer};
    composer->tools = (struct edge_tools){.finder = symbol_finder_new(), .pitch = settings->media.pitch};
    if (composer->tools.finder)
        return composer;
    free(composer);
    return NULL;
}

void composer_free(struct composer *composer)
{
    if (!composer)
        return;
    symbol_finder_free(composer->tools.finder);
    canvas_free(&composer->tools.scratch);
    last_check_free(&composer->last_check);
    canvas_free(&composer->canvas);
    buffer_free(&composer->bits);
    buffer_free(&composer->with_red);
    canvas_free(&composer->colors);
    free(composer->placements);
    free(composer->taken);
    free(composer);
}

static int rows_for_mm(const struct media *media, double mm)
{
    return dots_round(mm * media->pitch.y / MM_PER_INCH);
}

/* The row at which a roll's page ends. */
static int page_end(const struct composer *composer)
{
    return dots_round(composer->fit.label.y1);
}

static bool start_label(struct composer *composer, const struct page *page, struct fault *fault)
{
    const struct media *media = &composer->settings->media;
    int rows = media->rows;
    if (media->continuous) {
        rows = page_end(composer) + rows_for_mm(media, page->placeholder_count ? SPARE_MM : END_MARGIN_MM) +
               abs(composer->settings->offset_y);
        rows = int_min(int_max(rows, media->least_rows), media->most_rows);
    }
    composer->expects_ink = false;
    composer->banner = page->laid_out && composer->fit.ends_with_ink;
    return canvas_reset(&composer->canvas, media->columns, rows, media->color ? 3 : 1, fault) &&
           (!media->red || canvas_reset(&composer->colors, media->columns, rows, 3, fault));
}

static void keep_black(struct composer *composer, struct box barcode)
{
    if (composer->settings->media.red)
        canvas_fill(&composer->colors, box_intersect(box_grow(barcode, 1), canvas_box(&composer->colors)), COLOR_WHITE);
}

static void tell_warnings(const struct composer *composer, const struct placeholder *placeholder,
                          const struct placement *placement)
{
    const struct compose_observer *observer = composer->observer;
    struct fault doubt;
    if (placeholder->barcode.directive.kind != DIRECTIVE_BARCODE) {
        if (element_doubt(composer->elements, &placeholder->barcode.directive, &doubt))
            observer->warning(observer->context, placeholder, doubt.text);
        return;
    }
    if (placeholder->barcode.directive.warning.text[0])
        observer->warning(observer->context, placeholder, placeholder->barcode.directive.warning.text);
    if (barcode_doubt(&placeholder->barcode, &composer->settings->barcode, &placement->shape, &doubt))
        observer->warning(observer->context, placeholder, doubt.text);
    if (placement->covers_ink)
        observer->warning(observer->context, placeholder,
                          "the symbol covers a rule, a dark fill or a picture; leave it more room");
}

static bool draw_fault(struct composer *composer, const struct placement *placement, struct fault *fault)
{
    const struct settings *settings = composer->settings;
    return !settings->mark_errors || box_is_empty(placement->box) ||
           barcode_draw_fault(placement->fault.text, settings->media.pitch, placement->shape.turn, composer->typeface,
                              &composer->canvas, placement->box, fault);
}

static bool draw_symbol(struct composer *composer, const struct placeholder *placeholder, struct placement *placement,
                        struct fault *fault)
{
    const bool is_barcode = placeholder->barcode.directive.kind == DIRECTIVE_BARCODE;
    if (is_barcode && !barcode_draw(&placeholder->barcode, &composer->settings->barcode, &placement->shape,
                                    composer->typeface, &composer->canvas, placement->box.x0, placement->box.y0, fault))
        return false;
    if (!finish_cuts_ink(&composer->canvas, placement->box, composer->settings)) {
        if (is_barcode)
            last_check_add(&composer->last_check, &composer->canvas, placement->box, 0, 0);
        return true;
    }
    placement->failed = true;
    fault_describe(&placement->fault,
                   "the %s does not fit: OffsetX or OffsetY pushes it off the label; move the "
                   "directive away from the edge, or lessen the offset",
                   is_barcode ? "symbol" : element_name(placeholder->barcode.directive.kind));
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
    if (!page->placeholder_count)
        return true;
    if (!reserve_symbols(composer, page->placeholder_count))
        return FAIL_MEMORY(fault);
    struct placement *placements = composer->placements;
    if (!draw_elements(page, &composer->fit, composer->elements, &composer->canvas, placements, fault) ||
        !place_barcodes(page, &composer->fit, &composer->settings->barcode, &composer->canvas, placements, fault))
        return false;

    /* Crossed boxes go first, so that none can damage a good symbol. */
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (placements[i].failed && !draw_fault(composer, &placements[i], fault))
            return false;
    const struct compose_observer *observer = composer->observer;
    for (size_t i = 0; i < page->placeholder_count; i++) {
        const struct placeholder *placeholder = &page->placeholders[i];
        if (!placements[i].failed && !draw_symbol(composer, placeholder, &placements[i], fault))
            return false;
        composer->taken[composer->taken_count++] = placements[i].box;
        if (placeholder->barcode.directive.kind != DIRECTIVE_BOX)
            keep_black(composer, placements[i].box);
        if (placements[i].failed) {
            observer->fault(observer->context, placeholder, placements[i].fault.text);
        } else {
            if (observer->symbol)
                observer->symbol(observer->context, placeholder, &placements[i]);
            tell_warnings(composer, placeholder, &placements[i]);
        }
    }
    return true;
}

static void warn_too_fine(const struct composer *composer, const char *kind, double module)
{
    struct fault warning;
    fault_describe(&warning,
                   "a barcode (%s) on the page has modules of %.2f dots, which is too fine for this printer, so it may "
                   "not scan; print it larger or on a finer head",
                   kind, module);
    composer->observer->warning(composer->observer->context, NULL, warning.text);
}

static void tell_found(void *context, const struct snap_note *note)
{
    struct composer *composer = context;
    const struct compose_observer *observer = composer->observer;
    if (note->module)
        last_check_add(&composer->last_check, &composer->canvas, note->body, note->margin_x, note->margin_y);
    keep_black(composer, note->box);
    if (observer->found)
        observer->found(observer->context, note);
    if ((note->module || note->at_risk) && composer->noted_count < COUNT(composer->noted))
        composer->noted[composer->noted_count++] = note->box;
    if (note->at_risk)
        warn_too_fine(composer, note->kind, note->drawn_module);
}

/* The part of the canvas on which the page and its symbols are sure to be printed. */
static struct box visible_box(const struct composer *composer)
{
    return box_intersect(composer->fit.cell, finish_kept(&composer->canvas, composer->settings));
}

static bool snap(struct composer *composer, const struct page *page, struct fault *fault)
{
    const struct fit *fit = &composer->fit;
    if (!(composer->settings->snap || composer->settings->media.red) || page->laid_out)
        return true;
    /* A symbol may grow into blank label beside the page, but a roll ends with the page. */
    struct box room = visible_box(composer);
    if (fit->open_ended)
        room.y1 = int_min(room.y1, page_end(composer));
    const struct find_request where = {page, fit->transform, room, fit->shown, composer->settings->media.pitch};
    struct found_symbols *found = find_symbols(composer->tools.finder, &where, &composer->canvas, fault);
    const struct snap_request request = {.clip = room,
                                         .settings = &composer->settings->barcode,
                                         .taken = composer->taken,
                                         .taken_count = composer->taken_count,
                                         .note = tell_found,
                                         .context = composer};
    for (size_t i = 0; found && i < found->count; i++)
        keep_black(composer, box_round(found_symbol_area(&found->items[i])));
    if (found && composer->settings->snap)
        snap_barcodes(&request, found, &composer->canvas);
    return found;
}

static bool keeps_place(const struct settings *settings)
{
    return settings->scaling == SCALING_NONE || settings->scaling == SCALING_FILL;
}

static bool move_inside(struct composer *composer, const struct page *page, struct fault *fault)
{
    struct fit *fit = &composer->fit;
    struct print print;
    if (page->laid_out || keeps_place(composer->settings) || !edge_cuts(fit, fit->area, fit->cell))
        return true;
    if (!edge_measure_print(&composer->tools, page, fit, fit->cell, &print, fault))
        return false;
    if (!edge_cuts(fit, print.all, fit->cell))
        return true;
    const struct transform before = fit->transform;
    if (!edge_move_inside(&composer->tools, page, &print, fit, fault))
        return false;
    const struct transform change = transform_then(transform_invert(before), fit->transform);
    const struct pitch pitch = composer->settings->media.pitch;
    struct fault note;
    if (change.a < 0.9995)
        fault_describe(&note, "shrunk to %.1f %% to keep its print off the label's unprintable edge", 100 * change.a);
    else
        fault_describe(&note, "moved by %.1f mm to keep its print off the label's unprintable edge",
                       hypot(change.e / pitch.x, change.f / pitch.y) * MM_PER_INCH);
    composer->observer->note(composer->observer->context, note.text);
    return true;
}

static const char *cure_for_cut(const struct composer *composer, const struct page *page, const struct print *print)
{
    if (!edge_cuts(&composer->fit, print->all, composer->fit.cell))
        return "OffsetX or OffsetY pushes it there, so lessen the offset or leave a wider margin on the page";
    return page->laid_out ? "let the text wrap, or choose smaller type or a larger label"
                          : "print-scaling forbids moving or shrinking the page, so leave that option out";
}

/* A part of a symbol can scan as other data, so BarcodeErrors=Mark puts its crossed box over what is left. */
static bool tell_cuts(struct composer *composer, const struct page *page, struct fault *fault)
{
    const struct compose_observer *observer = composer->observer;
    const struct fit *fit = &composer->fit;
    const struct box visible = visible_box(composer);
    struct print print;
    struct cut_symbols cut = {.count = 0};
    if (!edge_cuts(fit, fit->area, visible) && !page->laid_out)
        return true;
    if (!edge_measure_print(&composer->tools, page, fit, visible, &print, fault))
        return false;
    const bool cuts_text = edge_cuts(fit, print.text, visible);
    if (!cuts_text && !edge_cuts(fit, print.other, visible))
        return true;
    if (!page->laid_out && !edge_find_cut_symbols(&composer->tools, page, fit, visible, &cut, fault))
        return false;
    struct placement crossed = {.failed = true};
    fault_describe(&crossed.fault, "%s is cut off by the edge of the label; %s",
                   cut.count   ? "a barcode"
                   : cuts_text ? "text"
                               : "print",
                   cure_for_cut(composer, page, &print));
    (cut.count ? observer->fault : observer->warning)(observer->context, NULL, crossed.fault.text);
    for (size_t i = 0; i < cut.count; i++) {
        crossed.box = box_intersect(box_grow(cut.boxes[i], 1), fit->clip);
        if (!draw_fault(composer, &crossed, fault))
            return false;
    }
    return true;
}

/* Applications paint a blank page white. */
static bool has_ink(const struct page *page)
{
    for (size_t i = 0; i < page->mark_count; i++)
        if (page->marks[i].grey < 255 || page->marks[i].kind == MARK_GLYPH)
            return true;
    return page->lost_marks;
}

/* Bars that have run together are not found on the label, so they are looked for on the page at its own size. */
static bool tell_shrunk_symbols(struct composer *composer, const struct page *page, struct fault *fault)
{
    const struct fit *fit = &composer->fit;
    if (page->laid_out || fit->scale > much_shrunk)
        return true;
    struct fit full_size = *fit;
    fit_change(&full_size, transform_scale(1 / fit->scale, 1 / fit->scale));
    struct box corner;
    const struct found_symbols *found = edge_find_all(&composer->tools, page, &full_size, &corner, fault);
    const struct transform to_label =
        transform_then(transform_shift(corner.x0, corner.y0), transform_scale(fit->scale, fit->scale));
    for (size_t i = 0; found && i < found->count; i++) {
        const struct found_symbol *symbol = &found->items[i];
        const struct point middle = rect_centre(transform_rect(to_label, found_symbol_area(symbol)));
        const double module = symbol->module.x * fit->scale / plan_density(symbol, composer->settings->media.pitch);
        bool told = module >= FINEST_MODULE;
        for (size_t k = 0; !told && k < composer->noted_count; k++)
            told = rect_has_point(box_rect(composer->noted[k]), middle);
        if (!told)
            warn_too_fine(composer, found_kind_name(symbol->kind), module);
    }
    return found;
}

bool compose_page(struct composer *composer, const struct page *page, const struct page_part *part, int cell,
                  struct fault *fault)
{
    composer->fit = fit_page(page, part, composer->settings, cell);
    composer->noted_count = 0;
    if (!move_inside(composer, page, fault) || (cell == 0 && !start_label(composer, page, fault)))
        return false;
    if (composer->observer->part)
        composer->observer->part(composer->observer->context, part, &composer->fit);
    composer->expects_ink |= has_ink(page);
    if (!box_is_empty(composer->fit.clip) &&
        !page->draw(page, composer->fit.transform, PAINT_LABEL, &composer->canvas, composer->fit.clip, fault))
        return false;
    if (composer->settings->media.red && !box_is_empty(composer->fit.clip) &&
        !page->draw(page, composer->fit.transform, PAINT_LABEL, &composer->colors, composer->fit.clip, fault))
        return false;
    const bool drawn = tell_cuts(composer, page, fault) && draw_directives(composer, page, fault);
    /* A bad directive has had its message, and may well have been all that the page held. */
    composer->expects_ink &= page->placeholder_count == 0;
    return drawn && snap(composer, page, fault) && tell_shrunk_symbols(composer, page, fault);
}

/* The rows that a piece of a roll needs. */
static struct box used_rows(const struct composer *composer)
{
    const struct canvas *canvas = &composer->canvas;
    const struct media *media = &composer->settings->media;
    struct box rows = {0, 0, canvas->width, page_end(composer)};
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

static bool is_blank(const struct raster *label)
{
    const size_t size = raster_row_size(label) * label->height;
    return label->bytes[0] == (label->format == RASTER_RGB ? 255 : 0) &&
           memcmp(label->bytes, label->bytes + 1, size - 1) == 0;
}

static bool check_label(struct composer *composer, const struct raster *label, int first_row, struct fault *fault)
{
    const struct settings *settings = composer->settings;
    const struct compose_observer *observer = composer->observer;
    const struct finishing finishing = {settings->mirror, settings->offset_x, settings->offset_y - first_row};
    const struct point mm = {MM_PER_INCH / settings->media.pitch.x, MM_PER_INCH / settings->media.pitch.y};
    struct last_findings findings;
    if (!last_check_run(&composer->last_check, label, finishing, &findings))
        return FAIL_MEMORY(fault);
    if (findings.damaged)
        return FAIL(fault,
                    "the barcode %.0f mm from the left and %.0f mm from the top is not whole on the finished label; "
                    "leave more room around it, or set SnapBarcodes=Off",
                    findings.first_damaged.x0 * mm.x, findings.first_damaged.y0 * mm.y);
    struct fault warning;
    if (findings.crowded) {
        fault_describe(&warning,
                       "the barcode %.0f mm from the left and %.0f mm from the top has other print in its quiet zone, "
                       "so it may not scan; leave more room around it",
                       findings.first_crowded.x0 * mm.x, findings.first_crowded.y0 * mm.y);
        observer->warning(observer->context, NULL, warning.text);
    }
    if (composer->expects_ink && is_blank(label))
        observer->warning(observer->context, NULL,
                          "the label is blank, because what the page draws is too pale to print or lies outside the "
                          "page; check the document's colours and page size");
    return true;
}

static bool finish_rows(struct composer *composer, struct canvas canvas, struct box rows, struct raster *label,
                        struct fault *fault)
{
    canvas.height = box_height(rows);
    canvas.pixels = canvas_at(&canvas, 0, rows.y0);
    return finish_label(&canvas, composer->settings, &composer->bits, label, fault);
}

bool compose_finish(struct composer *composer, struct raster *label, struct fault *fault)
{
    const struct box used = composer->settings->media.continuous ? used_rows(composer) : canvas_box(&composer->canvas);
    if (!finish_rows(composer, composer->canvas, used, label, fault) || !check_label(composer, label, used.y0, fault))
        return false;
    struct raster colors;
    return !composer->settings->media.red || (finish_rows(composer, composer->colors, used, &colors, fault) &&
                                              (red_apply(label, &colors, &composer->with_red) || FAIL_MEMORY(fault)));
}
