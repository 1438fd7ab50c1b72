#include "template/room.h"

#include <math.h>

/* In ems. The band is where a line's letters are; it leaves out their tips, which the next line's may pass. */
static const double ascent = 0.78, descent = 0.22, band_top = -0.65, band_bottom = 0.05;
static const double gap_to_text = 0.4, gap_to_shape = 0.2;

/* In ems. A glyph's ink starts this close to its pen, and a wider gap than the last parts two stretches of text. */
static const double side_bearing = 0.14, widest_space = 0.7;

/* In points. */
static const double rounding = 0.6, least_margin = POINTS_PER_MM, most_margin = 10 * POINTS_PER_MM;

enum { PAPER_GREY = 250, LONGEST_STRETCH = 200 /* in glyphs, either way */ };

struct view {
    const struct page *page;
    const struct blank_line *lines, *line;
    size_t line_count;
    struct transform to_line;
};

static struct rect own_box(const struct blank_line *line)
{
    return (struct rect){0, -ascent * line->size, line->width, descent * line->size};
}

/* The things on the page are its marks, and after them its lines with fields. */
static size_t thing_count(const struct view *view)
{
    return view->page->mark_count + view->line_count;
}

static const struct blank_line *line_of(const struct view *view, size_t thing)
{
    return thing < view->page->mark_count ? NULL : &view->lines[thing - view->page->mark_count];
}

static bool is_text(const struct view *view, size_t thing)
{
    return line_of(view, thing) ? line_of(view, thing) != view->line : view->page->marks[thing].kind == MARK_GLYPH;
}

static struct rect box_of(const struct view *view, size_t thing)
{
    const struct blank_line *line = line_of(view, thing);
    return line ? transform_rect(transform_then(line->placement, view->to_line), own_box(line))
                : transform_rect(view->to_line, view->page->marks[thing].box);
}

static bool is_in_band(const struct blank_line *line, struct rect box)
{
    return box.y1 > band_top * line->size && box.y0 < band_bottom * line->size;
}

static bool holds_line(const struct blank_line *line, struct rect box)
{
    return rect_holds(rect_grown(box, rounding, 0), (struct rect){0, band_top * line->size, line->width, 0});
}

static void keep_inside(struct line_room *room, struct rect box, double gap)
{
    room->left = fmax(room->left, box.x0 + gap);
    room->right = fmin(room->right, box.x1 - gap);
    room->bottom = fmin(room->bottom, box.y1 - gap);
}

static void keep_beside(struct line_room *room, const struct blank_line *line, struct rect box, double gap)
{
    if (!is_in_band(line, box))
        return;
    if (box.x0 >= line->width - rounding)
        room->right = fmin(room->right, box.x0 - gap);
    else if (box.x1 <= rounding)
        room->left = fmax(room->left, box.x1 + gap);
}

/* The cell that rules, frames, fills and pictures make around the line, inside the page and the clip. */
static struct line_room find_cell(const struct view *view, double gap)
{
    const struct blank_line *line = view->line;
    const struct rect page = rect_intersect((struct rect){0, 0, view->page->width, view->page->height}, line->clip);
    struct line_room cell = {.left = -INFINITY, .right = INFINITY, .bottom = INFINITY};
    keep_inside(&cell, transform_rect(view->to_line, page), gap);
    for (size_t i = 0; i < view->page->mark_count; i++) {
        const struct mark *mark = &view->page->marks[i];
        const struct rect box = box_of(view, i);
        /* A highlight is just as wide as its text, and no reason to shrink it. */
        const bool hugs = box.x0 > -rounding && box.x1 < line->width + rounding && mark->grey > 128;
        if (mark->kind == MARK_GLYPH || (mark->kind == MARK_FILL && mark->grey >= PAPER_GREY) || hugs)
            continue;
        if (holds_line(line, box))
            keep_inside(&cell, box, gap);
        else
            keep_beside(&cell, line, box, gap);
    }
    return cell;
}

/* The stretch of text, on its own line, that a glyph is a part of. */
static struct rect stretch_of(const struct view *view, size_t thing)
{
    struct rect stretch = box_of(view, thing);
    const double middle = rect_centre(stretch).y, size = fmax(view->line->size, rect_height(stretch));
    for (ptrdiff_t way = -1; way <= 1 && !line_of(view, thing); way += 2)
        for (size_t i = thing + (size_t)way, n = 0;
             n < LONGEST_STRETCH && i < view->page->mark_count && is_text(view, i); i += (size_t)way, n++) {
            const struct rect box = box_of(view, i);
            if (fabs(rect_centre(box).y - middle) > size / 2 ||
                !rects_overlap(rect_grown(stretch, widest_space * size, size), box))
                break;
            stretch = rect_union(stretch, box);
        }
    return stretch;
}

/* Whether other text that is longer or shorter has the line's start, its middle or its end. */
struct companions {
    bool at_start, in_middle, at_end;
};

static struct companions find_companions(const struct view *view)
{
    struct companions found = {false, false, false};
    const struct blank_line *line = view->line;
    const double slack = side_bearing * line->size;
    for (size_t i = 0; i < thing_count(view); i++) {
        struct rect box = box_of(view, i);
        const bool near = fabs(box.x0) <= slack || fabs(box.x1 - line->width) <= slack ||
                          (box.x0 - slack < line->width / 2 && box.x1 + slack > line->width / 2);
        if (!is_text(view, i) || !near)
            continue;
        box = stretch_of(view, i);
        const bool starts = fabs(box.x0) <= slack, ends = fabs(box.x1 - line->width) <= slack;
        found.at_start |= starts && !ends;
        found.at_end |= ends && !starts;
        found.in_middle |= !starts && !ends && fabs(rect_centre(box).x - line->width / 2) <= rounding / 2;
    }
    return found;
}

/* From the page's edge to its leftmost text. The other margins are taken to be the same. */
static double find_margin(const struct view *view, struct rect page)
{
    double start = 0;
    for (size_t i = 0; i < thing_count(view); i++)
        if (is_text(view, i))
            start = fmin(start, box_of(view, i).x0);
    return fmin(fmax(start - page.x0, least_margin), most_margin);
}

static struct rect page_box(const struct view *view)
{
    return transform_rect(view->to_line, (struct rect){0, 0, view->page->width, view->page->height});
}

static enum flush find_flush(const struct view *view)
{
    const struct blank_line *line = view->line;
    const struct line_room cell = find_cell(view, 0);
    const struct rect page = page_box(view);
    const double before = -cell.left, after = cell.right - line->width;
    const struct companions others = find_companions(view);
    const bool shares_an_end = others.at_start || others.at_end;
    const double off_centre = fmin(fabs(before - after), fabs(-page.x0 - (page.x1 - line->width)));
    const double tolerance = shares_an_end && !others.in_middle ? 2 * rounding : line->size / 2;
    if (before > 2 * rounding &&
        ((before > line->size / 4 && off_centre <= tolerance) || (others.in_middle && !shares_an_end)))
        return FLUSH_CENTER;
    const bool nearer_end = before > 2 * after + line->size / 2;
    if (shares_an_end)
        return others.at_end && (!others.at_start || nearer_end) ? FLUSH_RIGHT : FLUSH_LEFT;
    return nearer_end && after <= fmax(find_margin(view, page) + 2 * rounding, line->size / 2) ? FLUSH_RIGHT
                                                                                               : FLUSH_LEFT;
}

/* Two lines that may grow towards each other share the gap between them. */
static struct rect claim_of(const struct view *view, size_t thing, const struct line_room *rooms)
{
    struct rect box = box_of(view, thing);
    const struct blank_line *other = line_of(view, thing);
    if (!other)
        return box;
    const enum flush own = rooms[view->line - view->lines].flush, flush = rooms[other - view->lines].flush;
    if (box.x0 > view->line->width && flush != FLUSH_LEFT && own != FLUSH_RIGHT)
        box.x0 = (box.x0 + view->line->width) / 2;
    if (box.x1 < 0 && flush != FLUSH_RIGHT && own != FLUSH_LEFT)
        box.x1 /= 2;
    return box;
}

struct rect room_box(const struct line_room *room, const struct blank_line *line)
{
    const double left = fmin(room->left, 0), right = fmax(room->right, line->width), middle = line->width / 2;
    const double half = fmin(middle - left, right - middle);
    return (struct rect){room->flush == FLUSH_LEFT    ? 0
                         : room->flush == FLUSH_RIGHT ? left
                                                      : middle - half,
                         -ascent * line->size,
                         room->flush == FLUSH_LEFT    ? right
                         : room->flush == FLUSH_RIGHT ? line->width
                                                      : middle + half,
                         fmax(room->bottom, descent * line->size)};
}

static void keep_above(struct line_room *room, const struct blank_line *line, struct rect box)
{
    const struct rect own = room_box(room, line);
    if (box.y0 > 0 && box.x0 < own.x1 && box.x1 > own.x0)
        room->bottom = fmin(room->bottom, box.y0 - gap_to_shape * line->size / 2);
}

static void find_limits(const struct view *view, struct line_room *rooms)
{
    const struct blank_line *line = view->line;
    struct line_room *room = &rooms[line - view->lines], cell = find_cell(view, gap_to_shape * line->size);
    cell.flush = room->flush;
    *room = cell;
    keep_inside(room, page_box(view), find_margin(view, page_box(view)));
    for (size_t i = 0; i < thing_count(view); i++)
        if (is_text(view, i))
            keep_beside(room, line, claim_of(view, i, rooms), gap_to_text * line->size);
    for (size_t i = 0; i < thing_count(view); i++) {
        struct rect box = box_of(view, i);
        /* A line below may grow under all of this one. */
        box = line_of(view, i) ? (struct rect){-INFINITY, box.y0, INFINITY, box.y1} : box;
        if (line_of(view, i) || view->page->marks[i].grey < PAPER_GREY || is_text(view, i))
            keep_above(room, line, box);
    }
}

void rooms_find(const struct page *page, const struct blanks *blanks, struct line_room *rooms)
{
    struct view view = {.page = page,
                        .lines = (const void *)blanks->lines.bytes,
                        .line_count = BLANKS_COUNT(blanks->lines, struct blank_line)};
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < view.line_count; i++) {
            view.line = &view.lines[i];
            view.to_line = transform_invert(view.line->placement);
            if (pass == 0)
                rooms[i].flush = find_flush(&view);
            else
                find_limits(&view, rooms);
        }
}

void room_avoid(struct line_room *room, const struct blank_line *line, struct rect box)
{
    box = transform_rect(transform_invert(line->placement), box);
    keep_beside(room, line, box, gap_to_shape * line->size);
    keep_above(room, line, box);
}
