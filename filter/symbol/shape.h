/* A directive's symbols on the dot grid: their sizes, and drawing them. */
#ifndef SYMBOL_SHAPE_H
#define SYMBOL_SHAPE_H

#include "base/buffer.h"
#include "base/canvas.h"
#include "base/settings.h"
#include "directive/barcode.h"
#include "symbol/typeface.h"

/* One way of drawing a barcode. */
struct barcode_shape {
    enum turn turn;    /* on the canvas, the directive's own rotate= included */
    int module;        /* in dots across the head (canvas x), whatever the turn */
    int width, height; /* on the canvas, in dots: quiet zone, bearer bars and human-readable line included */
    int module_along;  /* in dots along the feed: the same length on paper as `module`, or the nearest */
    int bar_height;    /* of a linear symbol, or of all the rows of a stacked one, in dots */
};

/*
 * The largest shape that the directive allows and that is at most `most_width` by `most_height` dots on the canvas.
 * `turn` is that of the text on the canvas; the directive's rotate= is added to it.
 * x= allows one module; w= and h= the largest that fits their box; otherwise it steps down from the queue's default
 * to the type's safe minimum, and a linear symbol without h= may also get lower. If none fits, the fault holds the
 * word "fit", the size needed and the room in millimetres, and the cure; and *shape is the smallest allowed.
 */
bool barcode_fit(const struct barcode *barcode, const struct barcode_settings *settings, enum turn turn, int most_width,
                 int most_height, struct barcode_shape *shape, struct fault *fault);

/* The module, in dots across the head, that a barcode starts from when its directive gives no size. */
int barcode_default_module(const struct dotpitch_type_info *type, bool gs1, const struct barcode_settings *settings);

/* Whether the shape deserves a warning (outside GS1's size range, below the safe minimum, ...), and which. */
bool barcode_doubt(const struct barcode *barcode, const struct barcode_settings *settings,
                   const struct barcode_shape *shape, struct fault *warning);

/* Paints every dot of the shape, in pure colours, with its top left corner on the canvas at (x, y). */
bool barcode_draw(const struct barcode *barcode, const struct barcode_settings *settings,
                  const struct barcode_shape *shape, struct typeface *typeface, struct canvas *canvas, int x, int y,
                  struct fault *fault);

/* Adds the same drawing to `file` as an SVG document of the same size on paper. */
bool barcode_svg(const struct barcode *barcode, const struct barcode_settings *settings,
                 const struct barcode_shape *shape, struct buffer *file, struct fault *fault);

/* BarcodeErrors=Mark: fills `box` with a crossed box and as much of `message` as fits. */
bool barcode_draw_fault(const char *message, struct pitch pitch, enum turn turn, struct typeface *typeface,
                        struct canvas *canvas, struct box box, struct fault *fault);

/* The size that suits such a box, in millimetres. */
enum { FAULT_BOX_WIDTH_MM = 45, FAULT_BOX_HEIGHT_MM = 20 };

#endif
