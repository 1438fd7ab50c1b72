/* Each row is read as runs of dark pixels, and a run is joined to those that it touches in the row above. */
#include "sheet/components.h"

#include <stdlib.h>

/* A page of small print has a quarter as many runs, and a tenth as many components. */
enum { MOST_RUNS = 1000 * 1000, MOST_COMPONENTS = 60000 };

struct pixel_run {
    int y, x0, x1;
    uint32_t parent; /* an earlier run of the same component, or this run itself */
    uint32_t component;
};

static uint32_t root_of(struct pixel_run *runs, uint32_t index)
{
    while (runs[index].parent != index)
        index = runs[index].parent = runs[runs[index].parent].parent;
    return index;
}

/* The runs of the row above start at `above`, and those of this row at `first`. */
static void join_rows(struct pixel_run *runs, size_t above, size_t first, size_t end)
{
    for (size_t a = above, b = first; a < first && b < end;) {
        if (runs[a].x0 <= runs[b].x1 && runs[b].x0 <= runs[a].x1) {
            const uint32_t one = root_of(runs, (uint32_t)a), other = root_of(runs, (uint32_t)b);
            runs[one > other ? one : other].parent = one > other ? other : one;
        }
        if (runs[a].x1 < runs[b].x1)
            a++;
        else
            b++;
    }
}

static bool gather(struct components *components, size_t run_count)
{
    struct pixel_run *runs = components->runs;
    for (uint32_t i = 0; i < run_count; i++) {
        const struct box box = {runs[i].x0, runs[i].y, runs[i].x1, runs[i].y + 1};
        const uint32_t root = root_of(runs, i);
        if (root == i) {
            struct component *items =
                array_reserve(components->items, &components->capacity, components->count + 1, sizeof *items);
            if (!items)
                return false;
            components->items = items;
            runs[i].component = (uint32_t)components->count;
            items[components->count++] = (struct component){box, 0};
        }
        struct component *item = &components->items[runs[root].component];
        item->box = (struct box){int_min(item->box.x0, box.x0), item->box.y0, int_max(item->box.x1, box.x1), box.y1};
        item->pixels += (size_t)box_width(box);
    }
    components->too_many = components->count > MOST_COMPONENTS;
    components->count = components->too_many ? 0 : components->count;
    return true;
}

bool components_find(struct components *components, const struct canvas *canvas, struct box box, int grey)
{
    box = box_intersect(box, canvas_box(canvas));
    components->count = 0;
    size_t count = 0, above = 0;
    for (int y = box.y0; y < box.y1 && box.x0 < box.x1; y++) {
        components->too_many = count > MOST_RUNS;
        if (components->too_many)
            return true;
        struct pixel_run *runs =
            array_reserve(components->runs, &components->run_capacity, count + (size_t)box_width(box), sizeof *runs);
        if (!runs)
            return false;
        components->runs = runs;
        const uint8_t *row = canvas_at(canvas, 0, y);
        const size_t first = count;
        for (int x = canvas_run_is_white(canvas, box.x0, y, box_width(box)) ? box.x1 : box.x0; x < box.x1; x++) {
            const int start = x;
            while (x < box.x1 && row[x] < grey)
                x++;
            if (x > start) {
                runs[count] = (struct pixel_run){y, start, x, (uint32_t)count, 0};
                count++;
            }
        }
        join_rows(runs, above, first, count);
        above = first;
    }
    return gather(components, count);
}

void components_free(struct components *components)
{
    free(components->items);
    free(components->runs);
}
