/* The directives that are no barcodes (text, image and box) on the dot grid: their sizes, and drawing them. */
#ifndef ELEMENT_ELEMENT_H
#define ELEMENT_ELEMENT_H

#include "page/kept.h"
#include "type/inking.h"

/* Gives the picture that an image directive names or holds, until the next call; or NULL. */
struct picture_shelf {
    struct kept_page *(*find)(void *context, const struct directive *directive, struct fault *fault);
    void *context;
};

enum { KEPT_TEXTS = 61, MOST_FONT_WARNINGS = 8 };

struct shaped_text {
    struct buffer words; /* with their NUL; empty in a free slot */
    struct family *family;
    struct paragraph paragraph;
};

/* What elements are made with. It starts as zeros but for the first three, which outlive it. */
struct elements {
    const struct barcode_settings *settings;
    struct fonts *fonts;
    struct picture_shelf pictures;
    struct inking inking;
    struct shaped_text texts[KEPT_TEXTS];
    const struct family *warned[MOST_FONT_WARNINGS];
    size_t warned_count;
};

void elements_free(struct elements *elements);

/* One way of drawing an element. */
struct element_shape {
    enum turn turn;    /* on the canvas, the directive's own rotate= included */
    int width, height; /* on the canvas, in dots */
    struct box ink;    /* from the shape's top left corner */
    double size;       /* of the type in points, or of a picture in dots across; more is better */
};

/*
 * The largest shape that the directive allows and that is at most `most_width` by `most_height` dots on the canvas.
 * `turn` is that of the text on the canvas. If none fits, the fault holds the word "fit".
 */
bool element_fit(struct elements *elements, const struct directive *directive, enum turn turn, int most_width,
                 int most_height, struct element_shape *shape, struct fault *fault);

/* Paints a shape that element_fit() gave, with its top left corner at (x, y). */
bool element_draw(struct elements *elements, const struct directive *directive, const struct element_shape *shape,
                  struct canvas *canvas, int x, int y, struct fault *fault);

/* Whether the family stands in for one that is not installed, and this is the first that the job hears of it. */
bool elements_first_miss(struct elements *elements, const struct family *family);

/* Whether the element deserves a warning that the job has not had yet, and which. */
bool element_doubt(struct elements *elements, const struct directive *directive, struct fault *warning);

/* The blank inside a frame that is drawn in `box`. It is empty if the box is filled. */
struct box element_box_inside(const struct elements *elements, const struct directive *directive, struct box box);

/*
 * The box on the page that any directive without at= will take if the page is printed at `scale`. A barcode is taken at
 * its smallest, or with `preferred` at its default size.
 */
struct rect directive_room(struct elements *elements, const struct placeholder *placeholder, double scale,
                           bool preferred);

#endif
