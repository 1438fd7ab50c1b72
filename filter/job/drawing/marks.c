/* What a drawing tells the code that places symbols, snaps barcodes and crops: its marks and its pictures. */
#include "job/drawing/drawing.h"

#include "job/drawing/outline.h"

#include <stdlib.h>
#include <string.h>

enum {
    MID_GREY = 128, /* for a shading or a pattern */
    SHAPE_SLOTS = 2048
};

struct listing {
    struct drawing *drawing;
    struct page *page;
    const struct step *step;
    const fz_text_item *glyph;
};

struct glyph_shape {
    fz_font *font;
    int number;
    fz_rect ink; /* in the glyph's own space */
    bool upright;
};

static void add_mark(fz_context *context, const struct listing *listing, fz_rect box, struct mark mark)
{
    struct drawing *drawing = listing->drawing;
    const fz_rect clip = listing->step->scope.clip;
    mark.box = (struct rect){fz_max(box.x0, clip.x0), fz_max(box.y0, clip.y0), fz_min(box.x1, clip.x1),
                             fz_min(box.y1, clip.y1)};
    const struct rect whole = {0, 0, listing->page->width, listing->page->height};
    listing->page->lost_marks |=
        mark.grey < 255 && !fz_is_empty_rect(box) && rect_is_empty(rect_intersect(rect_from_fz(box), whole));
    if (rect_is_empty(mark.box))
        return;
    const size_t index = listing->page->mark_count;
    struct fault fault;
    mark.source = (uint32_t)index;
    if (!page_add_mark(listing->page, &mark, &fault))
        mupdf_refuse(context, "%s", fault.text);
    drawing->sources =
        mupdf_reserve(context, drawing->sources, &drawing->source_capacity, index + 1, sizeof(struct mark_source));
    drawing->sources[index] = (struct mark_source){listing->step, listing->glyph};
}

static bool is_upright(fz_matrix m)
{
    const float straight = fabsf(m.a) + fabsf(m.d), across = fabsf(m.b) + fabsf(m.c);
    return fz_min(straight, across) <= fz_max(straight, across) / 1000;
}

static void add_subpath(fz_context *context, void *argument, const struct outline *outline)
{
    const struct listing *listing = argument;
    const struct step *step = listing->step;
    add_mark(context, listing, step->stroke ? outline_stroked(outline, step->stroke, step->matrix) : outline->box,
             (struct mark){.kind = step->stroke ? MARK_STROKE : MARK_FILL,
                           .grey = step_grey(step),
                           .upright = outline->upright,
                           .detail = outline->segments});
}

static void forget_shapes(fz_context *context, struct drawing *drawing)
{
    for (size_t i = 0; i < SHAPE_SLOTS && drawing->shape_count > 0; i++) {
        drawing->shape_count -= drawing->shapes[i].font != NULL;
        fz_drop_font(context, drawing->shapes[i].font);
        drawing->shapes[i].font = NULL;
    }
}

static const struct glyph_shape *find_shape(fz_context *context, struct drawing *drawing, fz_font *font, int number)
{
    if (!drawing->shapes)
        drawing->shapes = fz_calloc(context, SHAPE_SLOTS, sizeof *drawing->shapes);
    if (drawing->shape_count == SHAPE_SLOTS / 2)
        forget_shapes(context, drawing);
    size_t slot = ((uintptr_t)font / 16 + (size_t)number * 37) % SHAPE_SLOTS;
    for (; drawing->shapes[slot].font; slot = (slot + 1) % SHAPE_SLOTS)
        if (drawing->shapes[slot].font == font && drawing->shapes[slot].number == number)
            return &drawing->shapes[slot];
    struct glyph_shape *shape = &drawing->shapes[slot];
    drawing->shape_count++;
    *shape = (struct glyph_shape){fz_keep_font(context, font), number, fz_empty_rect, true};
    if (fz_font_t3_procs(context, font)) {
        shape->ink = fz_bound_glyph(context, font, number, fz_identity);
        return shape;
    }
    /* In thousandths of an em, for which the tolerance of an outline is right. */
    fz_path *path = fz_outline_glyph(context, font, number, fz_scale(1000, 1000));
    if (path) {
        const struct outline outline = outline_of_path(context, path, fz_identity);
        shape->ink = fz_transform_rect(outline.box, fz_scale(0.001f, 0.001f));
        shape->upright = outline.upright;
        fz_drop_path(context, path);
    }
    return shape;
}

fz_rect drawing_glyph_ink(fz_context *context, struct drawing *drawing, const struct step *step,
                          const fz_text_span *span, const fz_text_item *item)
{
    const fz_rect ink = item->gid < 0 ? fz_empty_rect : find_shape(context, drawing, span->font, item->gid)->ink;
    return fz_is_empty_rect(ink) ? fz_empty_rect : fz_transform_rect(ink, step_glyph_matrix(step, span, item));
}

static void add_glyphs(fz_context *context, struct listing *listing)
{
    const struct step *step = listing->step;
    struct mark mark = {.kind = MARK_GLYPH, .grey = step_grey(step)};
    for (const fz_text_span *span = step->text->head; span; span = span->next) {
        const fz_matrix m = fz_concat(span->trm, step->matrix);
        const bool upright = is_upright(m);
        mark.level = fz_min(fabsf(m.a), fabsf(m.b)) < fz_max(fabsf(m.a), fabsf(m.b)) / 10;
        mark.turn = fabsf(m.a) > fabsf(m.b) ? (m.a > 0 ? TURN_0 : TURN_180) : (m.b > 0 ? TURN_90 : TURN_270);
        for (const fz_text_item *item = span->items; item < span->items + span->len; item++) {
            if (item->gid < 0)
                continue;
            const struct glyph_shape *shape = find_shape(context, listing->drawing, span->font, item->gid);
            const fz_rect ink = shape->ink;
            listing->glyph = item;
            mark.upright = upright && shape->upright;
            mark.detail = item->ucs > 0 && item->ucs != FZ_REPLACEMENT_CHARACTER ? (uint32_t)item->ucs : 0;
            if (ink.x1 - ink.x0 > 0.001f)
                add_mark(context, listing, fz_transform_rect(ink, step_glyph_matrix(step, span, item)), mark);
        }
    }
}

static void add_picture(fz_context *context, const struct listing *listing)
{
    const struct step *step = listing->step;
    const fz_matrix m = step->matrix;
    const bool sideways = fabsf(m.b) > fabsf(m.a);
    add_mark(context, listing, fz_transform_rect(fz_unit_rect, m),
             (struct mark){.kind = MARK_PICTURE,
                           .grey = step->kind == STEP_STENCIL ? step_grey(step) : 0,
                           .upright = is_upright(m),
                           .columns = sideways ? step->image->h : step->image->w,
                           .rows = sideways ? step->image->w : step->image->h});
}

void drawing_list_marks(fz_context *context, struct drawing *drawing, struct page *page)
{
    const struct mark textured = {.kind = MARK_FILL, .grey = MID_GREY, .upright = true, .detail = 4};
    fz_set_aa_level(context, SMOOTH_EDGES); /* or glyphs' outlines are hinted */
    for (size_t i = 0; i < drawing->step_count; i++) {
        const struct step *step = &drawing->steps[i];
        struct listing listing = {drawing, page, step, NULL};
        if (!step_is_seen(step))
            continue;
        if (step->kind == STEP_PATH)
            outline_each(context, step->path, step->matrix, !step->stroke, add_subpath, &listing);
        else if (step->kind == STEP_TEXT)
            add_glyphs(context, &listing);
        else if (step->kind == STEP_IMAGE || step->kind == STEP_STENCIL)
            add_picture(context, &listing);
        else if (step->kind == STEP_SHADE)
            add_mark(context, &listing, fz_bound_shade(context, step->shade, step->matrix), textured);
        else if (step->kind == STEP_TILE)
            add_mark(context, &listing, step->scope.clip, textured);
    }
}

void drawing_prune_marks(struct drawing *drawing, struct page *page)
{
    size_t kept = 0;
    for (size_t i = 0; i < page->mark_count; i++) {
        const struct mark_source source = drawing->sources[i];
        if (source.step->removed || (source.glyph && source.glyph->gid < 0))
            continue;
        drawing->sources[kept] = source;
        page->marks[kept] = page->marks[i];
        page->marks[kept].source = (uint32_t)kept;
        kept++;
    }
    page->mark_count = kept;
}

void drawing_free_marks(struct drawing *drawing)
{
    forget_shapes(drawing->mupdf->context, drawing);
    fz_free(drawing->mupdf->context, drawing->shapes);
    free(drawing->sources);
}

bool drawing_picture(const struct page *page, size_t index, struct canvas *pixels, struct transform *placement,
                     struct fault *fault)
{
    const struct drawing *drawing = page->content;
    const struct step *step = drawing->sources[page->marks[index].source].step;
    fz_image *image = step->image;
    if (!canvas_reset(pixels, image->w, image->h, 1, fault))
        return false;
    const fz_matrix m = step->matrix;
    *placement = transform_then(transform_scale(1.0 / image->w, 1.0 / image->h),
                                (struct transform){m.a, m.b, m.c, m.d, m.e, m.f});

    /* The picture alone, as a drawing of its own, under its mask if it has one. */
    const struct scope whole = {.clip = fz_unit_rect, .plain = true};
    struct step steps[] = {{.kind = STEP_CLIP_IMAGE, .scope = whole, .matrix = fz_identity, .image = image->mask},
                           {.kind = step->kind,
                            .scope = {.clip = fz_unit_rect, .plain = !image->mask},
                            .matrix = fz_identity,
                            .image = image,
                            .alpha = step->alpha},
                           {.kind = STEP_END_CLIP, .scope = whole}};
    memcpy(steps[1].color, step->color, sizeof step->color);
    struct drawing alone = {
        .mupdf = drawing->mupdf, .steps = image->mask ? steps : steps + 1, .step_count = image->mask ? 3 : 1};
    return drawing_paint(&(struct page){.content = &alone}, transform_scale(image->w, image->h), PAINT_EXACT, pixels,
                         canvas_box(pixels), fault);
}
