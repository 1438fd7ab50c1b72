#include "label/snap/ground.h"

#include "label/halftone.h"

#include <math.h>

enum {
    LEAST_CLEARED = 3,  /* In modules. Readers take a dither pattern that is any nearer for part of the symbol. */
    PALE_INK = 96,      /* Bars lighter than this are dithered with holes that a scanner sees. */
    TINTED_PERCENT = 20 /* Blurred edges and the noise of compression take up less of a quiet zone than this. */
};

/* The quiet zone that the symbol will need once its module is whole. */
static struct box zone_of(const struct found_symbol *symbol)
{
    const struct point module = {fmax(round(symbol->module.x), symbol->module.x),
                                 fmax(round(symbol->module.y), symbol->module.y)};
    const struct rect rect = symbol->rect;
    const int quiet = int_max(symbol->quiet, LEAST_CLEARED);
    const double x = (rect.x1 - rect.x0) * (module.x / symbol->module.x - 1) / 2 + quiet * module.x;
    const double y = symbol->kind == FOUND_LINEAR
                         ? 0
                         : (rect.y1 - rect.y0) * (module.y / symbol->module.y - 1) / 2 + quiet * module.y;
    const struct rect zone = rect_grown(rect, x + symbol->fringe, y + symbol->fringe);
    return box_round(symbol->sideways ? rect_transposed(zone) : zone);
}

static bool is_tinted(const struct canvas *canvas, struct box zone, struct box body, double threshold)
{
    size_t all = 0, tinted = 0;
    /* A sample of the rows and columns is enough, and this runs for every symbol. */
    for (int y = zone.y0; y < zone.y1; y += 5)
        for (int x = zone.x0; x < zone.x1; x += 3) {
            if (y >= body.y0 && y < body.y1 && x >= body.x0 && x < body.x1)
                continue;
            const int grey = canvas_grey(canvas, x, y);
            all++;
            tinted += grey >= threshold && grey < NEAR_WHITE;
        }
    return 100 * tinted > TINTED_PERCENT * all;
}

void clear_ground(struct canvas *canvas, struct box clip, const struct found_symbol *symbol)
{
    const struct box zone = box_intersect(zone_of(symbol), box_intersect(clip, canvas_box(canvas)));
    const struct box body = box_round(found_symbol_area(symbol));
    const double threshold = tones_threshold(symbol->tones);
    if (canvas->channels != 1 || (symbol->tones.ink <= PALE_INK && !is_tinted(canvas, zone, body, threshold)))
        return;
    for (int y = zone.y0; y < zone.y1; y++)
        for (int x = zone.x0; x < zone.x1; x++) {
            uint8_t *dot = canvas_at(canvas, x, y);
            if (*dot >= threshold)
                *dot = 255;
            else if (box_contains(body, (struct box){x, y, x + 1, y + 1}))
                *dot = 0;
        }
}
