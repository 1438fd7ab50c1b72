/*
 * Each step is handed to MuPDF's draw device, with three exceptions for a label. Upright rectangles and rules are
 * filled here, with their edges on the nearest dots, so that bars of equal width stay as equal as dots allow. Shapes
 * thinner than a dot are widened to one. Pictures are moved onto whole dots.
 */
#include "job/drawing/paint.h"

#include "job/drawing/outline.h"

#include <string.h>

enum { FRAME_SEGMENTS = 10 }; /* Two rectangles, one inside the other, have no more. */

/* In dots. A shape whose mean thickness is below this could fall between the dots' centres. */
static const float thinnest_shape = 0.9f;

/* What one call of paint_steps() works with. */
struct painter {
    struct drawing *drawing;
    const struct paint_request *request;
    struct canvas *canvas;
    fz_irect clip;
    bool label; /* Any edges but EDGES_EXACT. */
    bool crisp; /* EDGES_CRISP */
    size_t next_probe;

    fz_pixmap *pixmap; /* shares the canvas's memory */
    fz_device *device;
    fz_irect scissor; /* the rectangular clip of `device` */
    fz_path *scratch;
    fz_stroke_state *hairline;

    /* The step in hand. */
    const struct step *step;
    fz_matrix matrix; /* from the step to the canvas */
    fz_colorspace *space;
    float color[3], alpha;
};

/* Made when it is first needed: a label of rules and black text needs none. */
static fz_device *device_of(fz_context *context, struct painter *painter)
{
    if (!painter->device)
        painter->device = fz_new_draw_device_with_bbox(context, fz_identity, painter->pixmap, &painter->scissor);
    return painter->device;
}

static void use_own_color(fz_context *context, struct painter *painter)
{
    const float *color = painter->step->color;
    const bool neutral = color[0] == color[1] && color[0] == color[2];
    painter->space = neutral ? fz_device_gray(context) : fz_device_rgb(context);
    memcpy(painter->color, color, sizeof painter->color);
    painter->alpha = painter->step->alpha;
}

/*
 * Without anti-aliasing MuPDF rounds a path's points down, but a rectangle outward, which would fatten bars. Half a
 * dot of shift makes the first the nearest dot, and a shear too small to move anything keeps it from the second.
 * (Its scan converter that samples dot centres needs neither, but crashes inside an empty clip.)
 */
static fz_matrix path_matrix(const struct painter *painter)
{
    const float shear = 1e-12f;
    const fz_matrix m = painter->matrix;
    return painter->crisp ? (fz_matrix){m.a + shear, m.b + shear, m.c, m.d, m.e + 0.5f, m.f + 0.5f} : m;
}

static void fill(fz_context *context, struct painter *painter, const fz_path *path, fz_matrix matrix)
{
    fz_fill_path(context, device_of(context, painter), path, painter->step->even_odd, matrix, painter->space,
                 painter->color, painter->alpha, fz_default_color_params);
}

static void stroke(fz_context *context, struct painter *painter, const fz_stroke_state *state)
{
    fz_stroke_path(context, device_of(context, painter), painter->step->path, state, path_matrix(painter),
                   painter->space, painter->color, painter->alpha, fz_default_color_params);
}

/* Moves both edges to the nearest dot boundaries, and keeps them a dot apart. */
static void round_edges(float *low, float *high)
{
    const float middle = floorf((*low + *high) / 2);
    *low = floorf(*low + 0.5f);
    *high = floorf(*high + 0.5f);
    if (*low == *high) {
        *low = middle;
        *high = middle + 1;
    }
}

static struct box scissor_box(const struct painter *painter)
{
    return (struct box){painter->scissor.x0, painter->scissor.y0, painter->scissor.x1, painter->scissor.y1};
}

static void fill_rectangle(fz_context *context, struct painter *painter, fz_rect box)
{
    fz_drop_path(context, painter->scratch);
    painter->scratch = NULL;
    painter->scratch = fz_new_path(context);
    fz_rectto(context, painter->scratch, box.x0, box.y0, box.x1, box.y1);
    fill(context, painter, painter->scratch, fz_identity);
}

/* Rounds down, as MuPDF does, so that a colour is the same whichever of us paints it. */
static uint8_t channel(float value)
{
    return (uint8_t)(255 * fz_clamp(value, 0, 1));
}

static void fill_dots(fz_context *context, struct painter *painter, fz_rect box)
{
    round_edges(&box.x0, &box.x1);
    round_edges(&box.y0, &box.y1);
    /* Most shapes on a label are rules and bars, for which MuPDF's scan converter is needlessly slow. */
    const float *color = painter->color;
    if (scope_is_direct(&painter->step->scope) && painter->alpha >= 1)
        canvas_fill(painter->canvas, box_intersect(box_round(rect_from_fz(box)), scissor_box(painter)),
                    (struct color){channel(color[0]), channel(color[1]), channel(color[2])});
    else
        fill_rectangle(context, painter, box);
}

static void keep_thin_subpath(fz_context *context, void *argument, const struct outline *outline)
{
    const fz_rect box = outline->box;
    if (outline->upright && (box.x1 - box.x0 < 1 || box.y1 - box.y0 < 1) && outline->length > 0)
        fill_dots(context, argument, box);
}

static void paint_fill(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    if (!painter->label) {
        fill(context, painter, step->path, painter->matrix);
        return;
    }
    const struct outline outline = outline_of_path(context, step->path, painter->matrix);
    if (painter->crisp && outline_is_rectangle(&outline) && outline.length > 0) {
        fill_dots(context, painter, outline.box);
        return;
    }
    fill(context, painter, step->path, path_matrix(painter));
    const bool frame_or_slanted = !outline.upright || outline.segments <= FRAME_SEGMENTS;
    if (outline_thickness(&outline) < thinnest_shape && frame_or_slanted && !step->scope.unseen)
        stroke(context, painter, painter->hairline);
    else if (painter->crisp)
        outline_each(context, step->path, painter->matrix, true, keep_thin_subpath, painter);
}

/* Fills a rule or a frame as rectangles, and returns false for any other stroke. */
static bool fill_rules(fz_context *context, struct painter *painter)
{
    const fz_stroke_state *state = painter->step->stroke;
    if (!painter->crisp || painter->alpha < 1 || state->dash_len > 0 || !fz_is_rectilinear(painter->matrix))
        return false;
    const struct outline outline = outline_of_path(context, painter->step->path, painter->matrix);
    const fz_rect line = outline.box, outer = outline_stroked(&outline, state, painter->matrix);
    if (outline.segments == 1 && outline.upright && outline.length > 0 && state->start_cap != FZ_LINECAP_ROUND) {
        fill_dots(context, painter, outer);
        return true;
    }
    if (outline.segments != 4 || outline.area == 0 || !outline_is_rectangle(&outline) ||
        state->linejoin != FZ_LINEJOIN_MITER)
        return false;
    fill_dots(context, painter, (fz_rect){outer.x0, outer.y0, outer.x1, 2 * line.y0 - outer.y0});
    fill_dots(context, painter, (fz_rect){outer.x0, 2 * line.y1 - outer.y1, outer.x1, outer.y1});
    fill_dots(context, painter, (fz_rect){outer.x0, outer.y0, 2 * line.x0 - outer.x0, outer.y1});
    fill_dots(context, painter, (fz_rect){2 * line.x1 - outer.x1, outer.y0, outer.x1, outer.y1});
    return true;
}

static void paint_stroke(fz_context *context, struct painter *painter)
{
    if (!fill_rules(context, painter))
        stroke(context, painter, painter->step->stroke);
}

static void paint_text(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    const fz_text *text = step->text;
    const bool black = painter->space == fz_device_gray(context) && painter->color[0] == 0 && painter->alpha >= 1;
    if (painter->crisp && black && !step->stroke && scope_is_direct(&step->scope) &&
        glyph_cache_paint(context, &painter->drawing->glyph_cache, text, painter->matrix, painter->canvas,
                          scissor_box(painter)))
        return;
    if (step->stroke)
        fz_stroke_text(context, device_of(context, painter), text, step->stroke, painter->matrix, painter->space,
                       painter->color, painter->alpha, fz_default_color_params);
    else
        fz_fill_text(context, device_of(context, painter), text, painter->matrix, painter->space, painter->color,
                     painter->alpha, fz_default_color_params);
}

/*
 * Puts one side of a picture on whole dots, where MuPDF would stretch it outward. A picture that is within rounding
 * of a whole number of dots a pixel gets exactly that: one made for "203 dpi" is meant for a head of 203.2.
 */
static void fit_side(float *start, float *extent, int pixels)
{
    float low = fz_min(*start, *start + *extent), high = fz_max(*start, *start + *extent);
    const float size = high - low, whole = roundf(size / (float)pixels) * (float)pixels;
    round_edges(&low, &high);
    if (whole > 0 && fabsf(size - whole) <= 0.5f + whole * 0.002f)
        high = low + whole;
    *start = *extent < 0 ? high : low;
    *extent = *extent < 0 ? low - high : high - low;
}

static fz_matrix prepare_image(fz_context *context, struct painter *painter)
{
    const fz_image *image = painter->step->image;
    const float slack = 0.01f;
    fz_matrix m = painter->matrix;
    if (painter->label && fabsf(m.b) < slack && fabsf(m.c) < slack) {
        m.b = m.c = 0;
        fit_side(&m.e, &m.a, image->w);
        fit_side(&m.f, &m.d, image->h);
    } else if (painter->label && fabsf(m.a) < slack && fabsf(m.d) < slack) {
        m.a = m.d = 0;
        fit_side(&m.f, &m.b, image->w);
        fit_side(&m.e, &m.c, image->h);
    }
    if (hypotf(m.a, m.b) + slack >= (float)image->w && hypotf(m.c, m.d) + slack >= (float)image->h)
        fz_enable_device_hints(context, device_of(context, painter), FZ_DONT_INTERPOLATE_IMAGES);
    else
        fz_disable_device_hints(context, device_of(context, painter), FZ_DONT_INTERPOLATE_IMAGES);
    return m;
}

static void paint_image(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    const fz_matrix matrix = prepare_image(context, painter);
    if (step->kind == STEP_IMAGE)
        fz_fill_image(context, device_of(context, painter), step->image, matrix, step->alpha, fz_default_color_params);
    else
        fz_fill_image_mask(context, device_of(context, painter), step->image, matrix, painter->space, painter->color,
                           painter->alpha, fz_default_color_params);
}

/* Measuring, and the labels of a sheet, paint small parts of a page, so it pays to skip the steps that lie elsewhere.
 */
static bool is_out_of_sight(fz_context *context, const struct painter *painter)
{
    const struct step *step = painter->step;
    if ((painter->label && painter->drawing->chunk_count == 0) || step->scope.unseen)
        return false;
    const fz_rect box = step_bounds(context, step);
    return !fz_is_valid_rect(box) ||
           fz_is_empty_rect(fz_intersect_rect(fz_expand_rect(fz_transform_rect(box, painter->request->to_canvas), 2),
                                              fz_rect_from_irect(painter->clip)));
}

static bool is_wanted(fz_context *context, const struct painter *painter)
{
    const struct step *step = painter->step;
    const struct paint_request *request = painter->request;
    const bool before_probes = request->probe_count > 0 && painter->next_probe == 0 && !step->scope.unseen;
    return !step->removed && step->alpha > 0 && step->layer <= request->top && !before_probes &&
           !is_out_of_sight(context, painter);
}

/* Returns whether the step in hand has any. */
static bool paint_probes(fz_context *context, struct painter *painter)
{
    const struct paint_request *request = painter->request;
    const size_t first = painter->next_probe;
    for (; painter->next_probe < request->probe_count && request->probes[painter->next_probe].step == painter->step;
         painter->next_probe++) {
        painter->space = fz_device_gray(context);
        painter->color[0] = request->probe_grey;
        painter->alpha = 1;
        fill_rectangle(context, painter,
                       fz_transform_rect(request->probes[painter->next_probe].box, request->to_canvas));
    }
    return painter->next_probe > first;
}

static void paint_object(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    use_own_color(context, painter);
    /* Without anti-aliasing, MuPDF makes translucent paint inside a group opaque. A group of its own keeps it right. */
    const bool own_group =
        painter->crisp && step->scope.grouped && !step->scope.unseen && step->alpha < 1 && (step->path || step->text);
    if (own_group) {
        const fz_rect box = fz_transform_rect(step_bounds(context, step), painter->request->to_canvas);
        fz_begin_group(context, device_of(context, painter), fz_expand_rect(box, 2), NULL, 1, 0, FZ_BLEND_NORMAL,
                       step->alpha);
        painter->alpha = 1;
    }
    if (step->kind == STEP_TEXT) {
        paint_text(context, painter);
    } else if (step->kind == STEP_PATH) {
        (step->stroke ? paint_stroke : paint_fill)(context, painter);
    } else if (step->kind == STEP_SHADE) {
        fz_fill_shade(context, device_of(context, painter), step->shade, painter->matrix, step->alpha,
                      fz_default_color_params);
    } else {
        paint_image(context, painter);
    }
    if (own_group)
        fz_end_group(context, painter->device);
}

static void paint_step(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    const fz_matrix matrix = painter->matrix;
    const bool probed = paint_probes(context, painter);
    switch (step->kind) {
    case STEP_PATH:
    case STEP_TEXT:
    case STEP_SHADE:
    case STEP_IMAGE:
    case STEP_STENCIL:
        if (!probed && is_wanted(context, painter))
            paint_object(context, painter);
        break;
    case STEP_TRACED_GLYPH:
        break;
    case STEP_CLIP_PATH:
        if (step->stroke)
            fz_clip_stroke_path(context, device_of(context, painter), step->path, step->stroke, path_matrix(painter),
                                fz_infinite_rect);
        else
            fz_clip_path(context, device_of(context, painter), step->path, step->even_odd, path_matrix(painter),
                         fz_infinite_rect);
        break;
    case STEP_CLIP_TEXT:
        if (step->stroke)
            fz_clip_stroke_text(context, device_of(context, painter), step->text, step->stroke, matrix,
                                fz_infinite_rect);
        else
            fz_clip_text(context, device_of(context, painter), step->text, matrix, fz_infinite_rect);
        break;
    case STEP_CLIP_IMAGE:
        fz_clip_image_mask(context, device_of(context, painter), step->image, prepare_image(context, painter),
                           fz_infinite_rect);
        break;
    case STEP_END_CLIP:
        fz_pop_clip(context, device_of(context, painter));
        break;
    case STEP_MASK:
        fz_begin_mask(context, device_of(context, painter), fz_transform_rect(step->area, matrix), step->luminosity,
                      fz_device_rgb(context), step->color, fz_default_color_params);
        break;
    case STEP_END_MASK:
        fz_end_mask(context, device_of(context, painter));
        break;
    case STEP_GROUP:
        fz_begin_group(context, device_of(context, painter), fz_transform_rect(step->area, matrix), NULL,
                       step->group.isolated, step->group.knockout, step->group.blend, step->alpha);
        break;
    case STEP_END_GROUP:
        fz_end_group(context, device_of(context, painter));
        break;
    case STEP_TILE:
        fz_begin_tile(context, device_of(context, painter), step->area, step->tile.cell, step->tile.pitch.x,
                      step->tile.pitch.y, matrix);
        break;
    case STEP_END_TILE:
        fz_end_tile(context, device_of(context, painter));
        break;
    }
}

static void finish_device(fz_context *context, struct painter *painter)
{
    fz_close_device(context, painter->device);
    fz_drop_device(context, painter->device);
    painter->device = NULL;
}

/* A rectangular clip gets a device of its own: MuPDF might paint it through a mask, and over what we fill ourselves. */
static void follow_clip(fz_context *context, struct painter *painter)
{
    const fz_rect clip = fz_transform_rect(painter->step->scope.clip, painter->request->to_canvas);
    fz_irect scissor = fz_intersect_irect(fz_round_rect(clip), painter->clip);
    if (fz_is_empty_irect(scissor))
        scissor = (fz_irect){0, 0, 0, 0};
    if (memcmp(&scissor, &painter->scissor, sizeof scissor) == 0)
        return;
    finish_device(context, painter);
    painter->scissor = scissor;
}

static void paint_all(fz_context *context, struct painter *painter)
{
    const struct canvas *canvas = painter->canvas;
    fz_set_aa_level(context, painter->crisp ? 0 : SMOOTH_EDGES);
    fz_set_graphics_min_line_width(context, painter->label ? 1.01f : 0);
    painter->hairline = fz_new_stroke_state(context);
    painter->hairline->linewidth = 0;
    painter->pixmap = fz_new_pixmap_with_data(
        context, canvas->channels == 1 ? fz_device_gray(context) : fz_device_rgb(context), canvas->width,
        canvas->height, NULL, 0, canvas->width * canvas->channels, canvas->pixels);

    const struct drawing *drawing = painter->drawing;
    const struct chunk *next = drawing->chunks;
    const fz_rect area = fz_transform_rect(fz_expand_rect(fz_rect_from_irect(painter->clip), 2),
                                           fz_invert_matrix(painter->request->to_canvas));
    for (size_t i = 0; (i = drawing_skip_chunks(drawing, i, &next, area)) < drawing->step_count; i++) {
        mupdf_poll(context);
        painter->step = &drawing->steps[i];
        if (painter->step->boxed)
            continue;
        if (scope_is_direct(&painter->step->scope))
            follow_clip(context, painter);
        painter->matrix = fz_concat(painter->step->matrix, painter->request->to_canvas);
        paint_step(context, painter);
    }
    finish_device(context, painter);
}

void paint_steps(fz_context *context, struct drawing *drawing, const struct paint_request *request)
{
    const struct box clip = request->clip;
    struct painter painter = {.drawing = drawing,
                              .request = request,
                              .canvas = request->canvas,
                              .clip = {clip.x0, clip.y0, clip.x1, clip.y1},
                              .label = request->edges != EDGES_EXACT,
                              .crisp = request->edges == EDGES_CRISP};
    fz_var(painter);
    fz_try(context) {
        paint_all(context, &painter);
    }
    fz_always(context) {
        fz_drop_device(context, painter.device);
        fz_drop_pixmap(context, painter.pixmap);
        fz_drop_path(context, painter.scratch);
        fz_drop_stroke_state(context, painter.hairline);
    }
    fz_catch(context) {
        fz_rethrow(context);
    }
}
