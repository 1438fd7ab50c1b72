/* The device that turns MuPDF's calls into steps. */
#include "job/drawing/drawing.h"

#include "base/job_limits.h"
#include "job/drawing/jpeg_check.h"
#include "job/drawing/outline.h"

#include <stdlib.h>

/* What d0 and d1 set on a device. MuPDF draws a Type 3 glyph as shapes if it cannot cache it. */
enum { IN_TYPE3_GLYPH = FZ_DEVFLAG_COLOR | FZ_DEVFLAG_MASK };

struct recorder {
    fz_device device;
    struct drawing *drawing;
};

static struct drawing *drawing_of(fz_device *device)
{
    return ((struct recorder *)device)->drawing;
}

void drawing_refuse_size(fz_context *context)
{
    mupdf_refuse(context, "the page is over the limit of %d glyphs and shapes; simplify it, or print it as a picture",
                 LIMIT_MARKS_PER_PAGE);
}

static struct step *add_step(fz_context *context, fz_device *device, enum step_kind kind, fz_matrix matrix)
{
    struct drawing *drawing = drawing_of(device);
    if (drawing->step_count >= LIMIT_MARKS_PER_PAGE)
        drawing_refuse_size(context);
    if (device->flags & IN_TYPE3_GLYPH && drawing->first_traced == SIZE_MAX)
        drawing->first_traced = drawing->step_count;
    drawing->steps =
        mupdf_reserve(context, drawing->steps, &drawing->step_capacity, drawing->step_count + 1, sizeof(struct step));
    struct step *step = &drawing->steps[drawing->step_count++];
    *step = (struct step){.kind = kind, .scope = drawing->scope, .matrix = matrix, .alpha = 1};
    return step;
}

static void set_color(fz_context *context, struct step *step, fz_colorspace *space, const float *color, float alpha)
{
    step->alpha = alpha;
    if (space && color)
        fz_convert_color(context, space, color, fz_device_rgb(context), step->color, NULL, fz_default_color_params);
}

/* Opens a scope for the step just added. */
static struct scope *enter(fz_device *device, fz_rect clip, bool plain)
{
    struct drawing *drawing = drawing_of(device);
    drawing->scope.clip = fz_intersect_rect(drawing->scope.clip, clip);
    drawing->scope.plain &= plain;
    drawing->scope.outer = drawing->step_count;
    return &drawing->scope;
}

static void leave(fz_context *context, fz_device *device, enum step_kind kind)
{
    struct drawing *drawing = drawing_of(device);
    if (drawing->scope.outer == 0)
        return;
    const struct step *opening = &drawing->steps[drawing->scope.outer - 1];
    const bool boxed = opening->boxed;
    drawing->scope = opening->scope;
    add_step(context, device, kind, fz_identity)->boxed = boxed;
}

static struct step *add_path(fz_context *context, fz_device *device, enum step_kind kind, const fz_path *path,
                             const fz_stroke_state *stroke, fz_matrix matrix)
{
    struct step *step = add_step(context, device, kind, matrix);
    step->path = fz_keep_path(context, path);
    step->stroke = fz_keep_stroke_state(context, stroke);
    return step;
}

static void fill_path(fz_context *context, fz_device *device, const fz_path *path, int even_odd, fz_matrix matrix,
                      fz_colorspace *space, const float *color, float alpha, fz_color_params params FZ_UNUSED)
{
    struct step *step = add_path(context, device, STEP_PATH, path, NULL, matrix);
    step->even_odd = even_odd;
    set_color(context, step, space, color, alpha);
}

static void stroke_path(fz_context *context, fz_device *device, const fz_path *path, const fz_stroke_state *stroke,
                        fz_matrix matrix, fz_colorspace *space, const float *color, float alpha,
                        fz_color_params params FZ_UNUSED)
{
    set_color(context, add_path(context, device, STEP_PATH, path, stroke, matrix), space, color, alpha);
}

static void clip_path(fz_context *context, fz_device *device, const fz_path *path, int even_odd, fz_matrix matrix,
                      fz_rect scissor FZ_UNUSED)
{
    struct step *step = add_path(context, device, STEP_CLIP_PATH, path, NULL, matrix);
    step->even_odd = even_odd;
    const struct outline outline = outline_of_path(context, path, matrix);
    step->boxed = scope_is_direct(enter(device, outline.box, outline_is_rectangle(&outline)));
}

static void clip_stroke_path(fz_context *context, fz_device *device, const fz_path *path, const fz_stroke_state *stroke,
                             fz_matrix matrix, fz_rect scissor FZ_UNUSED)
{
    add_path(context, device, STEP_CLIP_PATH, path, stroke, matrix);
    enter(device, fz_bound_path(context, path, stroke, matrix), false);
}

static struct step *add_text(fz_context *context, fz_device *device, enum step_kind kind, const fz_text *text,
                             const fz_stroke_state *stroke, fz_matrix matrix)
{
    struct step *step = add_step(context, device, kind, matrix);
    step->text = fz_keep_text(context, text);
    step->stroke = fz_keep_stroke_state(context, stroke);
    return step;
}

static void stroke_text(fz_context *context, fz_device *device, const fz_text *text, const fz_stroke_state *stroke,
                        fz_matrix matrix, fz_colorspace *space, const float *color, float alpha,
                        fz_color_params params FZ_UNUSED)
{
    set_color(context, add_text(context, device, STEP_TEXT, text, stroke, matrix), space, color, alpha);
}

static void fill_text(fz_context *context, fz_device *device, const fz_text *text, fz_matrix matrix,
                      fz_colorspace *space, const float *color, float alpha, fz_color_params params)
{
    stroke_text(context, device, text, NULL, matrix, space, color, alpha, params);
}

static void clip_stroke_text(fz_context *context, fz_device *device, const fz_text *text, const fz_stroke_state *stroke,
                             fz_matrix matrix, fz_rect scissor FZ_UNUSED)
{
    add_text(context, device, STEP_CLIP_TEXT, text, stroke, matrix);
    enter(device, fz_bound_text(context, text, stroke, matrix), false);
}

static void clip_text(fz_context *context, fz_device *device, const fz_text *text, fz_matrix matrix, fz_rect scissor)
{
    clip_stroke_text(context, device, text, NULL, matrix, scissor);
}

/* Invisible text is dropped, unless it names the Type 3 glyph that has just been drawn. */
static void ignore_text(fz_context *context, fz_device *device, const fz_text *text, fz_matrix matrix)
{
    const fz_text_span *span = text->head;
    const size_t first = drawing_of(device)->first_traced;
    drawing_of(device)->first_traced = SIZE_MAX;
    device->flags &= ~IN_TYPE3_GLYPH;
    if (first != SIZE_MAX && span && span->len > 0 && !fz_glyph_cacheable(context, span->font, span->items[0].gid))
        add_text(context, device, STEP_TRACED_GLYPH, text, NULL, matrix)->first_traced = first;
}

static void fill_shade(fz_context *context, fz_device *device, fz_shade *shade, fz_matrix matrix, float alpha,
                       fz_color_params params FZ_UNUSED)
{
    struct step *step = add_step(context, device, STEP_SHADE, matrix);
    step->shade = fz_keep_shade(context, shade);
    step->alpha = alpha;
}

void drawing_check_picture(fz_context *context, int64_t width, int64_t height)
{
    if (width > LIMIT_PICTURE_PIXELS || height > LIMIT_PICTURE_PIXELS || width * height > LIMIT_PICTURE_PIXELS)
        mupdf_refuse(context, "a picture of %lld x %lld pixels is over the limit of %d million; scale it down",
                     (long long)width, (long long)height, LIMIT_PICTURE_PIXELS / 1000000);
}

/* A logo is checked once, not on every page. */
void drawing_check_jpeg(fz_context *context, struct drawing *drawing, fz_image *image)
{
    const fz_compressed_buffer *data = fz_compressed_image_buffer(context, image);
    if (!data || data->params.type != FZ_IMAGE_JPEG || image == drawing->checked_jpeg)
        return;
    struct fault damage;
    if (!jpeg_check(data->buffer->data, data->buffer->len, &drawing->mupdf->cookie.abort, &damage))
        mupdf_damaged(context, damage.text);
    fz_drop_image(context, drawing->checked_jpeg);
    drawing->checked_jpeg = fz_keep_image(context, image);
}

static struct step *add_image(fz_context *context, fz_device *device, enum step_kind kind, fz_image *image,
                              fz_matrix matrix)
{
    drawing_check_picture(context, image->w, image->h);
    drawing_check_jpeg(context, drawing_of(device), image);
    struct step *step = add_step(context, device, kind, matrix);
    step->image = fz_keep_image(context, image);
    return step;
}

static void fill_image(fz_context *context, fz_device *device, fz_image *image, fz_matrix matrix, float alpha,
                       fz_color_params params FZ_UNUSED)
{
    add_image(context, device, STEP_IMAGE, image, matrix)->alpha = alpha;
}

static void fill_image_mask(fz_context *context, fz_device *device, fz_image *image, fz_matrix matrix,
                            fz_colorspace *space, const float *color, float alpha, fz_color_params params FZ_UNUSED)
{
    set_color(context, add_image(context, device, STEP_STENCIL, image, matrix), space, color, alpha);
}

static void clip_image_mask(fz_context *context, fz_device *device, fz_image *image, fz_matrix matrix,
                            fz_rect scissor FZ_UNUSED)
{
    add_image(context, device, STEP_CLIP_IMAGE, image, matrix);
    enter(device, fz_transform_rect(fz_unit_rect, matrix), false)->translucent = true;
}

static void pop_clip(fz_context *context, fz_device *device)
{
    leave(context, device, STEP_END_CLIP);
}

static void begin_mask(fz_context *context, fz_device *device, fz_rect area, int luminosity, fz_colorspace *space,
                       const float *backdrop, fz_color_params params FZ_UNUSED)
{
    struct step *step = add_step(context, device, STEP_MASK, fz_identity);
    step->area = area;
    step->luminosity = luminosity;
    set_color(context, step, space, backdrop, 1);
    enter(device, area, false)->unseen = true;
}

#if MUPDF_SINCE(24)
static void end_mask(fz_context *context, fz_device *device, fz_function *transfer FZ_UNUSED)
#else
static void end_mask(fz_context *context, fz_device *device)
#endif
{
    const fz_rect area = drawing_of(device)->scope.clip;
    leave(context, device, STEP_END_MASK);
    enter(device, area, false)->translucent = true;
}

static void begin_group(fz_context *context, fz_device *device, fz_rect area, fz_colorspace *space FZ_UNUSED,
                        int isolated, int knockout, int blend, float alpha)
{
    struct step *step = add_step(context, device, STEP_GROUP, fz_identity);
    step->area = area;
    step->alpha = alpha;
    step->group.isolated = isolated;
    step->group.knockout = knockout;
    step->group.blend = blend;
    struct scope *scope = enter(device, fz_infinite_rect, alpha >= 1 && blend == FZ_BLEND_NORMAL);
    scope->grouped = true;
    scope->translucent |= alpha < 1 || blend != FZ_BLEND_NORMAL;
    scope->opacity *= alpha;
    drawing_of(device)->blends |= blend != FZ_BLEND_NORMAL;
    scope->unseen |= alpha <= 0;
}

static void end_group(fz_context *context, fz_device *device)
{
    leave(context, device, STEP_END_GROUP);
}

#if MUPDF_SINCE(26)
#define TILE_IDS int id FZ_UNUSED, int document_id FZ_UNUSED
#else
#define TILE_IDS int id FZ_UNUSED
#endif

static int begin_tile(fz_context *context, fz_device *device, fz_rect area, fz_rect cell, float x_pitch, float y_pitch,
                      fz_matrix matrix, TILE_IDS)
{
    struct step *step = add_step(context, device, STEP_TILE, matrix);
    step->area = area;
    step->tile.cell = cell;
    step->tile.pitch = (fz_point){x_pitch, y_pitch};
    enter(device, fz_infinite_rect, false)->unseen = true;
    return 0; /* not cached: its steps are to follow */
}

static void end_tile(fz_context *context, fz_device *device)
{
    leave(context, device, STEP_END_TILE);
}

fz_device *drawing_recorder(fz_context *context, struct drawing *drawing)
{
    struct recorder *recorder = (struct recorder *)fz_new_device_of_size(context, sizeof *recorder);
    fz_device *device = &recorder->device;
    recorder->drawing = drawing;
    device->fill_path = fill_path;
    device->stroke_path = stroke_path;
    device->clip_path = clip_path;
    device->clip_stroke_path = clip_stroke_path;
    device->fill_text = fill_text;
    device->stroke_text = stroke_text;
    device->clip_text = clip_text;
    device->clip_stroke_text = clip_stroke_text;
    device->ignore_text = ignore_text;

    device->fill_shade = fill_shade;
    device->fill_image = fill_image;
    device->fill_image_mask = fill_image_mask;
    device->clip_image_mask = clip_image_mask;
    device->pop_clip = pop_clip;
    device->begin_mask = begin_mask;
    device->end_mask = end_mask;
    device->begin_group = begin_group;
    device->end_group = end_group;
    device->begin_tile = begin_tile;
    device->end_tile = end_tile;
    return device;
}

static void drop_steps(struct drawing *drawing)
{
    for (; drawing->step_count > 0; drawing->step_count--) {
        fz_context *context = drawing->mupdf->context;
        const struct step *step = &drawing->steps[drawing->step_count - 1];
        fz_drop_path(context, step->path);
        fz_drop_text(context, step->text);
        fz_drop_stroke_state(context, step->stroke);
        fz_drop_image(context, step->image);
        fz_drop_shade(context, step->shade);
    }
}

void drawing_begin(fz_context *context, struct drawing *drawing, struct page *page, double width, double height)
{
    const double most = LIMIT_PAGE_MM * POINTS_PER_MM + 0.5;
    if (!(width > 0 && height > 0 && width <= most && height <= most))
        mupdf_refuse(context, "the page of %.0f x %.0f mm is outside the limit of %d mm a side; choose a smaller size",
                     width / POINTS_PER_MM, height / POINTS_PER_MM, LIMIT_PAGE_MM);
    drop_steps(drawing);
    drawing->scope = (struct scope){.clip = {0, 0, (float)width, (float)height}, .plain = true, .opacity = 1};
    drawing->first_traced = SIZE_MAX;
    drawing->blends = drawing->has_toned_area = drawing->has_layers = false;
    drawing->chunk_count = drawing->renderings = 0;
    page->width = width;
    page->height = height;
    page->draw = drawing_paint;
    page->picture = drawing_picture;
    page->content = drawing;
}

void drawing_of_picture(fz_context *context, struct drawing *drawing, struct page *page, fz_image *image,
                        fz_matrix orientation, struct pitch pitch)
{
    const bool sideways = orientation.a == 0;
    const double width = image->w * POINTS_PER_INCH / pitch.x, height = image->h * POINTS_PER_INCH / pitch.y;
    drawing_begin(context, drawing, page, sideways ? height : width, sideways ? width : height);
    page->columns = sideways ? image->h : image->w;
    page->rows = sideways ? image->w : image->h;
    struct recorder recorder = {.drawing = drawing};
    add_image(context, &recorder.device, STEP_IMAGE, image,
              fz_concat(orientation, fz_scale((float)page->width, (float)page->height)));
    drawing_list_marks(context, drawing, page);
}

void drawing_free(struct drawing *drawing)
{
    drop_steps(drawing);
    free(drawing->steps);
    fz_drop_image(drawing->mupdf->context, drawing->checked_jpeg);
    drawing_free_marks(drawing);
    glyph_cache_free(drawing->mupdf->context, &drawing->glyph_cache);
    canvas_free(&drawing->colors[0]);
    canvas_free(&drawing->colors[1]);
    free(drawing->patterns);
    free(drawing->chunks);
    contrast_free(&drawing->contrast);
}
