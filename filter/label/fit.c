#include "label/fit.h"

#include "base/buffer.h"

#include <math.h>

/* A part that would be this much larger lying on its side is laid on its side. */
static const double worth_turning = 1.05;

/* 200 and 203.2 dpi differ by less than this share. */
static const double same_pitch = 0.02;

struct size {
    double width, height;
};

/* Where a page may go, in points from the raster's top left corner. */
struct target {
    struct rect label, printable;
    bool open_ended;
};

/* What has been decided about a page, in the same space. */
struct plan {
    enum turn turn;
    double scale;
    struct point corner; /* of the turned and scaled page */
    bool own_length;
};

static const struct grid {
    int count, along_short_side, along_long_side;
} grids[] = {{1, 1, 1}, {2, 1, 2}, {4, 2, 2}, {6, 2, 3}, {9, 3, 3}, {16, 4, 4}};

static const struct grid *find_grid(int count)
{
    for (size_t i = 0; i < COUNT(grids); i++)
        if (grids[i].count == count)
            return &grids[i];
    return &grids[0];
}

static struct size size_of(struct rect rect)
{
    return (struct size){rect.x1 - rect.x0, rect.y1 - rect.y0};
}

static struct size turned(struct size size, enum turn turn)
{
    return turn_is_sideways(turn) ? (struct size){size.height, size.width} : size;
}

static struct transform points_to_dots(struct pitch pitch)
{
    return transform_scale(pitch.x / POINTS_PER_INCH, pitch.y / POINTS_PER_INCH);
}

static struct rect label_rect(const struct media *media)
{
    return (struct rect){-media->margin.x, -media->margin.y, media->width - media->margin.x,
                         media->height - media->margin.y};
}

struct frame fit_text_frame(const struct settings *settings)
{
    const struct media *media = &settings->media;
    const enum turn turn = settings->turn;
    const bool sideways = turn_is_sideways(turn);
    const int rows = media->continuous ? media->most_rows : media->rows;
    const struct rect label = label_rect(media);
    const double edges[] = {-label.x0, -label.y0, fmax(0, label.x1 - media->columns * POINTS_PER_INCH / media->pitch.x),
                            fmax(0, label.y1 - media->rows * POINTS_PER_INCH / media->pitch.y)};
    return (struct frame){
        .pitch = sideways ? (struct pitch){media->pitch.y, media->pitch.x} : media->pitch,
        .columns = sideways ? rows : media->columns,
        .rows = sideways ? media->columns : rows,
        .unprinted = {edges[turn], edges[(turn + 1) % 4], edges[(turn + 2) % 4], edges[(turn + 3) % 4]},
        .turn = turn,
        .open_ended = media->continuous && !sideways,
    };
}

static struct box cell_box(const struct settings *settings, int cell)
{
    const struct media *media = &settings->media;
    const struct grid *grid = find_grid(settings->number_up);
    const bool tall = media->height >= media->width;
    const int across = tall ? grid->along_short_side : grid->along_long_side, down = grid->count / across;
    const struct cell_order order = settings->cell_order;
    int column = order.down_first ? cell / down : cell % across, row = order.down_first ? cell % down : cell / across;
    column = order.leftwards ? across - 1 - column : column;
    row = order.upwards ? down - 1 - row : row;
    const int rows = media->continuous ? media->most_rows : media->rows;
    return (struct box){media->columns * column / across, rows * row / down, media->columns * (column + 1) / across,
                        rows * (row + 1) / down};
}

static bool matches(struct size page, struct rect place, bool open_ended)
{
    const struct size size = size_of(place);
    return fabs(page.width - size.width) <= LABEL_MATCH_POINTS &&
           (open_ended ? page.height <= size.height + LABEL_MATCH_POINTS
                       : fabs(page.height - size.height) <= LABEL_MATCH_POINTS);
}

static bool was_made_for(struct size page, const struct target *target)
{
    return matches(page, target->label, target->open_ended) || matches(page, target->printable, target->open_ended);
}

/* The scale at which the page just fits. */
static double fitting_scale(struct size page, const struct target *target)
{
    const struct size room = size_of(target->printable);
    return fmin(room.width / page.width, room.height / page.height);
}

static enum turn choose_turn(struct size page, const struct target *target, const struct settings *settings)
{
    /* Turned clockwise, the pages of number-up follow each other in reading order. */
    const enum turn sideways = settings->number_up > 1 ? TURN_90 : TURN_270;
    /* Applications say "landscape" of a page that is wide already. */
    if (turn_is_sideways(settings->turn) && page.width > page.height && was_made_for(page, target))
        return TURN_0;
    if (settings->turn_stated && settings->number_up == 1)
        return settings->turn;
    if (was_made_for(page, target))
        return TURN_0;
    if (was_made_for(turned(page, sideways), target))
        return sideways;
    const double upright = fitting_scale(page, target);
    const bool enlarges =
        (settings->scaling == SCALING_FIT || settings->scaling == SCALING_FILL) && !target->open_ended;
    return (upright < 1 || enlarges) && fitting_scale(turned(page, sideways), target) > upright * 1.001 ? sideways
                                                                                                        : TURN_0;
}

static struct plan centred(struct size size, enum turn turn, double scale, const struct target *target)
{
    const struct size room = size_of(target->printable);
    const double left = (room.width - size.width * scale) / 2;
    const double top = target->open_ended ? 0 : (room.height - size.height * scale) / 2;
    return (struct plan){turn, scale, {target->printable.x0 + left, target->printable.y0 + top}, false};
}

static struct plan plan_page(struct size page, const struct target *target, const struct settings *settings)
{
    const enum turn turn = choose_turn(page, target, settings);
    const struct size size = turned(page, turn), room = size_of(target->printable);
    const struct plan at_label = {turn, 1, {target->label.x0, target->label.y0}, true};
    if (matches(size, target->label, target->open_ended) &&
        (settings->scaling != SCALING_FIT || matches(size, target->printable, target->open_ended)))
        return at_label;
    if (matches(size, target->printable, target->open_ended))
        return (struct plan){turn, 1, {target->printable.x0, target->printable.y0}, true};

    const double scale = fitting_scale(size, target);
    switch (settings->scaling) {
    case SCALING_NONE:
        return at_label;
    case SCALING_FILL:
        if (!target->open_ended)
            return centred(size, turn, fmax(room.width / size.width, room.height / size.height), target);
        break;
    case SCALING_AUTO:
        return centred(size, turn, fmin(scale, 1), target);
    case SCALING_FIT:
        break;
    }
    return centred(size, turn, scale, target);
}

/* Upright if that is about as large. Otherwise it lies on its side, as it does on the page if it does there. */
static enum turn turn_for_upright(const struct page *page, struct size size, enum turn upright,
                                  const struct target *target, bool enlarges)
{
    const enum turn lying =
        turn_is_sideways(upright) ? TURN_0 : turn_add(upright, page->is_picture ? TURN_90 : TURN_270);
    const double most = enlarges && !target->open_ended ? INFINITY : 1;
    const double standing_scale = fmin(fitting_scale(turned(size, upright), target), most);
    const double lying_scale = fmin(fitting_scale(turned(size, lying), target), most);
    if (was_made_for(turned(size, upright), target))
        return upright;
    return lying_scale > worth_turning * standing_scale || (lying_scale >= 1 && standing_scale < 1) ||
                   (!target->open_ended && was_made_for(turned(size, lying), target))
               ? lying
               : upright;
}

/* A picture that is within rounding of the head's pitch keeps a dot for each pixel. */
static struct rect area_on_pixels(const struct page *page, struct rect area, struct pitch pitch, struct size *size)
{
    *size = size_of(area);
    const struct transform to_pixels = transform_scale(page->columns / page->width, page->rows / page->height);
    if (!page->columns || pitch.x != pitch.y || fabs(to_pixels.a * POINTS_PER_INCH / pitch.x - 1) >= same_pitch ||
        fabs(to_pixels.d * POINTS_PER_INCH / pitch.y - 1) >= same_pitch)
        return area;
    const struct box pixels = box_round(rect_grown(transform_rect(to_pixels, area), 0.49, 0.49));
    *size =
        (struct size){box_width(pixels) * POINTS_PER_INCH / pitch.x, box_height(pixels) * POINTS_PER_INCH / pitch.y};
    return transform_rect(transform_invert(to_pixels), box_rect(pixels));
}

/* A trimmed part is never enlarged, since its barcodes have the size that they are meant to have. */
static struct plan plan_part(const struct page *page, const struct page_part *part, struct size size,
                             const struct target *target, const struct settings *settings)
{
    enum turn turn = turn_for_upright(page, size, part->upright, target, false);
    if (settings->turn_stated && !part->is_label)
        turn = settings->turn;
    else if (settings->turn == TURN_180)
        turn = turn_add(turn, TURN_180);
    size = turned(size, turn);
    const double scale = fitting_scale(size, target);
    return centred(size, turn, scale > 1 - 1e-9 ? 1 : scale, target);
}

/* A picture with a pixel for each dot of the label was made for this head, whatever resolution it states. */
static bool plan_dot_for_dot(const struct page *page, const struct target *target, const struct settings *settings,
                             struct plan *plan, struct size *size)
{
    const struct pitch pitch = settings->media.pitch;
    for (int sideways = 0; sideways < 2; sideways++) {
        const struct pitch along = sideways ? (struct pitch){pitch.y, pitch.x} : pitch;
        *size = (struct size){page->columns * POINTS_PER_INCH / along.x, page->rows * POINTS_PER_INCH / along.y};
        const bool as_stated =
            fabs(size->width / page->width - 1) < same_pitch && fabs(size->height / page->height - 1) < same_pitch;
        *plan = plan_page(*size, target, settings);
        if (turn_is_sideways(plan->turn) == sideways && plan->scale == 1 &&
            (as_stated || was_made_for(turned(*size, plan->turn), target)))
            return true;
    }
    return false;
}

/* Takes `area` of the page, stretched to `size`, to where the plan has it. The corner falls on a whole dot. */
static struct transform make_transform(struct rect area, struct size size, const struct plan *plan, struct pitch pitch)
{
    const struct size own = size_of(area);
    struct transform transform =
        transform_scale(plan->scale * size.width / own.width, plan->scale * size.height / own.height);
    transform = transform_then(transform_then(transform, transform_turn(plan->turn)), points_to_dots(pitch));
    const struct rect placed = transform_rect(transform, area);
    const struct point corner = transform_point(points_to_dots(pitch), plan->corner);
    return transform_then(transform,
                          transform_shift(dots_round(corner.x) - placed.x0, dots_round(corner.y) - placed.y0));
}

void fit_change(struct fit *fit, struct transform change)
{
    fit->transform = transform_then(fit->transform, change);
    fit->scale *= change.a;
    fit->clip = box_intersect(box_round(transform_rect(fit->transform, fit->shown)), fit->cell);
    if (fit->open_ended)
        fit->label.y1 = int_min(box_round(transform_rect(fit->transform, fit->area)).y1, fit->cell.y1);
}

/* The page's text or ink has shown which way is up, and the job has not said. */
static struct settings with_upright(const struct page *page, const struct page_part *part, const struct target *target,
                                    const struct settings *settings)
{
    const struct pitch pitch = settings->media.pitch;
    const struct size dots = {page->columns * POINTS_PER_INCH / pitch.x, page->rows * POINTS_PER_INCH / pitch.y};
    const bool dot_for_dot = was_made_for(dots, target) || was_made_for(turned(dots, TURN_90), target);
    const bool enlarges = settings->scaling == SCALING_FIT || settings->scaling == SCALING_FILL;
    struct settings stated = *settings;
    stated.turn_stated = true;
    stated.turn = turn_for_upright(page, page->columns && dot_for_dot ? dots : size_of(part->area), part->upright,
                                   target, enlarges);
    return stated;
}

struct fit fit_page(const struct page *page, const struct page_part *part, const struct settings *settings, int cell)
{
    const struct media *media = &settings->media;
    const struct transform to_dots = points_to_dots(media->pitch);
    struct fit fit = {.cell = cell_box(settings, cell)};
    struct target target = {.printable = transform_rect(transform_invert(to_dots), box_rect(fit.cell)),
                            .open_ended = media->continuous};
    target.label = settings->number_up > 1 ? target.printable : label_rect(media);
    if (target.open_ended)
        target.label.y1 = target.printable.y1;

    struct settings stated;
    if (!part->trimmed && part->has_upright && !settings->turn_stated) {
        stated = with_upright(page, part, &target, settings);
        settings = &stated;
    }
    struct size size = size_of(part->area), as_dots;
    const struct rect area = part->trimmed ? area_on_pixels(page, part->area, media->pitch, &size) : part->area;
    struct plan plan;
    if (part->trimmed)
        plan = plan_part(page, part, size, &target, settings);
    else if (page->laid_out && settings->number_up == 1)
        plan = (struct plan){settings->turn, 1, {0, 0}, !turn_is_sideways(settings->turn)};
    else if (page->columns && plan_dot_for_dot(page, &target, settings, &plan, &as_dots))
        size = as_dots;
    else
        plan = plan_page(size, &target, settings);

    fit.transform = make_transform(area, size, &plan, media->pitch);
    fit.turn = plan.turn;
    fit.area = area;
    fit.shown = part->trimmed ? rect_intersect(rect_grown(part->shown, 0.25, 0.25), area) : area;
    fit.scale = plan.scale;
    fit.open_ended = target.open_ended;
    fit.label = transform_rect(to_dots, target.label);
    fit_change(&fit, transform_scale(1, 1));
    fit.ends_with_ink = target.open_ended && !plan.own_length && !part->trimmed;
    return fit;
}
