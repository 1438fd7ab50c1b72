#include "find/sighting.h"

#include <math.h>
#include <stdlib.h>

struct rect sighting_area(const struct sighting *sighting)
{
    struct rect area = sighting->rect;
    area.y0 -= sighting->tail[0];
    area.y1 += sighting->tail[1];
    return sighting->sideways ? rect_transposed(area) : area;
}

struct box sighting_zone(const struct sighting *sighting)
{
    const double quiet = sighting->quiet * ceil(sighting->module.x);
    const struct rect zone = rect_grown(sighting->rect, quiet, sighting->kind == SIGHTING_LINEAR ? 0 : quiet);
    return box_round(sighting->sideways ? rect_transposed(zone) : zone);
}

const struct sighting *sightings_at(const struct sightings *sightings, const struct view *view, double x, double y)
{
    const struct rect spot = view_to_dots(view, (struct rect){x, y, x, y});
    for (size_t i = 0; i < sightings->count; i++)
        if (rect_holds(sighting_area(&sightings->items[i]), view->sideways ? rect_transposed(spot) : spot))
            return &sightings->items[i];
    return NULL;
}

static void release(const struct sighting *sighting)
{
    free(sighting->cells);
    free(sighting->elements);
}

void sightings_remove(struct sightings *sightings, size_t index)
{
    release(&sightings->items[index]);
    sightings->items[index] = sightings->items[--sightings->count];
}

void sightings_clear(struct sightings *sightings)
{
    while (sightings->count)
        sightings_remove(sightings, sightings->count - 1);
}

static bool is_better(const struct sighting *a, const struct sighting *b)
{
    if (!a->doubt != !b->doubt)
        return !a->doubt;
    return a->kind == b->kind ? a->columns > b->columns : b->kind == SIGHTING_LINEAR;
}

void sightings_add(struct sightings *sightings, const struct sighting *sighting)
{
    const struct rect area = sighting_area(sighting);
    bool wanted = sightings->count < MOST_SIGHTINGS;
    for (size_t i = 0; wanted && i < sightings->count; i++)
        wanted = !rects_overlap(area, sighting_area(&sightings->items[i])) || is_better(sighting, &sightings->items[i]);
    if (!wanted) {
        release(sighting);
        return;
    }
    for (size_t i = sightings->count; i-- > 0;)
        if (rects_overlap(area, sighting_area(&sightings->items[i])))
            sightings_remove(sightings, i);
    sightings->items[sightings->count] = *sighting;
    sightings->items[sightings->count++].view = sightings->view;
}
