#include "find/found.h"

#include <math.h>
#include <stdlib.h>

const char *found_kind_name(enum found_kind kind)
{
    static const char *const names[] = {[FOUND_LINEAR] = "linear",
                                        [FOUND_PDF417] = "pdf417",
                                        [FOUND_DATAMATRIX] = "datamatrix",
                                        [FOUND_QR] = "qr",
                                        [FOUND_AZTEC] = "aztec"};
    return names[kind];
}

struct rect found_symbol_area(const struct found_symbol *symbol)
{
    struct rect area = symbol->rect;
    area.y0 -= symbol->tail[0];
    area.y1 += symbol->tail[1];
    return symbol->sideways ? rect_transposed(area) : area;
}

struct box found_symbol_zone(const struct found_symbol *symbol)
{
    const double quiet = symbol->quiet * ceil(symbol->module.x);
    const struct rect zone = rect_grown(symbol->rect, quiet, symbol->kind == FOUND_LINEAR ? 0 : quiet);
    return box_round(symbol->sideways ? rect_transposed(zone) : zone);
}

const struct found_symbol *found_symbols_at(const struct found_symbols *found, const struct view *view, double x,
                                            double y)
{
    const struct rect spot = view_to_dots(view, (struct rect){x, y, x, y});
    for (size_t i = 0; i < found->count; i++)
        if (rect_holds(found_symbol_area(&found->items[i]), view->sideways ? rect_transposed(spot) : spot))
            return &found->items[i];
    return NULL;
}

static void release(const struct found_symbol *symbol)
{
    free(symbol->cells);
    free(symbol->elements);
}

void found_symbols_remove(struct found_symbols *found, size_t index)
{
    release(&found->items[index]);
    found->items[index] = found->items[--found->count];
}

void found_symbols_clear(struct found_symbols *found)
{
    while (found->count)
        found_symbols_remove(found, found->count - 1);
}

static bool is_better(const struct found_symbol *a, const struct found_symbol *b)
{
    if (!a->doubt != !b->doubt)
        return !a->doubt;
    return a->kind == b->kind ? a->columns > b->columns : b->kind == FOUND_LINEAR;
}

void found_symbols_add(struct found_symbols *found, const struct found_symbol *symbol)
{
    const struct rect area = found_symbol_area(symbol);
    bool wanted = found->count < MOST_FOUND_SYMBOLS;
    for (size_t i = 0; wanted && i < found->count; i++)
        wanted = !rects_overlap(area, found_symbol_area(&found->items[i])) || is_better(symbol, &found->items[i]);
    if (!wanted) {
        release(symbol);
        return;
    }
    for (size_t i = found->count; i-- > 0;)
        if (rects_overlap(area, found_symbol_area(&found->items[i])))
            found_symbols_remove(found, i);
    found->items[found->count] = *symbol;
    found->items[found->count++].view = found->view;
}
