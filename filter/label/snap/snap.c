/*
 * Snapping takes the symbols that filter/find/ has measured. It clears a tinted ground from under each (ground.c). A
 * symbol whose structure confirms the measurement then gets a whole module and a place (plan.c), and is painted anew
 * with the same modules (redraw.c). Nothing is decoded or encoded, so the data cannot change.
 */
#include "label/snap/snap.h"

#include "base/buffer.h"
#include "label/snap/ground.h"
#include "label/snap/redraw.h"

#include <math.h>

/* In modules. Readers commonly accept half of the ten that the standards of linear symbols ask for. */
enum { LEAST_LINEAR_MARGIN = 5 };

/* A PDF417 symbol this near to the linear part of a composite is its other part. */
static bool is_composite_part(const struct found_symbols *all, const struct found_symbol *symbol)
{
    const double reach = 3 * symbol->module.x;
    for (const struct found_symbol *other = all->items; other < END_OF(all->items, all->count); other++)
        if (other->composite &&
            rects_overlap(rect_grown(found_symbol_area(other), reach, reach), found_symbol_area(symbol)))
            return symbol->kind == FOUND_PDF417;
    return false;
}

/* An Aztec symbol needs no quiet zone. */
static void note_margins(const struct found_symbol *symbol, struct snap_note *note)
{
    const bool linear = symbol->kind == FOUND_LINEAR;
    const int along = symbol->kind == FOUND_AZTEC ? 0 : (int)symbol->module.x * (linear ? LEAST_LINEAR_MARGIN : 1);
    const int across = linear ? 0 : along;
    note->margin_x = symbol->sideways ? across : along;
    note->margin_y = symbol->sideways ? along : across;
}

static void snap_symbol(const struct snap_request *request, struct canvas *canvas, const struct found_symbols *all,
                        struct found_symbol *symbol)
{
    const double density = plan_density(symbol, request->settings->pitch);
    struct snap_note note = {.box = box_round(found_symbol_area(symbol)),
                             .kind = found_kind_name(symbol->kind),
                             .drawn_module = symbol->module.x / density,
                             .reason = is_composite_part(all, symbol) ? COMPOSITE_DOUBT : symbol->doubt};
    if (!box_overlaps(note.box, request->clip) || !symbol_is_shown(canvas, symbol))
        return;
    struct plan plan;
    if (!note.reason)
        note.reason = plan_symbol(request, canvas, all, symbol, &plan);
    if (!note.reason) {
        redraw_symbol(canvas, symbol, &plan, dots_round(request->settings->bar_reduction * density));
        symbol->rect = box_rect(plan.box);
        symbol->module = (struct point){plan.module_x, plan.module_y};
        note.box = box_round(found_symbol_area(symbol));
        note.body = symbol->sideways ? box_transposed(plan.box) : plan.box;
        note.module = dots_round(plan.module_x / density);
        note_margins(symbol, &note);
        if (note.module == 1)
            note.reason = "a module of one dot may not scan";
    }
    note.at_risk = note.module ? note.module == 1 : note.drawn_module < FINEST_MODULE;
    request->note(request->context, &note);
}

void snap_barcodes(const struct snap_request *request, struct found_symbols *found, struct canvas *canvas)
{
    for (size_t i = 0; i < found->count; i++)
        clear_ground(canvas, request->clip, &found->items[i]);
    for (size_t i = 0; i < found->count; i++)
        snap_symbol(request, canvas, found, &found->items[i]);
}
