/* Painting a drawing's steps onto a canvas, in their own colours. */
#ifndef JOB_DRAWING_PAINT_H
#define JOB_DRAWING_PAINT_H

#include "job/drawing/drawing.h"

enum edges {
    EDGES_EXACT,  /* anti-aliased, and exactly where the page has them */
    EDGES_SMOOTH, /* anti-aliased, but pictures lie on whole dots and no line is thinner than a dot */
    EDGES_CRISP   /* as EDGES_SMOOTH, but without anti-aliasing */
};

/* A rectangle that is painted in place of a step, to see how much of it the later steps leave visible. */
struct probe {
    const struct step *step;
    fz_rect box; /* on the page */
};

struct paint_request {
    fz_matrix to_canvas;
    struct canvas *canvas;
    struct box clip; /* lies on the canvas, and is not empty */
    enum edges edges;
    enum layer top;             /* Steps of higher layers are left out. */
    const struct probe *probes; /* in the order of their steps; nothing before the first is painted */
    size_t probe_count;
    float probe_grey;
};

void paint_steps(fz_context *context, struct drawing *drawing, const struct paint_request *request);

#endif
