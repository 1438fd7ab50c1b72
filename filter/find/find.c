/*
 * The page's marks show where a barcode could be: a run of bars, a cloud of small squares, or a picture. regions.c
 * gathers those into regions. Each region is drawn again, large enough to measure, or taken as the picture that it is.
 * That rendering is a view. scan_lines.c reads scan lines across the view, and each symbology's file looks in their
 * edges for its own finder pattern. A symbol is confirmed only if its structure agrees with what was measured;
 * otherwise it is listed with a doubt.
 *
 * The tolerances in this folder that cite no standard were set by trial on the corpus in tests/corpus/. Run `make snap-
 * corpus` after changing one.
 */
#include "find/find.h"

#include "find/regions.h"
#include "find/scanner.h"
#include "find/surface.h"

#include <math.h>
#include <stdlib.h>

/* In dots. Outlines do not show the size of their modules, so the finest that could be printed is assumed. */
static const double unknown_grain = 1.5;

/* In grains, the margins of a view. PDF417's start and stop patterns, 17 and 18 modules, are not among its cells. */
enum { CELL_MARGIN = 3, STACKED_MARGIN = 22, BAR_MARGIN = 8, PICTURE_MARGIN = 12 };

enum {
    GRAIN_PIXELS = 4, /* that a view gives to a narrow bar or a module */
    MOST_ZOOM = 6,    /* in pixels to a dot */
    BAR_ROWS = 6,     /* of a view of bars */
    MOST_VIEW_PIXELS = 16 * 1000 * 1000,
    MOST_VIEWS = 300 /* of a page: each goes through all its marks */
};

struct symbol_finder {
    struct regions regions[REGION_KINDS];
    struct scanner scanner;
    struct canvas pixels;
    const struct find_request *request;
    int views; /* on this page */
};

struct symbol_finder *symbol_finder_new(void)
{
    return calloc(1, sizeof(struct symbol_finder));
}

void symbol_finder_free(struct symbol_finder *finder)
{
    if (!finder)
        return;
    scanner_free(&finder->scanner);
    canvas_free(&finder->pixels);
    free(finder);
}

static bool may_look(struct symbol_finder *finder, double pixels)
{
    finder->scanner.work += pixels;
    return ++finder->views <= MOST_VIEWS && scanner_may_go_on(&finder->scanner);
}

/* Fills gaps of one pixel, which rounding leaves between glyphs and shapes that are meant to touch. */
static void close_seams(struct canvas *canvas)
{
    const int width = canvas->width;
    for (int y = 1; y + 1 < canvas->height; y++) {
        uint8_t *row = canvas_at(canvas, 0, y);
        for (int x = 1; x + 1 < width; x++)
            row[x] = (uint8_t)int_min(
                row[x], int_min(int_max(row[x - 1], row[x + 1]), int_max(row[x - width], row[x + width])));
    }
}

/*
 * Draws `area` of the label with pixels of the given size, and searches it. The greys of ink and paper are taken from
 * `core` alone, which may lie on a coloured panel. Shapes have GRAIN_PIXELS to a module.
 */
static bool search_area(struct symbol_finder *finder, struct rect area, struct rect core, struct point pixel,
                        enum sought sought, bool shapes, struct fault *fault)
{
    const struct find_request *request = finder->request;
    /* The pixels stay aligned to the area's corner, so that they can coincide with a picture's. */
    const struct rect seen = rect_intersect(area, rect_grown(box_rect(request->clip), 2, 2));
    area.x0 += floor((seen.x0 - area.x0) / pixel.x) * pixel.x;
    area.y0 += floor((seen.y0 - area.y0) / pixel.y) * pixel.y;
    const double width = ceil((seen.x1 - area.x0) / pixel.x), height = ceil((seen.y1 - area.y0) / pixel.y);
    if (rect_is_empty(seen) || !(width * height <= MOST_VIEW_PIXELS) || !may_look(finder, width * height))
        return true;
    const struct transform to_canvas = {pixel.x, 0, 0, pixel.y, area.x0, area.y0};
    if (!canvas_reset(&finder->pixels, (int)width, (int)height, 1, fault) ||
        !request->page->draw(request->page, transform_then(request->transform, transform_invert(to_canvas)),
                             PAINT_EXACT, &finder->pixels, canvas_box(&finder->pixels), fault))
        return false;
    if (shapes)
        close_seams(&finder->pixels);
    const struct view view =
        view_of(&finder->pixels, to_canvas, box_round(transform_rect(transform_invert(to_canvas), core)));
    scanner_search(&finder->scanner, &view, sought, shapes ? GRAIN_PIXELS / 2 : 1);
    return true;
}

/* Rounds the scale to a few fixed steps, so that glyphs cached for one label can be reused on the next. */
static double pixel_for(double grain)
{
    return grain >= GRAIN_PIXELS ? floor(grain / GRAIN_PIXELS) : 1 / fmin(ceil(GRAIN_PIXELS / grain), MOST_ZOOM);
}

/* The margin takes in the black ground on which white bars may be painted. */
static bool search_bars(struct symbol_finder *finder, const struct region *region, bool along_y, struct fault *fault)
{
    const struct rect box = along_y ? rect_transposed(region->box) : region->box;
    const struct rect area = rect_grown(box, BAR_MARGIN * fmax(region->grain.x, 2), 0);
    const struct point pixel = {pixel_for(fmax(region->grain.x, 1)), (box.y1 - box.y0) / BAR_ROWS};
    if (along_y)
        return search_area(finder, rect_transposed(area), region->box, (struct point){pixel.y, pixel.x}, SEEK_ALONG_Y,
                           true, fault);
    return search_area(finder, area, region->box, pixel, SEEK_ALONG_X, true, fault);
}

/* The margin takes in the long bars that are not among the cells: most of all PDF417's start and stop patterns. */
static bool search_cells(struct symbol_finder *finder, const struct region *region, struct fault *fault)
{
    const double width = region->box.x1 - region->box.x0, height = region->box.y1 - region->box.y0;
    const struct point grain = isinf(region->grain.x) ? (struct point){unknown_grain, unknown_grain} : region->grain;
    const double columns = width / grain.x, rows = height / grain.y;
    const bool square = fabs(width - height) < 3 * grain.x && fabs(columns - rows) < 0.3 * rows;
    const bool wide = !square && (width > height || columns > rows);
    const bool tall = !square && (height > width || rows > columns);
    const struct rect area =
        rect_grown(region->box, (wide ? STACKED_MARGIN : CELL_MARGIN) * fmax(grain.x, unknown_grain),
                   (tall ? STACKED_MARGIN : CELL_MARGIN) * fmax(grain.y, unknown_grain));
    return search_area(finder, area, region->box, (struct point){pixel_for(grain.x), pixel_for(grain.y)}, SEEK_ALL,
                       true, fault);
}

/* For pictures as the page shows them: enlarged by a whole number where that costs little. */
static bool search_drawn_pictures(struct symbol_finder *finder, struct rect box, struct point pixel,
                                  struct fault *fault)
{
    const double pixels = (box.x1 - box.x0) / pixel.x * (box.y1 - box.y0) / pixel.y;
    const double zoom = fmax(1, fmin(floor(sqrt(1e6 / pixels)), GRAIN_PIXELS));
    const struct point zoomed = {pixel.x / (pixel.x > 0.5 ? zoom : 1), pixel.y / (pixel.y > 0.5 ? zoom : 1)};
    return search_area(finder, rect_grown(box, PICTURE_MARGIN * pixel.x, PICTURE_MARGIN * pixel.y), box, zoomed,
                       SEEK_ALL, false, fault);
}

/* Whether the page shows the picture marks[index] alone in `area`, neither cut nor mixed with other marks. */
static bool shows_only(const struct find_request *request, size_t index, struct rect area)
{
    const struct page *page = request->page;
    area = transform_rect(transform_invert(request->transform), rect_grown(area, -1, -1));
    for (size_t i = 0; i < page->mark_count; i++) {
        const struct mark *mark = &page->marks[i];
        const bool harmless = (i < index && mark->grey >= PAPER_GREY) ||
                              (mark->kind == MARK_STROKE && mark->upright && mark->detail <= 5 &&
                               rect_holds(mark->box, rect_grown(area, 3, 3)));
        if (i == index ? !rect_holds(mark->box, area) : !harmless && rects_overlap(mark->box, area))
            return false;
    }
    return true;
}

/* Moves a rectangle's top left corner outward onto the pixels of a picture. */
static struct rect on_pixels(struct rect rect, struct rect picture, struct point pixel)
{
    rect.x0 = picture.x0 + floor((rect.x0 - picture.x0) / pixel.x) * pixel.x;
    rect.y0 = picture.y0 + floor((rect.y0 - picture.y0) / pixel.y) * pixel.y;
    return rect;
}

/* A picture's own pixels hold all that is known of it, and are the cheapest to get. */
static bool search_picture(struct symbol_finder *finder, const struct region *region, struct fault *fault)
{
    const struct find_request *request = finder->request;
    const struct mark *mark = &request->page->marks[region->mark];
    /* Of a picture of a whole sheet, only the label's part is looked at. */
    const struct rect shown = rect_intersect(region->box, transform_rect(request->transform, request->shown));
    if (!rect_is_empty(shown) &&
        2 * rect_width(shown) * rect_height(shown) < rect_width(region->box) * rect_height(region->box))
        return search_drawn_pictures(finder, on_pixels(shown, region->box, region->grain), region->grain, fault);
    if (region->weight > 1 || mark->grey >= 128 || !request->page->picture)
        return search_drawn_pictures(finder, region->box, region->grain, fault);
    if (!may_look(finder, (double)mark->columns * mark->rows))
        return true;
    struct transform placement;
    if (!request->page->picture(request->page, region->mark, &finder->pixels, &placement, fault))
        return false;
    const struct view view =
        view_of(&finder->pixels, transform_then(placement, request->transform), canvas_box(&finder->pixels));
    struct found_symbols *found = &finder->scanner.found;
    /* A picture may be any size before it is cut to the page, and its places must fit an int. */
    if (!(fmin(view.pixel.x, view.pixel.y) > 0.01 && view.width * view.pixel.x + view.height * view.pixel.y < 1e6))
        return true;
    scanner_search(&finder->scanner, &view, SEEK_ALL, int_max(1, (int)(1 / fmax(view.pixel.x, view.pixel.y))));

    struct rect mixed = {0};
    for (size_t i = found->count; i-- > 0;) {
        const struct found_symbol *symbol = &found->items[i];
        const struct rect body = symbol->sideways ? rect_transposed(symbol->rect) : symbol->rect;
        if (symbol->view == found->view && !shows_only(request, region->mark, body)) {
            mixed = rect_union(mixed, found_symbol_area(symbol));
            found_symbols_remove(found, i);
        }
    }
    if (rect_is_empty(mixed))
        return true;
    return search_drawn_pictures(finder, on_pixels(mixed, view_to_dots(&view, (struct rect){0}), view.pixel),
                                 view.pixel, fault);
}

static bool is_explained(const struct found_symbols *found, const struct region *region)
{
    for (size_t i = 0; i < found->count; i++)
        if (!found->items[i].doubt && rect_holds(rect_grown(found_symbol_area(&found->items[i]), 3, 3), region->box))
            return true;
    return false;
}

static bool search_regions(struct symbol_finder *finder, struct fault *fault)
{
    for (enum region_kind kind = 0; kind < REGION_KINDS; kind++)
        for (size_t i = 0; i < finder->regions[kind].count; i++) {
            const struct region *region = &finder->regions[kind].items[i];
            if (is_explained(&finder->scanner.found, region))
                continue;
            if (!(kind == REGION_PICTURES ? search_picture(finder, region, fault)
                  : kind == REGION_CELLS  ? search_cells(finder, region, fault)
                                          : search_bars(finder, region, kind == REGION_BARS_ALONG_Y, fault)))
                return false;
        }
    return !finder->scanner.out_of_memory || FAIL_MEMORY(fault);
}

static int compare_places(const void *a, const void *b)
{
    const struct rect first = found_symbol_area(a), second = found_symbol_area(b);
    return first.y0 != second.y0 ? (first.y0 > second.y0) - (first.y0 < second.y0)
                                 : (first.x0 > second.x0) - (first.x0 < second.x0);
}

struct found_symbols *find_symbols(struct symbol_finder *finder, const struct find_request *request,
                                   const struct canvas *canvas, struct fault *fault)
{
    struct found_symbols *found = &finder->scanner.found;
    found_symbols_clear(found);
    finder->request = request;
    finder->scanner.canvas = canvas;
    finder->scanner.out_of_memory = false;
    finder->scanner.work = finder->views = 0;
    regions_find(request, canvas, finder->regions);
    if (!search_regions(finder, fault))
        return NULL;
    qsort(found->items, found->count, sizeof *found->items, compare_places);
    return found;
}
