/* What element.c asks of text and of pictures. They work upright, before any turn. */
#ifndef ELEMENT_KINDS_H
#define ELEMENT_KINDS_H

#include "element/element.h"

struct upright {
    struct elements *elements;
    const struct directive *directive;
    struct pitch pitch;
    /* In dots: the room when it is fitted, and the shape's size when it is drawn. w= and h= are allowed for. */
    int width, height;
};

/* They fill in all of the shape but its turn. */
bool text_element_fit(const struct upright *upright, struct element_shape *shape, struct fault *fault);
bool image_element_fit(const struct upright *upright, struct element_shape *shape, struct fault *fault);

/* `to_canvas` takes upright dots to the canvas. */
bool text_element_draw(const struct upright *upright, double size, struct transform to_canvas, struct canvas *canvas,
                       struct fault *fault);
bool image_element_draw(const struct upright *upright, struct transform to_canvas, struct canvas *canvas,
                        struct fault *fault);

/* Returns NULL on failure. */
struct family *text_element_family(struct elements *elements, const struct directive *directive, struct fault *fault);

#endif
