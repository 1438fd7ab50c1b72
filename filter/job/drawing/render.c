/*
 * A page's `draw`. On a black-and-white label, text and line art must come out solid and stand out from what lies
 * under them. Paint that is black or white already needs no decision. Any other part of the page is painted in colour
 * once for each layer, each time with one more layer in it, and base/contrast.h compares the renderings. So clips,
 * pictures, transparency and blend modes all count exactly as they do on the page.
 */
#include "job/drawing/paint.h"

#include <string.h>

/* In points. A halo of half a millimetre closes the gaps between letters, and the narrow spaces between bars. */
static const double halo_points = 1.4;

/* Faint line art, such as white rules in a tinted table, is decoration. Text is to be read even if it is faint. */
static const int least_halo_contrast[LAYERS] = {[LAYER_LINES] = 64, [LAYER_TEXT] = 2 * LEAST_CONTRAST};

/* Large pale text that differs this much from its ground, as it may on a coloured panel, is meant to be read. */
enum { BOLD_WATERMARK = 154 };

/* A plain label is drawn once or twice, which does not repay making chunks. */
enum { CHUNKED_RENDERING = 3 };

struct rendering {
    struct drawing *drawing;
    struct paint_request request;
};

static bool has_layer(fz_context *context, const struct drawing *drawing, enum layer layer, fz_rect area)
{
    const struct chunk *next = drawing->chunks;
    for (size_t i = 0; (i = drawing_skip_chunks(drawing, i, &next, area)) < drawing->step_count; i++) {
        const struct step *step = &drawing->steps[i];
        if (step->layer == layer && step_paints(step) &&
            !fz_is_empty_rect(fz_intersect_rect(fz_expand_rect(step_bounds(context, step), 1), area)))
            return true;
    }
    return false;
}

static bool is_grey_picture(fz_context *context, const struct drawing *drawing)
{
    return drawing->step_count == 1 && drawing->steps->kind == STEP_IMAGE &&
           fz_colorspace_is_gray(context, drawing->steps->image->colorspace);
}

static void paint_in_color(fz_context *context, const struct rendering *rendering, struct box box, enum layer top,
                           struct canvas *canvas)
{
    struct fault fault;
    if (!canvas_reset(canvas, box_width(box), box_height(box), 3, &fault))
        mupdf_refuse(context, "%s", fault.text);
    const fz_matrix to_box = fz_concat(rendering->request.to_canvas, fz_translate((float)-box.x0, (float)-box.y0));
    paint_steps(
        context, rendering->drawing,
        &(struct paint_request){
            .to_canvas = to_box, .canvas = canvas, .clip = canvas_box(canvas), .edges = EDGES_CRISP, .top = top});
}

static void clear_around_patterns(const struct rendering *rendering, struct box box, const struct canvas *ground,
                                  const struct canvas *marked)
{
    struct drawing *drawing = rendering->drawing;
    const fz_matrix to_box = fz_concat(rendering->request.to_canvas, fz_translate((float)-box.x0, (float)-box.y0));
    for (const struct pattern *pattern = drawing->patterns; pattern < END_OF(drawing->patterns, drawing->pattern_count);
         pattern++)
        contrast_clear_around(&drawing->contrast, ground, marked,
                              box_round(rect_from_fz(fz_transform_rect(pattern->box, to_box))),
                              box_round(rect_from_fz(fz_transform_rect(pattern->zone, to_box))));
}

static void paint_in_layers(fz_context *context, const struct rendering *rendering, struct box box, struct halo halo)
{
    struct drawing *drawing = rendering->drawing;
    const fz_rect area = fz_transform_rect(rect_to_fz(box_rect(box)), fz_invert_matrix(rendering->request.to_canvas));
    struct canvas *ground = &drawing->colors[0], *marked = &drawing->colors[1];
    struct fault fault;
    if (!drawing->has_layers)
        drawing_sort_layers(context, drawing);
    drawing->has_layers = true;
    paint_in_color(context, rendering, box, LAYER_AREAS, ground);
    if (!contrast_begin(&drawing->contrast, ground, &fault))
        mupdf_refuse(context, "%s", fault.text);
    for (enum layer layer = LAYER_WATERMARKS; layer < LAYERS; layer++) {
        if (!has_layer(context, drawing, layer, area))
            continue;
        paint_in_color(context, rendering, box, layer, marked);
        halo.least_contrast = least_halo_contrast[layer];
        if (layer == LAYER_WATERMARKS)
            contrast_add_tints(&drawing->contrast, ground, marked);
        if (!contrast_add_marks(&drawing->contrast, ground, marked,
                                layer == LAYER_WATERMARKS ? BOLD_WATERMARK : LEAST_CONTRAST, halo, &fault))
            mupdf_refuse(context, "%s", fault.text);
        if (layer == LAYER_LINES)
            clear_around_patterns(rendering, box, ground, marked);
        struct canvas *spare = ground;
        ground = marked;
        marked = spare;
    }
    for (int y = box.y0; y < box.y1; y++)
        memcpy(canvas_at(rendering->request.canvas, box.x0, y), canvas_at(&drawing->contrast.grey, 0, y - box.y0),
               (size_t)box_width(box));
}

static void render(fz_context *context, void *argument)
{
    const struct rendering *rendering = argument;
    const struct paint_request *request = &rendering->request;
    const fz_matrix m = request->to_canvas;
    const struct halo halo = {.x = int_max(1, dots_round(halo_points * hypotf(m.a, m.c))),
                              .y = int_max(1, dots_round(halo_points * hypotf(m.b, m.d)))};
    struct drawing *drawing = rendering->drawing;
    if (++drawing->renderings == CHUNKED_RENDERING)
        drawing_make_chunks(context, drawing);
    struct box toned = {0};
    if (request->edges == EDGES_CRISP && !is_grey_picture(context, rendering->drawing)) {
        if (!drawing->has_toned_area)
            drawing->toned_area = drawing_toned_area(context, drawing);
        drawing->has_toned_area = true;
        const fz_rect area = drawing->toned_area;
        if (fz_is_valid_rect(area))
            toned = box_intersect(box_grow(box_round(rect_from_fz(fz_transform_rect(area, m))), halo.x + halo.y),
                                  request->clip);
    }
    if (!box_contains(toned, request->clip))
        paint_steps(context, rendering->drawing, request);
    if (!box_is_empty(toned))
        paint_in_layers(context, rendering, toned, halo);
    mupdf_expect_no_error(context);
}

bool drawing_paint(const struct page *page, struct transform transform, enum paint paint, struct canvas *canvas,
                   struct box clip, struct fault *fault)
{
    struct drawing *drawing = page->content;
    const bool solid = canvas->channels == 1 && drawing->halftone != HALFTONE_DITHER;
    struct rendering rendering = {drawing,
                                  {.to_canvas = {(float)transform.a, (float)transform.b, (float)transform.c,
                                                 (float)transform.d, (float)transform.e, (float)transform.f},
                                   .canvas = canvas,
                                   .clip = box_intersect(clip, canvas_box(canvas)),
                                   .edges = paint == PAINT_EXACT ? EDGES_EXACT
                                            : solid              ? EDGES_CRISP
                                                                 : EDGES_SMOOTH,
                                   .top = LAYER_TEXT}};
    return box_is_empty(rendering.request.clip) || mupdf_run(drawing->mupdf, render, &rendering, fault);
}
