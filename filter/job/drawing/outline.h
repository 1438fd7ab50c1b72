/* Measuring paths. */
#ifndef JOB_DRAWING_OUTLINE_H
#define JOB_DRAWING_OUTLINE_H

#include "job/drawing/mupdf.h"

/* A subpath, or the sum of a path's subpaths. */
struct outline {
    fz_rect box;
    uint32_t segments;
    bool upright;       /* every edge runs along an axis */
    float area, length; /* as if closed; the area's sign is the direction */
};

typedef void outline_visitor(fz_context *context, void *argument, const struct outline *outline);

/* Visits each subpath that has a segment. Edges that only close a subpath count if `filled`. */
void outline_each(fz_context *context, const fz_path *path, fz_matrix matrix, bool filled, outline_visitor *visit,
                  void *argument);

struct outline outline_of_path(fz_context *context, const fz_path *path, fz_matrix matrix);

/* The box that a subpath covers when it is stroked, mitres aside. */
fz_rect outline_stroked(const struct outline *outline, const fz_stroke_state *stroke, fz_matrix matrix);

/* The mean width of the shape as a line; half the side of a square. */
static inline float outline_thickness(const struct outline *outline)
{
    return outline->length > 0 ? 2 * fabsf(outline->area) / outline->length : 0;
}

static inline bool outline_is_rectangle(const struct outline *outline)
{
    const fz_rect box = outline->box;
    return outline->upright && outline->segments <= 5 &&
           fabsf(outline->area) >= 0.99f * (box.x1 - box.x0) * (box.y1 - box.y0);
}

#endif
