#include "sheet/sheet.h"

#include "find/find.h"
#include "sheet/barcodes.h"

#include <math.h>
#include <stdlib.h>

/* A page that would fit at this scale is one label with margins, so it is trimmed but never divided. */
static const double one_label_scale = 0.8;

struct sheet {
    const struct settings *settings;
    struct elements *elements;
    struct ink ink;
    struct division division;
    struct symbol_finder *finder;
    struct point last_size;
    struct buffer parts, left_out;
};

struct sheet *sheet_new(const struct settings *settings, struct elements *elements)
{
    struct sheet *sheet = calloc(1, sizeof *sheet);
    if (!sheet)
        return NULL;
    const struct media *media = &settings->media;
    sheet->settings = settings;
    sheet->elements = elements;
    sheet->division.ink = &sheet->ink;
    sheet->division.stock =
        (struct point){media->columns * POINTS_PER_INCH / media->pitch.x,
                       (media->continuous ? media->most_rows : media->rows) * POINTS_PER_INCH / media->pitch.y};
    return sheet;
}

void sheet_free(struct sheet *sheet)
{
    if (!sheet)
        return;
    ink_free(&sheet->ink);
    free(sheet->division.pieces);
    symbol_finder_free(sheet->finder);
    buffer_free(&sheet->parts);
    buffer_free(&sheet->left_out);
    free(sheet);
}

static bool has_size(struct point size, double width, double height, bool open_ended)
{
    return fabs(size.x - width) <= LABEL_MATCH_POINTS &&
           (open_ended ? size.y <= height : fabs(size.y - height) <= LABEL_MATCH_POINTS);
}

/* Whether a page of this size was made for the label or its printable area, either way round. */
static bool matches_label(const struct sheet *sheet, struct point size)
{
    const struct media *media = &sheet->settings->media;
    const struct point stock = sheet->division.stock, turned = {size.y, size.x};
    const double length = media->continuous ? stock.y : media->height;
    return has_size(size, media->width, length, media->continuous) ||
           has_size(size, stock.x, stock.y, media->continuous) ||
           has_size(turned, media->width, length, media->continuous) ||
           has_size(turned, stock.x, stock.y, media->continuous);
}

/* The barcodes come last in the list, which upright.c relies on. */
static bool read_ink(struct sheet *sheet, const struct page *page, struct fault *fault)
{
    struct ink *ink = &sheet->ink;
    if (!ink_draw(ink, page, fault))
        return false;
    ink_find_blobs(ink);
    barcodes_find(ink);
    const struct rect all = page_whole(page).area;
    for (const struct placeholder *at = page->placeholders; at < END_OF(page->placeholders, page->placeholder_count);
         at++) {
        const bool linear = at->barcode.type && !at->failed && at->barcode.type->features & DOTPITCH_FEATURE_LINEAR;
        ink_add(ink, (struct blob){.box = rect_intersect(directive_room(sheet->elements, at, 1, false), all),
                                   .kind = linear ? BLOB_BARS : BLOB_MODULES});
    }
    return true;
}

static void find_upright(struct sheet *sheet, struct page_part *part)
{
    part->has_upright = true;
    (void)region_upright(&sheet->ink, part->shown, &part->upright);
}

static struct rect with_directives(const struct sheet *sheet, const struct page_part *part, double scale,
                                   bool preferred)
{
    const struct page *page = sheet->ink.page;
    struct rect area = part->area;
    for (const struct placeholder *at = page->placeholders; at < END_OF(page->placeholders, page->placeholder_count);
         at++)
        if (rect_has_point(part->shown, placeholder_point(at)))
            area = rect_union(area, directive_room(sheet->elements, at, scale, preferred));
    return area;
}

/* A symbol keeps its size when the page is shrunk, so it takes more of the page then. */
static void make_room(const struct sheet *sheet, struct page_part *part)
{
    const struct ink *ink = &sheet->ink;
    const bool framed = ink_is_framed(ink, part->shown);
    for (const struct blob *blob = ink->blobs; !framed && blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_barcode(blob) && blob_is_in(blob, part->shown))
            part->area = rect_union(part->area, rect_grown(blob->box, blob->quiet.x, blob->quiet.y));
    /* A picture's barcode has no more quiet zone than the picture gives it. */
    if (ink->page->columns)
        part->area = rect_intersect(part->area, page_whole(ink->page).area);
    const double margin = 0.95;
    struct rect least = part->area;
    for (int round = 0; round < 3; round++)
        least = with_directives(sheet, part, fmax(margin * division_scale(&sheet->division, least), 0.05), false);
    const double scale = division_scale(&sheet->division, least);
    const struct rect preferred = rect_union(least, with_directives(sheet, part, margin * scale, true));
    part->area = !framed && division_scale(&sheet->division, preferred) >= margin * scale ? preferred : least;
}

static void add_part(struct sheet *sheet, struct rect box, bool is_label)
{
    struct page_part part = {.trimmed = true, .is_label = is_label, .shown = box, .area = box};
    make_room(sheet, &part);
    find_upright(sheet, &part);
    buffer_add(&sheet->parts, &part, sizeof part);
}

/* Two pieces are in one row if they share most of the lower one's height. */
static bool reads_before(struct rect a, struct rect b)
{
    const double shared = fmin(a.y1, b.y1) - fmax(a.y0, b.y0);
    return shared > fmin(rect_height(a), rect_height(b)) / 2 ? a.x0 < b.x0 : a.y0 < b.y0;
}

/* That order is not transitive, so qsort() must not be given it. Most pieces come in order already. */
static void sort_pieces(struct division *division)
{
    for (size_t i = 1; i < division->count; i++) {
        const struct piece piece = division->pieces[i];
        size_t at = i;
        for (; at > 0 && reads_before(piece.box, division->pieces[at - 1].box); at--)
            division->pieces[at] = division->pieces[at - 1];
        division->pieces[at] = piece;
    }
}

static bool covers_label(const struct division *division, struct rect box)
{
    for (size_t i = 0; i < division->count; i++)
        if (division->pieces[i].kind == PIECE_LABEL && rects_overlap(division->pieces[i].box, box))
            return true;
    return false;
}

/* The rest goes on one label, unless a label lies between its pieces. */
static void join_rest(struct division *division)
{
    for (struct piece *a = division->pieces; a < END_OF(division->pieces, division->count); a++)
        for (struct piece *b = a + 1; a->kind == PIECE_REST && b < END_OF(division->pieces, division->count); b++)
            if (b->kind == PIECE_REST && !rect_is_empty(a->box) &&
                !covers_label(division, rect_union(a->box, b->box))) {
                a->box = rect_union(a->box, b->box);
                b->box = (struct rect){0};
            }
}

/* Before anything is left out, the exact search gets a turn too: it knows symbols too small to have a texture. */
static bool holds_barcode(struct sheet *sheet, struct rect box, bool *holds, struct fault *fault)
{
    const struct ink *ink = &sheet->ink;
    *holds = region_summary(ink, box).barcode_count > 0;
    if (*holds)
        return true;
    if (!sheet->finder && !(sheet->finder = symbol_finder_new()))
        return FAIL_MEMORY(fault);
    const double dpi = ink->scale * POINTS_PER_INCH;
    const struct find_request request = {
        ink->page, transform_scale(ink->scale, ink->scale), ink_pixels(ink, box), box, {dpi, dpi}};
    const struct found_symbols *found = find_symbols(sheet->finder, &request, &ink->sketch, fault);
    for (size_t i = 0; found && i < found->count; i++)
        *holds |= box_overlaps(box_round(found_symbol_area(&found->items[i])), request.clip);
    return found;
}

/* With CropBox the user has said what the label is, so a barcode outside it is not printed unasked. */
static bool account_for_rest(struct sheet *sheet, struct fault *fault)
{
    const struct sheet_settings *settings = &sheet->settings->sheet;
    struct division *division = &sheet->division;
    join_rest(division);
    for (const struct piece *piece = division->pieces; piece < END_OF(division->pieces, division->count); piece++) {
        struct left_out rest = {.box = piece->box};
        if (piece->kind != PIECE_REST || rect_is_empty(piece->box))
            continue;
        if (!holds_barcode(sheet, piece->box, &rest.has_barcode, fault))
            return false;
        if (settings->rest == REST_PRINT ||
            (settings->rest == REST_AUTO && rest.has_barcode && rect_is_empty(settings->box)))
            add_part(sheet, piece->box, false);
        else
            buffer_add(&sheet->left_out, &rest, sizeof rest);
    }
    return true;
}

static bool has_fixed_directive(const struct page *page)
{
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (page->placeholders[i].barcode.directive.at_x.unit)
            return true;
    return false;
}

/* at= counts on the whole page staying where it is, and print-scaling=fill asks for the page, not for its print. */
static void add_all_ink(struct sheet *sheet, const struct page *page)
{
    const struct page_part whole = page_whole(page);
    const struct summary all = region_summary(&sheet->ink, whole.area);
    const bool is_label = is_label_size(all.box) && division_scale(&sheet->division, whole.area) < one_label_scale &&
                          (all.barcode_count || ink_is_framed(&sheet->ink, all.box));
    if (rect_is_empty(all.box) || has_fixed_directive(page) || (!is_label && sheet->settings->scaling == SCALING_FILL))
        buffer_add(&sheet->parts, &whole, sizeof whole);
    else
        add_part(sheet, all.box, is_label);
}

static bool divide(struct sheet *sheet, const struct page *page, bool by_hand, struct sheet_plan *plan,
                   struct fault *fault)
{
    struct division *division = &sheet->division;
    if (!read_ink(sheet, page, fault))
        return false;
    if (page->width != sheet->last_size.x || page->height != sheet->last_size.y)
        division->grid[AXIS_X].count = division->grid[AXIS_Y].count = 0;
    sheet->last_size = (struct point){page->width, page->height};
    if (by_hand && !divide_by_hand(division, &sheet->settings->sheet, &plan->damage, fault))
        return false;
    if (!by_hand && (division_scale(division, page_whole(page).area) >= one_label_scale || !divide_page(division))) {
        add_all_ink(sheet, page);
        return true;
    }
    sort_pieces(division);
    plan->label_count = 0;
    for (size_t i = 0; i < division->count; i++)
        if (division->pieces[i].kind == PIECE_LABEL) {
            add_part(sheet, division->pieces[i].box, true);
            plan->label_count++;
        }
    return account_for_rest(sheet, fault);
}

/* A page that fits is neither trimmed nor divided. A document that was made for the label is not turned either. */
static bool keep_whole(struct sheet *sheet, const struct page *page, bool made_for_label, struct fault *fault)
{
    struct page_part part = page_whole(page);
    size_t glyphs;
    if (page->is_picture) {
        if (!read_ink(sheet, page, fault))
            return false;
        find_upright(sheet, &part);
    } else if (!made_for_label) {
        part.has_upright = region_text_turn(page, part.area, &part.upright, &glyphs);
    }
    buffer_add(&sheet->parts, &part, sizeof part);
    return true;
}

static bool plan_page(struct sheet *sheet, const struct page *page, struct sheet_plan *plan, struct fault *fault)
{
    const struct settings *settings = sheet->settings;
    const struct pitch pitch = settings->media.pitch;
    const struct page_part whole = page_whole(page);
    const bool by_hand = !rect_is_empty(settings->sheet.box) || settings->sheet.columns;
    if (by_hand && !page->laid_out)
        return divide(sheet, page, true, plan, fault);
    if (page->laid_out || !settings->sheet.crop || settings->number_up > 1 || settings->scaling == SCALING_NONE) {
        buffer_add(&sheet->parts, &whole, sizeof whole);
        return true;
    }
    const struct point in_dots = {page->columns * POINTS_PER_INCH / pitch.x, page->rows * POINTS_PER_INCH / pitch.y};
    const bool made_for_label = matches_label(sheet, (struct point){page->width, page->height}) ||
                                (page->columns && matches_label(sheet, in_dots));
    if (made_for_label || division_scale(&sheet->division, whole.area) == 1)
        return keep_whole(sheet, page, made_for_label, fault);
    return divide(sheet, page, false, plan, fault);
}

bool sheet_divide(struct sheet *sheet, const struct page *page, struct sheet_plan *plan, struct fault *fault)
{
    *plan = (struct sheet_plan){.label_count = 1};
    sheet->parts.length = sheet->left_out.length = 0;
    if (!plan_page(sheet, page, plan, fault))
        return false;
    if (sheet->ink.out_of_memory || sheet->parts.failed || sheet->left_out.failed)
        return FAIL_MEMORY(fault);
    plan->parts = (const void *)sheet->parts.bytes;
    plan->part_count = sheet->parts.length / sizeof *plan->parts;
    plan->left_out = (const void *)sheet->left_out.bytes;
    plan->left_out_count = sheet->left_out.length / sizeof *plan->left_out;
    return true;
}
