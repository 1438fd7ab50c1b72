/*
 * A sheet is painted once for each of its labels. So that this does not go through all of its steps every time, they
 * are grouped into chunks, each with the box around what it paints. A chunk closes every clip and group that it opens,
 * so it can be skipped whole.
 */
#include "job/drawing/drawing.h"

/* A chunk has at least this many steps if it can. A clip or group with more than the most is entered instead. */
enum { LEAST_STEPS = 32, MOST_STEPS = 1024 };

static int depth_change(enum step_kind kind)
{
    if (kind == STEP_END_CLIP || kind == STEP_END_GROUP || kind == STEP_END_TILE)
        return -1;
    return kind == STEP_CLIP_PATH || kind == STEP_CLIP_TEXT || kind == STEP_CLIP_IMAGE || kind == STEP_MASK ||
           kind == STEP_GROUP || kind == STEP_TILE;
}

/* The step after the chunk that starts at `first`, or `first` if none can start there. */
static size_t chunk_end(const struct drawing *drawing, size_t first)
{
    size_t end = first;
    int depth = 0;
    for (size_t i = first; i < drawing->step_count && i < first + MOST_STEPS && end < first + LEAST_STEPS; i++) {
        const enum step_kind kind = drawing->steps[i].kind;
        if (depth == 0 && (drawing->steps[i].scope.unseen || kind == STEP_END_MASK || depth_change(kind) < 0))
            break;
        depth += depth_change(kind);
        end = depth == 0 ? i + 1 : end;
    }
    return end;
}

void drawing_make_chunks(fz_context *context, struct drawing *drawing)
{
    drawing->chunk_count = 0;
    for (size_t first = 0; first < drawing->step_count; first++) {
        struct chunk chunk = {first, chunk_end(drawing, first), fz_empty_rect};
        if (chunk.end == first)
            continue;
        for (const struct step *step = drawing->steps + first; step < drawing->steps + chunk.end; step++)
            if ((step_paints(step) || step->kind == STEP_TILE) && !step->scope.unseen)
                chunk.bounds = fz_union_rect(chunk.bounds, fz_expand_rect(step_bounds(context, step), 1));
        drawing->chunks =
            mupdf_reserve(context, drawing->chunks, &drawing->chunk_capacity, drawing->chunk_count + 1, sizeof chunk);
        drawing->chunks[drawing->chunk_count++] = chunk;
        first = chunk.end - 1;
        mupdf_poll(context);
    }
}

size_t drawing_skip_chunks(const struct drawing *drawing, size_t index, const struct chunk **next, fz_rect area)
{
    for (; drawing->chunk_count > 0 && *next < END_OF(drawing->chunks, drawing->chunk_count) && (*next)->first == index;
         ++*next)
        if (fz_is_empty_rect(fz_intersect_rect((*next)->bounds, area)))
            index = (*next)->end;
    return index;
}
