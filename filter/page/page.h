/* A page of a job, as every reader gives it. Lengths are points, from the top left corner of the page as it is shown.
 */
#ifndef PAGE_PAGE_H
#define PAGE_PAGE_H

#include "base/canvas.h"
#include "base/settings.h"
#include "directive/barcode.h"

enum mark_kind {
    MARK_GLYPH,  /* one visible glyph; the box is that of its ink */
    MARK_FILL,   /* one subpath of a filled path; or a shading */
    MARK_STROKE, /* one subpath of a stroked path, with its line width */
    MARK_PICTURE /* a picture or a stencil */
};

/* Something that the page paints, cut to its clip. Spaces and the glyphs of directives are not marks. */
struct mark {
    struct rect box;
    enum mark_kind kind;
    uint8_t grey;      /* of the paint: 0 black, 255 white; 0 for a picture that is no stencil */
    bool upright;      /* every edge runs along an axis */
    bool level;        /* a glyph's line runs along an axis */
    enum turn turn;    /* of such a line on the page */
    uint32_t source;   /* the reader's own number for it */
    uint32_t detail;   /* a glyph's Unicode value (0 if it has none); a subpath's number of segments */
    int columns, rows; /* a picture's pixels along the page's x and y */
};

/* The place that a directive holds for its barcode. Placeholders are in the order of the page's content. */
struct placeholder {
    char quote[100];     /* the directive as messages show it, shortened if long */
    struct point origin; /* the top left of its first character, as the text reads */
    enum turn turn;      /* of the text on the page */
    /*
     * A text job's inline box, which its reader has sized with barcode_fit() and kept free; `origin` is then
     * its corner. Empty on other pages and with at=.
     */
    struct rect reserved;
    bool failed;
    struct fault fault;
    struct barcode barcode;
};

enum paint {
    PAINT_LABEL, /* for printing, as the queue's Halftone option asks: see `draw` */
    PAINT_EXACT  /* for measuring: true greys, anti-aliased edges, pictures not smoothed when enlarged */
};

struct page {
    double width, height;
    /* A picture's or raster's size in pixels, so that one of the head's size can go through dot for dot; else 0. */
    int columns, rows;
    bool is_picture;     /* it is a picture file, which no application has turned to suit the label */
    bool laid_out;       /* a text job's page: made for the frame in `struct source_request`, so it is never fitted */
    bool lost_marks;     /* it paints something wholly beyond its own edges, or its reader cannot tell */
    unsigned copies;     /* that a PostScript job asks for itself; else 0 */
    bool collate;        /* it asks for them collated */
    size_t row;          /* of the data that a template's page is filled from, from 1; else 0 */
    size_t row_in_file;  /* as a spreadsheet numbers that row; 0 if there is no such number */
    unsigned row_copies; /* that the row asks for; 0 if it does not say */

    struct mark *marks; /* in painting order */
    size_t mark_count, mark_capacity;
    struct placeholder *placeholders;
    size_t placeholder_count, placeholder_capacity;

    /*
     * Paints the page, without the glyphs of its directives, over what `canvas` holds inside `clip`. `transform`
     * takes points to the canvas's pixels; it may turn by quarters and mirror. With PAINT_LABEL on a grey canvas,
     * unless the queue has Halftone=Dither, text and lines come out pure black or white, and no hairline vanishes.
     */
    bool (*draw)(const struct page *page, struct transform transform, enum paint paint, struct canvas *canvas,
                 struct box clip, struct fault *fault);
    /*
     * Gives the pixels of the picture marks[index] in grey, unscaled, with masks applied over white, and the
     * transform from those pixels to the page. NULL on a page that never has pictures.
     */
    bool (*picture)(const struct page *page, size_t index, struct canvas *pixels, struct transform *placement,
                    struct fault *fault);
    void *content; /* the reader's own */
};

/* Both refuse a page over the limits. */
bool page_add_mark(struct page *page, const struct mark *mark, struct fault *fault);

/*
 * Adds a directive, parsed and encoded; a bad one gives a placeholder that has failed. The reader then sets its place.
 * The pointer holds until the next call. `filler` is NULL outside a template.
 */
struct placeholder *page_add_directive(struct page *page, const char *text, size_t length, enum line_breaks breaks,
                                       const struct barcode_settings *settings, const struct filler *filler,
                                       struct fault *fault);

/* Gives a placeholder its place. If `doubt` is not NULL, it fails for that reason. */
void placeholder_settle(struct placeholder *placeholder, struct point origin, enum turn turn, const char *doubt);

/* Adds a placeholder that has failed for `reason`, in the place of a field in ordinary text. */
struct placeholder *page_add_bad_field(struct page *page, const char *text, size_t length, const char *reason,
                                       struct fault *fault);

/* Empties the page for the next one, keeping its memory. A page starts as {0}. */
void page_clear(struct page *page);
void page_free(struct page *page);

#endif
