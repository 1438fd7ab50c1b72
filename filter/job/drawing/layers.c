/*
 * Sorting a drawing's steps into layers. Text and line art (rules, bars and other thin shapes) are printed solid,
 * because a dither pattern is too coarse for them. Watermarks and areas keep their greys.
 */
#include "job/drawing/drawing.h"

#include "job/drawing/outline.h"

enum {
    GRADIENT_STEP = 16,    /* Neighbouring strips of a gradient differ by no more greys than this. */
    GRADIENT_REACH = 3,    /* Programs may put this many steps between two strips. */
    SIMPLE_SEGMENTS = 10,  /* A strip or a frame has no more. */
    PATTERN_SEGMENTS = 48, /* The shortest barcodes have twelve bars or more. */
    PATTERN_SHAPES = 12,
    MOST_PATTERNS = 1024,
    LIGHT_GREY = 128,
    WHITE_GREY = 250
};

/* In points. The widest bar of a barcode with 0.4 mm modules is just under this. */
static const float thickest_line = 5;

/* In points. Light text above these sizes is a watermark, which would hide the text under it if it were solid. */
static const float largest_light_text = 24, largest_translucent_text = 16;

/* Opaque paint that takes more than this out of one channel, such as orange or yellow, is meant to be read. */
static const float vivid = 0.6f;

/* In points: the mean thickness of the shapes in a barcode with modules of 3 mm, and the widest gap between two bars.
 */
static const float thickest_pattern = 10, widest_gap = 12;

/* A barcode covers about half of its box. Rules cover far less, and the shading of table cells all of it. */
static const float least_cover = 0.25f, most_cover = 0.75f;

/* Bars are 1.6 modules thick on average, and want ten modules of quiet zone. */
static const float margin_per_thickness = 6;

/* In points. A stencil's modules are not known here, so it gets the quiet zone of a common barcode. */
static const float stencil_margin = 8;

static bool is_thin(const struct step *step, const struct outline *outline)
{
    return (step->stroke ? step->stroke->linewidth * fz_matrix_expansion(step->matrix) : outline_thickness(outline)) <=
           thickest_line;
}

/* Programs without shadings draw a gradient as many strips that touch, each a little lighter than the last. */
static bool is_in_gradient(fz_context *context, const struct drawing *drawing, size_t index, fz_rect box)
{
    const size_t first = index > GRADIENT_REACH ? index - GRADIENT_REACH : 0;
    for (size_t i = first; i <= index + GRADIENT_REACH && i < drawing->step_count; i++) {
        const struct step *other = &drawing->steps[i];
        const int change = abs(step_grey(other) - step_grey(&drawing->steps[index]));
        if (other->kind != STEP_PATH || other->stroke || change == 0 || change > GRADIENT_STEP)
            continue;
        const struct outline outline = outline_of_path(context, other->path, other->matrix);
        if (is_thin(other, &outline) && !fz_is_empty_rect(fz_intersect_rect(fz_expand_rect(box, 0.1f), outline.box)))
            return true;
    }
    return false;
}

static enum layer layer_of_path(fz_context *context, const struct drawing *drawing, size_t index)
{
    const struct step *step = &drawing->steps[index];
    const struct outline outline = outline_of_path(context, step->path, step->matrix);
    const bool strip = step->kind == STEP_PATH && !step->stroke && outline.segments <= SIMPLE_SEGMENTS;
    return is_thin(step, &outline) && !(strip && is_in_gradient(context, drawing, index, outline.box)) ? LAYER_LINES
                                                                                                       : LAYER_AREAS;
}

static enum layer layer_of_text(const struct step *step)
{
    struct step seen = *step;
    seen.alpha *= step->scope.opacity;
    float size = INFINITY;
    for (const fz_text_span *span = step->text->head; span; span = span->next)
        size = fz_min(size, fz_matrix_expansion(fz_concat(span->trm, step->matrix)));
    if (seen.alpha < 1)
        return step_grey(&seen) >= LIGHT_GREY && size > largest_translucent_text ? LAYER_WATERMARKS : LAYER_TEXT;
    if (size <= largest_light_text)
        return LAYER_TEXT;
    const bool pale = fz_min(step->color[0], fz_min(step->color[1], step->color[2])) > 1 - vivid;
    /* Large letters count as line art, so that small text can stand on them. */
    return pale && step_grey(step) >= LIGHT_GREY && step_grey(step) < WHITE_GREY ? LAYER_WATERMARKS : LAYER_LINES;
}

/*
 * A picture of text or bars on a transparent ground is line art too. Its mask has sharp edges, unlike a shadow's,
 * and thin strokes, unlike a photograph's.
 */
static bool is_line_mask(fz_context *context, const struct step *step)
{
    enum { CLEAR = 32, OPAQUE = 224 };
    fz_pixmap *mask = fz_get_pixmap_from_image(context, step->image, NULL, NULL, NULL, NULL);
    const float width = hypotf(step->matrix.a, step->matrix.b) / (float)mask->w;
    const float height = hypotf(step->matrix.c, step->matrix.d) / (float)mask->h;
    size_t opaque = 0, soft = 0, left_edges = 0, top_edges = 0;
    for (int y = 0; y < mask->h && mask->n == 1; y++) {
        const unsigned char *row = mask->samples + y * mask->stride;
        for (int x = 0; x < mask->w; x++) {
            const bool on = row[x] >= OPAQUE;
            opaque += on;
            soft += !on && row[x] > CLEAR;
            left_edges += on && (x == 0 || row[x - 1] < OPAQUE);
            top_edges += on && (y == 0 || row[x - mask->stride] < OPAQUE);
        }
    }
    fz_drop_pixmap(context, mask);
    const float area = (float)opaque * width * height,
                half_outline = (float)left_edges * height + (float)top_edges * width;
    return opaque > soft && area <= thickest_line * half_outline;
}

static enum layer own_layer(fz_context *context, const struct drawing *drawing, size_t index)
{
    const struct step *step = &drawing->steps[index];
    if (step->scope.unseen)
        return LAYER_AREAS;
    if (step->path)
        return layer_of_path(context, drawing, index);
    if (step->text)
        return layer_of_text(step);
    return step->kind == STEP_STENCIL || (step->kind == STEP_CLIP_IMAGE && is_line_mask(context, step)) ? LAYER_LINES
                                                                                                        : LAYER_AREAS;
}

static bool is_pure(const struct step *step)
{
    const float *color = step->color;
    return (step->path || step->text || step->kind == STEP_STENCIL) && step->alpha >= 1 && !step->scope.translucent &&
           (color[0] == 0 || color[0] == 1) && color[1] == color[0] && color[2] == color[0];
}

fz_rect step_bounds(fz_context *context, const struct step *step)
{
    fz_rect box = fz_infinite_rect;
    if (step->path)
        box = fz_bound_path(context, step->path, step->stroke, step->matrix);
    else if (step->text)
        box = fz_bound_text(context, step->text, step->stroke, step->matrix);
    else if (step->image)
        box = fz_transform_rect(fz_unit_rect, step->matrix);
    else if (step->shade)
        box = fz_bound_shade(context, step->shade, step->matrix);
    return fz_intersect_rect(box, step->scope.clip);
}

fz_rect drawing_toned_area(fz_context *context, const struct drawing *drawing)
{
    fz_rect area = fz_empty_rect;
    for (const struct step *step = drawing->steps; step < END_OF(drawing->steps, drawing->step_count); step++)
        if ((step_paints(step) || step->kind == STEP_TILE) && step_is_seen(step) && !is_pure(step))
            area = fz_union_rect(area, step_bounds(context, step));
    return area;
}

/* Paths that follow each other with the same paint. */
struct run {
    const struct step *first, *last;
    struct outline outline;
    size_t shapes;
};

static void count_shape(fz_context *context FZ_UNUSED, void *count, const struct outline *outline FZ_UNUSED)
{
    ++*(size_t *)count;
}

static float cover_of(const struct outline *outline)
{
    const float area = (outline->box.x1 - outline->box.x0) * (outline->box.y1 - outline->box.y0);
    return area > 0 ? outline->area / area : 0;
}

static struct outline painted_outline(fz_context *context, const struct step *step)
{
    struct outline outline = outline_of_path(context, step->path, step->matrix);
    if (step->stroke) {
        /* An outline's length includes the way back along an open line. */
        outline.area = outline.length / 2 * step->stroke->linewidth * fz_matrix_expansion(step->matrix);
        outline.box = outline_stroked(&outline, step->stroke, step->matrix);
        outline.segments *= 4;
    }
    return outline;
}

static void add_pattern(fz_context *context, struct drawing *drawing, fz_rect box, float margin_x, float margin_y)
{
    if (drawing->pattern_count == MOST_PATTERNS)
        return;
    drawing->patterns = mupdf_reserve(context, drawing->patterns, &drawing->pattern_capacity,
                                      drawing->pattern_count + 1, sizeof *drawing->patterns);
    drawing->patterns[drawing->pattern_count++] =
        (struct pattern){box, {box.x0 - margin_x, box.y0 - margin_y, box.x1 + margin_x, box.y1 + margin_y}};
}

static void end_run(fz_context *context, struct drawing *drawing, const struct run *run)
{
    const float thickness = outline_thickness(&run->outline), cover = cover_of(&run->outline);
    if (run->outline.segments < PATTERN_SEGMENTS || thickness > thickest_pattern || cover < least_cover ||
        cover > most_cover)
        return;
    /* A thick border with round corners has many segments too. A barcode has many shapes, or else one of square
     * modules. */
    if (run->shapes < PATTERN_SHAPES && (!run->outline.upright || run->first->stroke))
        return;
    for (struct step *step = drawing->steps + (run->first - drawing->steps); step <= run->last; step++)
        if (step->kind == STEP_PATH && !step->scope.unseen && step->layer == LAYER_AREAS)
            step->layer = LAYER_LINES;
    /* Bars that are as long as the box need no quiet zone beyond their ends. */
    const fz_rect box = fz_intersect_rect(run->outline.box, run->first->scope.clip);
    const float length = 2 * run->outline.length / (float)run->outline.segments,
                margin = margin_per_thickness * thickness;
    add_pattern(context, drawing, box, 2 * length > box.x1 - box.x0 ? 0 : margin,
                2 * length > box.y1 - box.y0 ? 0 : margin);
}

static bool continues_run(const struct run *run, const struct step *step, const struct outline *outline)
{
    const struct step *last = run->last;
    return last && step_grey(last) == step_grey(step) && !last->stroke == !step->stroke &&
           cover_of(outline) >= least_cover &&
           !fz_is_empty_rect(fz_intersect_rect(fz_expand_rect(run->outline.box, widest_gap), outline->box));
}

/* All the shapes of a pattern are line art, however wide. */
static void find_patterns(fz_context *context, struct drawing *drawing)
{
    struct run run = {0};
    drawing->pattern_count = 0;
    for (const struct step *step = drawing->steps; step < END_OF(drawing->steps, drawing->step_count); step++) {
        if ((step->kind == STEP_STENCIL || step->kind == STEP_CLIP_IMAGE) && step->layer == LAYER_LINES &&
            step_is_seen(step))
            add_pattern(context, drawing, step_bounds(context, step), stencil_margin, stencil_margin);
        if (step->kind != STEP_PATH || !step_is_seen(step))
            continue;
        const struct outline outline = painted_outline(context, step);
        if (continues_run(&run, step, &outline)) {
            run.last = step;
            run.outline.box = fz_union_rect(run.outline.box, outline.box);
            run.outline.segments += outline.segments;
            run.outline.upright &= outline.upright;
            run.outline.area += outline.area;
            run.outline.length += outline.length;
        } else {
            end_run(context, drawing, &run);
            run = (struct run){step, step, outline, 0};
        }
        outline_each(context, step->path, step->matrix, !step->stroke, count_shape, &run.shapes);
    }
    end_run(context, drawing, &run);
}

void drawing_sort_layers(fz_context *context, struct drawing *drawing)
{
    for (size_t i = 0; i < drawing->step_count; i++) {
        struct step *step = &drawing->steps[i];
        /* Whatever is painted through a clip in the shape of text or bars shows as that text or those bars. */
        const bool inherits = step->scope.outer > 0 && step->kind != STEP_MASK;
        const enum layer outer = inherits ? drawing->steps[step->scope.outer - 1].layer : LAYER_AREAS;
        const enum layer own = own_layer(context, drawing, i);
        step->layer = own > outer ? own : outer;
        mupdf_poll(context);
    }
    find_patterns(context, drawing);
}
