/* Painting a drawing's steps. For a label, line art comes out pure black or white, and at least one dot wide. */
#include "job/drawing/drawing.h"

#include "job/drawing/outline.h"

#include <string.h>

enum {
    LEAST_CONTRAST = 12, /* paint closer than this to its background is not meant to be seen */
    GRADIENT_STEP = 16,
    SIMPLE_SEGMENTS = 10, /* a strip, or a frame */
    BACKDROPS_SEARCHED = 256,
    UNKNOWN_GREY = -1
};

/* In points: shapes up to this thick are rules or bars, and light text above these sizes is a watermark. */
static const float thickest_line = 5;
static const float largest_light_text = 24, largest_translucent_text = 16;

/* An area that line art may lie on. */
struct backdrop {
    fz_rect box; /* on the canvas */
    int grey;    /* UNKNOWN_GREY for a picture */
};

struct painter {
    struct drawing *drawing;
    struct canvas *canvas;
    fz_irect clip;
    fz_matrix to_canvas;
    bool label;   /* PAINT_LABEL */
    bool bilevel; /* and line art is to be black or white */
    size_t backdrop_count;
    fz_pixmap *pixmap;
    fz_device *device;
    fz_irect scissor; /* of `device` */
    fz_path *scratch;
    fz_stroke_state *hairline;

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

static void add_backdrop(fz_context *context, struct painter *painter, fz_rect box, int grey)
{
    struct drawing *drawing = painter->drawing;
    if (!painter->bilevel || painter->step->scope.unseen)
        return;
    drawing->backdrops = mupdf_reserve(context, drawing->backdrops, &drawing->backdrop_capacity,
                                       painter->backdrop_count + 1, sizeof(struct backdrop));
    box = fz_intersect_rect(box, fz_transform_rect(painter->step->scope.clip, painter->to_canvas));
    drawing->backdrops[painter->backdrop_count++] = (struct backdrop){box, grey};
}

static int canvas_sample(const struct painter *painter, float x, float y)
{
    const fz_irect clip = painter->clip;
    return canvas_grey(painter->canvas, fz_clampi(dots_round(x), clip.x0, clip.x1 - 1),
                       fz_clampi(dots_round(y), clip.y0, clip.y1 - 1));
}

/* The canvas would not tell: it holds the neighbouring bars, and nothing yet of an open transparency group. */
static int background(const struct painter *painter, fz_rect box)
{
    const fz_point middle = rect_middle(box);
    for (size_t back = 1; back <= painter->backdrop_count && back <= BACKDROPS_SEARCHED; back++) {
        const struct backdrop *backdrop = &painter->drawing->backdrops[painter->backdrop_count - back];
        if (!fz_is_point_inside_rect(middle, backdrop->box))
            continue;
        return backdrop->grey != UNKNOWN_GREY ? backdrop->grey
                                              : fz_maxi(canvas_sample(painter, box.x0 - 1, middle.y),
                                                        canvas_sample(painter, box.x1 + 1, middle.y));
    }
    return 255;
}

static void use_own_color(fz_context *context, struct painter *painter)
{
    const float *color = painter->step->color;
    const bool neutral = color[0] == color[1] && color[0] == color[2];
    painter->space = neutral ? fz_device_gray(context) : fz_device_rgb(context);
    memcpy(painter->color, color, sizeof painter->color);
    painter->alpha = painter->step->alpha;
}

static bool needs_contrast(const struct painter *painter)
{
    const int grey = step_grey(painter->step);
    return painter->bilevel && !painter->step->scope.unseen && grey != 0 && grey != 255;
}

/* Black if the paint is darker than what it lies on, and white if it is lighter. */
static void use_contrast(fz_context *context, struct painter *painter, fz_rect box)
{
    const int difference = step_grey(painter->step) - background(painter, box);
    use_own_color(context, painter);
    if (abs(difference) < LEAST_CONTRAST && step_grey(painter->step) > 127)
        return;
    painter->space = fz_device_gray(context);
    painter->color[0] = difference >= LEAST_CONTRAST;
    painter->alpha = 1;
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
    return painter->bilevel ? (fz_matrix){m.a + shear, m.b + shear, m.c, m.d, m.e + 0.5f, m.f + 0.5f} : m;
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

static void fill_dots(fz_context *context, struct painter *painter, fz_rect box)
{
    round_edges(&box.x0, &box.x1);
    round_edges(&box.y0, &box.y1);
    /* Most shapes on a label are rules and bars, for which MuPDF's scan converter is needlessly slow. */
    if (scope_is_direct(&painter->step->scope) && painter->alpha >= 1) {
        const float *color = painter->color;
        const uint8_t grey =
            painter->space == fz_device_gray(context) ? (uint8_t)lroundf(255 * color[0]) : step_grey(painter->step);
        canvas_fill(painter->canvas, box_intersect(box_round(rect_from_fz(box)), scissor_box(painter)),
                    (struct color){grey, grey, grey});
        return;
    }
    fz_drop_path(context, painter->scratch);
    painter->scratch = NULL;
    painter->scratch = fz_new_path(context);
    fz_rectto(context, painter->scratch, box.x0, box.y0, box.x1, box.y1);
    fill(context, painter, painter->scratch, fz_identity);
}

static void keep_thin_subpath(fz_context *context, void *argument, const struct outline *outline)
{
    const fz_rect box = outline->box;
    if (outline->upright && (box.x1 - box.x0 < 1 || box.y1 - box.y0 < 1) && outline->length > 0)
        fill_dots(context, argument, box);
}

/* Programs without shadings draw a gradient as many strips, each a little lighter than the last. */
static bool is_in_gradient(const struct painter *painter)
{
    const struct drawing *drawing = painter->drawing;
    const size_t index = (size_t)(painter->step - drawing->steps);
    for (size_t i = index > 3 ? index - 3 : 0; i <= index + 3 && i < drawing->step_count; i++) {
        const struct step *other = &drawing->steps[i];
        const int change = abs(step_grey(other) - step_grey(painter->step));
        if (other->kind == STEP_PATH && !other->stroke && change > 0 && change <= GRADIENT_STEP)
            return true;
    }
    return false;
}

static void paint_fill(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    if (!painter->label) {
        fill(context, painter, step->path, painter->matrix);
        return;
    }
    const struct outline outline = outline_of_path(context, step->path, painter->matrix);
    const float thickness = outline_thickness(&outline);
    if (thickness > thickest_line * fz_matrix_expansion(painter->to_canvas))
        add_backdrop(context, painter, outline.box, step_grey(step));
    else if (needs_contrast(painter) && !(outline.segments <= SIMPLE_SEGMENTS && is_in_gradient(painter)))
        use_contrast(context, painter, outline.box);

    if (painter->bilevel && outline_is_rectangle(&outline) && outline.length > 0) {
        fill_dots(context, painter, outline.box);
        return;
    }
    fill(context, painter, step->path, path_matrix(painter));
    const bool frame_or_slanted = !outline.upright || outline.segments <= SIMPLE_SEGMENTS;
    if (thickness < 0.9f && frame_or_slanted && !step->scope.unseen)
        stroke(context, painter, painter->hairline);
    else if (painter->bilevel)
        outline_each(context, step->path, painter->matrix, true, keep_thin_subpath, painter);
}

/* Fills a rule or a frame as rectangles, and returns false for any other stroke. */
static bool fill_rules(fz_context *context, struct painter *painter)
{
    const fz_stroke_state *state = painter->step->stroke;
    if (!painter->bilevel || painter->alpha < 1 || state->dash_len > 0 || !fz_is_rectilinear(painter->matrix))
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
    const struct step *step = painter->step;
    if (needs_contrast(painter) && step->stroke->linewidth * fz_matrix_expansion(step->matrix) <= thickest_line)
        use_contrast(context, painter, fz_bound_path(context, step->path, NULL, painter->matrix));
    if (!fill_rules(context, painter))
        stroke(context, painter, step->stroke);
}

static void show(fz_context *context, struct painter *painter, const fz_text *text)
{
    const struct step *step = painter->step;
    const bool black = painter->space == fz_device_gray(context) && painter->color[0] == 0 && painter->alpha >= 1;
    if (painter->bilevel && black && !step->stroke && scope_is_direct(&step->scope) &&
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

static void paint_text(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    if (!needs_contrast(painter)) {
        show(context, painter, step->text);
        return;
    }
    /* A glyph at a time, since one text may run over several backgrounds. */
    for (const fz_text_span *span = step->text->head; span; span = span->next) {
        const bool watermark =
            step_grey(step) > 127 && fz_matrix_expansion(fz_concat(span->trm, step->matrix)) >
                                         (step->alpha < 1 ? largest_translucent_text : largest_light_text);
        fz_text_span single = *span;
        single.len = 1;
        single.next = NULL;
        for (; single.items < span->items + span->len; single.items++) {
            if (single.items->gid < 0)
                continue;
            const fz_matrix matrix = fz_concat(step_glyph_matrix(step, span, single.items), painter->to_canvas);
            if (watermark)
                use_own_color(context, painter);
            else
                use_contrast(context, painter, fz_bound_glyph(context, span->font, single.items->gid, matrix));
            show(context, painter, &(fz_text){.refs = -1, .head = &single, .tail = &single});
        }
    }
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
    const fz_rect box = fz_transform_rect(fz_unit_rect, matrix);
    if (step->kind == STEP_IMAGE) {
        fz_fill_image(context, device_of(context, painter), step->image, matrix, step->alpha, fz_default_color_params);
        add_backdrop(context, painter, box, UNKNOWN_GREY);
        return;
    }
    if (needs_contrast(painter))
        use_contrast(context, painter, box);
    fz_fill_image_mask(context, device_of(context, painter), step->image, matrix, painter->space, painter->color,
                       painter->alpha, fz_default_color_params);
}

/* Measuring draws narrow strips of a page, again and again. */
static bool is_out_of_sight(fz_context *context, const struct painter *painter)
{
    const struct step *step = painter->step;
    if (painter->label || step->scope.unseen || !(step->path || step->text))
        return false;
    const fz_rect box = step->path ? fz_bound_path(context, step->path, step->stroke, painter->matrix)
                                   : fz_bound_text(context, step->text, step->stroke, painter->matrix);
    return fz_is_empty_rect(fz_intersect_rect(fz_expand_rect(box, 1), fz_rect_from_irect(painter->clip)));
}

static void paint_object(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    use_own_color(context, painter);
    if (step->kind == STEP_TEXT) {
        paint_text(context, painter);
    } else if (step->kind == STEP_PATH) {
        (step->stroke ? paint_stroke : paint_fill)(context, painter);
    } else if (step->kind == STEP_SHADE) {
        fz_fill_shade(context, device_of(context, painter), step->shade, painter->matrix, step->alpha,
                      fz_default_color_params);
        add_backdrop(context, painter, fz_bound_shade(context, step->shade, painter->matrix), UNKNOWN_GREY);
    } else {
        paint_image(context, painter);
    }
}

static void paint_step(fz_context *context, struct painter *painter)
{
    const struct step *step = painter->step;
    const fz_matrix matrix = painter->matrix;
    switch (step->kind) {
    case STEP_PATH:
    case STEP_TEXT:
    case STEP_SHADE:
    case STEP_IMAGE:
    case STEP_STENCIL:
        if (!step->removed && step->alpha > 0 && !is_out_of_sight(context, painter))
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
    const fz_rect clip = fz_transform_rect(painter->step->scope.clip, painter->to_canvas);
    fz_irect scissor = fz_intersect_irect(fz_round_rect(clip), painter->clip);
    if (fz_is_empty_irect(scissor))
        scissor = (fz_irect){0, 0, 0, 0};
    if (memcmp(&scissor, &painter->scissor, sizeof scissor) == 0)
        return;
    finish_device(context, painter);
    painter->scissor = scissor;
}

static void paint_steps(fz_context *context, void *argument)
{
    struct painter *painter = argument;
    const struct canvas *canvas = painter->canvas;
    fz_set_aa_level(context, painter->bilevel ? 0 : SMOOTH_EDGES);
    fz_set_graphics_min_line_width(context, painter->label ? 1.01f : 0);
    painter->hairline = fz_new_stroke_state(context);
    painter->hairline->linewidth = 0;
    painter->pixmap = fz_new_pixmap_with_data(
        context, canvas->channels == 1 ? fz_device_gray(context) : fz_device_rgb(context), canvas->width,
        canvas->height, NULL, 0, canvas->width * canvas->channels, canvas->pixels);

    for (size_t i = 0; i < painter->drawing->step_count; i++) {
        mupdf_poll(context);
        painter->step = &painter->drawing->steps[i];
        if (painter->step->boxed)
            continue;
        if (scope_is_direct(&painter->step->scope))
            follow_clip(context, painter);
        painter->matrix = fz_concat(painter->step->matrix, painter->to_canvas);
        paint_step(context, painter);
    }
    finish_device(context, painter);
}

bool drawing_paint(const struct page *page, struct transform transform, enum paint paint, struct canvas *canvas,
                   struct box clip, struct fault *fault)
{
    struct drawing *drawing = page->content;
    clip = box_intersect(clip, canvas_box(canvas));
    if (box_is_empty(clip))
        return true;
    struct painter painter = {.drawing = drawing,
                              .canvas = canvas,
                              .clip = {clip.x0, clip.y0, clip.x1, clip.y1},
                              .to_canvas = {(float)transform.a, (float)transform.b, (float)transform.c,
                                            (float)transform.d, (float)transform.e, (float)transform.f},
                              .label = paint == PAINT_LABEL,
                              .bilevel = paint == PAINT_LABEL && canvas->channels == 1 &&
                                         drawing->halftone != HALFTONE_DITHER};
    const bool painted = mupdf_run(drawing->mupdf, paint_steps, &painter, fault);
    fz_context *context = drawing->mupdf->context;
    fz_drop_device(context, painter.device);
    fz_drop_pixmap(context, painter.pixmap);
    fz_drop_path(context, painter.scratch);
    fz_drop_stroke_state(context, painter.hairline);
    return painted;
}
