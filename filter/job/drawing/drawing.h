/*
 * A page as the row of steps that paint it. The page is interpreted once; marks, directives and every rendering
 * come from the steps. MuPDF's own display list will not do, as a glyph cannot be taken out of it.
 */
#ifndef JOB_DRAWING_DRAWING_H
#define JOB_DRAWING_DRAWING_H

#include "base/contrast.h"
#include "job/drawing/glyph_cache.h"
#include "page/page.h"

enum step_kind {
    STEP_PATH,
    STEP_TEXT,
    STEP_SHADE,
    STEP_IMAGE,
    STEP_STENCIL,
    STEP_TRACED_GLYPH, /* paints nothing: a Type 3 glyph, which the steps from `first_traced` have drawn */
    STEP_CLIP_PATH,
    STEP_CLIP_TEXT,
    STEP_CLIP_IMAGE,
    STEP_END_CLIP,
    STEP_MASK,
    STEP_END_MASK, /* the mask is then a clip, until STEP_END_CLIP */
    STEP_GROUP,
    STEP_END_GROUP,
    STEP_TILE,
    STEP_END_TILE
};

/* See layers.c. */
enum layer { LAYER_AREAS, LAYER_WATERMARKS, LAYER_LINES, LAYER_TEXT, LAYERS };

/* What the enclosing steps do to a step. */
struct scope {
    fz_rect clip;
    bool plain;       /* the clip is that rectangle, and there is no transparency */
    bool grouped;     /* it is painted into a transparency group first */
    bool unseen;      /* the step defines a mask or a tile, or lies in a group without opacity */
    bool translucent; /* a group's opacity or blend mode, or a mask, changes its colour */
    float opacity;    /* of all the groups around it */
    size_t outer;     /* the step that opened the scope, plus 1; 0 for the page */
};

struct step {
    enum step_kind kind;
    enum layer layer; /* set by drawing_sort_layers() */
    bool removed;     /* it belongs to a directive */
    bool even_odd;
    bool boxed; /* a clip, or its end, that is no more than the `clip` of a direct scope */
    struct scope scope;
    fz_matrix matrix; /* to the page */
    float color[3], alpha;
    fz_path *path;
    fz_text *text;           /* a glyph is taken out by making its number negative */
    fz_stroke_state *stroke; /* NULL for a fill */
    fz_image *image;
    fz_shade *shade;
    fz_rect area; /* of a mask, group or tile */
    union {
        size_t first_traced;
        bool luminosity;
        struct {
            bool isolated, knockout;
            int blend;
        } group;
        struct {
            fz_rect cell;
            fz_point pitch;
        } tile;
    };
};

struct mark_source {
    const struct step *step;
    const fz_text_item *glyph; /* or NULL */
};

/* Many small shapes of one colour that cover about half of their box, as a barcode's do. */
struct pattern {
    fz_rect box;
    fz_rect zone; /* with its likely quiet zone */
};

/* See chunks.c. */
struct chunk {
    size_t first, end;
    fz_rect bounds;
};

struct glyph_shape;

/* Starts as {mupdf, halftone}. */
struct drawing {
    struct mupdf *mupdf;
    enum halftone halftone;
    struct step *steps;
    size_t step_count, step_capacity;
    struct chunk *chunks;
    size_t chunk_count, chunk_capacity;
    unsigned renderings;             /* of this page so far */
    bool has_toned_area, has_layers; /* those have been worked out for this page */
    fz_rect toned_area;
    bool blends;              /* a step has a blend mode */
    struct pattern *patterns; /* set by drawing_sort_layers() */
    size_t pattern_count, pattern_capacity;
    struct mark_source *sources; /* of each of the page's marks */
    size_t source_capacity;
    struct glyph_shape *shapes; /* a hash table of the glyphs measured so far */
    size_t shape_count;
    struct glyph_cache glyph_cache;

    struct scope scope; /* while recording */
    size_t first_traced;
    fz_image *checked_jpeg;
    struct canvas colors[2]; /* while rendering */
    struct contrast contrast;
};

/* Empties the drawing for a page of this size, and makes `page` draw from it. Refuses a size over the limit. */
void drawing_begin(fz_context *context, struct drawing *drawing, struct page *page, double width, double height);

/* A device that adds steps. */
fz_device *drawing_recorder(fz_context *context, struct drawing *drawing);

/* Makes the whole page one picture. `orientation` maps the unit square onto itself. */
void drawing_of_picture(fz_context *context, struct drawing *drawing, struct page *page, fz_image *image,
                        fz_matrix orientation, struct pitch pitch);

/* The limits on a page's number of marks, and on a picture's pixels. */
_Noreturn void drawing_refuse_size(fz_context *context);
void drawing_check_picture(fz_context *context, int64_t width, int64_t height);

/* Refuses a JPEG that has lost pixels, and passes any other picture. */
void drawing_check_jpeg(fz_context *context, struct drawing *drawing, fz_image *image);

/* Gives the page its marks; and takes away those of the steps and glyphs that have been removed since. */
void drawing_list_marks(fz_context *context, struct drawing *drawing, struct page *page);
void drawing_prune_marks(struct drawing *drawing, struct page *page);
void drawing_free_marks(struct drawing *drawing);

/* The box of a glyph's ink on the page. */
fz_rect drawing_glyph_ink(fz_context *context, struct drawing *drawing, const struct step *step,
                          const fz_text_span *span, const fz_text_item *item);

/* The box around all paint that is neither pure black nor pure white, or an invalid one if there is none. */
fz_rect drawing_toned_area(fz_context *context, const struct drawing *drawing);

void drawing_make_chunks(fz_context *context, struct drawing *drawing);

/* The first step from `index` on that is not in a chunk outside `area`. `next` starts at the first chunk. */
size_t drawing_skip_chunks(const struct drawing *drawing, size_t index, const struct chunk **next, fz_rect area);

void drawing_sort_layers(fz_context *context, struct drawing *drawing);

/* A box on the page outside which the step paints nothing. */
fz_rect step_bounds(fz_context *context, const struct step *step);

/* The `draw` and `picture` of struct page. */
bool drawing_paint(const struct page *page, struct transform transform, enum paint paint, struct canvas *canvas,
                   struct box clip, struct fault *fault);
bool drawing_picture(const struct page *page, size_t index, struct canvas *pixels, struct transform *placement,
                     struct fault *fault);

void drawing_free(struct drawing *drawing);

/* Whether paint goes straight to the page, inside a rectangle. */
static inline bool scope_is_direct(const struct scope *scope)
{
    return scope->plain && !scope->grouped;
}

/* As it looks on white paper. */
static inline uint8_t step_grey(const struct step *step)
{
    const float grey = 0.3f * step->color[0] + 0.59f * step->color[1] + 0.11f * step->color[2];
    return (uint8_t)(255.5f - 255 * fz_clamp((1 - grey) * step->alpha, 0, 1));
}

static inline bool step_paints(const struct step *step)
{
    return step->kind <= STEP_STENCIL;
}

static inline bool step_is_seen(const struct step *step)
{
    return !step->removed && !step->scope.unseen && step->alpha > 0;
}

/* From a glyph's own space to the page. */
static inline fz_matrix step_glyph_matrix(const struct step *step, const fz_text_span *span, const fz_text_item *item)
{
    fz_matrix matrix = span->trm;
    matrix.e = item->x;
    matrix.f = item->y;
    return fz_concat(matrix, step->matrix);
}

#endif
