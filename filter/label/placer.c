#include "label/placer.h"

#include <math.h>
#include <stdlib.h>

/* Shading lighter than this is no obstacle: the quiet zone simply covers it. */
enum { INK_GREY = 160 };

/* How far a symbol may give way to a descender of the line above, or to a rule that its first character touches. */
static const double nudge_mm = 0.75;

static struct box turn_box(struct box b, enum turn turn)
{
    const struct box turns[] = {
        b, {-b.y1, b.x0, -b.y0, b.x1}, {-b.x1, -b.y1, -b.x0, -b.y0}, {b.y0, -b.x1, b.y1, -b.x0}};
    return turns[turn];
}

struct box anchor_to_canvas(const struct anchor *anchor, struct box local)
{
    return box_shift(turn_box(local, anchor->turn), anchor->x, anchor->y);
}

struct box anchor_to_local(const struct anchor *anchor, struct box box)
{
    return turn_box(box_shift(box, -anchor->x, -anchor->y), (enum turn)((4 - anchor->turn) % 4));
}

struct anchor anchor_moved(struct anchor anchor, int across, int down)
{
    const struct box point = anchor_to_canvas(&anchor, (struct box){across, down, across, down});
    anchor.x = point.x0;
    anchor.y = point.y0;
    return anchor;
}

struct box anchor_hang(const struct anchor *anchor, int width, int height)
{
    const bool sideways = turn_is_sideways(anchor->turn);
    const int across = sideways ? height : width, down = sideways ? width : height;
    const int left = anchor->align == ALIGN_RIGHT ? -across : anchor->align == ALIGN_CENTER ? -across / 2 : 0;
    return anchor_to_canvas(anchor, (struct box){left, 0, left + across, down});
}

int anchor_width_between(const struct anchor *anchor, int left, int right)
{
    if (anchor->align == ALIGN_CENTER)
        return int_max(2 * int_min(left, right), 0);
    const bool leftwards = anchor->align == ALIGN_RIGHT;
    return (leftwards ? right : left) < 0 ? 0 : int_max(leftwards ? left : right, 0);
}

double pitch_across(const struct placer *placer, enum turn turn)
{
    return turn_is_sideways(turn) ? placer->settings->pitch.y : placer->settings->pitch.x;
}

double pitch_down(const struct placer *placer, enum turn turn)
{
    return pitch_across(placer, turn_add(turn, TURN_90));
}

/* The dots without ink in row `down`, going from the anchor in `direction` (1 or -1), up to `limit`. */
static int clear_run(const struct placer *placer, const struct anchor *anchor, int down, int direction, int limit)
{
    static const int steps[][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const int first = direction > 0 ? 0 : -1;
    const struct box dot = anchor_to_canvas(anchor, (struct box){first, down, first + 1, down + 1});
    const int dx = steps[anchor->turn][0] * direction, dy = steps[anchor->turn][1] * direction;
    int run = 0;
    while (run < limit &&
           (canvas_grey(placer->canvas, dot.x0 + run * dx, dot.y0 + run * dy) < INK_GREY) == placer->on_dark)
        run++;
    return run;
}

size_t count_ink(const struct canvas *canvas, struct box box)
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
    const struct box bounds = anchor_to_local(anchor, placer->bounds);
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
    return anchor_moved(corner, dots_round(length_dots(directive->at_x, pitch_across(placer, turn))),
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
        return anchor_moved(anchor, anchor.align == ALIGN_RIGHT ? width : width / 2, 0);
    }
    return anchor.exact ? anchor : anchor_moved(anchor, aligned_in_line(placer, &anchor), 0);
}

bool placer_fit_room(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                     int across, int down, struct barcode_shape *shape, struct fault *fault)
{
    const bool sideways = turn_is_sideways(anchor->turn);
    return barcode_fit(barcode, placer->settings, anchor->turn, sideways ? down : across, sideways ? across : down,
                       shape, fault);
}

bool placer_fit_label(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                      struct barcode_shape *shape, struct fault *fault)
{
    const struct box bounds = anchor_to_local(anchor, placer->bounds);
    return placer_fit_room(placer, barcode, anchor, anchor_width_between(anchor, -bounds.x0, bounds.x1),
                           bounds.y0 > 0 ? 0 : int_max(bounds.y1, 0), shape, fault);
}

const struct obstacle *placer_first_covered(const struct placer *placer, struct box box)
{
    for (size_t i = 0; i < placer->near_count; i++)
        if (box_overlaps(placer->near[i]->box, box))
            return placer->near[i];
    return NULL;
}

void placer_measure_staircase(const struct placer *placer, const struct anchor *anchor, struct box reach, bool mind_ink)
{
    for (int down = 0; down < reach.y1; down++)
        placer->widths[down] = box_width(reach);
    for (size_t i = 0; i < placer->near_count; i++) {
        const struct box box = box_intersect(anchor_to_local(anchor, placer->near[i]->box), reach);
        if (!box_is_empty(box))
            placer->widths[box.y0] =
                int_min(placer->widths[box.y0],
                        anchor_width_between(anchor, box.x0 < 0 ? int_max(-box.x1, 0) : box_width(reach),
                                             box.x1 > 0 ? int_max(box.x0, 0) : box_width(reach)));
    }
    int left = -reach.x0, right = reach.x1;
    for (int down = 0; down < reach.y1; down++) {
        if (mind_ink) {
            left = clear_run(placer, anchor, down, -1, left);
            right = clear_run(placer, anchor, down, 1, right);
        }
        if (left < -reach.x0 || right < reach.x1)
            placer->widths[down] = int_min(placer->widths[down], anchor_width_between(anchor, left, right));
        if (down > 0)
            placer->widths[down] = int_min(placer->widths[down], placer->widths[down - 1]);
    }
}

int placer_nudge_dots(const struct placer *placer)
{
    return dots_round(nudge_mm * fmax(placer->settings->pitch.x, placer->settings->pitch.y) / MM_PER_INCH);
}

struct box placer_smallest_box(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                               struct barcode_shape *shape)
{
    struct fault unread;
    *shape = (struct barcode_shape){0};
    (void)placer_fit_room(placer, barcode, anchor, 0, 0, shape, &unread);
    return anchor_hang(anchor, shape->width, shape->height);
}

static void list_obstacles(struct placer *placer, const struct page *page)
{
    for (size_t i = 0; i < page->placeholder_count; i++) {
        const struct placeholder *placeholder = &page->placeholders[i];
        struct barcode_shape shape;
        placer->anchors[i] = find_anchor(placer, placeholder);
        placer->obstacles[i] = (struct obstacle){.symbol = true};
        if (!placeholder->failed && placeholder->barcode.directive.kind == DIRECTIVE_BARCODE)
            placer->obstacles[i].box = placer_smallest_box(placer, &placeholder->barcode, &placer->anchors[i], &shape);
    }
    placer->obstacle_count = page->placeholder_count;
    for (size_t i = 0; i < page->mark_count; i++)
        if (page->marks[i].kind == MARK_GLYPH) {
            const struct box box = box_round(transform_rect(placer->fit->transform, page->marks[i].box));
            placer->obstacles[placer->obstacle_count++] =
                (struct obstacle){box_intersect(box, placer->fit->clip), false};
        }
}

void placer_gather_near(struct placer *placer, size_t index, struct box reach)
{
    placer->near_count = 0;
    for (size_t i = 0; i < placer->obstacle_count; i++)
        if (i != index && box_overlaps(placer->obstacles[i].box, reach))
            placer->near[placer->near_count++] = &placer->obstacles[i];
}

bool placer_open(struct placer *placer, const struct page *page, const struct fit *fit,
                 const struct barcode_settings *settings, const struct canvas *canvas)
{
    const size_t count = page->placeholder_count + page->mark_count;
    *placer = (struct placer){
        .settings = settings,
        .fit = fit,
        .canvas = canvas,
        .bounds = box_intersect(fit->cell, canvas_box(canvas)),
        .obstacles = malloc(count * sizeof(struct obstacle)),
        .anchors = malloc(page->placeholder_count * sizeof(struct anchor)),
        .near = malloc(count * sizeof(const struct obstacle *)),
        .widths = malloc((size_t)int_max(canvas->width, canvas->height) * sizeof(int)),
    };
    if (!placer->obstacles || !placer->anchors || !placer->near || !placer->widths)
        return false;
    list_obstacles(placer, page);
    return true;
}

void placer_close(struct placer *placer)
{
    free(placer->obstacles);
    free(placer->anchors);
    free(placer->near);
    free(placer->widths);
}
