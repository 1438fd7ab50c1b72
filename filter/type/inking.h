/* Painting a paragraph on the dot grid, so that it stands out from whatever lies under it. */
#ifndef TYPE_INKING_H
#define TYPE_INKING_H

#include "base/stamp.h"
#include "type/paragraph.h"

struct inked_glyph;

/* A cache of glyphs' dots. Starts as {0}. */
struct inking {
    struct inked_glyph *slots;
    size_t bytes;
    struct buffer plan;
};

/*
 * Paints an arranged paragraph. `to_canvas` takes its ems to dots. On a grey canvas each glyph is black or white,
 * whichever differs from its ground. On a colour canvas it has its own colour, if `colored` is set.
 */
bool inking_paint(struct inking *inking, const struct paragraph *paragraph, struct transform to_canvas, bool colored,
                  struct canvas *canvas, struct box clip, struct fault *fault);

void inking_free(struct inking *inking);

#endif
