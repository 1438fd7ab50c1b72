/*
 * Planning where a symbol is redrawn. The site is first surveyed: `old` is the ink to be replaced, `room` the blank
 * space around it, and `limit` that room less the quiet zones of other symbols. The nearest whole module is then tried,
 * and after it one dot less, as near to the old centre as the quiet zone allows.
 */
#include "label/snap/plan.h"

#include "base/buffer.h"

#include <math.h>

/* Modules whose sides differ by less than this share were meant to be square. */
static const double square_slack = 0.1;

/* A module is redrawn as one dot only if that is its nearest size. The fraction sends exactly 1.5 down. */
static const double rounds_to_one = 1.501;

/* In modules. No space inside an ITF symbol is wider than three, so a blank of four shows that it has ended. */
enum { LEAST_ITF_MARGIN = 4 };

enum side { LEFT, TOP, RIGHT, BOTTOM, SIDES };

/* The space around a symbol. */
struct site {
    const struct found_symbol *symbol;
    struct surface surface;
    struct box old;
    struct box room;  /* blank but for the symbol */
    struct box limit; /* for its ink: outside its neighbours' quiet zones */
};

static int *edge_of(struct box *box, enum side side)
{
    int *const edges[] = {&box->x0, &box->y0, &box->x1, &box->y1};
    return edges[side];
}

static struct box pushed(struct box box, enum side side, int dots)
{
    *edge_of(&box, side) += side < RIGHT ? -dots : dots;
    return box;
}

/* That many lines of dots just outside a side. */
static struct box strip_beside(struct box box, enum side side, int dots)
{
    struct box strip = pushed(box, side, dots);
    *edge_of(&strip, (side + 2) % SIDES) = *edge_of(&box, side);
    return strip;
}

/* A linear symbol keeps its height. */
static enum side next_side(const struct site *site, enum side side)
{
    return side + (site->symbol->kind == FOUND_LINEAR ? 2 : 1);
}

/* The symbol's ink on the label, which rounding and blur have moved a little from where it was measured. */
static struct box find_ink(const struct site *site, struct box box)
{
    const struct box first = box;
    const int fringe = site->symbol->fringe;
    for (enum side side = LEFT; side < SIDES; side = next_side(site, side)) {
        int dots = 0;
        while (dots <= fringe && !surface_is_blank(site->surface, strip_beside(pushed(first, side, dots), side, 1)))
            dots++;
        while (dots <= 0 && dots > -fringe &&
               surface_is_blank(site->surface, strip_beside(pushed(first, side, dots - 1), side, 1)))
            dots--;
        /* Ink that goes further belongs to a mark that touches. */
        box = pushed(box, side, dots <= fringe ? dots : 0);
    }
    return box;
}

/* Pushes the sides out in turn, each until it meets a mark or has gone as far as could be of use. */
static struct box find_room(const struct site *site, struct box room, struct box bounds)
{
    int steps[SIDES] = {8, 8, 8, 8};
    for (bool open = true; open;) {
        open = false;
        for (enum side side = LEFT; side < SIDES; side = next_side(site, side)) {
            const struct box strip = strip_beside(room, side, steps[side]);
            if (steps[side] && box_contains(bounds, strip) && surface_is_blank(site->surface, strip))
                room = pushed(room, side, steps[side]);
            else
                steps[side] /= 2;
            open |= steps[side] > 0;
        }
    }
    return room;
}

/* Cuts `box` on the side where `obstacle` is farthest from `old`, but never into `old`. */
static struct box keep_off(struct box box, struct box old, struct box obstacle)
{
    if (!box_overlaps(box, obstacle))
        return box;
    const int gaps[] = {old.x0 - obstacle.x1, old.y0 - obstacle.y1, obstacle.x0 - old.x1, obstacle.y0 - old.y1};
    enum side best = LEFT;
    for (enum side side = TOP; side < SIDES; side++)
        best = gaps[side] > gaps[best] ? side : best;
    struct box cut = pushed(old, best, int_max(gaps[best], 0));
    *edge_of(&box, best) = *edge_of(&cut, best);
    return box;
}

/* As far as a side may have to move for the next larger module, with its quiet zone. */
static int reach_of(const struct found_symbol *symbol, int length, double module)
{
    const double most = module * (1 + square_slack) + 1;
    return dots_round(length * (most / module - 1) + symbol->quiet * most);
}

static const char *survey(const struct snap_request *request, const struct found_symbols *all, struct site *site)
{
    const struct found_symbol *symbol = site->symbol;
    const struct box drawn = box_round(symbol->rect), clip = surface_box(site->surface, request->clip);
    if (!box_contains(box_grown(clip, 1, 1), drawn))
        return "it runs off the label";
    /* A bearer bar's blurred edge may lie in the first or the last row. */
    const int inset = symbol->kind == FOUND_LINEAR;
    site->old = box_intersect(box_grown(find_ink(site, box_grown(drawn, 0, -inset)), 0, inset), clip);

    const int reach_x = reach_of(symbol, box_width(drawn), symbol->module.x);
    const int reach_y = inset ? 0 : reach_of(symbol, box_height(drawn), symbol->module.y);
    struct box bounds = box_intersect(box_grown(site->old, reach_x, reach_y), clip);
    for (size_t i = 0; i < request->taken_count; i++) {
        const struct box taken = surface_box(site->surface, request->taken[i]);
        if (box_overlaps(taken, site->old))
            return "a directive's symbol is drawn over it";
        bounds = keep_off(bounds, site->old, taken);
    }
    site->room = box_grown(find_room(site, box_grown(site->old, 0, -inset), bounds), 0, inset);
    site->limit = site->room;
    for (const struct found_symbol *other = all->items; other < END_OF(all->items, all->count); other++)
        if (other != symbol)
            site->limit = keep_off(site->limit, site->old, surface_box(site->surface, found_symbol_zone(other)));

    const double margin = LEAST_ITF_MARGIN * symbol->module.x;
    if (symbol->unchecked && ((site->room.x0 > clip.x0 && site->old.x0 - site->room.x0 < margin) ||
                              (site->room.x1 < clip.x1 && site->room.x1 - site->old.x1 < margin)))
        return "other marks are too close to tell where it ends";
    return NULL;
}

struct span {
    int from, to;
};

static struct span span_of(struct box box, bool down)
{
    return down ? (struct span){box.y0, box.y1} : (struct span){box.x0, box.x1};
}

/* A symbol whose author gave it less than the standard's quiet zone keeps what it had, in modules. */
static int least_quiet(int wanted, int had, double growth)
{
    return int_min(wanted, int_max(int_min(had, 1), (int)(had * growth) - 1));
}

/* Places `length` dots along one axis, as near to the old centre as the quiet zone allows. */
static bool place(const struct site *site, bool down, int module, int length, int *start)
{
    const struct found_symbol *symbol = site->symbol;
    const struct span old = span_of(site->old, down), room = span_of(site->room, down),
                      limit = span_of(site->limit, down);
    *start = old.from;
    if (length == old.to - old.from)
        return true;
    const int quiet = symbol->quiet * module;
    const double growth = module / (down ? symbol->module.y : symbol->module.x);
    const int first = int_max(limit.from, room.from + least_quiet(quiet, old.from - room.from, growth));
    const int last = int_min(limit.to, room.to - least_quiet(quiet, room.to - old.to, growth)) - length;
    const int early = room.from + quiet, late = room.to - quiet - length;
    const int wish =
        early <= late ? int_max(early, int_min((old.from + old.to - length) / 2, late)) : (early + late) / 2;
    *start = int_max(first, int_min(wish, last));
    return first <= last;
}

static bool try_plan(const struct site *site, struct plan *plan)
{
    const struct found_symbol *symbol = site->symbol;
    const bool linear = symbol->kind == FOUND_LINEAR;
    int width = linear ? 0 : symbol->columns * plan->module_x;
    for (int i = 0; linear && i < symbol->columns; i++)
        width += plan_element(plan, &symbol->elements[i]);
    const int height = linear ? box_height(site->old) : symbol->rows * plan->module_y;
    int x, y;
    if (!place(site, false, plan->module_x, width, &x) || !place(site, true, plan->module_y, height, &y))
        return false;
    plan->old = site->old;
    plan->box = (struct box){x, y, x + width, y + height};
    const struct box zone = box_grown(plan->box, symbol->quiet * plan->module_x, symbol->quiet * plan->module_y);
    const struct box blurred = box_grown(site->old, symbol->fringe, symbol->fringe);
    plan->clear = box_intersect(box_round(rect_union(box_rect(zone), box_rect(blurred))), site->room);
    return true;
}

/* The nearest whole size less `steps`, or 0 if that is too small: one dot is a last resort. */
static int whole_size(double drawn, int steps)
{
    const int size = int_max(1, dots_round(drawn - 0.001)) - steps;
    return size == 1 && drawn > rounds_to_one ? 0 : size;
}

double plan_density(const struct found_symbol *symbol, struct pitch pitch)
{
    return symbol->sideways ? pitch.y / pitch.x : 1;
}

const char *plan_symbol(const struct snap_request *request, const struct canvas *canvas,
                        const struct found_symbols *all, const struct found_symbol *symbol, struct plan *plan)
{
    struct site site = {.symbol = symbol, .surface = {canvas, symbol->sideways}};
    const char *reason = survey(request, all, &site);
    if (reason)
        return reason;
    const struct pitch pitch = request->settings->pitch;
    const double density_x = plan_density(symbol, pitch), density_y = pitch.y / pitch.x / density_x;
    const struct point drawn = {symbol->module.x / density_x, symbol->module.y / density_y};
    const bool square = fabs(drawn.y / drawn.x - 1) < square_slack;
    /* Before the module goes down a dot, the wide elements or the rows do. */
    for (int attempt = 0; attempt < 4; attempt++) {
        const int size = whole_size(square ? (drawn.x + drawn.y) / 2 : drawn.x, attempt / 2);
        *plan = (struct plan){.module_x = dots_round(size * density_x)};
        plan->wide = int_max(2 * plan->module_x, dots_round(symbol->ratio * plan->module_x) - attempt % 2);
        if (symbol->kind != FOUND_LINEAR)
            plan->module_y = square ? dots_round(size * density_y) : whole_size(symbol->module.y, attempt % 2);
        if (plan->module_x > 0 && (plan->module_y > 0 || symbol->kind == FOUND_LINEAR) && try_plan(&site, plan))
            return NULL;
    }
    return "no whole module fits beside the other marks";
}
