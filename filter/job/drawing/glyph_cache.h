/* The glyphs that a job has printed in black. MuPDF keeps them too, but takes several times as long to paint one. */
#ifndef JOB_DRAWING_GLYPH_CACHE_H
#define JOB_DRAWING_GLYPH_CACHE_H

#include "base/canvas.h"
#include "job/drawing/mupdf.h"

struct cached_glyph;

/* Starts as {0}. */
struct glyph_cache {
    struct cached_glyph *slots; /* a hash table */
    size_t count, bytes;
};

/*
 * Paints the dots that MuPDF would without anti-aliasing. Returns false, perhaps with some of it painted, if the text
 * must be left to MuPDF: it is large, or of Type 3, or damaged.
 */
bool glyph_cache_paint(fz_context *context, struct glyph_cache *cache, const fz_text *text, fz_matrix to_canvas,
                       struct canvas *canvas, struct box clip);

void glyph_cache_free(fz_context *context, struct glyph_cache *cache);

#endif
