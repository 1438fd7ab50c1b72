#include "verify/scan.h"

#include <math.h>

/* No symbol can be found in a level with a shorter side. */
enum { SHORTEST_SIDE = 24 };

bool scan_open(struct scan *scan, const struct canvas *canvas, double dpi)
{
    *scan = (struct scan){.canvas = canvas, .dpi = dpi, .level_count = 1};
    for (int i = 0; i < 256; i++) { /* IEC 61966-2-1 */
        const double value = i / 255.0;
        scan->reflectances[i] = (float)(value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
    }
    if (!image_from_canvas(canvas, -1, &scan->levels[0]))
        return false;
    for (; scan->level_count < MOST_LEVELS; scan->level_count++) {
        const struct image *last = &scan->levels[scan->level_count - 1];
        if (int_min(last->width, last->height) < 2 * SHORTEST_SIDE)
            break;
        if (!image_halve(last, &scan->levels[scan->level_count]))
            return false;
    }
    return true;
}

void scan_close(struct scan *scan)
{
    for (int i = 0; i < MOST_LEVELS; i++)
        image_free(&scan->levels[i]);
}

int scan_level_for(const struct scan *scan, double length, double least)
{
    int level = 0;
    while (level + 1 < scan->level_count && length >= least * (2 << level))
        level++;
    return level;
}
