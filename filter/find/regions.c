/*
 * Each mark is a piece with a reach, and pieces whose reaches overlap grow into one region. Long thin rectangles and
 * the glyphs of barcode fonts make regions of bars, small squares make regions of cells, and pictures make their own. A
 * region's grain is its finest detail, from which find.c chooses how large to draw it.
 */
#include "find/regions.h"

#include "find/surface.h"

#include <math.h>

/* Strips of one picture share nearly a whole side. Bars share at least half of their rows, even beside guard bars. */
static const double same_side = 0.95, same_bar_rows = 0.5;

/* A rectangle that is this many times as long as thick may be a bar, or no longer a run of modules. */
static const double least_bar_aspect = 1.5, most_cell_aspect = 12;

/* A cell reaches this many times its own size, which bridges the light runs in a symbol. */
static const double cell_reach = 2.5;

/* The smallest Data Matrix has 10 modules a side, and the smallest PDF417 three rows. */
static const double least_picture_side = 9.5, least_cell_rows = 2.5;

/* A line of glyphs is probed at these shares of its height, since a barcode font may have digits at either end. */
static const double upper_probe = 0.3, lower_probe = 0.7;

enum {
    LEAST_BARS = 12,
    LEAST_SEGMENTS = 48,
    RECTANGLE_SEGMENTS = 5,
    WIDEST_BAR_MM = 5,
    LEAST_GLYPHS = 3,          /* of a linear symbol in a font: start, data and stop */
    LEAST_UPRIGHT_GLYPHS = 16, /* in a row, more than capitals such as E, H and T come to */
    GLYPH_MODULES = 16,        /* in the widest character, Code 39's */
    LEAST_SIDE = 8             /* of a symbol, in dots */
};

struct region_builder {
    const struct find_request *request;
    const struct canvas *canvas;
    struct regions *lists;
    double mm; /* in dots */
};

/* The share of the higher one's rows that both have. */
static double shared_height(struct rect a, struct rect b)
{
    const double lower = double_min(rect_height(a), rect_height(b));
    return double_min(double_min(a.y1 - b.y0, b.y1 - a.y0), lower) / (rect_height(a) + rect_height(b) - lower);
}

static bool belong_together(enum region_kind kind, const struct region *a, const struct region *b)
{
    if (!rects_overlap(a->reach, b->reach))
        return false;
    if (kind == REGION_CELLS)
        return true;
    const double rows = shared_height(a->box, b->box);
    const double columns = shared_height(rect_transposed(a->box), rect_transposed(b->box));
    if (kind == REGION_PICTURES)
        return rows > same_side || columns > same_side;
    return (kind == REGION_BARS_ALONG_X ? rows : columns) > same_bar_rows;
}

static void join(struct region *region, const struct region *other)
{
    region->box = rect_union(region->box, other->box);
    region->reach = rect_union(region->reach, other->reach);
    region->grain =
        (struct point){double_min(region->grain.x, other->grain.x), double_min(region->grain.y, other->grain.y)};
    region->weight += other->weight;
}

/* Moves the open region to the list, together with those there that it has come to reach. */
static void close_region(struct regions *list, enum region_kind kind)
{
    if (!list->open.weight)
        return;
    for (size_t i = list->count; i-- > 0;)
        if (belong_together(kind, &list->open, &list->items[i])) {
            join(&list->open, &list->items[i]);
            list->items[i] = list->items[--list->count];
            i = list->count;
        }
    size_t place = list->count;
    if (place < MOST_REGIONS)
        list->count++;
    else
        for (size_t i = place = 0; i < MOST_REGIONS; i++)
            place = list->items[i].weight < list->items[place].weight ? i : place;
    list->items[place] = list->open;
    list->open.weight = 0;
}

static void add_piece(const struct region_builder *builder, enum region_kind kind, const struct region *piece)
{
    struct regions *list = &builder->lists[kind];
    if (list->open.weight && belong_together(kind, &list->open, piece)) {
        join(&list->open, piece);
    } else {
        close_region(list, kind);
        list->open = *piece;
    }
}

/* The widest gap between two bars is the one before an add-on, of 8 mm at most. */
static void add_bars(const struct region_builder *builder, bool along_y, struct rect box, double grain, size_t count)
{
    const double reach = 4 * builder->mm;
    add_piece(
        builder, along_y ? REGION_BARS_ALONG_Y : REGION_BARS_ALONG_X,
        &(struct region){box, rect_grown(box, along_y ? 0 : reach, along_y ? reach : 0), {grain, grain}, count, 0});
}

static void add_shape(const struct region_builder *builder, struct rect box, size_t segments)
{
    const double width = rect_width(box), height = rect_height(box);
    const double thickness = double_min(width, height), length = width + height - thickness;
    const bool plain = segments <= RECTANGLE_SEGMENTS;
    if (plain && length >= LEAST_SIDE && length >= least_bar_aspect * thickness &&
        thickness <= WIDEST_BAR_MM * builder->mm)
        add_bars(builder, width > height, box, thickness, 1);
    /* Without long rules and large panels, so that a table does not join all that stands in it. */
    segments = plain ? RECTANGLE_SEGMENTS - 1 : segments;
    if (width + height > 4 * builder->mm * (double)segments || (plain && length > most_cell_aspect * thickness))
        return;
    const double most = (plain ? 3 : 1) * builder->mm;
    const struct point grain = plain ? (struct point){width, height} : (struct point){INFINITY, INFINITY};
    const struct rect reach =
        rect_grown(box, double_min(cell_reach * width, most), double_min(cell_reach * height, most));
    add_piece(builder, REGION_CELLS, &(struct region){box, reach, grain, segments, 0});
}

static void add_picture(const struct region_builder *builder, struct rect box, size_t index)
{
    const struct mark *mark = &builder->request->page->marks[index];
    const bool turned = fabs(builder->request->transform.b) > fabs(builder->request->transform.a);
    const struct point pixel = {rect_width(box) / (turned ? mark->rows : mark->columns),
                                rect_height(box) / (turned ? mark->columns : mark->rows)};
    add_piece(builder, REGION_PICTURES, &(struct region){box, rect_grown(box, 0.5, 0.5), pixel, 1, index});
}

/* Whether three rows around `level`, a share of the line's height, are alike and cross a barcode's worth of bars. */
static bool shows_bars(struct surface surface, struct rect line, double level)
{
    const struct box box = box_intersect(box_round(line), surface_box(surface, canvas_box(surface.canvas)));
    const int y = box.y0 + (int)(level * box_height(box)), apart = box_height(box) / 6;
    int bars = 0, dark = 0;
    bool before = false;
    for (int x = box.x0; x < box.x1; x++) {
        const int grey = surface_grey(surface, x, y);
        if (surface_grey(surface, x, y - apart) != grey || surface_grey(surface, x, y + apart) != grey)
            return false;
        bars += grey < 128 && !before;
        before = grey < 128;
        dark += before;
    }
    /* The stems of capitals cover less. */
    return bars >= LEAST_BARS * 2 / 3 && 3 * dark > box_width(box);
}

/* One large mark can be a barcode: a dashed line, a pattern, or a fill that is clipped to the bars. */
static void add_panel(const struct region_builder *builder, struct rect box)
{
    if (double_min(rect_width(box), rect_height(box)) <= WIDEST_BAR_MM * builder->mm)
        return;
    for (int along_y = 0; along_y < 2; along_y++)
        if (shows_bars((struct surface){builder->canvas, along_y}, along_y ? rect_transposed(box) : box, 0.5))
            add_bars(builder, along_y, box, 1, LEAST_BARS);
}

/* Glyphs side by side whose tops or bottoms are level, as a barcode font's are even with digits beneath. */
struct glyph_line {
    struct rect box; /* transposed if the line runs along y */
    double narrowest;
    size_t count;
};

static void end_line(const struct region_builder *builder, struct glyph_line *line, bool along_y)
{
    const struct surface surface = {builder->canvas, along_y};
    if (line->count >= LEAST_GLYPHS && rect_height(line->box) >= LEAST_SIDE &&
        (shows_bars(surface, line->box, upper_probe) || shows_bars(surface, line->box, lower_probe)))
        add_bars(builder, along_y, along_y ? rect_transposed(line->box) : line->box, line->narrowest / GLYPH_MODULES,
                 LEAST_BARS);
    line->count = 0;
}

static void add_to_line(const struct region_builder *builder, struct glyph_line *line, bool along_y, struct rect box)
{
    const double level = 0.2, reach = 4 * builder->mm + rect_width(box);
    if (line->count && (fabs(box.y0 - line->box.y0) < level || fabs(box.y1 - line->box.y1) < level) &&
        box.x0 < line->box.x1 + reach && box.x1 > line->box.x0 - reach) {
        *line = (struct glyph_line){rect_union(line->box, box), double_min(line->narrowest, rect_width(box)),
                                    line->count + 1};
        return;
    }
    end_line(builder, line, along_y);
    *line = (struct glyph_line){box, rect_width(box), 1};
}

static struct rect box_of(const struct region_builder *builder, size_t index)
{
    return transform_rect(builder->request->transform, builder->request->page->marks[index].box);
}

/* A font for two-dimensional symbols has a few modules in each glyph. Takes the glyphs from `first` up to `end`. */
static void add_upright_glyphs(const struct region_builder *builder, size_t first, size_t end)
{
    for (size_t i = first; end - first >= LEAST_UPRIGHT_GLYPHS && i < end; i++) {
        const struct rect box = box_of(builder, i);
        if (double_min(rect_width(box), rect_height(box)) < 3 * builder->mm &&
            rect_width(box) + rect_height(box) < 12 * builder->mm)
            add_shape(builder, box, 2 * RECTANGLE_SEGMENTS);
    }
}

static bool is_enough(enum region_kind kind, const struct region *region)
{
    const double width = rect_width(region->box), height = rect_height(region->box);
    if (width < LEAST_SIDE || height < LEAST_SIDE)
        return false;
    const double columns = width / region->grain.x, rows = height / region->grain.y;
    if (kind == REGION_PICTURES)
        return fmax(columns, rows) >= least_picture_side;
    if (kind == REGION_CELLS)
        return region->weight >= LEAST_SEGMENTS &&
               (isinf(region->grain.x) || double_min(columns, rows) >= least_cell_rows);
    return region->weight >= LEAST_BARS;
}

static void add_marks(const struct region_builder *builder)
{
    const struct page *page = builder->request->page;
    const struct rect clip = box_rect(builder->request->clip);
    struct glyph_line lines[2] = {0};
    size_t upright_from = 0;
    for (size_t i = 0; i < page->mark_count; i++) {
        const struct mark *mark = &page->marks[i];
        const struct rect box = box_of(builder, i);
        const bool shown =
            !rect_is_empty(box) && rects_overlap(box, clip) &&
            (rect_is_empty(builder->request->shown) || rects_overlap(mark->box, builder->request->shown));
        if (!shown || mark->kind != MARK_GLYPH || !mark->upright) {
            add_upright_glyphs(builder, upright_from, i);
            upright_from = i + 1;
        }
        if (!shown)
            continue;
        if (mark->kind == MARK_GLYPH) {
            add_to_line(builder, &lines[0], false, box);
            add_to_line(builder, &lines[1], true, rect_transposed(box));
        } else if (mark->upright && mark->kind == MARK_PICTURE && int_max(mark->columns, mark->rows) > 1) {
            add_picture(builder, box, i);
        } else if (mark->upright) {
            add_shape(builder, box, mark->kind == MARK_PICTURE ? 1 : mark->detail);
            if (mark->grey < PAPER_GREY && (mark->kind == MARK_FILL || mark->detail == 1))
                add_panel(builder, box);
        }
    }
    add_upright_glyphs(builder, upright_from, page->mark_count);
    end_line(builder, &lines[0], false);
    end_line(builder, &lines[1], true);
}

void regions_find(const struct find_request *request, const struct canvas *canvas, struct regions lists[REGION_KINDS])
{
    const struct pitch pitch = request->pitch;
    for (enum region_kind kind = 0; kind < REGION_KINDS; kind++)
        lists[kind].count = lists[kind].open.weight = 0;
    add_marks(&(struct region_builder){request, canvas, lists, fmax(pitch.x, pitch.y) / MM_PER_INCH});
    for (enum region_kind kind = 0; kind < REGION_KINDS; kind++) {
        struct regions *list = &lists[kind];
        close_region(list, kind);
        size_t kept = 0;
        for (size_t i = 0; i < list->count; i++)
            if (is_enough(kind, &list->items[i]))
                list->items[kept++] = list->items[i];
        list->count = kept;
    }
}
